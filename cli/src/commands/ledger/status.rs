//! `kfm ledger status`.

use kfm_diagnostics::Style;
use kfm_filing::{Ledger, Message, Next, Series, TodoKind};
use serde_json::{Value, json};

use super::{entry_json, state_word};
use crate::commands::masked;
use crate::exit::{CommandResult, Exit};
use crate::flags::Common;
use crate::messages::ledger as messages;
use crate::print::{Printer, json};

fn next_message(next: Next) -> Message {
    let (rule, date) = json::due_date(next.date);
    messages::next_file(next.number, rule, date, next.is_resend)
}

fn as_json(series: &Series, style: Style) -> Value {
    let next = series.next.map(|next| {
        let (rule, date) = json::due_date(next.date);
        json!({"number": next.number.to_string(), "resend": next.is_resend, "date_rule": rule, "date": date})
    });
    json!({
        "format": series.format,
        "filer": masked::value(&series.filer, style),
        "last_accepted": series.last_accepted.map(|number| number.to_string()),
        "next": next,
        "open": series.open.iter().map(|entry| entry_json(entry, style)).collect::<Value>(),
    })
}

pub fn show(ledger: &Ledger, common: &Common, out: &mut Printer) -> CommandResult {
    let all = ledger.status()?;
    let todo = ledger.todo(common.options().today())?;
    if out.is_json {
        let series: Value = all.iter().map(|series| as_json(series, out.style)).collect();
        out.json(&json!({"series": series, "todo": todo.len()}))?;
        return Ok(Exit::Fine);
    }
    if all.is_empty() {
        out.say(&messages::no_files())?;
    }
    for series in &all {
        out.say(&messages::series(&series.format, &series.filer, series.last_accepted, series.next.map(next_message)))?;
        for entry in &series.open {
            let line = messages::open_file(entry.number, entry.date, entry.handlingar, state_word(entry));
            out.line(format!("  {}", line.text(out.style)))?;
        }
    }
    let not_filed = todo.iter().filter(|item| item.kind == TodoKind::NotFiled).count();
    if not_filed > 0 {
        out.say(&messages::cases_not_filed(not_filed))?;
    }
    if !todo.is_empty() {
        out.say(&messages::things_to_do(todo.len()))?;
    }
    Ok(Exit::Fine)
}

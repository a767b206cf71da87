//! `kfm ledger status`.

use kfm_filing::{Ledger, Message, Next, TodoKind};

use super::state_word;
use crate::exit::{CommandResult, Exit};
use crate::flags::Common;
use crate::json::{
    self,
    ledger::{FileSeries, Status},
};
use crate::messages::ledger as messages;
use crate::print::Printer;

fn next_message(next: Next) -> Message {
    let (rule, date) = json::due_date(next.date);
    messages::next_file(next.number, rule, date, next.is_resend)
}

pub fn show(ledger: &Ledger, common: &Common, out: &mut Printer) -> CommandResult {
    let all = ledger.status()?;
    let todo = ledger.todo(common.options().today())?;
    if out.is_json {
        let series = all.iter().map(|series| FileSeries::new(series, out.style)).collect();
        out.json(&Status { series, todo: todo.len() })?;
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

//! `kfm ledger status`.

use kfm_filing::{DueDate, EntryState, Ledger, Next, Series, TodoKind};
use kfm_wire::wording::counted;
use serde_json::{Value, json};

use crate::exit::{Exit, Ran};
use crate::flags::Common;
use crate::print::{Printer, json};

fn next_in_words(next: Next) -> String {
    let date = match next.date {
        DueDate::Exactly(date) => format!(", dated {date}"),
        DueDate::NotBefore(date) => format!(", dated {date} or later"),
        _ => String::new(),
    };
    format!(
        "next löpnummer {}{date}{}",
        next.number,
        if next.is_resend { ", in place of the rejected file" } else { "" }
    )
}

fn as_json(series: &Series) -> Value {
    let next = series.next.map(|next| {
        let (rule, date) = json::due_date(next.date);
        json!({"number": next.number.to_string(), "resend": next.is_resend, "date_rule": rule, "date": date})
    });
    json!({
        "format": series.format,
        "filer": series.filer,
        "last_accepted": series.last_accepted.map(|number| number.to_string()),
        "next": next,
        "open": series.open.iter().map(json::entry).collect::<Value>(),
    })
}

pub fn show(ledger: &Ledger, common: &Common, out: &mut Printer) -> Ran {
    let (all, todo) = (ledger.status()?, ledger.todo(common.options().today())?);
    if out.is_json {
        out.json(&json!({"series": all.iter().map(as_json).collect::<Value>(), "todo": todo.len()}))?;
        return Ok(Exit::Fine);
    }
    if all.is_empty() {
        out.line("The ledger has no files. Give the first löpnummer with kfm build --number.")?;
    }
    for series in &all {
        let last = series.last_accepted.map(|number| format!("last accepted {number}"));
        out.line(format!(
            "{} {}: {}",
            series.format,
            series.filer,
            last.into_iter().chain(series.next.map(next_in_words)).collect::<Vec<_>>().join("; ")
        ))?;
        for entry in &series.open {
            let state = match entry.state {
                EntryState::Rejected => "rejected; mend it and build it again",
                EntryState::Resend => "flagged for resending, since an earlier file was rejected",
                _ if entry.is_unsettled => {
                    "its build was cut off, and the file is not in sight; if it was not sent, run kfm ledger drop"
                }
                _ => "waiting for a receipt",
            };
            out.line(format!(
                "  {} of {}, {}: {state}",
                entry.number,
                entry.date,
                counted(entry.handlingar, "handling", "handlingar")
            ))?;
        }
    }
    let not_filed = todo.iter().filter(|item| item.kind == TodoKind::NotFiled).count();
    if not_filed > 0 {
        out.line(format!("{} not filed.", counted(not_filed, "case is", "cases are")))?;
    }
    if !todo.is_empty() {
        out.line(format!(
            "{} a person; kfm ledger todo tells what to do.",
            counted(todo.len(), "thing needs", "things need")
        ))?;
    }
    Ok(Exit::Fine)
}

//! `kfm receipt`, for a SARA report.

use std::io;

use kfm_diagnostics::{Argument, Style};
use kfm_filing::messages::reply as messages;
use kfm_filing::{Ledger, SaraFile, SaraRefusal, SaraReport, reply_text};
use serde_json::{Value, json};

use super::masked;
use crate::exit::{CommandResult, Exit, judged};
use crate::flags::Common;
use crate::print::Printer;

fn refusal_json(file: &SaraFile, refusal: &SaraRefusal, style: Style) -> Value {
    json!({
        "code": null,
        "text": masked::unless_fixed(&refusal.text, style),
        "handling": null,
        "reference": masked::value(&refusal.reference, style),
        "number": file.number.to_string(),
        "kind": masked::unless_fixed(&refusal.kind, style),
        "ombud": masked::value(&refusal.ombud, style),
        "delkrav": refusal.delkrav,
        "rule": refusal.rule,
        "meaning": refusal.meaning_in(style.language),
    })
}

fn file_json(file: &SaraFile, style: Style) -> Value {
    json!({
        "filer": masked::optional(file.filer.as_ref(), style),
        "date": file.date.map(|date| date.to_string()),
        "number": file.number.to_string(),
        "total": file.total,
        "accepted": file.accepted,
        "refused": file.refused,
        "pending": file.pending,
    })
}

fn as_json(report: &SaraReport, label: &str, style: Style) -> Value {
    let errors =
        report.files.iter().flat_map(|file| file.refusals.iter().map(move |one| refusal_json(file, one, style)));
    let unread = report.unread.iter().map(|(line, text)| json!({"line": line, "text": masked::value(text, style)}));
    json!({
        "file": label,
        "kind": "sara-report",
        "accepted": report.is_clean(),
        "filer": masked::optional(report.files.first().and_then(|file| file.filer.as_ref()), style),
        "number": report.files.first().filter(|_| report.files.len() == 1).map(|file| file.number.to_string()),
        "errors": errors.collect::<Value>(),
        "files": report.files.iter().map(|file| file_json(file, style)).collect::<Value>(),
        "unread": unread.collect::<Value>(),
    })
}

fn print_file(file: &SaraFile, label: &str, out: &mut Printer) -> io::Result<()> {
    out.say(&reply_text::counts(file, label))?;
    for refusal in &file.refusals {
        out.line(format!("  {}", reply_text::refusal(refusal).text(out.style)))?;
        out.line(format!("    {}", reply_text::meaning(refusal, out.style)))?;
    }
    Ok(())
}

pub fn show(report: &SaraReport, label: &str, common: &Common, out: &mut Printer) -> CommandResult {
    let known = common.ledger().map(|ledger| judged(ledger.record_report(report))).transpose()?.and_then(Result::ok);
    let exit = Exit::fine_if(report.is_clean() && (report.unread.is_empty() || !common.strict));
    if out.is_json {
        out.json(&as_json(report, label, out.style))?;
        return Ok(exit);
    }
    for file in &report.files {
        print_file(file, label, out)?;
    }
    reply_text::unread(report).iter().try_for_each(|line| out.say(line))?;
    for note in known.map(|known| Ledger::report_notes(report, known)).unwrap_or_default() {
        out.say(&messages::note(Argument::Message(note)))?;
    }
    Ok(exit)
}

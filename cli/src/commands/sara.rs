//! `kfm receipt`, for a SARA report.

use std::io;

use kfm_diagnostics::{Argument, Style};
use kfm_filing::{Ledger, SaraFile, SaraRefusal, SaraReport, fixed_text};
use serde_json::{Value, json};

use super::masked;
use crate::exit::{CommandResult, Exit, judged};
use crate::flags::Common;
use crate::messages::receipt as messages;
use crate::print::Printer;

/// How much of a free text is printed.
const MOST_CHARACTERS: usize = 300;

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

fn start_of(text: &str) -> String {
    text.chars().take(MOST_CHARACTERS).collect()
}

fn print_file(file: &SaraFile, label: &str, out: &mut Printer) -> io::Result<()> {
    let count = |count: Option<u64>| count.map_or("?".into(), |count| count.to_string());
    out.say(&messages::reported_file(
        label,
        file.filer.as_ref(),
        file.number,
        count(file.total),
        count(file.accepted),
        count(file.refused),
        count(file.pending),
    ))?;
    for refusal in &file.refusals {
        let kind = fixed_text::word(&refusal.kind);
        let text = fixed_text::prose(&start_of(&refusal.text));
        let line = messages::refusal(&refusal.ombud, &refusal.reference, kind, refusal.delkrav, text);
        out.line(format!("  {}", line.text(out.style)))?;
        let unknown = messages::unknown_refusal().text(out.style);
        out.line(format!("    {}", refusal.meaning_in(out.style.language).unwrap_or(&unknown)))?;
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
    for (line, text) in &report.unread {
        out.say(&messages::unread_line(*line, start_of(text)))?;
    }
    for note in known.map(|known| Ledger::report_notes(report, known)).unwrap_or_default() {
        out.say(&messages::note(Argument::Message(note)))?;
    }
    Ok(exit)
}

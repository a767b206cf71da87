//! The JSON for findings and reports. Its keys are a contract: add to them, and change none.

use kfm_codegen::{Change, Diagnostic, SpecLine};
use kfm_diagnostics::Style;
use kfm_diagnostics::wording::is_unprintable;
use kfm_filing::jiff::civil::Date;
use kfm_filing::summary::in_ore;
use kfm_filing::{Decimal, DueDate, Entry, Finding, Format, Report, Written};
use serde_json::{Value, json};

pub fn report(file: &str, format: Option<&Format>, report: &Report, style: Style) -> Value {
    let mut report = report.clone();
    report.restyle(style);
    let mut object = json!({"file": file, "format": format.map(Format::id), "edition": format.map(Format::edition)});
    if let (Value::Object(object), Value::Object(own)) = (&mut object, json!(report)) {
        object.extend(own);
    }
    object
}

pub fn finding(finding: &Finding) -> Value {
    json!(finding)
}

pub fn files(files: &[Written]) -> Value {
    let one = |file: &Written| json!({"path": file.path.display().to_string(), "number": file.header.number, "handlingar": file.handlingar, "bytes": file.size});
    files.iter().map(one).collect()
}

pub fn diagnostics(all: &[Diagnostic]) -> Value {
    all.iter()
        .map(|one| json!({"file": one.file, "line": one.line, "message": one.message, "mend": one.mend}))
        .collect()
}

pub fn change(change: &Change) -> Value {
    let line = |at: &SpecLine| json!({"file": at.file, "line": at.line});
    json!({
        "id": change.id,
        "kind": change.kind,
        "path": change.path,
        "old": change.old,
        "new": change.new,
        "message": change.message,
        "breaks_files": change.breaks_files,
        "breaks_code": change.breaks_code,
        "accepted": change.accepted,
        "undecided": change.undecided,
        "example": change.example,
        "places": change.places,
        "old_at": line(&change.old_line),
        "new_at": line(&change.new_line),
    })
}

/// `value` on one line, with no character that a terminal would act on.
pub fn line(value: &Value) -> String {
    let mut line = String::new();
    for c in value.to_string().chars() {
        if is_unprintable(c) { line += &format!("\\u{:04x}", u32::from(c)) } else { line.push(c) }
    }
    line
}

pub fn entry(entry: &Entry) -> Value {
    json!({
        "format": entry.format,
        "filer": entry.filer,
        "number": entry.number.to_string(),
        "date": entry.date.to_string(),
        "handlingar": entry.handlingar,
        "state": entry.state.to_string(),
        "unsettled": entry.is_unsettled,
        "codes": entry.codes,
    })
}

pub fn amount(amount: Option<Decimal>) -> Option<String> {
    amount.map(in_ore)
}

pub fn date(date: Option<Date>) -> Option<String> {
    date.map(|date| date.to_string())
}

/// The rule for the date as a word, and the date if there is one.
pub fn due_date(date: DueDate) -> (&'static str, Option<String>) {
    match date {
        DueDate::Same => ("same", None),
        DueDate::Exactly(date) => ("exactly", Some(date.to_string())),
        DueDate::NotBefore(date) => ("not-before", Some(date.to_string())),
        _ => ("any", None),
    }
}

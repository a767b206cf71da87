//! The JSON for findings and reports. Its keys are a contract: add to them, and change none.

use kfm_filing::{Entry, Finding, Format, Report, Written};
use kfm_wire::wording::is_unprintable;
use serde_json::{Value, json};

pub fn finding(finding: &Finding) -> Value {
    json!({
        "severity": finding.severity.to_string(),
        "code": finding.code,
        "rule": finding.rule,
        "message": finding.message,
        "path": finding.path,
        "line": finding.line,
        "column": finding.column,
        "handling": finding.handling,
        "reference": finding.reference,
        "mend": finding.mend,
        "section": finding.section,
    })
}

pub fn report(file: &str, format: Option<&Format>, report: &Report) -> Value {
    json!({
        "file": file,
        "format": format.map(Format::id),
        "edition": format.map(Format::edition),
        "valid": report.is_valid(),
        "findings": report.findings.iter().map(finding).collect::<Vec<_>>(),
        "omitted": report.omitted(),
        "handlingar": report.handlingar,
    })
}

pub fn files(files: &[Written]) -> Value {
    let one = |file: &Written| json!({"path": file.path.display().to_string(), "number": file.header.number, "handlingar": file.handlingar, "bytes": file.size});
    files.iter().map(one).collect()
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
    let (number, date) = (entry.number.to_string(), entry.date.to_string());
    json!({"format": entry.format, "filer": entry.filer, "number": number, "date": date, "handlingar": entry.handlingar, "state": entry.state.to_string(), "unsettled": entry.is_unsettled})
}

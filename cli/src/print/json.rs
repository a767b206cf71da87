//! The JSON for findings and reports. Its keys are a contract: add to them, and change none.

use kfm_filing::{Finding, Format, Report};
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

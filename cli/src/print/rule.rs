//! A rule of a format, as the commands tell of it.

use kfm_filing::RuleSummary;
use serde_json::{Value, json};

pub fn level(rule: &RuleSummary) -> String {
    match rule.severity {
        _ if rule.is_optional => "optional".into(),
        Some(severity) => severity.to_string(),
        None => "default".into(),
    }
}

pub fn json(rule: &RuleSummary) -> Value {
    json!({
        "format": rule.format,
        "rule": rule.rule,
        "level": level(rule),
        "code": rule.code,
        "section": rule.section,
        "in": rule.scope,
        "demand": rule.demand,
        "assumed": rule.assumed,
        "law": rule.law,
        "exceptions": rule.exceptions,
    })
}

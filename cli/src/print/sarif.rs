//! Changes and faults as SARIF 2.1.0, which a review shows at their lines.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;

use kfm_codegen::{Change, Diagnostic};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_sarif::sarif::{
    self, ArtifactLocation, Location, PhysicalLocation, Region, ReportingDescriptor, ResultLevel, Run, Sarif,
    Suppression, SupressionKind, Tool, ToolComponent, Version,
};

use super::Printer;

const IN_A_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// `file` as a URI from the working folder.
fn uri(file: &str) -> String {
    let relative = std::env::current_dir().ok().and_then(|folder| pathdiff::diff_paths(file, folder));
    let path = relative.as_deref().unwrap_or(Path::new(file));
    let parts = path.iter().map(|part| utf8_percent_encode(&part.to_string_lossy(), IN_A_PATH).to_string());
    parts.collect::<Vec<_>>().join("/")
}

fn result(rule: &str, level: ResultLevel, message: &str, (file, line): (&str, u32)) -> sarif::Result {
    let place = PhysicalLocation::builder()
        .artifact_location(ArtifactLocation::builder().uri(uri(file)).build())
        .region(Region::builder().start_line(line).build());
    // In a message, brackets make a link.
    let message = message.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    sarif::Result::builder()
        .rule_id(rule)
        .level(level)
        .message(&message)
        .locations(vec![Location::builder().physical_location(place.build()).build()])
        .build()
}

pub fn of_change(change: &Change) -> sarif::Result {
    let level = match change {
        Change { accepted: false, breaks_files: true, .. } => ResultLevel::Error,
        Change { accepted: false, breaks_code: true, .. } => ResultLevel::Warning,
        _ => ResultLevel::Note,
    };
    let message = format!("{}: {}. Its id is {}", change.path, change.message, change.id);
    let mut result = result(change.kind, level, &message, (&change.new_line.file, change.new_line.line));
    result.partial_fingerprints = Some([("changeId/v1".into(), change.id.clone())].into());
    let kind = SupressionKind::External.to_string();
    result.suppressions = change.accepted.then(|| vec![Suppression::builder().kind(kind).build()]);
    result
}

pub fn of_unmatched_id(id: &str, place: (&str, u32)) -> sarif::Result {
    result("unmatched-id", ResultLevel::Warning, &format!("No change has the id {id}"), place)
}

pub fn of_fault(fault: &Diagnostic) -> sarif::Result {
    result("spec-fault", ResultLevel::Error, &format!("{}. {}", fault.message, fault.mend), (&fault.file, fault.line))
}

pub fn of_warning(warning: &Diagnostic) -> sarif::Result {
    sarif::Result { rule_id: Some("spec-warning".into()), level: Some(ResultLevel::Warning), ..of_fault(warning) }
}

pub fn write(results: Vec<sarif::Result>, out: &mut Printer) -> io::Result<()> {
    let ids: BTreeSet<&String> = results.iter().filter_map(|result| result.rule_id.as_ref()).collect();
    let rules: Vec<_> = ids.into_iter().map(|id| ReportingDescriptor::builder().id(id).build()).collect();
    let driver = ToolComponent::builder().name("kfm").version(env!("CARGO_PKG_VERSION")).rules(rules).build();
    let run = Run::builder().tool(Tool::from(driver)).results(results).build();
    let log = Sarif::builder().schema(sarif::SCHEMA_URL).version(Version::V2_1_0.to_string()).runs(vec![run]).build();
    out.json(&serde_json::to_value(log)?)
}

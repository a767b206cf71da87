//! Specs that an official XSD has taken the place of.

use kfm_diagnostics::untyped;
use kfm_runtime::{Finding, Format, Options, Position, Severity};
use kfm_wire::wording::printable;

use crate::explain::SUPERSEDED_SPEC;
use crate::formats::all;

/// Whether it is a file to send, and its schema is no guess.
fn is_official(format: &Format) -> bool {
    let manifest = format.manifest();
    manifest.tables.layout.is_none() && !manifest.tables.any_namespace && !manifest.file_names.file.is_empty()
}

/// The official utgåva that stands in the place of `format`, and the finding for that. An official one that
/// `is_named` may still be in force.
pub fn superseding(format: &Format, is_named: bool, options: &Options) -> Option<(&'static Format, Finding)> {
    let editions = || all().iter().copied().filter(|other| other.id() == format.id());
    let official = editions().find(|other| is_official(other)).filter(|other| !std::ptr::eq(*other, format))?;
    let is_guess = format.manifest().tables.any_namespace;
    if !is_guess && (is_named || !is_official(format)) {
        return None;
    }
    let why = if is_guess { "whose schema is a guess" } else { "which is not the latest" };
    let message = format!("the file is judged by {format}, {why}, and does not follow the official XSD of {official}");
    let mend = format!("Rewrite it with kfm convert --to {official}.");
    let is_warning = options
        .reporter()
        .levels
        .grade(SUPERSEDED_SPEC, Severity::Warning)
        .map(|severity| severity == Severity::Warning)?;
    let severity = if is_warning { Severity::Warning } else { Severity::Error };
    Some((
        official,
        untyped::finding(severity, SUPERSEDED_SPEC, printable(&message), printable(&mend), Position::default()),
    ))
}

//! Specs that an official XSD has taken the place of.

use kfm_runtime::{Finding, Format, Options, Position, Severity};

use super::Formats;
use crate::messages;
use crate::rule_ids::SUPERSEDED_SPEC;

/// Whether it is a file to send, and its schema is no guess.
fn is_official(format: &Format) -> bool {
    let manifest = format.manifest();
    manifest.tables.layout.is_none() && !manifest.tables.any_namespace && !manifest.file_names.file.is_empty()
}

impl Formats {
    /// The official utgåva that has replaced `format`, and the finding for that. An official one that `is_named`
    /// may still be in force.
    pub(crate) fn superseding(
        &self,
        format: &Format,
        is_named: bool,
        options: &Options,
    ) -> Option<(&'static Format, Finding)> {
        let official =
            self.editions(format).find(|other| is_official(other)).filter(|other| !std::ptr::eq(*other, format))?;
        let is_guess = format.manifest().tables.any_namespace;
        if !is_guess && (is_named || !is_official(format)) {
            return None;
        }
        let message = messages::format::superseded(format, is_guess, official);
        let finding = Finding::new(Severity::Warning, SUPERSEDED_SPEC, message, Position::default());
        Some((official, options.reporter().graded(finding)?))
    }
}

//! Checks that need earlier files: the löpnummer, the date, GUIDs, and what SARA would say.

mod checks;
mod earlier;
mod predict;
mod warnings;

use std::collections::HashMap;
use std::io::{self, Read};
use std::sync::Arc;

use kfm_runtime::{Error, Format, Options, Report};

pub use checks::Checks;
pub use earlier::Earlier;

use crate::cases::{APPLICATION_FORMAT, Case, CaseFields, CaseId};
use crate::digest::Digesting;
use crate::ledger::{Access, Ledger, Session};
use crate::messages::history as messages;
use crate::small_text::input_error;
use crate::watch::{Judged, Watcher};

/// What is known of a filer's earlier files: a ledger, applications given outright, or both.
#[derive(Debug, Clone, Default)]
pub struct History {
    ledger: Option<Ledger>,
    applications: Arc<HashMap<CaseId, Vec<Case>>>,
}

/// The result of [`History::validate`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checked {
    /// All findings. What SARA is predicted to refuse gives warnings, under rule ids that start with `sara-`.
    pub report: Report,
    /// How many cases in a Nedsättning the history had never seen, if there was one to ask.
    pub unknown_cases: Option<u64>,
}

struct Collector<'f> {
    fields: CaseFields<'f>,
    cases: Vec<(CaseId, Case)>,
}

impl Watcher for Collector<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.cases.extend(self.fields.cases(&judged.value(), ""));
        Ok(())
    }
}

impl History {
    /// No earlier files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes earlier files from `ledger`.
    #[cfg(feature = "batch")]
    #[must_use]
    pub fn with_ledger(self, ledger: Ledger) -> Self {
        Self { ledger: Some(ledger), ..self }
    }

    /// Adds a file of applications for reductions to be checked against. Its cases go before the ledger's.
    ///
    /// # Errors
    /// If `format` is not that of applications, if the file is not valid, or if `input` fails.
    pub fn add_applications(&mut self, format: &Format, mut input: impl Read, options: &Options) -> Result<(), Error> {
        if format.id() != APPLICATION_FORMAT {
            let message = messages::not_applications(format.id(), APPLICATION_FORMAT);
            return Err(input_error("input", message).restyled(options.style()));
        }
        let mut collector = Collector { fields: CaseFields::of(format.manifest()), cases: Vec::new() };
        let report = crate::watch::validate(format, &mut input, options, &mut collector)?;
        if !report.is_valid() {
            return Err(report.into());
        }
        let applications = Arc::make_mut(&mut self.applications);
        collector.cases.into_iter().for_each(|(key, case)| applications.entry(key).or_default().push(case));
        Ok(())
    }

    /// As [`Format::validate`], and also against the earlier files. Nothing is recorded.
    ///
    /// # Errors
    /// If `input` or the ledger fails.
    pub fn validate(&self, format: &Format, mut input: impl Read, options: &Options) -> io::Result<Checked> {
        if self.ledger.is_none() && self.applications.is_empty() {
            return format.validate(input, options).map(|report| Checked { report, unknown_cases: None });
        }
        let session = self.session(Access::Read)?;
        let mut digesting = Digesting::new(&mut input, session.is_some());
        let mut checks = Checks::new(format, self.earlier(session.as_ref()), Some(digesting.digest()));
        let report = crate::watch::validate(format, &mut digesting, options, &mut checks)?;
        Ok(Checked { report, unknown_cases: checks.unknown_cases() })
    }

    pub(crate) fn earlier<'a>(&'a self, session: Option<&'a Session>) -> Earlier<'a> {
        Earlier { applications: &self.applications, session }
    }

    pub(crate) fn has_ledger(&self) -> bool {
        self.ledger.is_some()
    }

    pub(crate) fn session(&self, access: Access) -> io::Result<Option<Session>> {
        self.ledger.as_ref().map(|ledger| ledger.session(access)).transpose()
    }
}

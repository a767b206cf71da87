//! Checking one handling at a time, as it is entered.

use std::io::{self, Read};

use kfm_codec::json::add_pointers;
use kfm_runtime::build::{Batch, Builder, check_options};
use kfm_runtime::{Error, Report, Value};
use kfm_wire::value::json;

use super::Job;
use crate::history::{Checked, Checks};
use crate::ledger::Access;
use crate::messages::job as messages;
use crate::table::Filler;
use crate::watch::{Judged, Watcher};

/// Checks handlingar in JSON one by one, as a [`Job`] would if each were alone in its file.
///
/// ```
/// use kfm_filing::{Job, Options, nedsattning::v3_4::FORMAT};
///
/// let job = Job::new(&FORMAT, "", Options::new());
/// let line = r#"{"Kapitalpost": {"OMB-KOD": "ABCD", "OMB-REFNR": "1", "LOPNR-DELKRAV": 1, "KAPITAL": 0}}"#;
/// let report = job.checker()?.check(line.as_bytes())?.report;
/// assert_eq!(report.findings[0].pointer.as_deref(), Some("/Kapitalpost/OMB-KOD"));
/// # Ok::<(), kfm_filing::Error>(())
/// ```
pub struct HandlingChecker<'a> {
    job: &'a Job<'a>,
    /// The file around the handling, with what the defaults give of its header.
    outline: Value,
    list: u32,
    filler: Option<Filler<'a>>,
}

impl Job<'_> {
    /// What checks one handling at a time with this job's options, defaults and history. It writes nothing.
    ///
    /// # Errors
    /// If the options do not suit the format, or if it has no list of handlingar.
    pub fn checker(&self) -> Result<HandlingChecker<'_>, Error> {
        let manifest = self.format.manifest();
        check_options(manifest, &self.options)?;
        if !manifest.tables.fields.iter().any(|field| field.is_handling) {
            return Err(messages::no_handlingar(self.format).into_io_error(io::ErrorKind::InvalidInput).into());
        }
        let mut batch = Batch::default();
        let list = batch.last_list(manifest)?;
        let filler = self.defaults.as_ref().map(|defaults| defaults.filler(self.format)).transpose()?;
        filler.iter().for_each(|filler| filler.fill_outline(&mut batch.outline));
        Ok(HandlingChecker { job: self, outline: batch.outline, list, filler })
    }
}

impl HandlingChecker<'_> {
    /// Fills in and judges the handling in `input`, which is one item of the list that a build takes.
    ///
    /// The pointers of the findings lead into `input`. Nothing is kept from one call to the next. Rules that need
    /// the filer or the löpnummer are judged only if the options or the defaults give them.
    ///
    /// # Errors
    /// If `input` or the ledger fails. What is wrong with the JSON is in the report.
    pub fn check(&self, mut input: impl Read) -> io::Result<Checked> {
        let style = self.job.options.style();
        match json::parse(&mut input, &[], &mut |_, _| Ok(())).map_err(|stop| Error::from_stop(stop, style)) {
            Ok(handling) => self.judge(&handling),
            Err(Error::Invalid(report)) => Ok(Checked { report: *report, unknown_cases: None }),
            Err(Error::Io(error)) => Err(error),
            Err(other) => Err(io::Error::other(other)),
        }
    }

    fn judge(&self, given: &Value) -> io::Result<Checked> {
        let Job { format, options, history, .. } = self.job;
        let filled = self.filler.as_ref().map(|filler| {
            let mut filled = given.clone();
            filler.fill_handling(&mut filled);
            filled
        });
        let session = history.session(Access::Read)?;
        let mut checks = Checks::new(format, history.earlier(session.as_ref()), None);
        let builder = Builder::for_one_handling(format.backend(), &self.outline, options);
        let mut report: Report =
            builder.judge_handling(self.list, filled.as_ref().unwrap_or(given), &mut |checker, node| {
                checks.handling(&mut Judged { checker, node })
            })?;
        report.restyle(options.style());
        add_pointers(given, &format.manifest().tables, &mut report.findings);
        Ok(Checked { report, unknown_cases: checks.unknown_cases() })
    }
}

impl std::fmt::Debug for HandlingChecker<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HandlingChecker").field("format", self.job.format).finish_non_exhaustive()
    }
}

//! Carrying a file over to another utgåva.

use std::io::{self, Read};

use kfm_codegen::Diff;
use kfm_codegen::carry::{Carrier, Loss};
use kfm_runtime::build::Batch;
use kfm_runtime::detect::{START_BYTES, root_of};
use kfm_runtime::{Error, Format, Options};

use super::input::Input;
use super::losses::{Losses, Lost};
use super::{Job, Outcome, run};
use crate::history::History;
use crate::messages::job as messages;
use crate::rule_ids::LOST_VALUE;
use crate::watch::{self, Judged, Watcher};

/// Gathers the sound handlingar of a pass in their new form.
pub(super) struct Carried<'a> {
    carrier: Carrier<'a>,
    pub batch: Batch,
    /// The same handlingar as they were, if some may have to be given back.
    pub original: Option<Batch>,
    /// The number that each had in the old file.
    pub numbers: Vec<u64>,
    /// By the number of the handling in the old file, or 0 for the rest of it.
    pub losses: Vec<(u64, Loss)>,
    /// The number and reference of each handling that has no place at all.
    pub left_out: Vec<(u64, Option<String>)>,
}

impl<'a> Carried<'a> {
    pub fn new(diff: &'a Diff<'a>, keeps_original: bool) -> io::Result<Self> {
        let carrier = diff.carrier().map_err(|why| io::Error::new(io::ErrorKind::InvalidInput, why))?;
        let (batch, numbers, losses, left_out) = Default::default();
        Ok(Self { carrier, batch, original: keeps_original.then(Batch::default), numbers, losses, left_out })
    }
}

impl Watcher for Carried<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let draft = &judged.checker.draft;
        let Some(open) = draft.handling().filter(|_| judged.errors() == 0) else { return Ok(()) };
        let (value, losses) = self.carrier.handling(draft, judged.node);
        self.losses.extend(losses.into_iter().map(|loss| (judged.number(), loss)));
        self.original.iter_mut().try_for_each(|batch| batch.push(open.list, &judged.value()))?;
        let Some(value) = value else {
            self.left_out.push((judged.number(), judged.reference().map(Into::into)));
            return Ok(());
        };
        self.numbers.push(judged.number());
        self.batch.push(open.list, &value)
    }

    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let (outline, losses) = self.carrier.outline(&judged.checker.draft);
        self.batch.outline = outline;
        self.losses.splice(..0, losses.into_iter().map(|loss| (0, loss)));
        let json = judged.checker.json();
        self.original.iter_mut().for_each(|batch| batch.outline = json.file());
        Ok(())
    }
}

/// `options` with the line end and the namespace of the file that begins with `start`, where `format` leaves those open.
fn written_as(start: &[u8], format: &Format, mut options: Options) -> Options {
    let tables = &format.manifest().tables;
    let has_crlf = start.split(|byte| *byte == b'\n').next().is_some_and(|line| line.ends_with(b"\r"));
    options.crlf |= has_crlf && tables.layout.as_ref().is_none_or(|layout| !layout.framing.is_only_line_end);
    let namespace = root_of(start).map(|root| root.namespace).filter(|own| tables.any_namespace && !own.is_empty());
    options.namespace = options.namespace.or(namespace);
    options
}

impl<'a> Job<'a> {
    /// Rewrites a finished file of the old side of `diff` in this job's format, which is its new side.
    ///
    /// Renames and moves are followed, and totals are made anew. The job's defaults fill in what the file
    /// lacks, but add no optional amount or element that it could have had.
    /// A value with no place is an error under the rule `lost-value`, unless the options allow that.
    /// What is held back is written as a file of the old format. No ledger is asked or told.
    ///
    /// # Errors
    /// As [`Self::build`], and if `file` is not valid as it is. Findings point into `file`.
    pub fn convert(&self, diff: &'a Diff<'a>, mut file: impl Read) -> Result<Outcome, Error> {
        if diff.target().to_string() != self.format.to_string() {
            return Err(messages::diff_to_other_format(self.format, diff.target())
                .into_io_error(io::ErrorKind::InvalidInput)
                .into());
        }
        let mut job = Job { history: History::new(), ..self.clone() };
        if self.format.manifest().tables.handling_keys().is_empty() {
            job.format = diff.target();
        }
        job.options
            .denied
            .extend((!job.options.allowed.iter().any(|rule| rule == LOST_VALUE)).then(|| LOST_VALUE.into()));
        let mut start = Vec::new();
        file.by_ref().take(START_BYTES as u64).read_to_end(&mut start)?;
        let mut file = start.as_slice().chain(file);
        job.options = written_as(&start, job.format, job.options);
        let defaults = job.defaults.take();
        let mut of_old = Options::new();
        of_old.now = job.options.now;
        of_old.max_findings = job.options.max_findings;
        of_old.set_style(job.options.style());
        run::run(&job, &mut || {
            let mut carried = Carried::new(diff, job.hold_back.is_some())?;
            let report = watch::validate(diff.source(), &mut file, &of_old, &mut carried)?;
            if !report.is_valid() {
                return Err(report.into());
            }
            let lost = |(handling, loss): (u64, Loss)| Lost {
                handling,
                at: loss.at,
                name: diff.source().manifest().tables.field(loss.field).name,
            };
            let writing = written_as(&start, diff.source(), Options::new().with_now(job.options.clock()));
            let original = carried.original.map(|batch| (diff.source(), batch, writing));
            if let Some(defaults) = &defaults {
                carried.batch = defaults.applied_to(job.format, &mut carried.batch, Some(diff.source()))?;
            }
            let left_out = carried.left_out.into_iter().map(|(number, _)| number).collect();
            Ok(Input::converted(
                carried.batch,
                Losses { values: carried.losses.into_iter().map(lost).collect(), numbers: carried.numbers, left_out },
                original,
            ))
        })
    }
}

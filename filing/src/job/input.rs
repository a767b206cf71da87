//! All the input to a job, as one batch.

use std::io;

use kfm_diagnostics::Fault;
use kfm_runtime::build::Batch;
use kfm_runtime::{Error, Finding, Format, Options, Position, Report, Severity, Value};

use super::Job;
use super::combine::combine;
use super::input_file::{self, InputFile, JobInput, file_with};
use super::losses::Losses;
use super::typed::TypedInput;
use crate::history::Earlier;
use crate::messages::job as messages;
use crate::table::{Paid, Table};
use crate::watch::{Judged, Watcher};

/// The files that a batch is read from. There are none for typed values or a conversion.
#[derive(Default)]
pub struct InputFiles<'g> {
    pub all: Vec<InputFile<'g>>,
    pub origins: Origins,
}

/// The index of the file that each handling comes from, if there are several.
#[derive(Clone, Default)]
pub struct Origins(Vec<u32>);

impl Origins {
    pub fn of(&self, handling: usize) -> usize {
        self.0.get(handling).map_or(0, |file| *file as usize)
    }
}

impl<'g> InputFiles<'g> {
    pub fn tables(&self) -> impl Iterator<Item = &Table<'g>> {
        self.all.iter().filter_map(|file| file.table.as_ref())
    }

    /// The handlingar for which a table has given a warning that is denied; `None` if one is of no handling.
    pub fn denied(&self) -> Option<Vec<usize>> {
        let is_placed = self.tables().all(|table| table.denied.1 == table.warnings.errors);
        is_placed.then(|| self.tables().flat_map(|table| &table.denied.0).copied().collect())
    }

    /// The payments that the handlingar are built from.
    pub fn payments(&self) -> impl Iterator<Item = &Paid> {
        self.tables().flat_map(|table| &table.payments)
    }

    /// The handlingar whose table tells their capitals apart, and by what.
    pub fn invoices(&self) -> impl Iterator<Item = &(usize, Vec<Vec<i64>>)> {
        self.tables().flat_map(|table| &table.invoices)
    }

    /// Adds to `held` what a held row may belong to.
    pub fn hold_continued(&mut self, held: &mut [bool]) -> io::Result<()> {
        let mut tables = self.all.iter_mut().filter_map(|file| file.table.as_mut());
        if held.contains(&true) { tables.try_for_each(|table| table.hold_continued(held)) } else { Ok(()) }
    }

    /// Makes each finding of `report` speak of the file that it is about.
    pub fn reword(&self, report: &mut Report) {
        for finding in &mut report.findings {
            let at = Position { line: finding.line.unwrap_or(0), column: finding.column.unwrap_or(0) };
            let file = match finding.handling {
                Some(number) => Some(self.origins.of(number as usize - 1)),
                None if self.all.len() == 1 => Some(0),
                None => file_with(&self.all, at, finding.value.as_deref()).filter(|_| at.line > 0),
            };
            file.and_then(|file| self.all.get(file)).iter().for_each(|file| file.reword(finding));
        }
    }
}

/// Gathers the findings of each handling with the table that it comes from, after `inner` has had its say.
pub struct FindingCollector<'a, 'g> {
    pub inner: &'a mut dyn Watcher,
    pub files: &'a mut InputFiles<'g>,
}

impl Watcher for FindingCollector<'_, '_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.inner.handling(judged)?;
        if self.files.tables().next().is_some() {
            let origin = self.files.origins.of(judged.number() as usize - 1);
            let file = &mut self.files.all[origin];
            file.faults.enter_case(judged.position().line.into());
            judged.checker.take_findings().into_iter().for_each(|finding| file.add_fault(finding));
        }
        Ok(())
    }

    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.inner.file(judged)
    }
}

#[derive(Default)]
pub struct Input<'g> {
    pub batch: Batch,
    /// If it is set, the batch has only a place for each handling.
    pub typed: Option<TypedInput<'g>>,
    pub files: InputFiles<'g>,
    /// The batch of each file, until they are assembled.
    unassembled: Vec<Batch>,
    /// For a file that is converted: what could not be carried over.
    pub losses: Losses<'g>,
    /// That file's own format, handlingar and way of writing, if some may be held back.
    pub original: Option<(&'g Format, Batch, Options)>,
}

impl From<Batch> for Input<'_> {
    fn from(batch: Batch) -> Self {
        Self { batch, ..Self::default() }
    }
}

impl<'g> Input<'g> {
    pub fn read(job: &Job<'g>, inputs: &mut [JobInput<'_>]) -> Result<Self, Error> {
        let (all, unassembled) = input_file::read_all(job, inputs)?.into_iter().unzip();
        Ok(Self { files: InputFiles { all, origins: Origins::default() }, unassembled, ..Self::default() })
    }

    pub fn of_typed(typed: TypedInput<'g>) -> io::Result<Self> {
        let batch = typed.batch(|_| false)?;
        Ok(Self { typed: Some(typed), ..batch.into() })
    }

    #[cfg(feature = "convert")]
    pub fn converted(batch: Batch, losses: Losses<'g>, original: Option<(&'g Format, Batch, Options)>) -> Self {
        Self { losses, original, ..batch.into() }
    }

    /// Makes the batch, with the defaults applied.
    pub fn assemble(&mut self, job: &Job<'_>, earlier: &Earlier<'_>) -> Result<(), Error> {
        let each = self.files.all.iter_mut().zip(self.unassembled.drain(..));
        let mut batches =
            each.map(|(file, batch)| file.assemble(batch, job, earlier)).collect::<Result<Vec<_>, _>>()?;
        match (batches.len(), &job.defaults) {
            (0, Some(defaults)) => self.batch = defaults.applied_to(job.format, &mut self.batch, None)?,
            (0, None) => {}
            (1, _) => self.batch = batches.remove(0),
            _ => {
                let combined = combine(job, &mut self.files.all, &mut batches);
                self.files.all.iter_mut().zip(batches).for_each(|(file, batch)| file.keep_json(batch));
                (self.batch, self.files.origins.0) = combined?;
            }
        }
        if self.batch.count() == 0 && self.files.tables().next().is_some() {
            let message = messages::nothing_to_file();
            let mut report = Report::default();
            report.add(Finding::new(Severity::Error, Fault::NoHandling.word(), message, Position::default()));
            return Err(self.placed(report, job)?.into());
        }
        Ok(())
    }

    /// Gives each finding about a value in a JSON input its pointer.
    pub fn add_pointers(&mut self, report: &mut Report, job: &Job<'_>) -> io::Result<()> {
        for InputFile { name, json, .. } in self.files.all.iter_mut().filter(|file| file.table.is_none()) {
            let own = report.findings.iter_mut().filter(|finding| finding.input == *name);
            json.as_mut().unwrap_or(&mut self.batch).add_pointers(&job.format.manifest().tables, own)?;
        }
        Ok(())
    }

    pub fn handling(&mut self, index: usize) -> io::Result<Value> {
        match &self.typed {
            Some(typed) => Ok(typed.handling(index).value()),
            None => self.batch.get(index),
        }
    }

    /// The report of a pass, with what the files have gathered and with places as they have them.
    pub fn placed(&mut self, mut report: Report, job: &Job<'_>) -> io::Result<Report> {
        self.files.reword(&mut report);
        for file in &self.files.all {
            report.errors -= file.faults.errors;
            report.warnings -= file.faults.warnings;
            for own in file.reports() {
                report.errors += own.errors;
                report.warnings += own.warnings;
                report.findings.extend(own.findings);
            }
        }
        report.keep(job.options.max_findings);
        report.findings.sort_by_key(|finding| self.files.all.iter().position(|file| file.name == finding.input));
        // What is found in reading a cell comes before its handling has a reference.
        for finding in report.findings.iter_mut().filter(|finding| finding.path.is_empty()) {
            let Some((number, name)) = finding.handling.zip(job.format.manifest().reference) else { continue };
            let handling = self.handling(number as usize - 1)?;
            let reference = handling.find(name).and_then(Value::as_str);
            finding.reference = reference.map(Into::into);
            finding.restyle(job.options.style());
        }
        Ok(report)
    }
}

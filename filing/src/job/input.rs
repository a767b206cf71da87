//! The input to a job, of either kind.

use std::io::{self, Read, Write};

use kfm_runtime::build::{self, Batch};
use kfm_runtime::detect::START_BYTES;
use kfm_runtime::{Error, Finding, Format, Options, Position, Report, Severity, Value};
use kfm_wire::fault::Fault;

use super::losses::Losses;
use super::typed::TypedInput;
use super::{Job, part};
use crate::history::Earlier;
use crate::small_text::is_json;
use crate::table::{Paid, Table, not_a_workbook};

pub struct Input<'g> {
    pub batch: Batch,
    /// If it is set, the batch has only a place for each handling.
    pub typed: Option<TypedInput<'g>>,
    table: Option<Table<'g>>,
    /// From reading the cells of a table.
    warnings: Report,
    /// For a file that is converted: what could not be carried over.
    pub losses: Losses<'g>,
    /// That file's own format, handlingar and way of writing, if some may be held back.
    original: Option<(&'g Format, Batch, Options)>,
}

impl From<Batch> for Input<'_> {
    fn from(batch: Batch) -> Self {
        Self { batch, typed: None, table: None, warnings: Report::default(), losses: Losses::default(), original: None }
    }
}

impl<'g> Input<'g> {
    pub fn read(job: &Job<'g>, input: &mut dyn Read) -> Result<Self, Error> {
        let mut start = Vec::new();
        input.take(START_BYTES as u64).read_to_end(&mut start)?;
        let (mut whole, manifest) = (start.as_slice().chain(input), job.format.manifest());
        let invalid = |why: String| Err(io::Error::new(io::ErrorKind::InvalidInput, why).into());
        if let Some(map) = job.columns.as_ref().filter(|map| map.format != job.format.to_string()) {
            return invalid(format!("the job builds {}, and the column map was read for {}", job.format, map.format));
        }
        if !is_json(&start) && manifest.tables.fields.iter().any(|field| field.is_handling) {
            let table = Table::read(job.format, &start, &mut whole, &job.choices, job.columns.as_ref(), &job.options)?;
            return Ok(Self { table: Some(table), ..Batch::default().into() });
        }
        if job.choices.sheet.is_some() {
            return Err(not_a_workbook());
        }
        if job.columns.is_some() {
            return invalid("a column map applies to a table, and the input is JSON".into());
        }
        Ok(Batch::from_json(manifest, &mut whole).map_err(|stop| Error::from_stop(stop, job.options.mask))?.into())
    }

    pub fn of_typed(typed: TypedInput<'g>) -> io::Result<Self> {
        let batch = typed.batch(|_| false)?;
        Ok(Self { typed: Some(typed), ..batch.into() })
    }

    #[cfg(feature = "convert")]
    pub fn converted(batch: Batch, losses: Losses<'g>, original: Option<(&'g Format, Batch, Options)>) -> Self {
        Self { losses, original, ..batch.into() }
    }

    /// Makes handlingar of the rows of a table, which may take earlier files, and applies the defaults.
    pub fn assemble(&mut self, job: &Job<'_>, earlier: &Earlier<'_>) -> Result<(), Error> {
        if let Some(table) = &mut self.table {
            (self.batch, self.warnings) = table.batch(job.defaults.as_ref(), earlier, &job.options)?;
            if self.batch.count() == 0 {
                let message = "there is nothing to file: the ledger has every payment in the table already".into();
                let mend = "Send no file. kfm ledger show tells what became of each.".into();
                let mut report = Report::default();
                report.add(Finding::new(Severity::Error, Fault::NoHandling.word(), message, mend, Position::default()));
                return Err(self.placed(report, job.options.max_findings).into());
            }
        } else if let Some(defaults) = &job.defaults {
            self.batch = defaults.applied_to(job.format, &mut self.batch, None)?;
        }
        Ok(())
    }

    /// The handlingar for which the table has given a warning that is denied; `None` if one is of no handling.
    pub fn denied(&self) -> Option<&[usize]> {
        self.table
            .as_ref()
            .map_or(Some(&[]), |table| (table.denied.1 == self.warnings.errors).then_some(&table.denied.0))
    }

    /// The payments that the handlingar are built from.
    pub fn payments(&self) -> &[Paid] {
        self.table.as_ref().map_or(&[], |table| &table.payments)
    }

    pub fn known_payments(&self) -> u64 {
        self.table.as_ref().map_or(0, |table| table.known_payments)
    }

    /// The handlingar whose table tells their capitals apart, and by what.
    pub fn invoices(&self) -> &[(usize, Vec<Vec<i64>>)] {
        self.table.as_ref().map_or(&[], |table| &table.invoices)
    }

    pub fn handling(&mut self, index: usize) -> io::Result<Value> {
        match &self.typed {
            Some(typed) => Ok(typed.handling(index).value()),
            None => self.batch.get(index),
        }
    }

    /// `report` with the input's own warnings, and with places as the input has them.
    pub fn placed(&self, mut report: Report, most: usize) -> Report {
        let Some(table) = &self.table else { return report };
        let room = most.saturating_sub(report.findings.len());
        let (errors, warnings): (Vec<_>, Vec<_>) =
            self.warnings.findings.iter().partition(|finding| finding.severity == Severity::Error);
        report.findings.extend(errors.into_iter().chain(warnings.into_iter().take(room)).cloned());
        report.warnings += self.warnings.warnings;
        report.errors += self.warnings.errors;
        table.name_places(&mut report);
        report.findings.sort_by_key(|finding| (finding.line, finding.column));
        report
    }

    /// Adds to `held` what a held row may belong to.
    pub fn hold_continued(&mut self, held: &mut [bool], most: usize) -> io::Result<()> {
        let table = self.table.as_mut().filter(|_| held.contains(&true));
        table.map_or(Ok(()), |table| table.hold_continued(held, &mut self.warnings, most))
    }

    /// Writes the handlingar that are `held` as an input of their own.
    pub fn write_held(&mut self, job: &Job<'_>, held: &[bool], out: &mut dyn Write) -> io::Result<()> {
        if let Some(table) = &mut self.table {
            return table.write_rows(held, out);
        }
        if let Some((format, batch, options)) = &mut self.original {
            let chosen = self.losses.originals(held);
            let mut part = Batch::default();
            part.outline = part::outline_of(format.manifest(), batch, &chosen);
            chosen.iter().try_for_each(|index| part.push(batch.list_of(*index), &batch.get(*index)?))?;
            return if chosen.is_empty() {
                Ok(())
            } else {
                build::whole(format.backend(), &mut part, options).map_err(io::Error::other)?.write_to(out)
            };
        }
        if let Some(typed) = &self.typed {
            self.batch = typed.batch(|index| held[index])?;
        }
        let chosen: Vec<usize> = (0..held.len()).filter(|index| held[*index]).collect();
        let outline = part::outline_of(job.format.manifest(), &self.batch, &chosen);
        part::write_json(&mut self.batch, &outline, &chosen, out)
    }
}

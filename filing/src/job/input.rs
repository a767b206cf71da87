//! The input to a job, of either kind.

use std::io::{self, Read, Write};

use kfm_runtime::build::Batch;
use kfm_runtime::detect::START_BYTES;
use kfm_runtime::{Error, Report};

use super::{Job, part};
use crate::small_text::is_json;
use crate::table::Table;

pub struct Input<'g> {
    pub batch: Batch,
    table: Option<Table<'g>>,
    /// From reading the cells of a table.
    warnings: Report,
}

impl From<Batch> for Input<'_> {
    fn from(batch: Batch) -> Self {
        Self { batch, table: None, warnings: Report::default() }
    }
}

impl<'g> Input<'g> {
    pub fn read(job: &Job<'g>, input: &mut dyn Read) -> Result<Self, Error> {
        let mut start = Vec::new();
        input.take(START_BYTES as u64).read_to_end(&mut start)?;
        let (mut whole, manifest) = (start.as_slice().chain(input), job.format.manifest());
        if job.choices.sheet.is_some() && !Table::is_workbook(&start) {
            return Err(
                io::Error::new(io::ErrorKind::InvalidInput, "a sheet is named, but the input is no workbook").into()
            );
        }
        if !is_json(&start) && manifest.tables.fields.iter().any(|field| field.is_handling) {
            let mut table = Table::read(job.format, &start, &mut whole, &job.choices, &job.options)?;
            let (batch, warnings) = table.batch(job.defaults.as_ref(), &job.options)?;
            return Ok(Self { batch, table: Some(table), warnings });
        }
        if job.defaults.is_some() {
            return Err(
                io::Error::new(io::ErrorKind::InvalidInput, "defaults apply to tables, and the input is JSON").into()
            );
        }
        Ok(Batch::from_json(manifest, &mut whole, &job.options)?.into())
    }

    /// `report` with the input's own warnings, and with places as the input has them.
    pub fn placed(&self, mut report: Report, most: usize) -> Report {
        let Some(table) = &self.table else { return report };
        let room = most.saturating_sub(report.findings.len());
        report.findings.extend(self.warnings.findings.iter().take(room).cloned());
        report.warnings += self.warnings.warnings;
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
        let chosen: Vec<usize> = (0..held.len()).filter(|index| held[*index]).collect();
        let outline = part::outline_of(job.format.manifest(), &self.batch, &chosen);
        part::write_json(&mut self.batch, &outline, &chosen, out)
    }
}

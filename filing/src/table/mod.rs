//! CSV and xlsx as input, with the columns derived from the spec.

mod assemble;
mod cell_reader;
mod columns;
mod csv;
mod defaults;
mod doubts;
mod filler;
mod group;
mod header;
mod held;
mod merge;
mod record_kind;
mod relations;
mod row;
mod spelling;
mod xlsx;

use std::io::Read;

use kfm_runtime::build::Batch;
use kfm_runtime::{Error, Finding, Format, Options, Report};
use kfm_wire::fault::Fault;

use self::columns::Columns;
use self::header::Header;
use self::row::{Cell, Row, Rows};

pub use defaults::Defaults;
pub use xlsx::{Choices, HiddenRows};

/// How a table was saved, so that rows can be given back in the same way.
#[derive(Debug, Clone, Copy)]
enum Form {
    Csv(csv::Dialect),
    Xlsx,
}

/// A table that has been read, with its rows in a spool.
pub struct Table<'g> {
    columns: Columns<'g>,
    header: Header,
    form: Form,
    rows: Rows,
    /// The handling that each row went into.
    handling_of_row: Vec<u32>,
    has_defaults: bool,
}

/// A header row with every column that a table for `format` may need, as CSV that Swedish Excel opens.
///
/// # Errors
/// If the format has no handlingar.
pub fn csv_template(format: &Format) -> Result<Vec<u8>, Error> {
    let cells = Columns::of(format)?.template().into_iter().map(Cell::text).collect();
    let mut bytes = Vec::new();
    csv::write(csv::Dialect::EXCEL, &mut std::iter::once(Ok(Row { number: 1, cells })), &mut bytes)?;
    Ok(bytes)
}

impl<'g> Table<'g> {
    pub fn is_workbook(start: &[u8]) -> bool {
        xlsx::is_workbook(start)
    }

    /// Reads the header and spools the rows. `start` is how `input` begins.
    pub fn read(
        format: &'g Format,
        start: &[u8],
        input: &mut dyn Read,
        choices: &Choices,
        options: &Options,
    ) -> Result<Self, Error> {
        let (columns, mut rows) = (Columns::of(format)?, Rows::default());
        let (header_row, form) = if xlsx::is_workbook(start) {
            (xlsx::read(input, &columns, choices, &mut rows)?, Form::Xlsx)
        } else {
            csv::read(start, input, &columns, &mut rows, options).map(|(row, dialect)| (row, Form::Csv(dialect)))?
        };
        let header = Header::resolve(header_row, &columns, options)?;
        Ok(Self { columns, header, form, rows, handling_of_row: Vec::new(), has_defaults: false })
    }

    /// The handlingar that the rows make, and warnings about what had to be guessed.
    pub fn batch(&mut self, defaults: Option<&Defaults>, options: &Options) -> Result<(Batch, Report), Error> {
        self.has_defaults = defaults.is_some();
        assemble::batch(self, defaults, options)
    }

    /// Makes each finding name its row and column.
    pub fn name_places(&self, report: &mut Report) {
        report.findings.iter_mut().for_each(|finding| self.name_place(finding));
    }

    fn name_place(&self, finding: &mut Finding) {
        let Some(row) = finding.line else { return };
        // An empty cell has no value to carry its place, so it is found by the path.
        let stated = finding.column.and_then(|column| (column as usize).checked_sub(1));
        let index = stated.or_else(|| self.header.index_of_path(&finding.path, &self.columns));
        if index.is_none() && self.has_defaults && finding.rule == Fault::Missing.word() {
            finding.mend = "Add a column or a default for it, or take what it belongs to out of the defaults.".into();
        }
        finding.column = Some(index.map_or(1, |index| index as u32 + 1));
        let column = index.map(|index| format!(", column {}", self.header.label(index))).unwrap_or_default();
        finding.message = format!("row {row}{column}: {}", finding.message);
    }
}

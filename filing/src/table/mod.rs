//! CSV and xlsx as input, with the columns derived from the spec.

mod assemble;
mod causes;
mod cell_reader;
mod columns;
mod csv;
mod currency;
mod defaults;
mod defaults_file;
mod doubts;
mod filler;
mod findings;
mod foreign;
mod group;
mod header;
mod headings;
mod held;
mod invoices;
mod join;
mod map;
mod mapper;
mod merge;
mod postings;
mod proposal;
mod record_kind;
mod records;
mod reductions;
mod relations;
mod row;
mod rows;
mod same;
mod screening;
mod source;
mod spelling;
mod totals;
mod xlsx;

use std::io::Read;
use std::num::NonZeroU32;

use kfm_diagnostics::Style;
use kfm_runtime::build::Batch;
use kfm_runtime::{Error, Format, Options, Report};

use self::columns::Columns;
use self::header::{Finder, Header, Sought};
use self::row::{Cell, Row};
use self::rows::Rows;
use self::source::Source;
use crate::history::Earlier;
use crate::messages;
use crate::sums::Sums;

pub use causes::{Causes, Sharing};
pub use defaults::Defaults;
pub use filler::Filler;
pub use held::write_held;
pub use map::ColumnMap;
pub use proposal::propose;
pub use reductions::{Novelty, Paid};
pub use spelling::{currency::HOME as HOME_CURRENCY, written_amount};
pub use xlsx::{Choices, HiddenRows, is_zip};

/// How a table was saved, so that rows can be given back in the same way.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Form {
    Csv(csv::Dialect),
    Xlsx,
}

/// A table that has been read, with its rows in a spool.
pub struct Table<'g> {
    columns: Columns<'g>,
    header: Header,
    form: Form,
    rows: Source,
    /// The number of the handling that each row went into. A payment that the ledger has already goes into none.
    handling_of_row: Vec<Option<NonZeroU32>>,
    has_defaults: bool,
    style: Style,
    /// The findings from reading the cells.
    pub warnings: Causes,
    /// The handlingar that have a warning that is denied, and how many such errors they have.
    pub denied: (Vec<usize>, u64),
    pub payments: Vec<Paid>,
    /// What all its rows say was paid, if it is a table of payments.
    pub paid: Option<Sums>,
    /// How many rows are left out, since the ledger has their payments.
    pub known_payments: u64,
    /// The handlingar whose capitals the table tells apart, with the digests for each.
    pub invoices: Vec<(usize, Vec<Vec<i64>>)>,
}

/// A header row with every column that a table for `format` may need, as CSV that Swedish Excel opens.
///
/// # Errors
/// If the format has no handlingar.
pub fn csv_template(format: &Format) -> Result<Vec<u8>, Error> {
    let header = Row::of(1, Columns::of(format)?.template().iter().map(|name| Cell::text(name)));
    let mut bytes = Vec::new();
    csv::write(csv::Dialect::EXCEL, &mut std::iter::once(Ok(header)), &mut bytes)?;
    Ok(bytes)
}

/// Spools the rows below the header, and returns the header with them. `start` is how `input` begins.
fn read_rows(
    start: &[u8],
    input: &mut dyn Read,
    finder: &Finder<'_>,
    choices: &Choices,
    options: &Options,
) -> Result<(Row, Rows, Form), Error> {
    let mut rows = Rows::default();
    if xlsx::is_zip(start) {
        return Ok((xlsx::read(input, finder, choices, &mut rows)?, rows, Form::Xlsx));
    }
    foreign::check(start)?;
    if choices.sheet.is_some() {
        return Err(not_a_workbook());
    }
    let (header, dialect) = csv::read(start, input, finder, &mut rows, options)?;
    Ok((header, rows, Form::Csv(dialect)))
}

pub fn not_a_workbook() -> Error {
    messages::workbook::sheet_without_workbook().into_io_error(std::io::ErrorKind::InvalidInput).into()
}

impl<'g> Table<'g> {
    /// Reads the header and spools the rows. `start` is how `input` begins.
    pub fn read(
        format: &'g Format,
        start: &[u8],
        input: &mut dyn Read,
        choices: &Choices,
        map: Option<&ColumnMap>,
        options: &Options,
    ) -> Result<Self, Error> {
        let restyled = |error: Error| error.restyled(options.style());
        let columns = Columns::of(format).map_err(restyled)?;
        let sought = if map.is_some() { Sought::OfMap } else { Sought::OfFormat(format.id()) };
        let is_heading = |text: &str| map.map_or_else(|| !columns.named(text).is_empty(), |map| map.knows(text));
        let (header_row, rows, form) =
            read_rows(start, input, &Finder { is_heading: &is_heading, sought }, choices, options).map_err(restyled)?;
        let (header, rows) = match map {
            Some(map) => Source::mapped(rows, header_row, map, &columns, options)?,
            None => {
                let rows = Source::plain(rows, &header_row);
                (Header::resolve(header_row, &columns, options)?, rows)
            }
        };
        Ok(Self {
            columns,
            header,
            form,
            rows,
            handling_of_row: Vec::new(),
            has_defaults: false,
            style: options.style(),
            warnings: Causes::default(),
            paid: None,
            denied: (Vec::new(), 0),
            payments: Vec::new(),
            known_payments: 0,
            invoices: Vec::new(),
        })
    }

    /// The handlingar that the rows make.
    pub fn batch(
        &mut self,
        defaults: Option<&Defaults>,
        earlier: &Earlier<'_>,
        options: &Options,
    ) -> Result<Batch, Error> {
        self.has_defaults = defaults.is_some();
        assemble::batch(self, defaults, earlier, options).map_err(|error| error.restyled(options.style()))
    }

    /// Gives each handling the index that `places` has for it, among those of several inputs.
    pub fn renumber(&mut self, places: &[usize]) {
        for number in &mut self.handling_of_row {
            *number = number.and_then(|number| NonZeroU32::new(places[number.get() as usize - 1] as u32 + 1));
        }
        let paid = self.payments.iter_mut().map(|paid| &mut paid.handling);
        let invoiced = self.invoices.iter_mut().map(|(handling, _)| handling);
        paid.chain(invoiced).chain(&mut self.denied.0).for_each(|handling| *handling = places[*handling]);
    }

    /// The findings from reading the cells, each with the handling of its row.
    pub fn report_on_cells(&self) -> Report {
        self.warnings.report(|row| self.handling_in(row))
    }

    fn handling_in(&self, row: u32) -> Option<u64> {
        self.handling_of_row.get(self.rows.own.index_of(row)?)?.map(|number| number.get().into())
    }
}

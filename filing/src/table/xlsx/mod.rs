//! Excel workbooks: what each cell holds, and what it shows.

mod area;
mod book;
mod choice;
mod colour;
mod conditional;
mod element;
mod layout;
mod look;
mod merges;
mod number_format;
mod package;
mod sheet;
mod stored;
mod styles;
mod write;

use std::io::Read;

use kfm_runtime::{Error, Position};

use self::book::Book;
use self::layout::Layout;
use self::merges::Merges;
use self::package::Package;
use self::sheet::SheetRow;
use super::header::Finder;
use super::row::Row;
use super::rows::Rows;
use crate::messages;
use crate::small_text::input_error;

pub use write::write;

/// The most hidden rows that a message lists by number.
const ROWS_NAMED: usize = 12;

/// What to do with the rows of a workbook that are hidden, by hand or by a filter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum HiddenRows {
    /// They are filed like the others.
    Include,
    /// They are left out.
    Skip,
}

/// What the user has settled about a workbook.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Choices {
    pub sheet: Option<String>,
    pub hidden_rows: Option<HiddenRows>,
}

pub fn is_zip(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04")
}

fn refuse_hidden(numbers: &[u32]) -> Error {
    let message = match numbers {
        [first @ .., last] if numbers.len() <= ROWS_NAMED => {
            messages::workbook::hidden_rows(first.iter().copied(), Some(*last), 0_u32)
        }
        _ => messages::workbook::hidden_rows(
            numbers.iter().copied().take(ROWS_NAMED),
            None::<u32>,
            numbers.len().saturating_sub(ROWS_NAMED),
        ),
    };
    input_error("input", message)
}

/// Puts the rows below the header in `rows`, and gives the header.
pub fn read(input: &mut dyn Read, finder: &Finder<'_>, choices: &Choices, rows: &mut Rows) -> Result<Row, Error> {
    let mut package = Package::read(input)?;
    let book = Book::read(&mut package)?;
    let (sheet, header) = choice::sheet(&mut package, &book, choices.sheet.as_deref(), finder, rows)?;
    let layout = Layout::read(&mut package, &sheet.path, &book.styles)?;
    let mut merges = Merges::new(&layout.merged, &header);
    let mut hidden_columns: Vec<usize> = (0..header.width()).filter(|column| layout.hides_column(*column)).collect();
    let mut first_formula = None;
    sheet::each_row(&mut package, &book, (&sheet.path, &layout), &mut |SheetRow { mut row, is_hidden, formula }| {
        first_formula = first_formula.or(formula.map(|column| (row.number, column)));
        merges.apply(&mut row, &header, rows);
        let is_data = row.number > header.number && row.filled().next().is_some();
        if is_data && is_hidden && choices.hidden_rows != Some(HiddenRows::Include) {
            rows.skipped.push((row.number, row.filled().collect()));
            return Ok(true);
        }
        for column in hidden_columns.extract_if(.., |column| is_data && row.is_filled(*column)) {
            let at = Position::new(row.number.into(), column as u64 + 1);
            rows.doubt_if_used(at, messages::workbook::hidden_column());
        }
        rows.push(&row, &header, false)?;
        Ok(true)
    })?;
    if let Some((row, column)) = first_formula.filter(|_| book.is_uncalculated) {
        rows.doubt(row, column + 1, messages::workbook::stale_formulas());
    }
    if rows.skipped.is_empty() || choices.hidden_rows.is_some() {
        Ok(header)
    } else {
        Err(refuse_hidden(&Vec::from_iter(rows.skipped.iter().map(|(number, _)| *number))))
    }
}

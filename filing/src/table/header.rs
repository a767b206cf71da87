//! Finding the header row, and the column that each of its cells means.

use kfm_diagnostics::Message;
use kfm_diagnostics::wording::ranked;
use kfm_runtime::{Error, Finding, Options, Position, Report, Severity};

use super::columns::Columns;
use super::headings::Headings;
use super::row::Row;
use crate::messages;
use crate::small_text::input_error;

/// How far down a header is looked for; a title may stand above it.
pub const ROWS_SEARCHED: usize = 30;
/// More than a spreadsheet has.
pub const MOST_CELLS: usize = 20_000;

pub struct Header {
    pub row: Row,
    /// For each cell: its column, or one for each kind of handling that has it. None under a blank cell.
    pub columns: Vec<Vec<usize>>,
    /// With a column map: the table's own header, and which of its cells each of those in `row` is made from.
    pub own: Option<(Row, Vec<Vec<usize>>)>,
}

/// Tells the header from the rows around it.
pub struct Finder<'a> {
    pub is_heading: &'a dyn Fn(&str) -> bool,
    pub sought: Sought<'a>,
}

/// Which headings a header is known by.
#[derive(Clone, Copy)]
pub enum Sought<'a> {
    /// The field names of the format with this id.
    OfFormat(&'a str),
    OfMap,
    Any,
}

impl Finder<'_> {
    /// The number of headings in the row that has the most, and its index. The first row wins a tie.
    pub fn best(&self, rows: &[Row]) -> Option<(usize, usize)> {
        let score = |row: &Row| {
            row.filled_cells()
                .take(500)
                .filter(|(_, cell)| cell.text.len() < 500 && (self.is_heading)(cell.text))
                .count()
        };
        let scored = rows.iter().enumerate().map(|(index, row)| (score(row), index));
        scored.filter(|(score, _)| *score > 0).min_by_key(|(score, _)| std::cmp::Reverse(*score))
    }

    /// The error for an input without a header, or for the `sheet` that the user chose.
    pub fn missing(&self, sheet: Option<&str>) -> Error {
        let message = match self.sought {
            Sought::OfFormat(format) => messages::table::no_header_of_format(sheet, ROWS_SEARCHED, format),
            Sought::OfMap => messages::table::no_header_of_map(sheet, ROWS_SEARCHED),
            Sought::Any => messages::table::no_header(sheet, ROWS_SEARCHED),
        };
        input_error("input", message)
    }
}

/// A, B, … Z, AA, as a spreadsheet shows them.
pub fn letters(index: usize) -> String {
    let outer = (index / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{outer}{}", char::from(b'A' + (index % 26) as u8))
}

/// The columns that `name` means.
pub fn meaning(name: &str, columns: &Columns<'_>) -> Result<Vec<usize>, Message> {
    let found = columns.named(name);
    if columns.is_one(&found) {
        return Ok(found);
    }
    if !found.is_empty() {
        return Err(messages::table::ambiguous_heading(name, found.iter().map(|column| columns.header(*column))));
    }
    Err(messages::table::unknown_heading(name, likely_header(name, columns)))
}

/// The header that `name` is a usual word for, or a misspelling of.
pub fn likely_header(name: &str, columns: &Columns<'_>) -> Option<String> {
    const LIKENESS: f64 = 0.8;
    if let Some(column) = Headings::of(columns).only_meaning(name) {
        return Some(columns.header(column));
    }
    let headers: Vec<String> = (0..columns.all.len()).map(|column| columns.header(column)).collect();
    let own_names = (0..columns.all.len()).map(|column| columns.field(column).name);
    let near =
        [ranked(name, headers.iter().map(String::as_str)), ranked(name.rsplit('/').next().unwrap_or(name), own_names)];
    near.iter()
        .filter_map(|ranked| ranked.first())
        .find(|(_, likeness)| *likeness >= LIKENESS)
        .map(|(near, _)| (*near).into())
}

impl Header {
    pub fn resolve(row: Row, columns: &Columns<'_>, options: &Options) -> Result<Self, Error> {
        let mut header = Self { columns: vec![Vec::new(); row.width()], row, own: None };
        let mut report = Report::default();
        for (index, cell) in header.row.filled_cells() {
            let found = meaning(cell.text.trim(), columns).and_then(|found| {
                let duplicate =
                    header.columns.iter().position(|other| other.iter().any(|column| found.contains(column)));
                duplicate.map_or(Ok(found), |duplicate| {
                    Err(messages::table::repeated_heading(cell.text, letters(duplicate)))
                })
            });
            match found {
                Ok(found) => header.columns[index] = found,
                Err(_) if report.errors == 50 => break,
                Err(message) => {
                    let message = message.in_context(messages::table::in_row(
                        header.row.number,
                        Some(letters(index)),
                        None::<&str>,
                    ));
                    let at = Position::new(header.row.number.into(), index as u64 + 1);
                    report.add(Finding::in_style(Severity::Error, "input", message, at, options.style()));
                }
            }
        }
        if report.is_valid() { Ok(header) } else { Err(report.into()) }
    }

    /// The header as the table has it.
    pub fn own_row(&self) -> &Row {
        self.own.as_ref().map_or(&self.row, |(row, _)| row)
    }

    /// The table's own cells that cell `index` is made from. Past the mapped cells come the table's own, in order.
    pub fn sources(&self, index: usize) -> Vec<usize> {
        let Some((_, sources)) = &self.own else { return vec![index] };
        sources.get(index).cloned().unwrap_or_else(|| vec![index - sources.len()])
    }

    /// The heading of one of the table's own cells, if it has one.
    pub fn heading(&self, index: usize) -> Option<&str> {
        Some(self.own_row().text(index).trim()).filter(|text| !text.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_lettered_as_in_a_spreadsheet() {
        assert_eq!([0, 25, 26, 701, 702, 16_383].map(letters), ["A", "Z", "AA", "ZZ", "AAA", "XFD"]);
    }
}

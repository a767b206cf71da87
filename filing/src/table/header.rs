//! Finding the header row, and the column that each of its cells means.

use kfm_runtime::{Error, Finding, Options, Position, Report, Severity};
use kfm_wire::wording::{alternatives, finished, nearest, quoted, ranked, shortened};

use super::columns::Columns;
use super::row::Row;
use crate::small_text::refusal;

/// How far down a header is looked for; a title may stand above it.
pub const ROWS_SEARCHED: usize = 30;
/// More than a spreadsheet has.
pub const MOST_CELLS: usize = 20_000;

pub struct Header {
    pub row: Row,
    /// For each cell: its column, or one for each kind of handling that has it. None under a blank cell.
    pub columns: Vec<Vec<usize>>,
}

/// How many cells of `row` name a column.
fn score(row: &Row, columns: &Columns<'_>) -> usize {
    row.filled().take(500).filter(|(_, cell)| cell.text.len() < 500 && !columns.named(&cell.text).is_empty()).count()
}

/// The score and index of the first of `rows` that is most like a header.
pub fn best(rows: &[Row], columns: &Columns<'_>) -> Option<(usize, usize)> {
    let scored = rows.iter().enumerate().map(|(index, row)| (score(row, columns), index));
    scored.filter(|(score, _)| *score > 0).min_by_key(|(score, _)| std::cmp::Reverse(*score))
}

pub fn missing(columns: &Columns<'_>) -> Error {
    let id = &columns.manifest.id;
    let message = format!("the input is not JSON, and none of its first {ROWS_SEARCHED} rows names a column of {id}");
    refusal("input", &message, &format!("Put the names in the first row; kfm export {id} --as csv gives them."))
}

/// A, B, … Z, AA, as a spreadsheet shows them.
fn letters(index: usize) -> String {
    let outer = (index / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{outer}{}", char::from(b'A' + (index % 26) as u8))
}

/// The columns that `name` means, or else the message and the mend.
pub fn meaning(name: &str, columns: &Columns<'_>) -> Result<Vec<usize>, (String, String)> {
    let found = columns.named(name);
    if columns.is_one(&found) {
        return Ok(found);
    }
    if !found.is_empty() {
        let headers = found.iter().map(|column| columns.header(*column));
        return Err((
            format!("{} can mean more than one field", quoted(name)),
            format!("Write {}.", alternatives(headers)),
        ));
    }
    let headers: Vec<String> = (0..columns.all.len()).map(|column| columns.header(column)).collect();
    let own_names = (0..columns.all.len()).map(|column| columns.field(column).name);
    let known = || headers.iter().map(String::as_str);
    let near = nearest(name, known()).or_else(|| nearest(name.rsplit('/').next().unwrap_or(name), own_names));
    let mend = near.map_or_else(
        || format!("Remove it; the nearest name is {}.", ranked(name, known()).first().map_or("", |(name, _)| name)),
        |near| format!("Did you mean {near}?"),
    );
    Err((format!("there is no column {}", quoted(name)), mend))
}

impl Header {
    pub fn resolve(row: Row, columns: &Columns<'_>, options: &Options) -> Result<Self, Error> {
        let (mut header, mut report) = (Self { columns: vec![Vec::new(); row.cells.len()], row }, Report::default());
        for (index, cell) in header.row.filled() {
            let found = meaning(cell.text.trim(), columns).and_then(|found| {
                let twin = header.columns.iter().position(|other| other.iter().any(|column| found.contains(column)));
                twin.map_or(Ok(found), |twin| {
                    let message = format!("{} is the same field as column {}", quoted(&cell.text), letters(twin));
                    Err((message, "Keep one of them. For a second item, add a row with the same key.".into()))
                })
            });
            match found {
                Ok(found) => header.columns[index] = found,
                Err(_) if report.errors == 50 => break,
                Err((message, mend)) => {
                    let message = finished(
                        &format!("row {}, column {}: {message}", header.row.number, letters(index)),
                        options.mask,
                    );
                    let at = Position::new(header.row.number.into(), index as u64 + 1);
                    report.add(Finding::new(Severity::Error, "input", message, mend, at));
                }
            }
        }
        if report.is_valid() { Ok(header) } else { Err(report.into()) }
    }

    /// `C (KAPITAL)`.
    pub fn label(&self, index: usize) -> String {
        let name = self.row.cells.get(index).filter(|cell| !cell.is_empty());
        letters(index) + &name.map(|cell| format!(" ({})", shortened(cell.text.trim()))).unwrap_or_default()
    }

    /// The cell above the field at a finding's `path`.
    pub fn index_of_path(&self, path: &str, columns: &Columns<'_>) -> Option<usize> {
        let names = || path.rsplit('/').filter_map(|step| step.split('[').next());
        let is_there = |column: &usize| {
            let own = columns.all[*column].fields.iter().rev().map(|id| columns.tables.field(*id).name);
            own.eq(names().take(columns.all[*column].fields.len()))
        };
        self.columns.iter().position(|found| found.iter().any(is_there))
    }
}

//! Finding the header row, and the column that each of its cells means.

use kfm_diagnostics::untyped;
use kfm_runtime::{Error, Options, Position, Report, Severity};
use kfm_wire::wording::{alternatives, finished, quoted, ranked, shortened};

use super::columns::Columns;
use super::headings::Headings;
use super::row::{Remark, Row};
use crate::small_text::refusal;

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
    /// What a heading is, such as "a column of nedsattning", and what to do if there is none.
    pub sought: Remark,
}

impl Finder<'_> {
    /// How many headings the first of `rows` that has the most has, and its index.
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

    pub fn missing(&self) -> Error {
        self.missing_in("the input is not JSON, and it")
    }

    pub fn missing_in(&self, what: &str) -> Error {
        refusal(
            "input",
            &format!("{what} has no row among its first {ROWS_SEARCHED} that names {}", self.sought.0),
            &self.sought.1,
        )
    }
}

/// A, B, … Z, AA, as a spreadsheet shows them.
pub fn letters(index: usize) -> String {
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
    let mend = match likely_header(name, columns) {
        Some(likely) => {
            format!("Did you mean {likely}? To keep your own headings, map them: kfm columns proposes how.")
        }
        None => "Remove it, or map your own headings: kfm columns proposes how.".into(),
    };
    Err((format!("there is no column {}", quoted(name)), mend))
}

/// What to do about a name in a column map that is no field.
pub fn field_mend(name: &str, columns: &Columns<'_>) -> String {
    let listing =
        format!("The field stands before the =, and kfm export {} --as csv lists them all.", columns.manifest.id);
    likely_header(name, columns).map_or(listing, |likely| format!("Did you mean {likely}?"))
}

/// The header that `name` is a usual word for, or is a slip away from.
fn likely_header(name: &str, columns: &Columns<'_>) -> Option<String> {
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
        let (mut header, mut report) =
            (Self { columns: vec![Vec::new(); row.width()], row, own: None }, Report::default());
        for (index, cell) in header.row.filled_cells() {
            let found = meaning(cell.text.trim(), columns).and_then(|found| {
                let twin = header.columns.iter().position(|other| other.iter().any(|column| found.contains(column)));
                twin.map_or(Ok(found), |twin| {
                    let message = format!("{} is the same field as column {}", quoted(cell.text), letters(twin));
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
                    report.add(untyped::finding(Severity::Error, "input", message, mend, at));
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

    /// `C (KAPITAL)`, for one of the table's own cells.
    pub fn label(&self, index: usize) -> String {
        let name = Some(self.own_row().cell(index)).filter(|cell| !cell.is_empty());
        letters(index) + &name.map(|cell| format!(" ({})", shortened(cell.text.trim()))).unwrap_or_default()
    }
}

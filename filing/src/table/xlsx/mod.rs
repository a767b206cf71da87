//! Excel workbooks: which sheet holds the table, and which of its cells count.

mod appearance;
mod cells;
mod package;
mod write;

use std::io::{BufReader, Read};

use calamine::{Reader, SheetVisible};
use kfm_runtime::{Error, Position};
use kfm_wire::wording::{alternatives, shortened};

use self::appearance::{BookView, SheetView};
use self::cells::{Book, each_row};
use self::package::unreadable;
use super::header::{self, Finder};
use super::row::{Cell, Kind, Row};
use super::rows::{Rows, TITLE_CELLS};
use crate::small_text::refusal;
pub use write::write;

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

/// A zip file, or the container of old and of password-protected workbooks.
pub fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The start of one sheet.
struct Sheet {
    name: String,
    is_visible: bool,
    first_rows: Vec<Row>,
    /// How many columns its best row names, and the index of that row.
    header: Option<(usize, usize)>,
}

impl Sheet {
    /// Whether it has rows below a header, and how good that header is.
    fn rank(&self) -> Option<(bool, usize)> {
        self.header.map(|(score, index)| (index + 1 < self.first_rows.len(), score))
    }
}

fn sheets(book: &mut Book, finder: &Finder<'_>) -> Result<Vec<Sheet>, Error> {
    let mut sheets = Vec::new();
    for calamine::Sheet { name, visible, .. } in book.sheets_metadata().to_vec() {
        let mut first_rows = Vec::new();
        each_row(book, &name, false, &mut |row| {
            first_rows.push(row);
            Ok(first_rows.len() <= header::ROWS_SEARCHED)
        })?;
        let header = finder.best(&first_rows[..first_rows.len().min(header::ROWS_SEARCHED)]);
        sheets.push(Sheet { name, is_visible: visible == SheetVisible::Visible, first_rows, header });
    }
    Ok(sheets)
}

fn named<'s>(sheets: &'s [Sheet], name: &str) -> Result<&'s Sheet, Error> {
    let alike = || sheets.iter().find(|sheet| sheet.name.trim().to_lowercase() == name.trim().to_lowercase());
    sheets.iter().find(|sheet| sheet.name == name).or_else(alike).ok_or_else(|| {
        let mend = format!("It has {}.", alternatives(sheets.iter().map(|sheet| shortened(&sheet.name))));
        refusal("input", &format!("the workbook has no sheet {}", shortened(name)), &mend)
    })
}

/// The one visible sheet with a table. Any other that seems to hold rows is a doubt.
fn only_table<'s>(sheets: &'s [Sheet], finder: &Finder<'_>, rows: &mut Rows) -> Result<&'s Sheet, Error> {
    let visible = || sheets.iter().filter(|sheet| sheet.is_visible);
    let is_table = |sheet: &&Sheet| sheet.rank().is_some_and(|(has_rows, score)| has_rows && score > 1);
    let best = visible().filter(|sheet| sheet.header.is_some()).min_by_key(|sheet| std::cmp::Reverse(sheet.rank()));
    if let Some(hidden) = sheets.iter().find(is_table).filter(|_| !best.as_ref().is_some_and(is_table)) {
        let message = format!("the only table is on the sheet {}, which is hidden", shortened(&hidden.name));
        return Err(refusal("input", &message, "If that is the one to file, name it with --sheet."));
    }
    let best = best.ok_or_else(|| finder.missing())?;
    for other in visible().filter(|other| other.name != best.name) {
        let [own, name] = [best, other].map(|sheet| shortened(&sheet.name));
        if is_table(&other) {
            return Err(refusal(
                "input",
                &format!("both the sheets {own} and {name} hold a table"),
                "Put all the rows on one sheet, or choose one with --sheet.",
            ));
        }
        let below = other
            .first_rows
            .iter()
            .skip(other.header.filter(|(score, _)| *score > 1).map_or(0, |(_, index)| index + 1));
        if below.into_iter().any(|row| row.filled().count() > TITLE_CELLS) {
            let mend = "If its rows belong to the table, move them there. If not, name the table's sheet with --sheet.";
            rows.doubt(0, 0, format!("the sheet {name} has rows, but only the sheet {own} is read"), mend);
        }
    }
    Ok(best)
}

/// Gives the rows below a merged cell its value.
struct Merges<'v> {
    waiting: &'v [(std::ops::RangeInclusive<u32>, usize)],
    /// The last row, the column and the cell of each range that has begun.
    open: Vec<(u32, usize, Row)>,
}

impl Merges<'_> {
    fn apply(&mut self, row: &mut Row) {
        self.open.retain(|(last, ..)| *last >= row.number);
        for (_, column, cell) in &self.open {
            row.set(*column, cell.cell(0));
        }
        let (begun, later) =
            self.waiting.split_at(self.waiting.partition_point(|(rows, _)| *rows.start() <= row.number));
        for (rows, column) in begun.iter().filter(|(rows, _)| *rows.start() == row.number) {
            let cell = Row::of(0, [Cell { is_merged: true, ..row.cell(*column) }]);
            self.open.extend(row.is_filled(*column).then(|| (*rows.end(), *column, cell)));
        }
        self.waiting = later;
    }
}

fn refuse_hidden(numbers: &[u32]) -> Error {
    let listed = alternatives(numbers.iter().map(u32::to_string)).replace(" or ", " and ");
    let message =
        if numbers.len() == 1 { format!("row {listed} is hidden") } else { format!("the rows {listed} are hidden") };
    refusal(
        "input",
        &format!("{message}, by hand or by a filter"),
        "Say what holds with --hidden-rows include or --hidden-rows skip.",
    )
}

/// Puts the rows below the header in `rows`, and gives the header.
pub fn read(input: &mut dyn Read, finder: &Finder<'_>, choices: &Choices, rows: &mut Rows) -> Result<Row, Error> {
    let file = package::copy_of(input)?;
    let mut book = Book::new(BufReader::new(file.try_clone()?)).map_err(unreadable)?;
    let sheets = sheets(&mut book, finder)?;
    let sheet = match &choices.sheet {
        Some(name) => named(&sheets, name)?,
        None => only_table(&sheets, finder, rows)?,
    };
    let header = &sheet.first_rows
        [sheet.header.ok_or_else(|| finder.missing_in(&format!("the sheet {}", shortened(&sheet.name))))?.1];
    let workbook = BookView::read(&file)?;
    let view: SheetView = workbook.sheet(&file, &sheet.name)?;
    // The two readers share the file's position, so this one starts anew.
    let mut book = Book::new(BufReader::new(file)).map_err(unreadable)?;
    let mut merges = Merges {
        waiting: &view.merged[view.merged.partition_point(|(rows, _)| *rows.start() <= header.number)..],
        open: Vec::new(),
    };
    let is_hidden = |column: &usize| view.hidden_columns.iter().any(|columns| columns.contains(column));
    let mut hidden_columns = Vec::from_iter((0..header.width()).filter(is_hidden));
    let is_unworked = workbook.awaits_calculation || workbook.may_be_stale;
    let formula_at = each_row(&mut book, &sheet.name, is_unworked, &mut |stored| {
        let mut row = stored.clone();
        for (column, cell) in stored.filled_cells().filter(|(_, cell)| cell.kind == Kind::Number) {
            let format = view.style(row.number, column).map_or("", |style| &workbook.formats[style]);
            // A format's own section for zero goes before the sheet's setting.
            let is_hidden = view.hides_zeros && cell.text == "0" && format.matches(';').count() < 2;
            row.set(column, Cell { format: if is_hidden { ";;" } else { format }, ..cell });
        }
        merges.apply(&mut row);
        if row.number > header.number
            && view.hidden_rows.binary_search(&row.number).is_ok()
            && choices.hidden_rows != Some(HiddenRows::Include)
        {
            rows.skipped.push((row.number, row.filled().collect()));
            return Ok(true);
        }
        let is_filed = |column: &mut usize| row.number > header.number && row.is_filled(*column);
        for column in hidden_columns.extract_if(.., is_filed) {
            rows.hidden.push(Position::new(row.number.into(), column as u64 + 1));
        }
        rows.push(&row, header, false).map(|()| true)
    })?;
    if let Some((row, column)) = formula_at.filter(|_| is_unworked) {
        let message =
            "the workbook says that its formulas are to be worked out anew, so their values may be old".into();
        rows.doubt(row, column + 1, message, "Open it in a spreadsheet, recalculate, and save it.");
    }
    if rows.skipped.is_empty() || choices.hidden_rows.is_some() {
        Ok(header.clone())
    } else {
        Err(refuse_hidden(&Vec::from_iter(rows.skipped.iter().map(|(number, _)| *number))))
    }
}

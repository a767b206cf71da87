//! Which sheet of a workbook holds the table.

use kfm_runtime::Error;

use super::book::{Book, Sheet};
use super::layout::Layout;
use super::package::Package;
use super::sheet::each_row;
use crate::messages;
use crate::small_text::input_error;
use crate::table::header::{self, Finder};
use crate::table::row::Row;
use crate::table::rows::{Rows, TITLE_CELLS};

/// The start of one sheet.
struct Start<'b> {
    sheet: &'b Sheet,
    first_rows: Vec<Row>,
    /// How many columns its best row names, and the index of that row.
    header: Option<(usize, usize)>,
}

impl<'b> Start<'b> {
    fn read(package: &mut Package, book: &Book, sheet: &'b Sheet, finder: &Finder<'_>) -> Result<Self, Error> {
        let mut first_rows = Vec::new();
        each_row(package, book, (&sheet.path, &Layout::default()), &mut |read| {
            first_rows.extend(Some(read.row).filter(|row| row.width() > 0));
            Ok(first_rows.len() <= header::ROWS_SEARCHED)
        })?;
        let header = finder.best(&first_rows[..first_rows.len().min(header::ROWS_SEARCHED)]);
        Ok(Self { sheet, first_rows, header })
    }

    /// Whether it has rows below a header, and how good that header is.
    fn rank(&self) -> Option<(bool, usize)> {
        self.header.map(|(score, index)| (index + 1 < self.first_rows.len(), score))
    }

    fn is_table(&self) -> bool {
        self.rank().is_some_and(|(has_rows, score)| has_rows && score > 1)
    }

    fn name(&self) -> &str {
        &self.sheet.name
    }
}

fn named<'s, 'b>(starts: &'s [Start<'b>], name: &str) -> Result<&'s Start<'b>, Error> {
    let alike = || starts.iter().find(|start| start.sheet.name.trim().to_lowercase() == name.trim().to_lowercase());
    starts
        .iter()
        .find(|start| start.sheet.name == name)
        .or_else(alike)
        .ok_or_else(|| input_error("input", messages::workbook::no_such_sheet(name, starts.iter().map(Start::name))))
}

/// The one visible sheet with a table. Any other that seems to hold rows is a doubt.
fn only_table<'s, 'b>(starts: &'s [Start<'b>], finder: &Finder<'_>, rows: &mut Rows) -> Result<&'s Start<'b>, Error> {
    let visible = || starts.iter().filter(|start| start.sheet.is_visible);
    let best = visible().filter(|start| start.header.is_some()).min_by_key(|start| std::cmp::Reverse(start.rank()));
    if let Some(hidden) = starts.iter().find(|start| start.is_table()).filter(|_| !best.is_some_and(Start::is_table)) {
        return Err(input_error("input", messages::workbook::hidden_sheet(hidden.name())));
    }
    let best = best.ok_or_else(|| finder.missing(None))?;
    for other in visible().filter(|other| other.sheet.name != best.sheet.name) {
        if other.is_table() {
            return Err(input_error("input", messages::workbook::two_tables(best.name(), other.name())));
        }
        let first = other.header.filter(|(score, _)| *score > 1).map_or(0, |(_, index)| index + 1);
        if other.first_rows[first..].iter().any(|row| row.filled().count() > TITLE_CELLS) {
            rows.doubt(0, 0, messages::workbook::unread_sheet(best.name(), other.name()));
        }
    }
    Ok(best)
}

/// The sheet called `name`, or else the one with a table, and its header.
pub fn sheet<'b>(
    package: &mut Package,
    book: &'b Book,
    name: Option<&str>,
    finder: &Finder<'_>,
    rows: &mut Rows,
) -> Result<(&'b Sheet, Row), Error> {
    let starts: Vec<Start<'b>> =
        book.sheets.iter().map(|sheet| Start::read(package, book, sheet, finder)).collect::<Result<_, _>>()?;
    let start = match name {
        Some(name) => named(&starts, name)?,
        None => only_table(&starts, finder, rows)?,
    };
    let (_, index) = start.header.ok_or_else(|| finder.missing(Some(start.name())))?;
    Ok((start.sheet, start.first_rows[index].clone()))
}

//! The rows of one sheet, each cell with what it holds and what it shows.

use std::rc::Rc;

use kfm_runtime::Error;
use kfm_wire::limits;

use super::area::{self, Areas};
use super::book::Book;
use super::conditional::Rule;
use super::element::Element;
use super::layout::Layout;
use super::look;
use super::number_format::NumberFormat;
use super::package::{Package, too_large};
use super::stored::Stored;
use crate::messages;
use crate::small_text::input_error;
use crate::table::header;
use crate::table::row::{Cell, DisplayIssue, Row};

#[derive(Default)]
pub struct SheetRow {
    pub row: Row,
    pub is_hidden: bool,
    /// The first column with a formula that has a value.
    pub formula: Option<usize>,
}

struct Reader<'a> {
    book: &'a Book,
    layout: &'a Layout,
    rules: Areas<Rc<[Rule]>>,
    covered: Areas<()>,
    /// One shared text, or one cell far to the right, can be asked for a million times.
    bytes_left: u64,
    latest: u32,
}

impl Reader<'_> {
    fn row(&mut self, element: &Element) -> Result<SheetRow, Error> {
        let cells = element.children.iter().filter(|child| child.name == "c");
        let of_cells = || cells.clone().find_map(|cell| area::place(cell.get("r")?).0);
        let number = of_cells().or(element.number("r")).unwrap_or(self.latest.saturating_add(1));
        if number <= self.latest {
            return Err(input_error("input", messages::workbook::row_out_of_order(number)));
        }
        self.latest = number;
        self.rules.advance(number);
        self.covered.advance(number);
        let mut row = SheetRow { row: Row::new(number), is_hidden: self.layout.hides_row(element), formula: None };
        let mut next = 0;
        for cell in cells {
            let (own_row, column) = cell.get("r").map(area::place).unwrap_or_default();
            let column = column.unwrap_or(next);
            if column >= header::MOST_CELLS || own_row.is_some_and(|own| own != number) || row.row.is_filled(column) {
                return Err(input_error("input", messages::workbook::cell_out_of_place(number)));
            }
            self.add(cell, column, &mut row)?;
            next = column + 1;
        }
        Ok(row)
    }

    fn add(
        &mut self,
        cell: &Element,
        column: usize,
        SheetRow { row, formula, .. }: &mut SheetRow,
    ) -> Result<(), Error> {
        let style = self.book.styles.of_cell(cell.number("s").unwrap_or(0));
        let stored =
            Stored::read(cell, style.format.as_deref().unwrap_or(const { &NumberFormat::GENERAL }), self.book)?;
        if stored.is_computed {
            formula.get_or_insert(column);
        }
        if stored.text.trim().is_empty() {
            return Ok(());
        }
        let rules = self.rules.at(column).flat_map(|rules| rules.iter());
        let look = look::of(&stored, style, rules, self.layout.hides_zeros, self.book);
        let shown = look.shown.as_deref();
        let size = stored.text.len() + shown.map_or(0, str::len) + 8 * column.saturating_sub(row.width());
        self.bytes_left = self.bytes_left.checked_sub(size as u64).ok_or_else(too_large)?;
        let issue = look.issue.or(self.covered.at(column).next().map(|()| DisplayIssue::Covered));
        row.set(column, Cell { kind: stored.kind, format: &look.format, shown, issue, ..Cell::text(&stored.text) });
        Ok(())
    }
}

/// Gives each row of the sheet at `path` to `each`, until that says no more.
pub fn each_row(
    package: &mut Package,
    book: &Book,
    (path, layout): (&str, &Layout),
    each: &mut dyn FnMut(SheetRow) -> Result<bool, Error>,
) -> Result<(), Error> {
    let mut reader = Reader {
        book,
        layout,
        rules: Areas::new(layout.rules.clone()),
        covered: Areas::new(layout.covered.iter().map(|area| (area.clone(), ())).collect()),
        bytes_left: limits::WORKBOOK_BYTES,
        latest: 0,
    };
    // The anchor of a control has an element of the same name, with a number and no cells.
    package.each(path, &|name| name == "row", &mut |element| {
        if element.children.is_empty() && !element.text.trim().is_empty() {
            Ok(true)
        } else {
            each(reader.row(&element)?)
        }
    })
}

//! The rows that are held back.

use std::io::{self, Write};
use std::num::NonZeroU32;

use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{Finding, Position, Severity};

use super::causes::Sharing;
use super::group::Keys;
use super::map::compared;
use super::row::{Cell, Kind, Row};
use super::spelling::Speller;
use super::{Form, Table, csv, xlsx};
use crate::messages;
use crate::rule_ids::TABLE_DOUBT;

impl Table<'_> {
    /// A short faulty row without a key may have been meant to continue the handling above it, which is then held too.
    pub fn hold_continued(&mut self, held: &mut [bool]) -> io::Result<()> {
        let Some((anchor, _)) = Keys::of(&self.header, &self.columns).anchor else { return Ok(()) };
        let mut previous = None;
        let mut width = 0;
        for (index, handling) in self.handling_of_row.iter().enumerate() {
            let Some(handling) = handling.map(|number| number.get() as usize - 1) else { continue };
            let row = self.rows.get(index)?;
            let filled = row.filled().count();
            if row.is_filled(anchor) {
                width = if previous.replace(handling) == Some(handling) { filled.max(width) } else { filled };
            } else if let Some(above) = previous.filter(|above| held[handling] && !held[*above] && 2 * filled <= width)
            {
                held[above] = true;
                let at = Position::new(row.number.into(), anchor as u64 + 1);
                let message = messages::table_rows::held_with_row_above();
                let finding = Finding::in_style(Severity::Warning, TABLE_DOUBT, message, at, self.style);
                self.warnings.add(finding, String::new(), Sharing::Never);
            }
        }
        Ok(())
    }

    /// A row with the first filled cell of each column that holds for the whole file, but for totals and the löpnummer.
    fn cells_of_file(&mut self) -> io::Result<Row> {
        let numbers: Vec<_> = self.columns.manifest.number.iter().flat_map(|field| field.path.targets()).collect();
        let is_lasting = |(_, column): &(usize, usize)| {
            !self.columns.field(*column).fillable && !numbers.contains(&self.columns.all[*column].field())
        };
        let keys = Keys::of(&self.header, &self.columns);
        let mut wanted: Vec<usize> =
            keys.of_file().filter(is_lasting).flat_map(|(index, _)| self.header.sources(index)).collect();
        let mut cells = Row::default();
        for index in 0..self.rows.count() {
            if wanted.is_empty() {
                break;
            }
            let row = self.rows.own.get(index)?;
            wanted.extract_if(.., |at| row.is_filled(*at)).for_each(|at| cells.set(at, row.cell(at)));
        }
        Ok(cells)
    }

    /// Whether its rows can stand under the header of `other`.
    pub fn is_like(&self, other: &Self) -> bool {
        let headings = |table: &Self| Vec::from_iter(table.header.own_row().cells().map(|cell| compared(cell.text)));
        // A row may have letters that the other's encoding lacks.
        self.form == other.form && headings(self) == headings(other)
    }

    /// The rows of the handlingar that are `held`. The first gets what only other rows said about the file.
    fn held_rows(&mut self, held: &[bool]) -> io::Result<impl Iterator<Item = io::Result<Row>>> {
        let mut of_file = self.cells_of_file()?;
        let is_amount = |found: &Vec<usize>| {
            found.first().is_some_and(|column| {
                Speller::new(&self.columns, self.columns.all[*column].field(), Date::ZERO).is_amount
            })
        };
        let amounts = self.header.columns.iter().enumerate().filter(|(_, found)| is_amount(found));
        let amounts: Vec<usize> = amounts.flat_map(|(index, _)| self.header.sources(index)).collect();
        let mut completed = move |own: Row| {
            let mut row = own.clone();
            // Written out in each row, a merged amount would pass as the amount of each.
            for (index, cell) in own.filled_cells().filter(|(index, cell)| cell.is_merged && amounts.contains(index)) {
                row.set(index, Cell { kind: Kind::Broken, ..cell });
            }
            for (index, cell) in std::mem::take(&mut of_file).filled_cells().filter(|(at, _)| !own.is_filled(*at)) {
                row.set(index, cell);
            }
            row
        };
        let is_held = |handling: &Option<NonZeroU32>| handling.is_some_and(|number| held[number.get() as usize - 1]);
        let chosen = self.handling_of_row.iter().enumerate().filter(move |(_, handling)| is_held(handling));
        let rows = &mut self.rows.own;
        Ok(chosen.map(move |(index, _)| rows.get(index).map(&mut completed)))
    }
}

/// Writes what is `held` of `tables`, which are alike, as one table in their form.
pub fn write_held(tables: Vec<&mut Table<'_>>, held: &[bool], out: &mut dyn Write) -> io::Result<()> {
    let Some((header, form)) = tables.first().map(|table| (table.header.own_row().clone(), table.form)) else {
        return Ok(());
    };
    let each = tables.into_iter().map(|table| table.held_rows(held)).collect::<io::Result<Vec<_>>>()?;
    let mut rows = std::iter::once(Ok(header)).chain(each.into_iter().flatten());
    match form {
        Form::Csv(dialect) => csv::write(dialect, &mut rows, out),
        Form::Xlsx => xlsx::write(&mut rows, out),
    }
}

//! The rows that are held back.

use std::io::{self, Write};

use kfm_runtime::{Finding, Position, Report, Severity};

use super::group::Keys;
use super::row::{Cell, Kind, Row};
use super::spelling::Speller;
use super::{Form, Table, csv, xlsx};
use crate::explain::TABLE_DOUBT;
use kfm_runtime::jiff::civil::Date;

impl Table<'_> {
    /// A short faulty row without a key may have been meant to continue the handling above it, which is then held too.
    pub fn hold_continued(&mut self, held: &mut [bool], warnings: &mut Report, most: usize) -> io::Result<()> {
        let Some((anchor, _)) = Keys::of(&self.header, &self.columns).anchor else { return Ok(()) };
        let (mut previous, mut width) = (None, 0);
        for (index, handling) in self.handling_of_row.iter().enumerate() {
            let Some(handling) = handling.map(|number| number.get() as usize - 1) else { continue };
            let row = self.rows.get(index)?;
            let filled = row.filled().count();
            if row.is_filled(anchor) {
                width = if previous.replace(handling) == Some(handling) { filled.max(width) } else { filled };
            } else if let Some(above) = previous.filter(|above| held[handling] && !held[*above] && 2 * filled <= width)
            {
                held[above] = true;
                let message = "the row may continue the handling above it, so that is held back too".into();
                let (mend, at) = ("Give each row its key.".into(), Position::new(row.number.into(), anchor as u64 + 1));
                warnings.warnings += 1;
                let has_room = warnings.findings.len() < most;
                warnings
                    .findings
                    .extend(has_room.then(|| Finding::new(Severity::Warning, TABLE_DOUBT, message, mend, at)));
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

    /// Writes the header and the rows of the handlingar that are `held`. The first gets what only other rows said about the file.
    pub fn write_rows(&mut self, held: &[bool], out: &mut dyn Write) -> io::Result<()> {
        let mut of_file = self.cells_of_file()?;
        let is_amount = |found: &Vec<usize>| {
            found.first().is_some_and(|column| {
                Speller::new(&self.columns, self.columns.all[*column].field(), Date::ZERO).is_amount
            })
        };
        let amounts = self.header.columns.iter().enumerate().filter(|(_, found)| is_amount(found));
        let amounts: Vec<usize> = amounts.flat_map(|(index, _)| self.header.sources(index)).collect();
        let mut completed = |own: Row| {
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
        let chosen = self
            .handling_of_row
            .iter()
            .enumerate()
            .filter(|(_, handling)| handling.is_some_and(|number| held[number.get() as usize - 1]));
        let chosen = chosen.map(|(index, _)| self.rows.own.get(index).map(&mut completed));
        let mut rows = std::iter::once(Ok(self.header.own_row().clone())).chain(chosen);
        match self.form {
            Form::Csv(dialect) => csv::write(dialect, &mut rows, out),
            Form::Xlsx => xlsx::write(&mut rows, out),
        }
    }
}

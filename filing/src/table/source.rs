//! The rows of a table under kfm's own headings: as they are, or through a column map.

use std::collections::BTreeSet;
use std::io;

use kfm_codec::table::FieldId;
use kfm_diagnostics::Message;
use kfm_runtime::{Error, Options, Position};

use super::columns::Columns;
use super::defaults::Defaults;
use super::header::Header;
use super::map::{ColumnMap, Output, PaymentDetail, Recipe};
use super::mapper::{Mapper, Notes};
use super::row::{Cell, Row};
use super::rows::Rows;
use super::same::{KeyCell, Sameness};
use super::screening::screen;

pub struct Source {
    /// As the table has them.
    pub own: Rows,
    /// The cells of `own` that affect the file.
    used: Vec<usize>,
    pub mapper: Option<Mapper>,
}

/// A row under kfm's headings and, if it is mapped, the table's own.
#[derive(Default)]
pub struct SourceRow {
    pub row: Row,
    pub own: Option<Row>,
    pub notes: Notes,
}

impl Source {
    pub fn plain(own: Rows, header: &Row) -> Self {
        Self { own, used: (0..header.width()).collect(), mapper: None }
    }

    pub fn mapped(
        own: Rows,
        header: Row,
        map: &ColumnMap,
        columns: &Columns<'_>,
        options: &Options,
    ) -> Result<(Header, Self), Error> {
        let mapper = Mapper::new(map, &header, columns, options)?;
        let sources_of = |output: &Output| {
            output.headings(&map.conditions).into_iter().map(|heading| mapper.cells[heading]).collect()
        };
        let header = Header {
            row: Row::of(header.number, map.outputs.iter().map(|output| Cell::text(&output.name))),
            columns: map.outputs.iter().map(|output| output.columns.clone()).collect(),
            own: Some((header, map.outputs.iter().map(sources_of).collect())),
        };
        let used: BTreeSet<usize> = mapper.cells.iter().copied().collect();
        Ok((header, Self { own, used: used.into_iter().collect(), mapper: Some(mapper) }))
    }

    pub fn count(&self) -> usize {
        self.own.count()
    }

    pub fn get(&mut self, index: usize) -> io::Result<Row> {
        let mut row = SourceRow::default();
        self.get_into(index, &mut row).map(|()| row.row)
    }

    /// As [`Self::get`], but reuses the allocations of an earlier row.
    pub fn get_into(&mut self, index: usize, SourceRow { row, own, notes }: &mut SourceRow) -> io::Result<()> {
        *notes = Notes::default();
        let Some(mapper) = &self.mapper else {
            self.own.get_into(index, row)?;
            screen(row, &self.used, |_, _| false, &mut notes.doubts);
            return Ok(());
        };
        let own = own.get_or_insert_default();
        self.own.get_into(index, own)?;
        screen(own, &self.used, |index, text| mapper.lists(index, text), &mut notes.doubts);
        notes.doubts.iter_mut().for_each(|(at, _)| at.column += self.mapped_width());
        mapper.row(own, row, notes);
        Ok(())
    }

    /// How many mapped cells come before the table's own, in the places that [`Header::sources`] understands.
    pub fn mapped_width(&self) -> u32 {
        self.mapper.as_ref().map_or(0, |mapper| mapper.map.outputs.len() as u32)
    }

    /// What reading the file left in doubt.
    pub fn take_doubts(&mut self) -> Vec<(Position, Message)> {
        let is_used = |(at, _): &(Position, Message)| self.used.contains(&(at.column as usize - 1));
        let mut doubts = std::mem::take(&mut self.own.doubts);
        doubts.extend(self.own.doubts_if_used.drain(..).filter(is_used));
        doubts.iter_mut().filter(|(at, _)| at.column > 0).for_each(|(at, _)| at.column += self.mapped_width());
        doubts
    }

    pub fn constants(&self) -> Option<Defaults> {
        self.mapper.as_ref().map(|mapper| mapper.map.constants.clone())
    }

    pub fn has_sets(&self) -> bool {
        self.mapper.as_ref().is_some_and(|mapper| mapper.sets.has_any())
    }

    /// The cells that say what was paid.
    pub fn paid_cells(&self) -> Vec<usize> {
        let outputs = self.mapper.iter().flat_map(|mapper| &mapper.map.outputs);
        outputs.enumerate().filter(|(_, output)| output.is_paid).map(|(index, _)| index).collect()
    }

    /// What the map names for `detail`, as a row of one cell, and its place. `None` if a cell of it is empty.
    pub fn payment_detail(&self, detail: PaymentDetail, own: &Row) -> Option<(Row, Position)> {
        let mapper = self.mapper.as_ref()?;
        let (_, recipe) = mapper.map.payment.iter().find(|(own, _)| *own == detail)?;
        let at = recipe.headings().first().map(|heading| mapper.place(own.number, *heading));
        Some((mapper.single(own, recipe)?, at.unwrap_or(Position::new(own.number.into(), 0))))
    }

    /// The table's own cells that the map names under `[same]` for an element.
    pub fn same_cells(&self, is_element: &dyn Fn(FieldId) -> bool) -> Vec<usize> {
        let Some(Mapper { map, cells, .. }) = &self.mapper else { return Vec::new() };
        let headings = map.same.iter().filter(|(element, _)| is_element(*element)).flat_map(|(_, headings)| headings);
        headings.map(|heading| cells[*heading]).collect()
    }

    pub fn sameness(&self, columns: &Columns<'_>) -> Option<Sameness> {
        let Mapper { map, cells, .. } = self.mapper.as_ref().filter(|mapper| !mapper.map.same.is_empty())?;
        let is_whole = |index: usize| {
            map.outputs[index].overflow_of.is_none()
                && map.outputs.iter().all(|other| other.overflow_of.is_none_or(|(of, _)| of != index))
        };
        let key_cell = |heading: &usize| {
            let is_it = |index: &usize| map.outputs[*index].recipes == [(None, Recipe::Column(*heading))];
            let Some(index) = (0..map.outputs.len()).find(is_it).filter(|index| is_whole(*index)) else {
                return KeyCell::Own(cells[*heading]);
            };
            let field = &map.outputs[index].columns;
            KeyCell::Mapped((0..map.outputs.len()).filter(|at| map.outputs[*at].columns == *field).collect(), field[0])
        };
        Some(Sameness::new(
            map.same.iter().map(|(element, headings)| (*element, headings.iter().map(key_cell).collect())),
            columns,
        ))
    }
}

//! Which rows make one handling, and what they say about the file around it.

use kfm_codec::keys::KeyTable;
use kfm_runtime::{Error, Position, Value};
use kfm_wire::value::Data;

use super::cell_reader::CellReader;
use super::columns::{Columns, Step};
use super::header::Header;
use super::merge::{Merger, empty, put};
use super::row::Row;
use super::source::{Source, SourceRow};
use crate::messages;
use crate::rule_ids::TABLE_DOUBT;

/// The cells, as index and column, that decide where a row goes.
#[derive(Default)]
pub struct Keys {
    /// The cell that must be filled for a row to join others.
    pub anchor: Option<(usize, usize)>,
    /// Those that tell one list of handlingar from another, and then the rest of the key.
    others: Vec<(usize, usize)>,
    of_list: usize,
    /// All that are outside the handlingar.
    outer: Vec<(usize, usize)>,
}

impl Keys {
    pub fn of(header: &Header, columns: &Columns<'_>) -> Self {
        Self::new(header, columns, !columns.tables.is_flat_layout())
    }

    /// As [`Self::of`], but the rows of one case stay together even where each is a record of its own.
    pub fn by_case(header: &Header, columns: &Columns<'_>) -> Self {
        Self::new(header, columns, true)
    }

    fn new(header: &Header, columns: &Columns<'_>, joins_rows: bool) -> Self {
        let manifest = columns.manifest;
        let route = &columns.to_handlingar;
        let cells = || header.columns.iter().enumerate().filter_map(|(index, found)| Some((index, *found.first()?)));
        let outer: Vec<(usize, usize)> = cells().filter(|(_, column)| columns.all[*column].kind.is_none()).collect();
        let shares_list =
            |steps: &[Step]| steps.iter().zip(route).take_while(|(a, b)| a == b).any(|(step, _)| step.is_list);
        let others: Vec<(usize, usize)> =
            outer.iter().copied().filter(|(_, column)| shares_list(&columns.all[*column].steps)).collect();
        let mut keys = Self { anchor: None, of_list: others.len(), others, outer };
        if joins_rows {
            let anchor = manifest.key.iter().position(|key| Some(*key) == manifest.reference);
            for (at, (handling, path)) in manifest.key_paths.iter().enumerate() {
                let route = Vec::from_iter([*handling].into_iter().chain(path.route()));
                let cell = cells().find(|(_, column)| columns.all[*column].fields.ends_with(&route));
                if at == anchor.unwrap_or(0) { keys.anchor = cell } else { keys.others.extend(cell) }
            }
        }
        keys
    }

    /// Warns if `row` inherits an optional part of its key. With all mandatory parts given, it may be meant as empty.
    fn warn_if_inherited(&self, row: &Row, own: &[String], above: &[String], reader: &mut CellReader<'_, '_>) {
        let parts = || (self.of_list..own.len()).map(|at| (at, reader.columns.field(self.others[at].1)));
        let is_whole = parts().any(|(at, _)| !own[at].is_empty())
            && parts().all(|(at, field)| !own[at].is_empty() || !field.mandatory);
        if let Some((at, field)) = parts().find(|(at, _)| is_whole && own[*at] != above[*at]) {
            let at = Position::new(row.number.into(), self.others[at].0 as u64 + 1);
            reader.warn(TABLE_DOUBT, at, messages::table_rows::inherited_key(field.name));
        }
    }

    /// The cells that hold for the whole file, and so need be filled in only one row.
    pub fn of_file(&self) -> impl Iterator<Item = (usize, usize)> {
        self.outer.iter().copied().filter(|cell| !self.others.contains(cell))
    }
}

/// A row's list and handling, each known by its first row, and then the row itself.
pub type Place = (u32, u32, u32);

/// The outline, and the place of each row in order.
pub fn group(
    table_rows: &mut Source,
    keys: &Keys,
    reader: &mut CellReader<'_, '_>,
) -> Result<(Value, Vec<Place>), Error> {
    let mut outline = empty(Position::default());
    let mut places = Vec::new();
    let mut lists = KeyTable::default();
    let mut groups = KeyTable::default();
    let mut outers = KeyTable::default();
    let mut previous: (String, Vec<String>) = Default::default();
    let mut current = SourceRow::default();
    let mut merger = Merger::whole_items();
    // Without keys each row is a handling, and only the first is needed for the list that they are in.
    let has_keys = keys.anchor.is_some() || !keys.outer.is_empty();
    for index in 0..table_rows.count() as u32 {
        if index > 0 && !has_keys {
            places.push((0, index, index));
            continue;
        }
        table_rows.get_into(index as usize, &mut current)?;
        let row = &current.row;
        let anchor = keys.anchor.map(|cell| reader.identity(row, cell)).unwrap_or_default();
        let mut others: Vec<String> = keys.others.iter().map(|cell| reader.identity(row, *cell)).collect();
        let mut is_inherited = false;
        if !anchor.is_empty()
            && anchor == previous.0
            && others.iter().zip(&previous.1).all(|(own, earlier)| own.is_empty() || own == earlier)
        {
            keys.warn_if_inherited(row, &others, &previous.1, reader);
            (others, is_inherited) = (previous.1, true);
        }
        let list = lists.insert(others[..keys.of_list].join("\0").as_bytes(), index).map_or(index, |first| *first);
        let key = format!("{anchor}\0{}", others.join("\0"));
        let first = (!anchor.is_empty()).then(|| groups.insert(key.as_bytes(), index).copied()).flatten();
        places.push((list, first.unwrap_or(index), index));
        let outer = keys.outer.iter().filter(|cell| !is_inherited || !keys.others.contains(cell));
        let stated: Vec<String> = outer.clone().map(|cell| reader.identity(row, *cell)).collect();
        if outers.insert(format!("{list}\0{}", stated.join("\0")).as_bytes(), ()).is_none() {
            let at = Position::new(row.number.into(), 0);
            let mut value = empty(at);
            for (&(cell, column), _) in outer.zip(&stated).filter(|(_, text)| !text.is_empty()) {
                reader
                    .read(row, cell, column)
                    .into_iter()
                    .for_each(|leaf| put(&mut value, &reader.columns.all[column].steps, leaf));
            }
            if list == index {
                put(&mut value, &reader.columns.to_handlingar, Value { data: Data::Handlingar(list), at });
            }
            merger.merge(&mut outline, value);
        }
        previous = (anchor, others);
    }
    places.sort_unstable();
    Ok((outline, places))
}

//! From rows to handlingar: group them by key, then join each group.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use kfm_runtime::build::{Batch, UNREADABLE_KEY};
use kfm_runtime::rules::KeyTable;
use kfm_runtime::value::Data;
use kfm_runtime::wording::finished;
use kfm_runtime::{Error, Finding, Options, Position, Report, Severity, Value};

use super::columns::{Columns, Need, Step};
use super::filler::Filler;
use super::header::Header;
use super::merge::{empty, merge, put};
use super::row::Row;
use super::spelling::{Remark, Speller};
use super::{Defaults, Table, record_kind};
use crate::explain::GUESSED_CENTURY;
use crate::small_text::refusal;

/// Reads cells, and keeps the warnings that this gives.
pub struct CellReader<'a, 'g> {
    pub columns: &'a Columns<'g>,
    spellers: Vec<Speller<'g>>,
    options: &'a Options,
    pub warnings: Report,
}

impl<'a, 'g> CellReader<'a, 'g> {
    pub fn new(columns: &'a Columns<'g>, options: &'a Options) -> Self {
        let today = options.today();
        let spellers = columns.all.iter().map(|column| Speller::new(columns.grammar, column.decl(), today)).collect();
        Self { columns, spellers, options, warnings: Report::default() }
    }

    pub fn read(&mut self, row: &Row, index: usize, column: usize) -> Option<Value> {
        let (at, (data, guess)) =
            (Position::new(row.number.into(), index as u64 + 1), self.spellers[column].read(&row.cells[index]));
        if let Some((message, mend)) = guess {
            self.warnings.warnings += 1;
            let message = finished(&format!("{} {message}", self.columns.decl(column).public), self.options.mask);
            let has_room = self.warnings.findings.len() < self.options.max_findings;
            self.warnings
                .findings
                .extend(has_room.then(|| Finding::new(Severity::Warning, GUESSED_CENTURY, message, mend, at)));
        }
        Some(Value { data: data?, at })
    }

    /// The cell as it is compared with others; empty if it is.
    fn identity(&self, row: &Row, (index, column): (usize, usize)) -> String {
        let Some(cell) = row.cells.get(index).filter(|cell| !cell.is_empty()) else { return String::new() };
        if let (Some(Data::Text(text)), _) = self.spellers[column].read(cell) { text } else { cell.text.clone() }
    }
}

/// The cells, as index and column, that decide where a row goes.
#[derive(Default)]
struct Keys {
    /// The cell that must be filled for a row to join others.
    anchor: Option<(usize, usize)>,
    /// Those that tell one list of handlingar from another, and then the rest of the key.
    others: Vec<(usize, usize)>,
    of_list: usize,
    /// All that are outside the handlingar.
    outer: Vec<(usize, usize)>,
}

impl Keys {
    fn of(header: &Header, columns: &Columns<'_>) -> Self {
        let (grammar, route) = (columns.grammar, &columns.to_handlingar);
        let cells = || header.columns.iter().enumerate().filter_map(|(index, found)| Some((index, *found.first()?)));
        let outer: Vec<(usize, usize)> = cells().filter(|(_, column)| columns.all[*column].kind.is_none()).collect();
        let shares_list =
            |steps: &[Step]| steps.iter().zip(route).take_while(|(a, b)| a == b).any(|(step, _)| step.is_list);
        let others: Vec<(usize, usize)> =
            outer.iter().copied().filter(|(_, column)| shares_list(&columns.all[*column].steps)).collect();
        let mut keys = Self { anchor: None, of_list: others.len(), others, outer };
        if grammar.definition.layout.is_none() {
            let anchor =
                grammar.definition.key.iter().position(|key| Some(key) == grammar.definition.reference.as_ref());
            for (at, (handling, path)) in grammar.keys.iter().enumerate() {
                let route = [vec![*handling], path.route()].concat();
                let cell = cells().find(|(_, column)| columns.all[*column].decls.ends_with(&route));
                if at == anchor.unwrap_or(0) { keys.anchor = cell } else { keys.others.extend(cell) }
            }
        }
        keys
    }
}

/// A row's list and handling, each known by its first row, and then the row itself.
type Place = (u32, u32, u32);

/// The outline, and the place of each row in order.
fn group(
    table_rows: &mut super::row::Rows,
    keys: &Keys,
    reader: &mut CellReader<'_, '_>,
) -> Result<(Value, Vec<Place>), Error> {
    let (mut outline, mut places) = (empty(Position::default()), Vec::new());
    let (mut lists, mut groups, mut outers) = (KeyTable::default(), KeyTable::default(), KeyTable::default());
    let mut previous: (String, Vec<String>) = Default::default();
    for index in 0..table_rows.count() as u32 {
        let row = table_rows.get(index as usize)?;
        let anchor = keys.anchor.map(|cell| reader.identity(&row, cell)).unwrap_or_default();
        let mut others: Vec<String> = keys.others.iter().map(|cell| reader.identity(&row, *cell)).collect();
        let mut is_inherited = false;
        if !anchor.is_empty()
            && anchor == previous.0
            && others.iter().zip(&previous.1).all(|(own, earlier)| own.is_empty() || own == earlier)
        {
            (others, is_inherited) = (previous.1, true);
        }
        let list = lists.insert(others[..keys.of_list].join("\0").as_bytes(), index).map_or(index, |first| *first);
        let key = format!("{anchor}\0{}", others.join("\0"));
        let first = (!anchor.is_empty()).then(|| groups.insert(key.as_bytes(), index).copied()).flatten();
        places.push((list, first.unwrap_or(index), index));
        let outer = keys.outer.iter().filter(|cell| !is_inherited || !keys.others.contains(cell));
        let stated: Vec<String> = outer.clone().map(|cell| reader.identity(&row, *cell)).collect();
        if outers.insert(format!("{list}\0{}", stated.join("\0")).as_bytes(), ()).is_none() {
            let at = Position::new(row.number.into(), 0);
            let mut value = empty(at);
            for (&(cell, column), _) in outer.zip(&stated).filter(|(_, text)| !text.is_empty()) {
                reader
                    .read(&row, cell, column)
                    .into_iter()
                    .for_each(|leaf| put(&mut value, &reader.columns.all[column].steps, leaf));
            }
            if list == index {
                put(&mut value, &reader.columns.to_handlingar, Value { data: Data::Handlingar(list), at });
            }
            merge(&mut outline, value, false);
        }
        previous = (anchor, others);
    }
    places.sort_unstable();
    Ok((outline, places))
}

/// The part of `row` that is in the handling. A `fault` in the row as a whole goes with it.
fn handling_of(row: &Row, header: &Header, reader: &mut CellReader<'_, '_>, fault: Option<Remark>) -> Value {
    let (columns, mut at) = (reader.columns, Position::new(row.number.into(), 0));
    let stray =
        row.filled().find(|(index, _)| header.columns.get(*index).is_none_or(Vec::is_empty)).map(|(index, _)| {
            at.column = index as u32 + 1;
            (
                "the cell is filled, but has no header".to_owned(),
                "Name the column, or check that no separator has split a cell.".to_owned(),
            )
        });
    let (cells, unclear) = match record_kind::choose(row, header, columns) {
        Ok(choice) => (choice.cells, None),
        // What every kind has is kept, so that the row stays with its case.
        Err(why) => {
            let shared = row.filled().filter_map(|(index, _)| Some((index, header.columns.get(index)?)));
            (
                shared
                    .filter(|(_, found)| found.len() == columns.kinds)
                    .map(|(index, found)| (index, found[0]))
                    .collect(),
                Some(why),
            )
        }
    };
    let mut value = empty(at);
    for &(index, column) in &cells {
        reader.read(row, index, column).into_iter().for_each(|leaf| put(&mut value, &columns.all[column].steps, leaf));
    }
    if let Some(why) = stray.or(unclear).or(fault) {
        let column = cells
            .first()
            .map(|(_, column)| &columns.all[*column])
            .or(columns.all.iter().find(|column| column.kind.is_some()));
        let kind = column
            .filter(|_| columns.grammar.definition.layout.is_some() || columns.kinds > 1)
            .map(|column| column.steps[0].clone());
        let steps: Vec<Step> = kind
            .into_iter()
            .chain([Step { key: UNREADABLE_KEY.into(), is_list: false, need: Need::Optional }])
            .collect();
        put(&mut value, &steps, Value { data: Data::Unreadable(Box::new(why)), at });
    }
    value
}

pub fn batch(table: &mut Table<'_>, defaults: Option<&Defaults>, options: &Options) -> Result<(Batch, Report), Error> {
    let Table { columns, header, rows, handling_of_row, .. } = table;
    if rows.count() == 0 {
        return Err(refusal("no-handling", "the table has no rows below its header", "Add a row, or send no file."));
    }
    let (mut reader, mut batch, hasher) = (CellReader::new(columns, options), Batch::default(), RandomState::new());
    let (outline, places) = group(rows, &Keys::of(header, columns), &mut reader)?;
    let defaults = defaults.map(|defaults| Filler::new(defaults, header, columns));
    *handling_of_row = vec![0; places.len()];
    for (number, members) in (0..).zip(places.chunk_by(|a, b| a.1 == b.1)) {
        let (mut handling, mut seen): (Option<Value>, HashMap<u64, u32>) = (None, HashMap::new());
        for &(_, _, index) in members {
            let row = rows.get(index as usize)?;
            // Merging would hide a second, equal claim.
            let twin = (members.len() > 1).then(|| seen.insert(hasher.hash_one(&row.cells), row.number)).flatten();
            let fault = twin.map(|twin| {
                (
                    format!("the row is the same as row {twin}"),
                    "Remove it, or make the two differ if both are meant.".into(),
                )
            });
            let value = handling_of(&row, header, &mut reader, fault);
            match &mut handling {
                Some(handling) => merge(handling, value, true),
                None => handling = Some(value),
            }
            handling_of_row[index as usize] = number;
        }
        let mut handling = handling.unwrap_or_default();
        defaults.iter().for_each(|defaults| defaults.fill_handling(&mut handling));
        batch.push(members[0].0, &handling)?;
    }
    batch.outline = outline;
    defaults.iter().for_each(|defaults| defaults.fill_outline(&mut batch.outline));
    Ok((batch, reader.warnings))
}

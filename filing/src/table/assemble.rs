//! From groups of rows to handlingar.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use kfm_codec::json::UNREADABLE_KEY;
use kfm_runtime::build::Batch;
use kfm_runtime::{Error, Options, Position, Report, Value};
use kfm_wire::value::Data;

use super::cell_reader::CellReader;
use super::columns::{Need, Step};
use super::filler::Filler;
use super::group::{Keys, group};
use super::header::Header;
use super::merge::{Merger, empty, put};
use super::relations::Relations;
use super::row::Row;
use super::spelling::Remark;
use super::{Defaults, Table, doubts, record_kind};
use crate::explain::TABLE_DOUBT;
use crate::small_text::refusal;
use kfm_runtime::manifest::Role;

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
    let stray = stray.or_else(|| {
        let mend = "Put quotes around a cell that holds a comma, or save the table with semicolons.";
        (row.cells.len() > header.columns.len())
            .then(|| ("the row has more cells than the header, so a comma may have split one".into(), mend.into()))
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
            .filter(|_| columns.tables.layout.is_some() || columns.kinds > 1)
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
    std::mem::take(&mut rows.doubts).into_iter().for_each(|(at, doubt)| reader.warn(TABLE_DOUBT, at, doubt));
    let names_parties = columns.manifest.roles.iter().any(|(role, _)| matches!(role, Role::Debtor | Role::Creditor));
    *handling_of_row = vec![0; places.len()];
    for (number, members) in (0..).zip(places.chunk_by(|a, b| a.1 == b.1)) {
        let (mut handling, mut seen): (Option<Value>, HashMap<u64, u32>) = (None, HashMap::new());
        let mut relations = Relations::default();
        for &(_, _, index) in members {
            let row = rows.get(index as usize)?;
            // Merging would hide a second, equal claim.
            let twin = (members.len() > 1).then(|| seen.insert(hasher.hash_one(&row.cells), row.number)).flatten();
            let is_twin = twin.is_some();
            let fault = twin.map(|twin| {
                (
                    format!("the row is the same as row {twin}"),
                    "Remove it, or make the two differ if both are meant.".into(),
                )
            });
            let warnings = reader.warnings.warnings;
            let cells =
                (members.len() > 1 && !is_twin).then(|| record_kind::choose(&row, header, columns).ok()).flatten();
            let fault = fault.or_else(|| relations.add(&row, &cells?.cells, &mut reader));
            let is_remarked = is_twin || reader.warnings.warnings > warnings;
            let value = handling_of(&row, header, &mut reader, fault);
            match &mut handling {
                Some(handling) => {
                    let mut merger = Merger::abridging();
                    if !merger.merge(handling, value) && !is_remarked && !relations.adds_party {
                        doubts::idle_row(&row, &mut reader);
                    }
                    doubts::repeated_amounts(&merger.repeated, &row, header, &mut reader);
                }
                None => handling = Some(value),
            }
            handling_of_row[index as usize] = number;
        }
        let mut handling = handling.unwrap_or_default();
        relations.finish(&mut reader);
        if members.len() > 1 && !names_parties {
            doubts::twin_people(&handling, header, &mut reader);
        }
        defaults.iter().for_each(|defaults| defaults.fill_handling(&mut handling));
        batch.push(members[0].0, &handling)?;
    }
    batch.outline = outline;
    defaults.iter().for_each(|defaults| defaults.fill_outline(&mut batch.outline));
    Ok((batch, reader.warnings))
}

//! From one row to the value of each record that it makes.

use kfm_codec::json::UNREADABLE_KEY;
use kfm_diagnostics::Message;
use kfm_runtime::{Position, Value};
use kfm_wire::value::Data;

use super::cell_reader::CellReader;
use super::columns::{Need, Step};
use super::merge::{empty, keep_row, put};
use super::record_kind::{Cells, RecordKinds};
use super::row::Row;
use crate::messages;

/// What is wrong with a row as a whole.
pub type RowFault = (Position, Message);

/// The cells of each record that `row` makes, and its fault.
pub fn cells_of(row: &Row, kinds: &RecordKinds<'_, '_>) -> (Vec<Cells>, Option<RowFault>) {
    let RecordKinds { header, columns, .. } = kinds;
    let at = |column: usize| Position::new(row.number.into(), column as u64);
    let stray = row.filled().find(|index| header.columns.get(*index).is_none_or(Vec::is_empty));
    let fault = match stray {
        Some(index) => Some((at(index + 1), messages::table_rows::cell_without_heading())),
        None if row.width() > header.columns.len() => Some((at(0), messages::table_rows::more_cells_than_header())),
        None => None,
    };
    match kinds.records(row) {
        Ok(records) => (records, fault),
        // What every kind has is kept, so that the row stays with its case.
        Err(why) => {
            let found = row.filled().filter_map(|index| Some((index, header.columns.get(index)?)));
            let shared = found.filter(|(_, found)| found.len() == columns.kinds);
            (vec![shared.map(|(index, found)| (index, found[0])).collect()], fault.or(Some((at(0), why))))
        }
    }
}

/// `spare` may be a faultless record of another row, whose allocations are then reused.
pub fn value_of(row: &Row, cells: &Cells, spare: Option<Value>, reader: &mut CellReader<'_, '_>) -> Value {
    let columns = reader.columns;
    let mut value = spare.unwrap_or_else(|| empty(Position::default()));
    for &(index, column) in cells {
        if let Some(leaf) = reader.read(row, index, column) {
            put(&mut value, &columns.all[column].steps, leaf);
        }
    }
    keep_row(&mut value, row.number);
    value
}

/// Puts the fault of a whole row into its handling, which is then refused.
pub fn attach(value: &mut Value, cells: &Cells, (at, why): RowFault, reader: &CellReader<'_, '_>) {
    let columns = reader.columns;
    let column = cells
        .first()
        .map(|(_, column)| &columns.all[*column])
        .or(columns.all.iter().find(|column| column.kind.is_some()));
    let kind =
        column.filter(|_| columns.tables.is_flat_layout() || columns.kinds > 1).map(|column| column.steps[0].clone());
    let steps: Vec<Step> =
        kind.into_iter().chain([Step { key: UNREADABLE_KEY.into(), is_list: false, need: Need::Optional }]).collect();
    put(value, &steps, Value { data: Data::Unreadable(why), at });
}

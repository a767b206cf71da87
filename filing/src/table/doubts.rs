//! Warnings about rows that may not mean what they are read as.

use std::collections::HashMap;

use kfm_codec::table::FieldId;
use kfm_runtime::manifest::Role;
use kfm_runtime::{Position, Value};
use kfm_wire::lexical::Builtin;
use kfm_wire::value::Data;

use super::cell_reader::CellReader;
use super::columns::Columns;
use super::header::Header;
use super::row::Row;
use crate::messages;
use crate::rule_ids::TABLE_DOUBT;

/// The column of the cell that `value` came from.
fn column_of(value: &Value, header: &Header) -> Option<usize> {
    header.columns.get((value.at.column as usize).checked_sub(1)?)?.first().copied()
}

pub fn redundant_row(row: &Row, reader: &mut CellReader<'_, '_>) {
    reader.warn(TABLE_DOUBT, Position::new(row.number.into(), 0), messages::table_rows::adds_nothing());
}

/// Warns if `row` inherits a party, though a hidden row after `previous` names one of its own.
pub fn skipped_party(
    previous: u32,
    row: &Row,
    skipped: &[(u32, Vec<usize>)],
    header: &Header,
    reader: &mut CellReader<'_, '_>,
) {
    let later = &skipped[skipped.partition_point(|(number, _)| *number < previous)..];
    let columns = reader.columns;
    let party_in = |index: usize| {
        let (owner, role) = *columns.all[*header.columns.get(index)?.first()?].owners.last()?;
        (role != Role::Debt).then_some(owner)
    };
    for (number, filled) in later.iter().take_while(|(number, _)| *number < row.number) {
        let cells =
            (0..header.columns.len()).filter(|index| header.sources(*index).iter().any(|own| filled.contains(own)));
        let is_left_out = |party: &FieldId| row.filled().all(|index| party_in(index) != Some(*party));
        if let Some(party) = cells.filter_map(party_in).find(is_left_out) {
            let name = columns.tables.field(party).name;
            return reader.warn(
                TABLE_DOUBT,
                Position::new(row.number.into(), 0),
                messages::table_rows::party_in_hidden_row(name, *number),
            );
        }
    }
}

/// Whether `row` adds to a list in the item that `column` is in, other than that of who owes it.
fn adds_detail(row: &Row, column: usize, header: &Header, columns: &Columns<'_>) -> bool {
    let repeats = |field: &FieldId| columns.tables.field(*field).repeats;
    let fields = &columns.all[column].fields;
    let item = &fields[..fields.iter().rposition(repeats).map_or(0, |at| at + 1)];
    let mut filled = row.filled().filter_map(|index| Some(&columns.all[*header.columns.get(index)?.first()?]));
    filled.any(|other| {
        other.fields.strip_prefix(item).is_some_and(|below| below.iter().any(repeats))
            && !columns.manifest.has_role(other.field(), Role::Label)
    })
}

/// Warns of an amount among the `values` that `row` repeats while it adds to an earlier item.
pub fn repeated_amounts(values: &[Value], row: &Row, header: &Header, reader: &mut CellReader<'_, '_>) {
    for value in values {
        let Some(column) = column_of(value, header).filter(|column| adds_detail(row, *column, header, reader.columns))
        else {
            continue;
        };
        let field = reader.columns.field(column);
        let is_number = reader.columns.tables.builtin(field.ty).is_some_and(|ty| ty.primitive() == Builtin::Decimal);
        if let Some(amount) = value.as_str().filter(|_| is_number && !field.fillable) {
            return reader.warn(TABLE_DOUBT, value.at, messages::table_rows::repeated_amount(field.name, amount));
        }
    }
}

/// Warns of two items in one list with the same personnummer. It serves specs that have no roles for parties.
pub fn repeated_people(value: &Value, header: &Header, reader: &mut CellReader<'_, '_>) {
    let mut rows: HashMap<(usize, &str), u32> = HashMap::new();
    for (_, field) in value.items().iter().flat_map(Value::members) {
        let column = column_of(field, header).filter(|column| reader.spellers[*column].is_person_id);
        let (Some(column), Data::Text(number)) = (column, &field.data) else { continue };
        if let Some(earlier) = rows.insert((column, number), field.at.line) {
            reader.warn(TABLE_DOUBT, field.at, messages::table_rows::person_listed_twice(number, earlier));
        }
    }
    let inner = value.items().iter().chain(value.members().iter().map(|(_, member)| member));
    inner.for_each(|inner| repeated_people(inner, header, reader));
}

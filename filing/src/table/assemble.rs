//! From groups of rows to handlingar.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io;

use kfm_codec::json::UNREADABLE_KEY;
use kfm_runtime::build::Batch;
use kfm_runtime::manifest::Role;
use kfm_runtime::{Error, Options, Position, Report, Value};
use kfm_wire::value::Data;
use kfm_wire::wording::MASK;

use super::cell_reader::CellReader;
use super::columns::{Need, Step};
use super::filler::Filler;
use super::group::{Keys, Place, group};
use super::header::Header;
use super::invoices::Invoices;
use super::merge::{Merger, empty, put};
use super::reductions::{Paid, PaymentRows, Reducer, RowRecords};
use super::relations::Relations;
use super::row::{Remark, Row};
use super::same::{Marked, Sameness};
use super::source::Source;
use super::{Defaults, Table, currency, doubts, record_kind};
use crate::cases::CaseFields;
use crate::explain::TABLE_DOUBT;
use crate::history::Earlier;
use crate::small_text::refusal;

/// The index and the column of each filled cell that is in one handling.
type Cells = Vec<(usize, usize)>;

/// The cells of each record that `row` makes, and what is wrong with the row as a whole.
fn records_of(row: &Row, header: &Header, reader: &CellReader<'_, '_>) -> (Vec<Cells>, Option<(Position, Remark)>) {
    let at = |column: usize| Position::new(row.number.into(), column as u64);
    let stray = row.filled().find(|(index, _)| header.columns.get(*index).is_none_or(Vec::is_empty));
    let fault = match stray {
        Some((index, _)) => Some((
            at(index + 1),
            (
                "the cell is filled, but has no header".into(),
                "Name the column, or check that no separator has split a cell.".into(),
            ),
        )),
        None if row.cells.len() > header.columns.len() => Some((
            at(0),
            (
                "the row has more cells than the header, so a comma may have split one".into(),
                "Put quotes around a cell that holds a comma, or save the table with semicolons.".into(),
            ),
        )),
        None => None,
    };
    match record_kind::records(row, header, reader.columns) {
        Ok(records) => (records.into_iter().map(|record| record.cells).collect(), fault),
        // What every kind has is kept, so that the row stays with its case.
        Err(why) => {
            let found = row.filled().filter_map(|(index, _)| Some((index, header.columns.get(index)?)));
            let shared =
                found.filter(|(_, found)| found.len() == reader.columns.kinds).map(|(index, found)| (index, found[0]));
            (vec![shared.collect()], fault.or(Some((at(0), why))))
        }
    }
}

fn value_of(row: &Row, cells: &Cells, reader: &mut CellReader<'_, '_>) -> Value {
    let (columns, mut value) = (reader.columns, empty(Position::new(row.number.into(), 0)));
    for &(index, column) in cells {
        if let Some(leaf) = reader.read(row, index, column) {
            put(&mut value, &columns.all[column].steps, leaf);
        }
    }
    value
}

/// Makes a fault in a row as a whole go with its handling.
fn attach(value: &mut Value, cells: &Cells, (at, why): (Position, Remark), reader: &CellReader<'_, '_>) {
    let columns = reader.columns;
    let column = cells
        .first()
        .map(|(_, column)| &columns.all[*column])
        .or(columns.all.iter().find(|column| column.kind.is_some()));
    let kind =
        column.filter(|_| columns.tables.is_flat_layout() || columns.kinds > 1).map(|column| column.steps[0].clone());
    let steps: Vec<Step> =
        kind.into_iter().chain([Step { key: UNREADABLE_KEY.into(), is_list: false, need: Need::Optional }]).collect();
    put(value, &steps, Value { data: Data::Unreadable(Box::new(why)), at });
}

fn same_row(twin: u32) -> Remark {
    (format!("the row is the same as row {twin}"), "Remove it, or make the two differ if both are meant.".into())
}

/// The one handling that several rows with one key make.
fn joined(
    members: &[Place],
    rows: &mut Source,
    header: &Header,
    sameness: Option<&Sameness>,
    reader: &mut CellReader<'_, '_>,
) -> io::Result<Value> {
    let (mut handling, mut relations, mut marked) = (None::<Value>, Relations::default(), Marked::default());
    let (hasher, mut seen) = (RandomState::new(), HashMap::<u64, u32>::new());
    let mut previous = None;
    for &(_, _, index) in members {
        let (row, own) = rows.get_both(index as usize)?;
        let own = own.as_ref().unwrap_or(&row);
        if let Some(previous) = previous.replace(row.number) {
            doubts::skipped_party(previous, &row, &rows.own.skipped, header, reader);
        }
        let (records, mut fault) = records_of(&row, header, reader);
        let (cells, at) = (records.concat(), Position::new(row.number.into(), 0));
        let mut value = value_of(&row, &cells, reader);
        let (keys, remarks) =
            (sameness.map(|sameness| sameness.mark(&mut value, [&row, own], &mut marked, reader)), reader.remarks);
        // Merging would hide a second, equal claim.
        let why = match seen.insert(hasher.hash_one(&own.cells), row.number) {
            Some(twin) => Some(same_row(twin)),
            None => relations.add(&row, &cells, keys.as_deref(), reader),
        };
        fault = fault.or(why.map(|why| (at, why)));
        let is_explained = fault.is_some()
            || reader.remarks > remarks
            || relations.adds_party
            || keys.is_some_and(|keys| !keys.is_empty());
        fault.into_iter().for_each(|fault| attach(&mut value, &cells, fault, reader));
        let Some(handling) = &mut handling else {
            handling = Some(value);
            continue;
        };
        let mut merger = Merger::abridging();
        if !merger.merge(handling, value) && !is_explained {
            doubts::idle_row(&row, reader);
        }
        doubts::repeated_amounts(&merger.repeated, &row, header, reader);
    }
    let mut handling = handling.unwrap_or_default();
    relations.finish(reader);
    sameness.into_iter().for_each(|sameness| sameness.settle(&mut handling));
    if !reader.columns.manifest.roles.iter().any(|(role, _)| matches!(role, Role::Debtor | Role::Creditor)) {
        doubts::twin_people(&handling, header, reader);
    }
    Ok(handling)
}

/// The records of rows that are not joined: a row on its own, or the payments of one case.
fn separate(
    members: &[Place],
    rows: &mut Source,
    header: &Header,
    payment_rows: &PaymentRows,
    reader: &mut CellReader<'_, '_>,
) -> io::Result<Vec<RowRecords>> {
    let mut made = Vec::new();
    let mut payments_seen = HashMap::new();
    for &(_, _, index) in members {
        let (row, own) = rows.get_both(index as usize)?;
        let (cells_of_records, mut fault) = records_of(&row, header, reader);
        let mut payment = own.and_then(|own| payment_rows.read(rows, &row, &own));
        if let Some(payment) = &mut payment {
            let twin = payment.id.is_none().then(|| payments_seen.insert(payment.marks.cells, row.number)).flatten();
            let is_twin = twin.is_some();
            let twin = twin.map(|twin| (payment.at, same_row(twin)));
            fault = fault.or(payment.fault.take()).or(twin);
            payment.fault.clone_from(&fault);
            payment.is_twin = is_twin;
        }
        let mut records = Vec::new();
        for cells in &cells_of_records {
            let mut record = value_of(&row, cells, reader);
            fault.take().into_iter().for_each(|fault| attach(&mut record, cells, fault, reader));
            records.push(record);
        }
        made.push(RowRecords { records, payment });
    }
    Ok(made)
}

pub fn batch(
    table: &mut Table<'_>,
    defaults: Option<&Defaults>,
    earlier: &Earlier<'_>,
    options: &Options,
) -> Result<(Batch, Report), Error> {
    let Table { columns, header, rows, handling_of_row, denied, payments, known_payments, invoices, .. } = table;
    if rows.count() == 0 {
        return Err(refusal("no-handling", "the table has no rows below its header", "Add a row, or send no file."));
    }
    let (mut reader, mut batch) = (CellReader::new(columns, options), Batch::default());
    let paid = rows.paid_cells().into_iter().map(|index| (index, columns.field(header.columns[index][0]).name));
    let reducer = Reducer::new(CaseFields::of(columns.manifest), earlier, paid.collect());
    let payment_rows = PaymentRows::new(rows, header);
    let invoice_cells = earlier.session.and_then(|_| Invoices::of(rows, header, columns));
    let keys = if reducer.has_payments() { Keys::by_case(header, columns) } else { Keys::of(header, columns) };
    let (outline, places) = group(rows, &keys, &mut reader)?;
    rows.take_doubts().into_iter().for_each(|(at, doubt)| reader.warn(TABLE_DOUBT, at, doubt));
    let (constants, sameness) = (rows.constants(), rows.sameness(header, columns));
    let fillers: Vec<Filler<'_>> =
        constants.iter().chain(defaults).map(|defaults| Filler::new(defaults, Some(header), columns)).collect();
    *handling_of_row = vec![None; places.len()];
    for members in places.chunk_by(|a, b| a.1 == b.1) {
        let (first, errors, kept) = (batch.count(), reader.warnings.errors, reader.warnings.findings.len());
        let mut made = if members.len() == 1 || reducer.has_payments() {
            separate(members, rows, header, &payment_rows, &mut reader)?
        } else {
            vec![RowRecords {
                records: vec![joined(members, rows, header, sameness.as_ref(), &mut reader)?],
                payment: None,
            }]
        };
        for handling in made.iter_mut().flat_map(|row| &mut row.records) {
            if let Some(cells) = &invoice_cells {
                invoices.push((first, cells.in_handling(handling, rows)?));
            }
            fillers.iter().for_each(|filler| filler.fill_handling(handling));
        }
        let reduced = reducer.complete(made, &mut reader)?;
        for handling in &reduced.records {
            currency::check(handling, &mut reader);
            batch.push(members[0].0, handling)?;
        }
        *known_payments += reduced.known;
        if earlier.session.is_some() {
            payments.extend(reduced.payments.into_iter().map(|paid| Paid { handling: first + paid.handling, ..paid }));
        }
        reader.signs.clear();
        let Some(handling) = reduced.records.first() else { continue };
        if let Some(reference) = columns.manifest.reference.filter(|_| reader.warnings.findings.len() > kept) {
            let text = handling
                .find(reference)
                .and_then(Value::as_str)
                .map(|text| if options.mask { MASK } else { text }.to_owned());
            reader.warnings.findings[kept..].iter_mut().for_each(|finding| finding.reference.clone_from(&text));
        }
        members.iter().for_each(|(_, _, index)| handling_of_row[*index as usize] = Some(first as u32));
        if reader.warnings.errors > errors {
            denied.0.push(first);
            denied.1 += reader.warnings.errors - errors;
        }
    }
    batch.outline = outline;
    fillers.iter().for_each(|filler| filler.fill_outline(&mut batch.outline));
    Ok((batch, reader.warnings))
}

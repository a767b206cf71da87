//! From groups of rows to handlingar.

use std::collections::HashMap;
use std::io;
use std::num::NonZeroU32;

use kfm_runtime::build::Batch;
use kfm_runtime::{Error, Options, Value};

use super::cell_reader::CellReader;
use super::filler::Filler;
use super::group::{Keys, Place, group};
use super::invoices::Invoices;
use super::join::Joiner;
use super::mapper::Variant;
use super::merge::has_fault;
use super::record_kind::RecordKinds;
use super::reductions::{Paid, PaymentRows, Reducer, RowRecords};
use super::same::Sameness;
use super::source::{Source, SourceRow};
use super::{Defaults, Table, currency, doubts, records, totals};
use crate::cases::CaseFields;
use crate::history::Earlier;
use crate::messages;
use crate::rule_ids::TABLE_DOUBT;
use crate::small_text::input_error;
use crate::sums::Sums;

/// Makes values of the rows of one table.
struct Assembler<'a, 'g> {
    rows: &'a mut Source,
    kinds: RecordKinds<'a, 'g>,
    sameness: Option<Sameness>,
    payment_rows: PaymentRows,
    reader: CellReader<'a, 'g>,
    current: SourceRow,
    /// A finished record, whose allocations the next one reuses.
    spare: Option<Value>,
}

impl Assembler<'_, '_> {
    /// The one handling that the rows with one key make.
    fn joined(&mut self, members: &[Place]) -> io::Result<Value> {
        let Self { rows, kinds, sameness, reader, current, .. } = self;
        let mut joiner = Joiner::new(kinds, sameness.as_ref());
        let mut previous = None;
        for &(_, _, index) in members {
            rows.get_into(index as usize, current)?;
            let SourceRow { row, own, notes } = current;
            if let Some(previous) = previous.replace(row.number) {
                doubts::skipped_party(previous, row, &rows.own.skipped, kinds.header, reader);
            }
            let variants = match &rows.mapper {
                Some(mapper) => mapper.sets.variants(row, &mut notes.doubts),
                None => vec![Variant { row: row.clone(), sets: Vec::new() }],
            };
            notes.doubts.drain(..).for_each(|(at, doubt)| reader.doubt(at, doubt));
            joiner.add(own.as_ref().unwrap_or(row), &variants, notes.fault.take(), reader);
        }
        Ok(joiner.finish(reader))
    }

    /// The records of rows that are not joined: a row on its own, or the payments of one case.
    fn separate(&mut self, members: &[Place]) -> io::Result<Vec<RowRecords>> {
        let Self { rows, kinds, payment_rows, reader, current, spare, .. } = self;
        let mut made = Vec::with_capacity(members.len());
        let mut payments_seen = HashMap::new();
        for &(_, _, index) in members {
            rows.get_into(index as usize, current)?;
            let SourceRow { row, own, notes } = current;
            notes.doubts.drain(..).for_each(|(at, doubt)| reader.doubt(at, doubt));
            let (cells_of_records, fault) = records::cells_of(row, kinds);
            let mut fault = notes.fault.take().or(fault);
            let mut payment = own.as_ref().and_then(|own| payment_rows.read(rows, row, own));
            if let Some(payment) = &mut payment {
                let duplicate =
                    payment.id.is_none().then(|| payments_seen.insert(payment.marks.cells, row.number)).flatten();
                payment.is_duplicate = duplicate.is_some();
                fault = fault
                    .or(payment.fault.take())
                    .or(duplicate.map(|duplicate| (payment.at, messages::table_rows::duplicate_row(duplicate))));
                payment.fault.clone_from(&fault);
            }
            let mut records = Vec::with_capacity(cells_of_records.len());
            for cells in &cells_of_records {
                let mut record = records::value_of(row, cells, spare.take(), reader);
                fault.take().into_iter().for_each(|fault| records::attach(&mut record, cells, fault, reader));
                records.push(record);
            }
            made.push(RowRecords { records, payment });
        }
        Ok(made)
    }
}

pub fn batch(
    table: &mut Table<'_>,
    defaults: Option<&Defaults>,
    earlier: &Earlier<'_>,
    options: &Options,
) -> Result<Batch, Error> {
    let Table { columns, header, rows, handling_of_row, denied, payments, known_payments, invoices, .. } = table;
    let mut reader = CellReader::new(columns, options);
    let mut batch = Batch::default();
    totals::remove_from(rows, header, &mut reader)?;
    if rows.count() == 0 {
        return Err(input_error("no-handling", messages::table::no_rows()));
    }
    let paid = rows.paid_cells().into_iter().map(|index| (index, columns.field(header.columns[index][0]).name));
    let reducer = Reducer::new(CaseFields::of(columns.manifest), earlier, paid.collect());
    let payment_rows = PaymentRows::new(rows, header);
    let invoice_cells = earlier.session.and_then(|_| Invoices::of(rows, header, columns));
    let keys = if reducer.has_payments() { Keys::by_case(header, columns) } else { Keys::of(header, columns) };
    let (outline, places) = group(rows, &keys, &mut reader)?;
    rows.take_doubts().into_iter().for_each(|(at, doubt)| reader.warn(TABLE_DOUBT, at, doubt));
    let constants = rows.constants();
    let sameness = rows.sameness(columns);
    let fillers: Vec<Filler<'_>> =
        constants.iter().chain(defaults).map(|defaults| Filler::new(defaults, Some(header), columns)).collect();
    let mut sums = reducer.has_payments().then(Sums::default);
    *handling_of_row = vec![None; places.len()];
    let kinds = RecordKinds::new(header, columns);
    let mut assembler =
        Assembler { rows, kinds, sameness, payment_rows, reader, current: SourceRow::default(), spare: None };
    for members in places.chunk_by(|a, b| a.1 == b.1) {
        let first = batch.count();
        let errors = assembler.reader.warnings.errors;
        assembler.reader.warnings.enter_case(members[0].1.into());
        let mut made = if (members.len() == 1 && !assembler.rows.has_sets()) || reducer.has_payments() {
            assembler.separate(members)?
        } else {
            vec![RowRecords { records: vec![assembler.joined(members)?], payment: None }]
        };
        let Assembler { rows, reader, spare, .. } = &mut assembler;
        for handling in made.iter_mut().flat_map(|row| &mut row.records) {
            if let Some(cells) = &invoice_cells {
                invoices.push((first, cells.in_handling(handling, rows)?));
            }
            fillers.iter().for_each(|filler| filler.fill_handling(handling));
        }
        sums.iter_mut().for_each(|sums| reducer.add_paid(&made, sums));
        let reduced = reducer.complete(made, reader)?;
        for handling in &reduced.records {
            currency::check(handling, reader);
            batch.push(members[0].0, handling)?;
        }
        *known_payments += reduced.known;
        if earlier.session.is_some() {
            payments.extend(reduced.payments.into_iter().map(|paid| Paid { handling: first + paid.handling, ..paid }));
        }
        reader.signs.clear();
        let Some(record) = reduced.records.into_iter().next() else { continue };
        *spare = Some(record).filter(|record| !has_fault(record));
        members.iter().for_each(|(_, _, index)| handling_of_row[*index as usize] = NonZeroU32::new(first as u32 + 1));
        if reader.warnings.errors > errors {
            denied.0.push(first);
            denied.1 += reader.warnings.errors - errors;
        }
    }
    batch.outline = outline;
    fillers.iter().for_each(|filler| filler.fill_outline(&mut batch.outline));
    (table.warnings, table.paid) = (assembler.reader.warnings, sums);
    Ok(batch)
}

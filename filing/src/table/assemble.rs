//! From groups of rows to handlingar.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::num::NonZeroU32;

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
use super::record_kind::{Cells, RecordKinds};
use super::reductions::{Paid, PaymentRows, Reducer, RowRecords};
use super::relations::Relations;
use super::row::{Remark, Row};
use super::same::{Marked, Sameness};
use super::source::{Source, SourceRow};
use super::{Defaults, Table, currency, doubts};
use crate::cases::CaseFields;
use crate::explain::TABLE_DOUBT;
use crate::history::Earlier;
use crate::small_text::refusal;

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

/// Makes values of the rows of one table.
struct Assembler<'a, 'g> {
    rows: &'a mut Source,
    header: &'a Header,
    kinds: RecordKinds<'a, 'g>,
    sameness: Option<Sameness>,
    payment_rows: PaymentRows,
    reader: CellReader<'a, 'g>,
    in_hand: SourceRow,
}

impl Assembler<'_, '_> {
    fn take_row(&mut self, index: u32) -> io::Result<()> {
        self.rows.get_into(index as usize, &mut self.in_hand)?;
        self.in_hand.doubts.drain(..).for_each(|(at, doubt)| self.reader.doubt(at, doubt));
        Ok(())
    }

    /// The cells of each record that `row` makes, and what is wrong with the row as a whole.
    fn records_of(&self, row: &Row) -> (Vec<Cells>, Option<(Position, Remark)>) {
        let Self { header, reader, .. } = self;
        let at = |column: usize| Position::new(row.number.into(), column as u64);
        let stray = row.filled().find(|index| header.columns.get(*index).is_none_or(Vec::is_empty));
        let fault = match stray {
            Some(index) => Some((
                at(index + 1),
                (
                    "the cell is filled, but has no header".into(),
                    "Name the column, or check that no separator has split a cell.".into(),
                ),
            )),
            None if row.width() > header.columns.len() => Some((
                at(0),
                (
                    "the row has more cells than the header, so a comma may have split one".into(),
                    "Put quotes around a cell that holds a comma, or save the table with semicolons.".into(),
                ),
            )),
            None => None,
        };
        match self.kinds.records(row) {
            Ok(records) => (records, fault),
            // What every kind has is kept, so that the row stays with its case.
            Err(why) => {
                let found = row.filled().filter_map(|index| Some((index, header.columns.get(index)?)));
                let shared = found.filter(|(_, found)| found.len() == reader.columns.kinds);
                (vec![shared.map(|(index, found)| (index, found[0])).collect()], fault.or(Some((at(0), why))))
            }
        }
    }

    /// The one handling that several rows with one key make.
    fn joined(&mut self, members: &[Place]) -> io::Result<Value> {
        let (mut handling, mut relations, mut marked) = (None::<Value>, Relations::default(), Marked::default());
        let (hasher, mut seen) = (RandomState::new(), HashMap::<u64, u32>::new());
        let mut previous = None;
        let mut merger = Merger::abridging();
        for &(_, _, index) in members {
            self.take_row(index)?;
            let row = &self.in_hand.row;
            let own = self.in_hand.own.as_ref().unwrap_or(row);
            let (records, mut fault) = self.records_of(row);
            let Self { header, sameness, reader, .. } = self;
            if let Some(previous) = previous.replace(row.number) {
                doubts::skipped_party(previous, row, &self.rows.own.skipped, header, reader);
            }
            let (cells, at) = (records.concat(), Position::new(row.number.into(), 0));
            let mut value = value_of(row, &cells, reader);
            let keys = sameness.as_ref().map(|sameness| sameness.mark(&mut value, [row, own], &mut marked, reader));
            let remarks = reader.remarks;
            // Merging would hide a second, equal claim.
            let why = match seen.insert(hasher.hash_one(own), row.number) {
                Some(twin) => Some(same_row(twin)),
                None => relations.add(row, &cells, keys.as_deref(), reader),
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
            if !merger.merge(handling, value) && !is_explained {
                doubts::idle_row(row, reader);
            }
            doubts::repeated_amounts(&std::mem::take(&mut merger.repeated), row, header, reader);
        }
        let Self { header, sameness, reader, .. } = self;
        let mut handling = handling.unwrap_or_default();
        relations.finish(reader);
        sameness.iter().for_each(|sameness| sameness.settle(&mut handling));
        if !reader.columns.manifest.roles.iter().any(|(role, _)| matches!(role, Role::Debtor | Role::Creditor)) {
            doubts::twin_people(&handling, header, reader);
        }
        Ok(handling)
    }

    /// The records of rows that are not joined: a row on its own, or the payments of one case.
    fn separate(&mut self, members: &[Place]) -> io::Result<Vec<RowRecords>> {
        let mut made = Vec::with_capacity(members.len());
        let mut payments_seen = HashMap::new();
        for &(_, _, index) in members {
            self.take_row(index)?;
            let SourceRow { row, own, .. } = &self.in_hand;
            let (cells_of_records, mut fault) = self.records_of(row);
            let mut payment = own.as_ref().and_then(|own| self.payment_rows.read(self.rows, row, own));
            if let Some(payment) = &mut payment {
                let twin =
                    payment.id.is_none().then(|| payments_seen.insert(payment.marks.cells, row.number)).flatten();
                let is_twin = twin.is_some();
                let twin = twin.map(|twin| (payment.at, same_row(twin)));
                fault = fault.or(payment.fault.take()).or(twin);
                payment.fault.clone_from(&fault);
                payment.is_twin = is_twin;
            }
            let mut records = Vec::with_capacity(cells_of_records.len());
            for cells in &cells_of_records {
                let mut record = value_of(row, cells, &mut self.reader);
                fault.take().into_iter().for_each(|fault| attach(&mut record, cells, fault, &self.reader));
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
    let kinds = RecordKinds::new(header, columns);
    let mut assembler =
        Assembler { rows, header, kinds, sameness, payment_rows, reader, in_hand: SourceRow::default() };
    for members in places.chunk_by(|a, b| a.1 == b.1) {
        let warnings = &assembler.reader.warnings;
        let (first, errors, kept) = (batch.count(), warnings.errors, warnings.findings.len());
        let mut made = if members.len() == 1 || reducer.has_payments() {
            assembler.separate(members)?
        } else {
            vec![RowRecords { records: vec![assembler.joined(members)?], payment: None }]
        };
        let Assembler { rows, reader, .. } = &mut assembler;
        for handling in made.iter_mut().flat_map(|row| &mut row.records) {
            if let Some(cells) = &invoice_cells {
                invoices.push((first, cells.in_handling(handling, rows)?));
            }
            fillers.iter().for_each(|filler| filler.fill_handling(handling));
        }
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
        let Some(handling) = reduced.records.first() else { continue };
        if let Some(reference) = columns.manifest.reference.filter(|_| reader.warnings.findings.len() > kept) {
            let text = handling
                .find(reference)
                .and_then(Value::as_str)
                .map(|text| if options.mask { MASK } else { text }.to_owned());
            reader.warnings.findings[kept..].iter_mut().for_each(|finding| finding.reference.clone_from(&text));
        }
        members.iter().for_each(|(_, _, index)| handling_of_row[*index as usize] = NonZeroU32::new(first as u32 + 1));
        if reader.warnings.errors > errors {
            denied.0.push(first);
            denied.1 += reader.warnings.errors - errors;
        }
    }
    batch.outline = outline;
    fillers.iter().for_each(|filler| filler.fill_outline(&mut batch.outline));
    Ok((batch, assembler.reader.warnings))
}

//! A Nedsättning as the filer knows it: the delkrav and what remains are found from earlier files and payments.

mod delkrav;
mod denomination;
mod paid;
mod payment_row;
mod recognise;
mod remainder;

use std::io;

use kfm_diagnostics::Message;
use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{Decimal, Value};
use kfm_wire::lexical::number;
use kfm_wire::value::Data;

pub use self::payment_row::{PaymentRow, PaymentRows, comparable};
use super::cell_reader::CellReader;
use super::merge::Merger;
use super::spelling::currency::{HOME, code_of};
use crate::book::{Book, PaymentFact};
use crate::cases::{Case, CaseFields, CaseId, Fact, Kind};
use crate::history::Earlier;
use crate::messages;
use crate::sums::Sums;

/// The records that one row makes, and what it says about its payment if it has one.
pub struct RowRecords {
    pub records: Vec<Value>,
    pub payment: Option<PaymentRow>,
}

/// A payment that a handling is built from.
#[derive(Clone)]
pub struct Paid {
    pub handling: usize,
    pub case: CaseId,
    pub fact: PaymentFact,
    pub novelty: Novelty,
}

/// Whether a payment would be missed if its row were held back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Novelty {
    New,
    /// The ledger has it, or one like it.
    Doubtful,
    /// The ledger has its id.
    Known,
}

/// What the rows of one case come to.
#[derive(Default)]
pub struct Reduced {
    pub records: Vec<Value>,
    /// Each with the index of its record.
    pub payments: Vec<Paid>,
    /// How many rows are left out, since the ledger has their payments.
    pub known: u64,
}

pub struct Reducer<'a> {
    fields: CaseFields<'a>,
    earlier: &'a Earlier<'a>,
    /// The cells that say what was paid, and the field that the map names for each.
    paid: Vec<(usize, &'a str)>,
}

fn refuse(value: &mut Value, why: Message) {
    value.data = Data::Unreadable(why);
}

fn amount(value: &Value) -> Option<Decimal> {
    number::parse(value.as_str()?).ok()
}

/// The fields of the record that `handling` is.
fn fields_of(handling: &Value) -> &[(String, Value)] {
    handling.members().first().map_or(&[], |(_, record)| record.members())
}

/// The record that `handling` is.
fn record_in(handling: &mut Value) -> &mut Value {
    let kind = handling.members().first().map(|(kind, _)| kind.clone()).unwrap_or_default();
    handling.member_mut(&kind)
}

/// The one application that the records of `book` are for, or else why there is none.
fn only_case(book: &Book) -> Result<&Case, Message> {
    let standing: Vec<&Case> = book.standing().map(|filed| &filed.case).collect();
    match (&standing[..], book.filings.last().and_then(|filed| filed.file.as_ref())) {
        ([only], _) => Ok(only),
        ([], Some(file)) => Err(messages::payment_table::no_standing_application(file.fate())),
        ([], None) => Err(messages::payment_table::case_not_found()),
        _ => Err(messages::payment_table::several_applications(standing.len())),
    }
}

impl<'a> Reducer<'a> {
    pub fn new(fields: CaseFields<'a>, earlier: &'a Earlier<'a>, paid: Vec<(usize, &'a str)>) -> Self {
        Self { fields, earlier, paid }
    }

    pub fn has_payments(&self) -> bool {
        !self.paid.is_empty()
    }

    /// The field that the map names for `value`, if that says what was paid.
    fn paid_as(&self, value: &Value) -> Option<&'a str> {
        self.paid.iter().find(|(index, _)| *index as u32 + 1 == value.at.column).map(|(_, field)| *field)
    }

    pub fn add_paid(&self, rows: &[RowRecords], sums: &mut Sums) {
        for RowRecords { records, payment } in rows {
            let currency = payment.as_ref().and_then(|payment| payment.currency.as_deref());
            let currency = currency.map_or(HOME, code_of);
            let values = records.iter().flat_map(fields_of).filter(|(_, value)| self.paid_as(value).is_some());
            values.for_each(|(_, value)| sums.add(currency, amount(value)));
        }
    }

    /// Gives each record its delkrav, and puts what remains in the place of what was paid.
    pub fn complete(&self, mut rows: Vec<RowRecords>, reader: &mut CellReader<'_, '_>) -> io::Result<Reduced> {
        let mut reduced = Reduced::default();
        if self.fields.is_reduction() && (self.earlier.has_any() || self.has_payments()) {
            // Rows with one reference can be of two cases, where a default gives some their Ombudskod.
            let case_of = |row: &RowRecords| row.records.first().and_then(|record| self.fields.case_id(record));
            rows.sort_by_cached_key(case_of);
            for of_case in rows.chunk_by_mut(|a, b| case_of(a) == case_of(b)) {
                let Some(case) = case_of(&of_case[0]) else { continue };
                reduced.payments.extend(self.complete_case(&case, of_case, reader)?);
            }
            reduced.known = rows.iter().filter(|row| row.records.is_empty()).count() as u64;
        }
        let each = rows.into_iter().map(|row| row.records);
        let joined = each.reduce(|mut all, records| {
            all.extend(records);
            all
        });
        reduced.records = joined.unwrap_or_default();
        if self.has_payments() {
            self.join(&mut reduced);
        }
        Ok(reduced)
    }

    fn complete_case(
        &self,
        case: &CaseId,
        rows: &mut [RowRecords],
        reader: &mut CellReader<'_, '_>,
    ) -> io::Result<Vec<Paid>> {
        let book = self.earlier.book(case, None)?;
        for row in rows.iter_mut() {
            for record in &mut row.records {
                delkrav::name(self, record, row.payment.as_ref(), &book, reader);
                denomination::check(self, record, row.payment.as_ref(), &book, reader);
            }
        }
        paid::subtract(self, case, book, rows, reader)
    }

    /// Of two records that state the interest up to different days, the earlier is out of date.
    fn keep_latest_interest(&self, first: &mut Value, second: &mut Value) {
        let names = [Fact::Accrued, Fact::AccruedTo, Fact::RunsFrom].map(|fact| self.fields.name(fact));
        let stated_to = |handling: &Value| -> Option<Date> {
            handling.find(names[0]).filter(|accrued| accrued.as_str().is_some() && self.paid_as(accrued).is_none())?;
            handling.find(names[1])?.as_str()?.parse().ok()
        };
        let Some((a, b)) = stated_to(first).zip(stated_to(second)).filter(|(a, b)| a != b) else { return };
        if let Data::Object(members) = &mut record_in(if a < b { first } else { second }).data {
            members.retain(|(name, value)| !names.contains(&name.as_str()) || value.as_str().is_none());
        }
    }

    /// Merges the records that are about the same claim, and puts them in the order that a file must have.
    fn join(&self, Reduced { records, payments, .. }: &mut Reduced) {
        let place_of = |handling: &Value| {
            let kind = Kind::ALL.iter().position(|kind| handling.get(self.fields.element_name(*kind)).is_some());
            let capital = handling.get(self.fields.element_name(Kind::Kapital));
            let delkrav = capital.and_then(|record| record.get(self.fields.name(Fact::Delkrav))).and_then(amount);
            (self.fields.case_id(handling), kind, delkrav)
        };
        records.sort_by_cached_key(place_of);
        records.dedup_by(|later, first| {
            let is_same = place_of(later) == place_of(first);
            if is_same {
                self.keep_latest_interest(first, later);
                Merger::whole_items().merge(first, std::mem::take(later));
            }
            is_same
        });
        for paid in payments {
            let has_slot = |record: &Value| {
                fields_of(record).iter().any(|(name, _)| self.fields.slot(record, name) == paid.fact.slot)
            };
            let is_of_case = |record: &Value| self.fields.case_id(record).as_ref() == Some(&paid.case);
            paid.handling = records.iter().position(|record| is_of_case(record) && has_slot(record)).unwrap_or(0);
        }
    }
}

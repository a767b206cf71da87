//! What remains of each amount that the rows of one case pay towards.

use kfm_diagnostics::Message;
use kfm_runtime::{Decimal, Position, Value};
use kfm_wire::value::Data;

use super::{Reducer, RowRecords, fields_of, record_in, refuse};
use crate::book::{Account, Book, Level, PaymentFact, PaymentState};
use crate::cases::{Fact, Slot, in_ore};
use crate::messages;
use crate::rule_ids::EARLIER_PAYMENT;
use crate::table::cell_reader::CellReader;

/// A payment in the table: its index in the book, and the place of its row.
pub struct RowPayment {
    pub index: usize,
    pub at: Position,
}

/// The book as it was before the files that must be resent after a rejected one, as far as `slot` goes.
///
/// `None` unless all the `own` payments come from a rejected file. The later files are resent with their own payments.
fn before_flagged_files(book: &Book, slot: Slot, own: &[usize]) -> Option<Book> {
    let rejected_in =
        |index: &usize| book.payments[*index].files.last().filter(|file| !file.is_live()).map(|file| file.entry.number);
    let resent = own.iter().map(rejected_in).collect::<Option<Vec<u64>>>()?.into_iter().max()?;
    let follows = |payment: &PaymentFact| payment.files.last().is_some_and(|file| file.is_due_after(resent));
    let counted =
        book.payments.iter().filter(|payment| payment.slot == Some(slot) && payment.state == PaymentState::Counted);
    let failed = book.changes_to(slot).filter(|change| !change.stands() && !change.file.is_due_after(resent));
    let stated = failed.filter(|change| !book.is_worked_out(change, slot.part)).map(|change| change.file.id);
    let end = counted.filter(|payment| !follows(payment)).map(|payment| payment.step).chain(stated).max()?;
    let mut earlier = book.clone();
    earlier.changes.retain(|change| change.file.id <= end || change.stands());
    // They keep their places, by which the rows know them.
    earlier
        .payments
        .iter_mut()
        .filter(|payment| payment.step > end)
        .for_each(|payment| payment.state = PaymentState::Void);
    Some(earlier)
}

/// Warns if the remainder depends on earlier payments or reductions that Kronofogden has not received.
fn warn_about_history(account: &Account<'_>, own: &[&PaymentFact], at: Position, reader: &mut CellReader<'_, '_>) {
    if let Some(change) = account.relied_on() {
        reader.warn(EARLIER_PAYMENT, at, messages::payment_table::remainder_not_delivered(change.fate()));
    }
    let is_own = |payment: &PaymentFact| own.iter().any(|one| std::ptr::eq(*one, payment));
    let carried: Vec<&PaymentFact> = account.unapplied.iter().copied().filter(|payment| !is_own(payment)).collect();
    // Without ids, the new row may be the earlier payment with a corrected amount.
    if !carried.is_empty() && carried.iter().chain(own).any(|payment| payment.id.is_none()) {
        let count = carried.len();
        let total = PaymentFact::total(carried).map(|money| money.to_string()).unwrap_or_default();
        reader.warn(EARLIER_PAYMENT, at, messages::payment_table::counts_earlier_payments(count, total));
    }
}

/// Warns of a new payment that the application, or a remainder that the filer has stated, may have counted.
fn warn_about_day(
    payment: &PaymentFact,
    account: &Account<'_>,
    book: &Book,
    at: Position,
    reader: &mut CellReader<'_, '_>,
) {
    let Some(day) = payment.day.filter(|_| payment.step == PaymentFact::NEW) else { return };
    let message = match (account.last_stated.map(|change| change.file.entry.date), book.applied_on()) {
        (Some(stated_on), _) if day < stated_on => messages::payment_table::paid_before_remainder(day, stated_on),
        (None, Some(applied_on)) if day < applied_on => {
            messages::payment_table::paid_before_application(day, applied_on)
        }
        _ => return,
    };
    reader.warn(EARLIER_PAYMENT, at, message);
}

/// What to file, or else why the payments cannot be subtracted.
fn remainder(account: &Account<'_>, own: &[&PaymentFact]) -> Result<Level, Message> {
    let owed = account.owed.ok_or_else(messages::payment_table::paid_but_not_claimed)?;
    if owed.amount < Decimal::ZERO {
        let paid = PaymentFact::total(own.iter().copied()).map_or(Decimal::ZERO, |money| money.amount);
        let [paid, before] = [paid, owed.amount.saturating_add(paid)].map(in_ore);
        return Err(messages::payment_table::overpaid(paid, before));
    }
    Ok(Level { amount: owed.amount.normalize(), ..owed })
}

/// Writes the remainder into `record`. Remaining interest gets the day that it is counted to.
fn write(reducer: &Reducer<'_>, record: &mut Value, field: &str, level: Level) -> Result<(), Message> {
    if let Some(to) = level.to.filter(|_| !level.amount.is_zero()) {
        let accrued_to = reducer.fields.name(Fact::AccruedTo);
        match record.get(accrued_to).and_then(Value::as_str) {
            Some(stated) if stated != to.to_string() => {
                return Err(messages::payment_table::interest_to_other_day(to, stated));
            }
            _ => *record.member_mut(accrued_to) = Value { at: record.at, ..Value::text(to.to_string()) },
        }
    }
    record.member_mut(field).data = Data::Text(level.amount.to_string());
    Ok(())
}

fn write_all(reducer: &Reducer<'_>, rows: &mut [RowRecords], slot: Slot, remainder: &Result<Level, Message>) {
    for handling in rows.iter_mut().flat_map(|row| &mut row.records) {
        let is_it = |(name, value): &&(String, Value)| {
            reducer.paid_as(value).is_some()
                && value.as_str().is_some()
                && reducer.fields.slot(handling, name) == Some(slot)
        };
        let Some(field) = fields_of(handling).iter().find(is_it).map(|(name, _)| name.clone()) else { continue };
        let record = record_in(handling);
        if let Err(why) = remainder.clone().and_then(|level| write(reducer, record, &field, level)) {
            refuse(record.member_mut(&field), why);
        }
    }
}

/// Puts what remains in each field that has one of the `given` payments, which are in `book`.
pub fn put(
    reducer: &Reducer<'_>,
    book: &Book,
    given: &[RowPayment],
    rows: &mut [RowRecords],
    reader: &mut CellReader<'_, '_>,
) {
    let mut done: Vec<Slot> = Vec::new();
    for first in given {
        let Some(slot) = book.payments[first.index].slot.filter(|slot| !done.contains(slot)) else { continue };
        done.push(slot);
        let of_slot: Vec<&RowPayment> =
            given.iter().filter(|given| book.payments[given.index].slot == Some(slot)).collect();
        let earlier = before_flagged_files(book, slot, &Vec::from_iter(of_slot.iter().map(|given| given.index)));
        let book = earlier.as_ref().unwrap_or(book);
        let balances = book.last_balance();
        let Some(balance) = balances.iter().find(|balance| balance.id == slot.claim) else { continue };
        let account = balance.account(slot.part);
        let own: Vec<&PaymentFact> = of_slot.iter().map(|given| &book.payments[given.index]).collect();
        warn_about_history(account, &own, first.at, reader);
        for given in of_slot {
            warn_about_day(&book.payments[given.index], account, book, given.at, reader);
        }
        write_all(reducer, rows, slot, &remainder(account, &own));
    }
}

//! What remains of each amount that the rows of one case pay towards.

use kfm_runtime::{Decimal, Position, Value};
use kfm_wire::value::Data;
use kfm_wire::wording::{counted, shown};

use super::{Reducer, RowRecords, fields_of, record_in, refuse};
use crate::cases::{Fact, Slot, in_ore};
use crate::explain::EARLIER_PAYMENT;
use crate::ledger::{Account, Book, Level, PaymentFact, PaymentState};
use crate::table::cell_reader::CellReader;

/// A payment of the book that a row has.
pub struct Fed {
    pub index: usize,
    pub at: Position,
}

/// The book without what the files that fell with a rejected one have of `slot`, if the `own` payments only send that
/// file again. The others are to follow it, each with its own payments.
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

/// Warns where the remainder rests on more than the rows and what Kronofogden has, and may be meant otherwise.
fn remark_on_history(account: &Account<'_>, own: &[&PaymentFact], at: Position, reader: &mut CellReader<'_, '_>) {
    let void = "If that was a mistake, take it back with kfm ledger dismiss --void, and build again.";
    if let Some(change) = account.relied_on() {
        let message =
            format!("the payment is subtracted from a remainder that has not reached Kronofogden: {}", change.fate());
        reader.warn(EARLIER_PAYMENT, at, (message, void.into()));
    }
    let is_own = |payment: &PaymentFact| own.iter().any(|one| std::ptr::eq(*one, payment));
    let carried: Vec<&PaymentFact> = account.unapplied.iter().copied().filter(|payment| !is_own(payment)).collect();
    // Without ids, the new row may be the earlier payment with a mended amount.
    if !carried.is_empty() && carried.iter().chain(own).any(|payment| payment.id.is_none()) {
        let message = format!(
            "what remains also counts {} of {} that did not reach Kronofogden",
            counted(carried.len(), "earlier payment", "earlier payments"),
            PaymentFact::total(carried).map(shown).unwrap_or_default()
        );
        reader.warn(EARLIER_PAYMENT, at, (message, void.into()));
    }
}

/// Warns of a new payment that the application, or a remainder that the filer has stated, may have counted.
fn remark_on_day(
    payment: &PaymentFact,
    account: &Account<'_>,
    book: &Book,
    at: Position,
    reader: &mut CellReader<'_, '_>,
) {
    let stated = account.last_stated.map(|change| (change.file.entry.date, "the remainder that was stated"));
    let latest = stated.or(book.applied_on().map(|date| (date, "the application")));
    if let Some((day, (date, what))) =
        payment.day.zip(latest).filter(|(day, (date, _))| day < date && payment.step == PaymentFact::NEW)
    {
        let message =
            format!("the payment was made on {}, before {what} on {date}, which may have counted it", shown(day));
        reader.warn(EARLIER_PAYMENT, at, (message, "If that one did, leave the row out.".into()));
    }
}

/// What to file, or else why the payments cannot be subtracted.
fn remainder(account: &Account<'_>, own: &[&PaymentFact]) -> Result<Level, String> {
    let owed = account.owed.ok_or("the application claims no such amount")?;
    if owed.amount < Decimal::ZERO {
        let paid = PaymentFact::total(own.iter().copied()).map_or(Decimal::ZERO, |money| money.amount);
        let [paid, before] = [paid, owed.amount.saturating_add(paid)].map(|amount| shown(in_ore(amount)));
        return Err(format!("{paid} is more than the {before} that remains"));
    }
    Ok(Level { amount: owed.amount.normalize(), ..owed })
}

/// Interest that is left must come with its last day.
fn write(reducer: &Reducer<'_>, record: &mut Value, field: &str, level: Level) -> Result<(), String> {
    if let Some(to) = level.to.map(|date| date.to_string()).filter(|_| !level.amount.is_zero()) {
        let accrued_to = reducer.fields.name(Fact::AccruedTo);
        match record.get(accrued_to).and_then(Value::as_str) {
            Some(stated) if stated != to => {
                return Err(format!("the interest is known only up to {}, and not to {}", shown(to), shown(stated)));
            }
            _ => *record.member_mut(accrued_to) = Value { at: record.at, ..Value::text(to) },
        }
    }
    record.member_mut(field).data = Data::Text(level.amount.to_string());
    Ok(())
}

fn write_all(reducer: &Reducer<'_>, rows: &mut [RowRecords], slot: Slot, remainder: &Result<Level, String>) {
    for handling in rows.iter_mut().flat_map(|row| &mut row.records) {
        let is_it = |(name, value): &&(String, Value)| {
            reducer.paid_as(value).is_some()
                && value.as_str().is_some()
                && reducer.fields.slot(handling, name) == Some(slot)
        };
        let Some(field) = fields_of(handling).iter().find(is_it).map(|(name, _)| name.clone()) else { continue };
        let record = record_in(handling);
        if let Err(why) = remainder.clone().and_then(|level| write(reducer, record, &field, level)) {
            let mend = "Check the row, or give what remains instead.".into();
            refuse(record.member_mut(&field), (format!("is given as what was paid, but {why}"), mend));
        }
    }
}

/// Puts what remains in each field that has one of the `fed` payments, which are in `book`.
pub fn put(reducer: &Reducer<'_>, book: &Book, fed: &[Fed], rows: &mut [RowRecords], reader: &mut CellReader<'_, '_>) {
    let mut done: Vec<Slot> = Vec::new();
    for first in fed {
        let Some(slot) = book.payments[first.index].slot.filter(|slot| !done.contains(slot)) else { continue };
        done.push(slot);
        let of_slot: Vec<&Fed> = fed.iter().filter(|fed| book.payments[fed.index].slot == Some(slot)).collect();
        let earlier = before_flagged_files(book, slot, &Vec::from_iter(of_slot.iter().map(|fed| fed.index)));
        let book = earlier.as_ref().unwrap_or(book);
        let balances = book.last_balance();
        let Some(balance) = balances.iter().find(|balance| balance.id == slot.claim) else { continue };
        let account = balance.account(slot.part);
        let own: Vec<&PaymentFact> = of_slot.iter().map(|fed| &book.payments[fed.index]).collect();
        remark_on_history(account, &own, first.at, reader);
        for fed in of_slot {
            remark_on_day(&book.payments[fed.index], account, book, fed.at, reader);
        }
        write_all(reducer, rows, slot, &remainder(account, &own));
    }
}

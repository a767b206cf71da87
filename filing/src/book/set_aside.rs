//! Which payments count. One that may be wrong is set aside until it is fed again, and never dropped in silence.

use super::file::Stored;
use super::payment::{PaymentFact, PaymentState};
use super::{Book, Filed};
use crate::cases::{Part, Slot};

/// Whether `later` may be a new copy of `aside`, perhaps with a corrected amount, delkrav or day.
fn may_stand_for(later: &PaymentFact, aside: &PaymentFact) -> bool {
    let towards = |payment: &PaymentFact| payment.slot.map(|slot| (slot.claim.kind, slot.part));
    let is_same_row = later.shares_id(aside).unwrap_or_else(|| match aside.marks.days {
        Some(days) => later.marks.days == Some(days),
        None => aside.amount.is_none() || later.amount == aside.amount,
    });
    later.step > aside.step && is_same_row && towards(aside).zip(towards(later)).is_none_or(|(own, other)| own == other)
}

/// Whether the application has been replaced by a different one since `slot` was paid or reduced in the file `step`.
/// The new amount may then include the payment, and the delkrav's number may belong to another invoice.
fn is_replaced(filings: &[Filed], slot: Slot, step: i64, first_file: Option<&Stored>) -> bool {
    let recorded = || filings.iter().filter_map(|filed| Some((filed.file.as_ref()?, &filed.case)));
    let Some((file, current)) = recorded().rfind(|(file, _)| file.is_live()).filter(|(file, _)| file.id > step) else {
        return false;
    };
    let Some((_, earlier)) = recorded().rfind(|(file, _)| file.id < step) else {
        // The earlier application was dropped, or was not in the ledger at the time.
        return first_file.is_some_and(|first| first.entry.date < file.entry.date);
    };
    earlier.claim(slot.claim).zip(current.claim(slot.claim)).is_none_or(|(old, new)| {
        let is_other_invoice = !old.invoices.is_empty() && !new.invoices.is_empty() && old.invoices != new.invoices;
        old.amount_of(slot.part) != new.amount_of(slot.part)
            || old.currency.is_some() && old.currency != new.currency
            || is_other_invoice
    })
}

impl Book {
    /// Updates the recorded states of payments and reductions from what has happened since.
    pub fn with_derived_states(mut self) -> Self {
        for index in 0..self.payments.len() {
            if self.is_revived(&self.payments[index]) {
                self.payments[index].state = PaymentState::Counted;
            }
        }
        for payment in self.payments.iter_mut().filter(|payment| payment.state == PaymentState::Counted) {
            if payment.slot.is_some_and(|slot| is_replaced(&self.filings, slot, payment.step, payment.files.first())) {
                payment.state = PaymentState::Superseded;
            }
        }
        for change in &mut self.changes {
            let mut parts =
                [Part::Principal, Part::Interest].into_iter().filter(|part| change.to.amount_of(*part).is_some());
            change.is_superseded = parts.any(|part| {
                is_replaced(&self.filings, Slot { claim: change.to.id, part }, change.file.id, Some(&change.file))
            });
        }
        self
    }

    /// A payment that was taken back has reached Kronofogden after all, if its rejection or refusal is undone.
    fn is_revived(&self, payment: &PaymentFact) -> bool {
        let Some(slot) = payment.slot.filter(|_| payment.state == PaymentState::Void) else { return false };
        let is_fed_anew = |other: &PaymentFact| {
            other.state == PaymentState::Counted && other.amount == payment.amount && may_stand_for(other, payment)
        };
        self.changes_to(slot).any(|change| change.stands() && payment.is_in(&change.file))
            && !self.payments.iter().any(is_fed_anew)
    }

    /// The payments that are set aside, and have not been fed again. Each later payment stands for at most one.
    pub fn set_aside(&self) -> Vec<&PaymentFact> {
        let mut waiting: Vec<&PaymentFact> =
            self.payments.iter().filter(|payment| payment.state.is_set_aside()).collect();
        let mut later: Vec<&PaymentFact> = self.payments.iter().collect();
        // Exact copies are matched first, so that none is taken for a correction of another payment.
        for must_be_equal in [true, false] {
            waiting.retain(|aside| {
                let is_equal = |payment: &PaymentFact| payment.amount == aside.amount && payment.slot == aside.slot;
                let found = later
                    .iter()
                    .position(|payment| may_stand_for(payment, aside) && (is_equal(payment) || !must_be_equal));
                found.map(|index| later.remove(index)).is_none()
            });
        }
        waiting
    }
}

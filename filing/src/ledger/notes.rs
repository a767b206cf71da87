//! What to tell the filer after a receipt, a report or a withdrawal has been recorded.

use std::io;

use kfm_runtime::Message;
use kfm_runtime::jiff::civil::Date;

use super::{Ledger, Recorded, Series, Todo, TodoKind};
use crate::book::{Entry, EntryState, Identity};
use crate::messages::ledger as messages;
use crate::{NextStep, Receipt, SaraReport};

/// What a receipt means, given all that the ledger knows.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReceiptOutcome {
    /// What the ledger made of it.
    pub note: Message,
    /// What is left to do. Unlike [`Receipt::next_step`], it is nothing once a rejected file has been replaced.
    pub next_step: NextStep,
}

impl Ledger {
    /// Explains `recorded`, which is what [`Self::record_receipt`] gave for `receipt`.
    ///
    /// # Errors
    /// If the ledger cannot be read.
    pub fn receipt_outcome(&self, receipt: &Receipt, recorded: &Recorded) -> io::Result<ReceiptOutcome> {
        let all = self.status()?;
        let find = |format: &str, filer: &str| all.iter().find(|one| one.format == format && one.filer == filer);
        let is_replaced = |entry: &Entry| {
            let is_open = find(&entry.format, &entry.filer).is_some_and(|series| series.open.contains(entry));
            entry.state == EntryState::Rejected && !is_open
        };
        let step = receipt.next_step();
        let (note, next_step) = match recorded {
            Recorded::Changed(entry) => (changed(entry, find(&entry.format, &entry.filer), receipt), step),
            Recorded::Repeated(entry) if is_replaced(entry) => {
                (messages::receipt_repeated_after_resend(), NextStep::Done)
            }
            Recorded::Repeated(_) => (messages::receipt_repeated(), step),
            Recorded::Unmatched if step == NextStep::Ask => (messages::receipt_without_verdict(), step),
            Recorded::Unmatched => {
                let sender = receipt.format().zip(receipt.filer.as_deref());
                unmatched(sender.and_then(|(format, filer)| find(format.id(), &Identity::filer(filer))), receipt)
            }
        };
        Ok(ReceiptOutcome { note, next_step })
    }

    /// Explains `known`, which is what [`Self::record_report`] gave for `report`. It is empty if nothing was refused.
    pub fn report_notes(report: &SaraReport, known: u64) -> Vec<Message> {
        let refusals: u64 = report.files.iter().map(|file| file.refusals.len() as u64).sum();
        let recorded = (known > 0).then(|| messages::refusals_recorded(known));
        let unmatched = (refusals > known).then(|| messages::refusals_unmatched(refusals - known));
        recorded.into_iter().chain(unmatched).collect()
    }

    /// A reminder, if withdrawing a file has left payments in no file. `before` is what [`Self::todo`] gave before.
    ///
    /// # Errors
    /// If the ledger cannot be read.
    pub fn withdrawal_note(&self, before: &[Todo], today: Date) -> io::Result<Option<Message>> {
        let is_new_payment = |item: &Todo| item.kind == TodoKind::PaymentNotApplied && !before.contains(item);
        Ok(self.todo(today)?.iter().any(is_new_payment).then(messages::payments_withdrawn))
    }
}

fn changed(entry: &Entry, series: Option<&Series>, receipt: &Receipt) -> Message {
    let other_date = receipt.file_time.map(|time| time.civil.date()).filter(|date| *date != entry.date);
    let next = series.and_then(|series| series.next).map(|next| next.number);
    messages::receipt_recorded(&entry.format, entry.number, entry.state, entry.date, other_date, next)
}

/// Why `receipt` answers no file of `series`, and what is left to do.
fn unmatched(series: Option<&Series>, receipt: &Receipt) -> (Message, NextStep) {
    let number = receipt.number.as_ref().and_then(|number| number.parse::<u64>().ok());
    let mut open = series.iter().flat_map(|series| &series.open);
    if let Some(entry) = open.find(|entry| Some(entry.number) == number && entry.state != EntryState::Rejected) {
        return (messages::receipt_for_other_file(entry.number, entry.date, entry.handlingar), NextStep::Ask);
    }
    let is_accepted = series.is_some_and(|series| number.is_some() && series.last_accepted >= number);
    match receipt.next_step() {
        NextStep::Resend(resend) if resend.is_same_number && is_accepted => {
            (messages::receipt_overtaken(), NextStep::Done)
        }
        step => (messages::receipt_not_awaited(), step),
    }
}

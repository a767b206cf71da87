//! Whether the ledger has seen a payment before.

use std::io;

use kfm_diagnostics::Message;

use super::PaymentRow;
use crate::book::{Account, Book, Change, ClaimBalance, PaymentFact, PaymentState, Stored};
use crate::cases::{CaseId, Slot};
use crate::ledger::Session;
use crate::messages;

#[derive(Clone)]
pub enum Seen {
    Never,
    /// It is this payment of the book, which has not reached Kronofogden.
    Unapplied(usize),
    /// A ledger of schema 2 has it only in the remainder of this file, which did not get through.
    InOldFile(i64),
    /// Its id shows that it is a payment which has been dealt with.
    Settled,
    /// Its own file did not get through, but the remainder in a later one counts it.
    Absorbed,
    /// An equal row is in this file, which stands. It may be the same payment, or another.
    Alike(Stored),
    /// It is in this file, which may never have been made.
    InDoubt(Stored),
    /// Its id is that of another payment, for this reason.
    Conflict(Message),
}

/// Whether `given` is, or may be, the payment `known`.
fn resembles(given: &PaymentFact, known: &PaymentFact) -> bool {
    if given.slot != known.slot || given.amount != known.amount {
        return false;
    }
    let own = given.marks;
    let theirs = known.marks;
    let is_other_export = own.headings != theirs.headings;
    // A row that had no day may be any that was paid before its file was built.
    let was_paid_by_then =
        given.day.zip(known.files.first()).is_some_and(|(day, file)| day <= file.recorded.unwrap_or(file.entry.date));
    given.shares_id(known).unwrap_or(
        own.cells == theirs.cells
            || (own.days == theirs.days
                && (is_other_export || (own.days.is_some() && (given.day.is_some() || given.id.is_some()))))
            || (theirs.days.is_none() && is_other_export && was_paid_by_then),
    )
}

pub struct Recogniser<'a> {
    case: &'a CaseId,
    book: &'a Book,
    balances: Vec<ClaimBalance<'a>>,
    session: Option<&'a Session>,
    /// The payments of the book that earlier rows have turned out to be.
    taken: Vec<usize>,
}

impl<'a> Recogniser<'a> {
    pub fn new(case: &'a CaseId, book: &'a Book, session: Option<&'a Session>) -> Self {
        Self { case, book, balances: book.last_balance(), session, taken: Vec::new() }
    }

    pub fn recognise(&mut self, given: &PaymentFact, row: &PaymentRow) -> io::Result<Seen> {
        let Some((session, slot)) = self.session.zip(given.slot) else { return Ok(Seen::Never) };
        let balance = self.balances.iter().find(|balance| balance.id == slot.claim);
        let account = balance.map(|balance| balance.account(slot.part));
        let counted = self.book.payments.iter().enumerate().filter(|(_, known)| known.state == PaymentState::Counted);
        let found = counted.filter(|(index, known)| !self.taken.contains(index) && resembles(given, known));
        let stands = |known: &PaymentFact| self.standing_file(known, slot).is_some();
        let rank = |(_, known): &(usize, &PaymentFact)| {
            (given.shares_id(known).is_none(), !is_unapplied(known, account), stands(known))
        };
        let Some((index, known)) = found.min_by_key(rank) else {
            return match self.conflict(given, session)? {
                Some(why) => Ok(Seen::Conflict(why)),
                None => Ok(self.in_old_ledger(given, slot, account, &session.files_with_old_row(&row.old_digest)?)),
            };
        };
        let is_certain = given.id.is_some() && (known.id.is_some() || given.marks.cells == known.marks.cells);
        let is_dismissed = || balance.map_or(Ok(false), |balance| session.is_dismissed(&balance.signature(self.case)));
        let seen = match self.standing_file(known, slot) {
            Some(file) if file.entry.is_unsettled => Seen::InDoubt(file.clone()),
            _ if is_unapplied(known, account) && !(is_certain && is_dismissed()?) => Seen::Unapplied(index),
            _ if is_certain => Seen::Settled,
            Some(file) => Seen::Alike(file.clone()),
            // With no day, the row of next month's instalment looks the same.
            None => match known.files.last().filter(|_| given.marks.days.is_none()) {
                Some(file) => Seen::Alike(file.clone()),
                None => Seen::Absorbed,
            },
        };
        self.taken.push(index);
        Ok(seen)
    }

    /// A file that was built from `payment`, and whose reduction stands.
    fn standing_file(&self, payment: &PaymentFact, slot: Slot) -> Option<&'a Stored> {
        self.book
            .changes_to(slot)
            .find(|change| change.stands() && payment.is_in(&change.file))
            .map(|change| &change.file)
    }

    /// The error if another payment has the id of `given`.
    ///
    /// Cases may share an id only within one table, or where a row of that table was held back.
    fn conflict(&self, given: &PaymentFact, session: &Session) -> io::Result<Option<Message>> {
        let Some(id) = &given.id else { return Ok(None) };
        let counts = |known: &PaymentFact| known.state == PaymentState::Counted;
        let in_case = self.book.payments.iter().find(|known| counts(known) && given.shares_id(known) == Some(true));
        let other = match in_case {
            Some(known) => Some((known.clone(), self.case.reference.clone())),
            None => session
                .payment_with_id(&self.case.ombud, id)?
                .filter(|(known, reference)| counts(known) && *reference != self.case.reference),
        };
        Ok(other.map(|(known, reference)| {
            let money = known.money().map(|money| money.to_string()).unwrap_or_default();
            let claim = known.slot.map(|slot| slot.claim.label());
            messages::payment_table::id_in_ledger(&id.written, money, claim, reference)
        }))
    }

    /// A ledger of schema 2 kept no payments, only the digest of each row under its `files`.
    fn in_old_ledger(&self, given: &PaymentFact, slot: Slot, account: Option<&Account<'_>>, files: &[Stored]) -> Seen {
        let is_own = |change: &&Change| files.iter().any(|file| file.id == change.file.id);
        let Some(first) = self.book.changes_to(slot).find(is_own) else {
            // Pruning may have taken the reduction, or the row may have been recorded under another part of its batch.
            return files.iter().find(|file| file.is_live()).map_or(Seen::Never, |file| Seen::Alike(file.clone()));
        };
        let mut standing =
            self.book.changes_to(slot).filter(|change| change.stands() && change.file.id >= first.file.id).peekable();
        if standing.peek().is_none() {
            return Seen::InOldFile(first.file.id);
        }
        let is_duplicate = |change: &Change| files.iter().any(|file| file.digest == change.file.digest);
        match standing
            .find(|change| is_duplicate(change) || change.to.amount_of(slot.part) <= first.to.amount_of(slot.part))
        {
            None if account.is_some_and(Account::has_old_payments) => Seen::InOldFile(first.file.id),
            None => Seen::Never,
            Some(change) if change.file.entry.is_unsettled => Seen::InDoubt(change.file.clone()),
            Some(change) if is_duplicate(change) && given.id.is_some() => Seen::Settled,
            Some(change) if is_duplicate(change) => Seen::Alike(change.file.clone()),
            Some(_) => Seen::Absorbed,
        }
    }
}

fn is_unapplied(payment: &PaymentFact, account: Option<&Account<'_>>) -> bool {
    account.is_some_and(|account| account.unapplied.iter().any(|other| other.row_id == payment.row_id))
}

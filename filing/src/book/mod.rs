//! All the facts about one case, and what follows from them. Where they are kept is the ledger's matter.

mod balance;
mod file;
mod payment;
mod set_aside;

use kfm_runtime::Message;
use kfm_runtime::jiff::civil::Date;

pub use self::balance::{Account, ClaimBalance, Level};
pub use self::file::{Entry, EntryState, Identity, Next, Stored};
pub use self::payment::{PaymentFact, PaymentId, PaymentState, RowMarks};
use crate::cases::{Case, Claim, Part, Slot};
use crate::fixed_text;
use crate::messages::ledger as messages;

/// A case as one file has it.
#[derive(Clone)]
pub struct Filed {
    /// `None` for an application that is given outright.
    pub file: Option<Stored>,
    pub case: Case,
}

/// What one file of reductions leaves of one claim.
#[derive(Clone)]
pub struct Change {
    pub file: Stored,
    pub to: Claim,
    pub is_refused: bool,
    /// The id and the words of SARA's message, if it is a known one.
    pub rule: Option<String>,
    pub reason: Option<String>,
    /// SARA has dealt with all of the file.
    pub is_reported: bool,
    pub is_void: bool,
    /// It was made against an application that has since been replaced by one with other claims.
    pub is_superseded: bool,
    /// A ledger of schema 2 has recorded that its file was built from payments, but not from which.
    pub has_old_rows: bool,
}

impl Change {
    /// A reduction that is about to be filed in `file`.
    pub fn upcoming(file: Stored, to: Claim) -> Self {
        Self {
            file,
            to,
            is_refused: false,
            rule: None,
            reason: None,
            is_reported: false,
            is_void: false,
            is_superseded: false,
            has_old_rows: false,
        }
    }

    /// Whether Kronofogden has it, or will have if nothing goes wrong.
    pub fn stands(&self) -> bool {
        self.file.is_live() && !self.is_refused && !self.is_superseded
    }

    /// What became of it, if it does not stand.
    pub fn fate(&self) -> Message {
        if !self.is_refused {
            return self.file.fate();
        }
        messages::reduction_refused(self.file.entry.number, self.reason.as_deref().map(fixed_text::prose))
    }
}

/// Each list is in the order that it was recorded.
#[derive(Clone, Default)]
pub struct Book {
    pub filings: Vec<Filed>,
    pub changes: Vec<Change>,
    pub payments: Vec<PaymentFact>,
}

impl Book {
    /// The filings that are accepted or wait for a receipt.
    pub fn standing(&self) -> impl Iterator<Item = &Filed> {
        self.filings.iter().filter(|filed| filed.file.as_ref().is_none_or(Stored::is_live))
    }

    /// The book as it was before the file `own`, which may be in it already.
    pub fn before(mut self, own: &Identity) -> Self {
        let is_later = |file: &Stored| file.entry.filer == own.filer && file.entry.number as i64 >= own.number;
        let files = self.changes.iter().map(|change| &change.file);
        let end = files.filter(|file| file.is_live() && is_later(file)).map(|file| file.id).min().unwrap_or(i64::MAX);
        self.changes.retain(|Change { file, .. }| {
            if file.is_live() && file.entry.filer == own.filer { !is_later(file) } else { file.id < end }
        });
        self.payments.retain(|payment| payment.step < end);
        self
    }

    /// Whether kfm made this part of `change` from payments. If not, the filer has stated it.
    pub fn is_worked_out(&self, change: &Change, part: Part) -> bool {
        let slot = Some(Slot { claim: change.to.id, part });
        self.payments.iter().any(|payment| payment.slot == slot && payment.is_in(&change.file))
    }

    /// The reductions that give an amount for `slot`.
    pub fn changes_to(&self, slot: Slot) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(move |change| change.to.id == slot.claim && change.to.amount_of(slot.part).is_some())
    }

    /// The date of the file that last applied for the case, if the ledger has it.
    pub fn applied_on(&self) -> Option<Date> {
        self.standing().last()?.file.as_ref().map(|file| file.entry.date)
    }
}

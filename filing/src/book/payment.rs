//! A payment, and the files that have had it.

use kfm_runtime::Decimal;
use kfm_runtime::jiff::civil::Date;

use super::file::Stored;
use crate::cases::{Money, Slot};

kfm_diagnostics::words! {
    PaymentState {
        Counted "counted",
        /// Its row was held back, so it may be faulty.
        HeldBack "held-back",
        /// Its file was dropped or never came to be, perhaps since it was wrong.
        Withdrawn "withdrawn",
        /// Its application has been replaced by one with other claims. This is worked out, and never recorded.
        Superseded "superseded",
        /// The filer has taken it back.
        Void "void",
    }
}

impl PaymentState {
    /// Whether it waits to be fed again, and is not counted meanwhile.
    pub fn is_set_aside(self) -> bool {
        matches!(self, Self::HeldBack | Self::Withdrawn | Self::Superseded)
    }
}

/// Short digests by which a row without an id is known again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RowMarks {
    /// Of its filled cells under their headings, in any order.
    pub cells: i64,
    pub headings: i64,
    /// Of the day of payment or, if the map names none, of the dates that no field takes.
    pub days: Option<i64>,
}

/// The filer's own id for a payment.
#[derive(Debug, Clone)]
pub struct PaymentId {
    pub written: String,
    /// A short digest of it, without what a spreadsheet may change.
    pub key: i64,
}

/// What was paid of one amount.
#[derive(Clone)]
pub struct PaymentFact {
    /// `None` until it is recorded.
    pub row_id: Option<i64>,
    pub step: i64,
    pub state: PaymentState,
    /// This and the amount may be missing in a row that was held back.
    pub slot: Option<Slot>,
    pub amount: Option<Decimal>,
    pub currency: Option<String>,
    pub id: Option<PaymentId>,
    pub day: Option<Date>,
    pub marks: RowMarks,
    /// Those that were built from its row.
    pub files: Vec<Stored>,
}

impl PaymentFact {
    /// The step of a payment that comes after all that is recorded.
    pub const NEW: i64 = i64::MAX;

    pub fn is_in(&self, file: &Stored) -> bool {
        self.files.iter().any(|own| own.id == file.id)
    }

    /// Whether the two have the same id, if both have one.
    pub fn shares_id(&self, other: &Self) -> Option<bool> {
        Some(self.id.as_ref()?.key == other.id.as_ref()?.key)
    }

    /// `None` unless all of `payments` have amounts, and in one currency.
    pub fn total<'p>(payments: impl IntoIterator<Item = &'p Self>) -> Option<Money> {
        let amounts = payments.into_iter().map(|payment| Some((payment.amount?, &payment.currency)));
        Money::sum(amounts.collect::<Option<Vec<_>>>()?)
    }

    pub fn money(&self) -> Option<Money> {
        Some(Money { amount: self.amount?, currency: self.currency.clone() })
    }
}

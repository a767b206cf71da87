//! Payments in the ledger, and the files that have had them.

use std::io;

use kfm_runtime::Decimal;
use kfm_runtime::jiff::civil::Date;
use rusqlite::{Row, params};

use super::Session;
use super::files::Stored;
use super::session::{as_text, parsed, read_text};
use crate::cases::{CaseId, ClaimId, Kind, Money, Part, Slot};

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

    fn read(row: &Row<'_>) -> rusqlite::Result<Self> {
        let part =
            if row.get::<_, Option<bool>>("is_interest")? == Some(true) { Part::Interest } else { Part::Principal };
        let claim = read_text(row, "kind", Kind::from_word)?.zip(row.get("delkrav")?);
        let id = row.get::<_, Option<String>>("payment_id")?.zip(row.get("id_key")?);
        Ok(Self {
            row_id: row.get("id")?,
            step: row.get("step")?,
            state: read_text(row, "state", PaymentState::from_word)?.unwrap_or(PaymentState::Counted),
            slot: claim.map(|(kind, delkrav)| Slot { claim: ClaimId { kind, delkrav }, part }),
            amount: parsed(row, "amount")?,
            currency: row.get("currency")?,
            id: id.map(|(written, key)| PaymentId { written, key }),
            day: parsed(row, "day")?,
            marks: RowMarks { cells: row.get("cells")?, headings: row.get("headings")?, days: row.get("days")? },
            files: Vec::new(),
        })
    }
}

impl Session {
    pub(super) fn payments(&self, case: &CaseId) -> io::Result<Vec<PaymentFact>> {
        let sql = "SELECT * FROM payments WHERE reference = ? AND ombud = ? ORDER BY id";
        let mut payments = self.all(sql, [&case.reference, &case.ombud], PaymentFact::read)?;
        for payment in &mut payments {
            let sql = "SELECT files.* FROM payment_files JOIN files ON id = file WHERE payment = ? ORDER BY file";
            payment.files = self.all(sql, [payment.row_id], Stored::read)?;
        }
        Ok(payments)
    }

    /// The last payment that has this id under `ombud` and is not void, with the reference of its case.
    pub fn payment_with_id(&self, ombud: &str, id: &PaymentId) -> io::Result<Option<(PaymentFact, String)>> {
        let sql =
            "SELECT * FROM payments WHERE id_key = ? AND ombud = ? AND state != 'void' ORDER BY step DESC LIMIT 1";
        self.one(sql, params![id.key, ombud], |row| Ok((PaymentFact::read(row)?, row.get("reference")?)))
    }

    /// The files in which a ledger of schema 2 has seen the row with this digest, in order.
    pub fn files_with_old_row(&self, digest: &[u8]) -> io::Result<Vec<Stored>> {
        let sql = "SELECT files.* FROM fingerprints JOIN files ON id = file WHERE fingerprints.digest = ? ORDER BY id";
        self.all(sql, [digest], Stored::read)
    }

    /// Notes that `file` was built from `payment`, which may be recorded already.
    pub fn record_payment(&self, case: &CaseId, payment: &PaymentFact, file: i64) -> io::Result<()> {
        let id = match payment.row_id {
            Some(id) => id,
            None => {
                self.release_from_unknown_case(payment)?;
                self.insert_payment(case, payment, PaymentState::Counted, payment.step.min(file))?
            }
        };
        self.run("INSERT OR IGNORE INTO payment_files VALUES (?, ?)", [id, file]).map(drop)
    }

    /// Lets go of `payment` where it was held back under a reference that no application has, which is now mended.
    fn release_from_unknown_case(&self, payment: &PaymentFact) -> io::Result<()> {
        let Some(id) = &payment.id else { return Ok(()) };
        let sql = "DELETE FROM payments WHERE id_key = ? AND amount = ? AND state = 'held-back'
                   AND NOT EXISTS (SELECT 1 FROM cases WHERE reference = payments.reference AND ombud = payments.ombud)
                   RETURNING reference, ombud, step";
        let released: Vec<(String, String, i64)> =
            self.all(sql, params![id.key, as_text(payment.amount)], |row| row.try_into())?;
        let sql = "DELETE FROM omissions WHERE reference = ?1 AND ombud = ?2 AND step = ?3
                   AND NOT EXISTS (SELECT 1 FROM payments WHERE reference = ?1 AND ombud = ?2 AND step = ?3)";
        released.into_iter().try_for_each(|values| self.run(sql, values).map(drop))
    }

    /// Notes a payment whose row was held back, in place of any earlier note of that row.
    pub fn hold_payment(&self, case: &CaseId, payment: &PaymentFact, step: i64) -> io::Result<()> {
        let sql = "DELETE FROM payments
                   WHERE reference = ? AND ombud = ? AND state = 'held-back' AND step < ? AND cells = ?";
        self.run(sql, params![case.reference, case.ombud, step, payment.marks.cells])?;
        self.insert_payment(case, payment, PaymentState::HeldBack, step).map(drop)
    }

    fn insert_payment(&self, case: &CaseId, payment: &PaymentFact, state: PaymentState, step: i64) -> io::Result<i64> {
        let PaymentFact { slot, amount, currency, id, day, marks, .. } = payment;
        let values = params![
            case.ombud,
            case.reference,
            step,
            state.word(),
            slot.map(|slot| slot.claim.kind.word()),
            slot.map(|slot| slot.claim.delkrav),
            slot.map(|slot| slot.part == Part::Interest),
            as_text(*amount),
            currency,
            id.as_ref().map(|id| &id.written),
            id.as_ref().map(|id| &id.key),
            as_text(*day),
            marks.cells,
            marks.headings,
            marks.days,
        ];
        self.insert("INSERT INTO payments VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)", values)
    }

    pub(super) fn void_payment(&self, payment: &PaymentFact) -> io::Result<u64> {
        self.run("UPDATE payments SET state = 'void', withdrawn = NULL WHERE id = ?", [payment.row_id])
    }
}

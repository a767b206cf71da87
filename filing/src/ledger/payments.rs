//! Payments in the ledger, and the files that have had them.

use std::io;

use rusqlite::{Row, params};

use super::Session;
use super::session::{as_text, parsed, read_text};
use crate::book::{PaymentFact, PaymentId, PaymentState, RowMarks, Stored};
use crate::cases::{CaseId, ClaimId, Kind, Part, Slot};

impl PaymentFact {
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

//! All the facts about one case, as they were recorded. Nothing here is worked out.

use std::io;

use kfm_runtime::Message;
use kfm_runtime::jiff::civil::Date;
use rusqlite::{Row, params};

use super::Session;
use super::files::{Identity, Stored};
use super::payments::PaymentFact;
use super::session::{parsed, read_text};
use crate::cases::{APPLICATION_FORMAT, Case, CaseId, Claim, ClaimId, Kind, Part, Slot};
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

pub(super) fn claim_id(row: &Row<'_>) -> rusqlite::Result<Option<ClaimId>> {
    let kind = read_text(row, "kind", Kind::from_word)?;
    kind.map(|kind| Ok(ClaimId { kind, delkrav: row.get("delkrav")? })).transpose()
}

/// The columns that claims and reductions share.
fn amounts(row: &Row<'_>) -> rusqlite::Result<Claim> {
    Ok(Claim {
        amount: parsed(row, "amount")?,
        accrued: parsed(row, "accrued")?,
        accrued_to: parsed(row, "accrued_to")?,
        runs_from: parsed(row, "runs_from")?,
        ..Claim::empty(claim_id(row)?.ok_or(rusqlite::Error::InvalidColumnName("kind".into()))?)
    })
}

fn claim(row: &Row<'_>) -> rusqlite::Result<Claim> {
    let invoices = read_text(row, "invoices", |text| text.split(' ').map(|word| word.parse().ok()).collect())?;
    Ok(Claim {
        currency: row.get("currency")?,
        has_interest: row.get("has_interest")?,
        invoices: invoices.unwrap_or_default(),
        ..amounts(row)?
    })
}

fn change(row: &Row<'_>) -> rusqlite::Result<Change> {
    Ok(Change {
        file: Stored::read(row)?,
        to: amounts(row)?,
        is_refused: row.get("refused")?,
        rule: row.get("rule")?,
        reason: row.get("reason")?,
        is_reported: row.get("is_reported")?,
        is_void: row.get("is_void")?,
        is_superseded: false,
        has_old_rows: row.get("has_old_rows")?,
    })
}

impl Session {
    pub fn book(&self, id: &CaseId) -> io::Result<Book> {
        let sql = "SELECT files.*, cases.id AS case_id, svarande FROM cases JOIN files ON files.id = file
                   WHERE reference = ? AND ombud = ? AND format = ? ORDER BY files.id, cases.id";
        let found = self.all(sql, params![id.reference, id.ombud, id.format], |row| {
            Ok((Stored::read(row)?, row.get("case_id")?, row.get("svarande")?))
        })?;
        let mut book = Book::default();
        for (file, case_id, svarande) in found {
            book.filings.push(Filed { file: Some(file), case: Case { svarande, claims: self.claims(case_id)? } });
        }
        if id.format == APPLICATION_FORMAT {
            let sql = "SELECT files.*, reductions.*,
                           EXISTS (SELECT 1 FROM reports WHERE file = files.id AND pending = 0) AS is_reported,
                           EXISTS (SELECT 1 FROM fingerprints WHERE file = files.id) AS has_old_rows
                       FROM reductions JOIN files ON id = file
                       WHERE reference = ? AND ombud = ? ORDER BY id, reductions.rowid";
            book.changes = self.all(sql, [&id.reference, &id.ombud], change)?;
            book.payments = self.payments(id)?;
        }
        Ok(book.with_derived_states())
    }

    pub(super) fn claims(&self, case_id: i64) -> io::Result<Vec<Claim>> {
        self.all("SELECT * FROM claims WHERE case_id = ? ORDER BY rowid", [case_id], claim)
    }
}

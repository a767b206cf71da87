//! Reading the facts about one case, as they were recorded.

use std::io;

use rusqlite::{Row, params};

use super::Session;
use super::session::{parsed, read_text};
use crate::book::{Book, Change, Filed, Stored};
use crate::cases::{APPLICATION_FORMAT, Case, CaseId, Claim, ClaimId, Kind};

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

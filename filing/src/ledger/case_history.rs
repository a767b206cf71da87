//! The story of one case, as the library offers it.

use std::io;

use kfm_runtime::Decimal;
use kfm_runtime::jiff::civil::Date;
use rusqlite::params;

use super::Session;
use crate::book::{Book, Change, ClaimBalance, Entry, PaymentFact, PaymentState};
use crate::cases::{APPLICATION_FORMAT, CaseId, Claim, Kind, Part, REDUCTION_FORMAT};

/// What the ledger knows of one case.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CaseHistory {
    /// The id of the format that it is filed in.
    pub format: String,
    /// Its Ombudskod or, in a format that has none, the filer's intressentkod.
    pub ombud: String,
    /// Its Referensnummer or SkuldId.
    pub reference: String,
    /// The files that have filed it, rejected ones included.
    pub files: Vec<Entry>,
    /// The same files, each with the amounts that it has.
    pub filings: Vec<Filing>,
    /// What the files that stand have filed.
    pub applied: Vec<Balance>,
    /// Every payment, in the order that they were recorded.
    pub payments: Vec<Payment>,
    /// Every reduction, in order.
    pub reductions: Vec<Reduction>,
    /// The last day on which a build of each format left it out.
    pub left_out: Vec<(String, Date)>,
    /// What Kronofogden has: what remains after the reductions that are accepted or wait for a receipt, less those
    /// that SARA refused. It is empty for an A-mål, whose debt the ledger does not know.
    pub current: Vec<Balance>,
    /// What is owed after all payments, whether they have reached Kronofogden or not.
    pub owed: Vec<Balance>,
}

impl CaseHistory {
    /// What tells it from other cases.
    pub fn id(&self) -> CaseId {
        CaseId { format: self.format.clone(), ombud: self.ombud.clone(), reference: self.reference.clone() }
    }
}

/// One amount of a case, with its interest.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Balance {
    /// `kapital`, `forseningsersattning`, `ansokningsavgift`, `ombudsarvode`, `inkassokrav`, `paminnelse`,
    /// `amortering`, `ovriga-kostnader`, `avgifter` or, for what an A-mål withdraws, `aterkallat`.
    pub kind: &'static str,
    /// The number of the delkrav, for the capital of an application.
    pub delkrav: Option<u32>,
    /// The amount. In a reduction it is what remains, and `None` leaves it as it is.
    pub amount: Option<Decimal>,
    /// The currency of both amounts. A ledger from before 0.1.2 does not know that of a capital.
    pub currency: Option<String>,
    /// The accrued interest, likewise.
    pub accrued: Option<Decimal>,
    /// The last day of that interest.
    pub accrued_to: Option<Date>,
    /// The day from which further interest runs.
    pub runs_from: Option<Date>,
}

/// A case as one file has it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filing {
    /// The file.
    pub file: Entry,
    /// What it claims or withdraws.
    pub amounts: Vec<Balance>,
}

/// One change in a Nedsättning.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reduction {
    /// The file that it is in.
    pub file: Entry,
    /// What it leaves.
    pub to: Balance,
    /// SARA has refused it.
    pub is_refused: bool,
    /// SARA has reported on all of its file, and has not refused it.
    pub is_confirmed: bool,
    /// The id that [`crate::explain`] knows SARA's message by.
    pub rule: Option<String>,
    /// SARA's message, if it is one of those listed. No other is kept, since free text may tell of a person.
    pub reason: Option<String>,
}

/// What was paid of one amount. A payment towards several amounts is one of these for each.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Payment {
    /// Its id, if the column map names one.
    pub id: Option<String>,
    /// Its day, likewise.
    pub date: Option<Date>,
    /// What it is towards, as in [`Balance::kind`]. This and the amount may be unknown for a row that was held back.
    pub kind: Option<&'static str>,
    /// The number of the delkrav, for capital.
    pub delkrav: Option<u32>,
    /// It is towards the accrued interest of that claim.
    pub is_interest: bool,
    /// How much was paid.
    pub amount: Option<Decimal>,
    /// In which currency, if that is known.
    pub currency: Option<String>,
    /// What has become of it.
    pub status: PaymentStatus,
    /// The files that were built from it.
    pub files: Vec<Entry>,
}

/// What has become of a [`Payment`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PaymentStatus {
    /// A reduction that is accepted or waits for a receipt has it.
    Applied,
    /// It counts, but has not reached Kronofogden.
    NotApplied,
    /// Its row was held back. It does not count until it is fed again.
    HeldBack,
    /// Its file was withdrawn. It does not count until it is fed again.
    Withdrawn,
    /// Its application has been replaced by one with other claims. It does not count until it is fed again.
    Superseded,
    /// It has been taken back.
    Void,
}

impl std::fmt::Display for PaymentStatus {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Applied => "applied",
            Self::NotApplied => "not-applied",
            Self::HeldBack => "held-back",
            Self::Withdrawn => "withdrawn",
            Self::Superseded => "superseded",
            Self::Void => "void",
        })
    }
}

fn balance(claim: &Claim) -> Balance {
    let Claim { id, amount, accrued, accrued_to, runs_from, .. } = *claim;
    let delkrav = (id.delkrav > 0).then_some(id.delkrav);
    Balance { kind: id.kind.word(), delkrav, amount, currency: claim.currency.clone(), accrued, accrued_to, runs_from }
}

fn reduction(change: &Change, balances: &[ClaimBalance<'_>]) -> Reduction {
    let currency = balances.iter().find(|balance| balance.id == change.to.id).and_then(ClaimBalance::currency);
    Reduction {
        file: change.file.entry.clone(),
        to: Balance { currency, ..balance(&change.to) },
        is_refused: change.is_refused,
        is_confirmed: change.is_reported && change.stands(),
        rule: change.rule.clone(),
        reason: change.reason.clone(),
    }
}

/// `None` for a row that was set aside and has since been fed again, which tells of it in its place.
fn payment(fact: &PaymentFact, book: &Book, balances: &[ClaimBalance<'_>]) -> Option<Payment> {
    let is_it = |other: &PaymentFact| other.row_id == fact.row_id;
    let mut unapplied = balances.iter().flat_map(ClaimBalance::open_accounts).flat_map(|account| &account.unapplied);
    let status = match fact.state {
        state if state.is_set_aside() && !book.set_aside().into_iter().any(is_it) => return None,
        PaymentState::Counted if unapplied.any(|other| is_it(other)) => PaymentStatus::NotApplied,
        PaymentState::Counted => PaymentStatus::Applied,
        PaymentState::HeldBack => PaymentStatus::HeldBack,
        PaymentState::Withdrawn => PaymentStatus::Withdrawn,
        PaymentState::Superseded => PaymentStatus::Superseded,
        PaymentState::Void => PaymentStatus::Void,
    };
    Some(Payment {
        id: fact.id.as_ref().map(|id| id.written.clone()),
        date: fact.day,
        kind: fact.slot.map(|slot| slot.claim.kind.word()),
        delkrav: fact.slot.map(|slot| slot.claim.delkrav).filter(|delkrav| *delkrav > 0),
        is_interest: fact.slot.is_some_and(|slot| slot.part == Part::Interest),
        amount: fact.amount,
        currency: fact.currency.clone(),
        status,
        files: fact.files.iter().map(|file| file.entry.clone()).collect(),
    })
}

/// What remains, as `view` has it. Two applications are two cases to Kronofogden, but a debt that is notified again is one.
fn remaining(id: &CaseId, book: &Book, view: fn(&ClaimBalance<'_>) -> Claim) -> Vec<Balance> {
    let mut cases = book.cases(view);
    if id.format != APPLICATION_FORMAT {
        cases = cases.pop().into_iter().collect();
    }
    cases.iter().flat_map(|case| &case.claims).filter(|claim| claim.id.kind != Kind::Aterkallat).map(balance).collect()
}

impl Session {
    pub(super) fn case_histories(&self, reference: &str) -> io::Result<Vec<CaseHistory>> {
        let sql = "SELECT format, ombud FROM (
                       SELECT format, ombud FROM cases JOIN files ON files.id = file WHERE reference = ?1
                       UNION SELECT ?2, ombud FROM reductions WHERE reference = ?1
                       UNION SELECT ?2, ombud FROM payments WHERE reference = ?1
                       UNION SELECT iif(format = ?3, ?2, format), coalesce(ombud, '') FROM omissions WHERE reference = ?1)
                   ORDER BY format != ?2, format, ombud = '', ombud";
        let ids = self.all(sql, params![reference, APPLICATION_FORMAT, REDUCTION_FORMAT], |row| {
            Ok(CaseId { format: row.get(0)?, ombud: row.get(1)?, reference: reference.into() })
        })?;
        ids.into_iter().map(|id| self.case_history(id)).collect()
    }

    fn case_history(&self, id: CaseId) -> io::Result<CaseHistory> {
        let book = self.book(&id)?;
        let balances = book.last_balance();
        let filings = book.filings.iter().filter_map(|filed| {
            Some(Filing { file: filed.file.clone()?.entry, amounts: filed.case.claims.iter().map(balance).collect() })
        });
        let filings: Vec<Filing> = filings.collect();
        let omissions =
            self.omissions_of(&id.reference)?.into_iter().filter(|omission| omission.case().as_ref() == Some(&id));
        Ok(CaseHistory {
            files: filings.iter().map(|filing| filing.file.clone()).collect(),
            filings,
            applied: book.standing().flat_map(|filed| &filed.case.claims).map(balance).collect(),
            payments: book.payments.iter().filter_map(|fact| payment(fact, &book, &balances)).collect(),
            reductions: book.changes.iter().map(|change| reduction(change, &balances)).collect(),
            left_out: omissions.map(|omission| (omission.format, omission.day)).collect(),
            current: remaining(&id, &book, |balance| balance.registered()),
            owed: remaining(&id, &book, |balance| balance.owed()),
            format: id.format,
            ombud: id.ombud,
            reference: id.reference,
        })
    }
}

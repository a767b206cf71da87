//! One case through its files.

use std::io;

use kfm_runtime::Decimal;
use kfm_runtime::jiff::civil::Date;

use super::claims::claim;
use super::files::Stored;
use super::{Entry, EntryState, Session};
use crate::cases::{CaseKey, Claim, KAPITAL};

/// What the ledger knows of one case.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CaseHistory {
    /// Its Ombudskod.
    pub ombud: String,
    /// Its Referensnummer.
    pub reference: String,
    /// The files of applications that have it, rejected ones included.
    pub files: Vec<Entry>,
    /// What was applied for in the files that stand.
    pub applied: Vec<Balance>,
    /// Every reduction, in order.
    pub reductions: Vec<Reduction>,
    /// What remains after those that are accepted or wait for a receipt, less those that SARA refused.
    pub current: Vec<Balance>,
}

/// One amount of a case, with its interest.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Balance {
    /// `kapital`, `forseningsersattning`, `ansokningsavgift`, `ombudsarvode`, `inkassokrav`, `paminnelse` or `amortering`.
    pub kind: &'static str,
    /// The number of the delkrav, for capital.
    pub delkrav: Option<u32>,
    /// The amount. In a reduction it is what remains, and `None` leaves it as it is.
    pub amount: Option<Decimal>,
    /// The accrued interest, likewise.
    pub accrued: Option<Decimal>,
    /// The last day of that interest.
    pub accrued_to: Option<Date>,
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
}

fn balance(claim: &Claim) -> Balance {
    let Claim { kind, delkrav, amount, accrued, accrued_to, .. } = *claim;
    Balance { kind: kind.name, delkrav: (kind.group == KAPITAL).then_some(delkrav), amount, accrued, accrued_to }
}

impl Session {
    pub(super) fn case_histories(&self, reference: &str) -> io::Result<Vec<CaseHistory>> {
        let sql =
            "SELECT ombud FROM cases WHERE reference = ?1 UNION SELECT ombud FROM reductions WHERE reference = ?1";
        let ombud: Vec<String> = self.all(sql, [reference], |row| row.get(0))?;
        ombud.into_iter().map(|ombud| self.case_history((ombud, reference.into()))).collect()
    }

    fn case_history(&self, key: CaseKey) -> io::Result<CaseHistory> {
        let sql = "SELECT files.* FROM cases JOIN files ON files.id = file \
                   WHERE ombud = ? AND reference = ? ORDER BY files.id";
        let files = self.all(sql, [&key.0, &key.1], |row| Ok(Stored::read(row)?.entry))?;
        let mut claims: Vec<Claim> = self.cases(&key)?.into_iter().flat_map(|case| case.claims).collect();
        let (applied, mut reductions) = (claims.iter().map(balance).collect(), Vec::new());
        let sql = "SELECT *, 0 AS has_interest FROM reductions JOIN files ON id = file \
                   WHERE ombud = ? AND reference = ? ORDER BY date, number, id";
        for (file, change, is_refused) in self.all(sql, [&key.0, &key.1], |row| {
            Ok((Stored::read(row)?.entry, claim(row)?, row.get::<_, bool>("refused")?))
        })? {
            if !is_refused && matches!(file.state, EntryState::Accepted | EntryState::Waiting) {
                claims.iter_mut().filter(|claim| claim.is_for(&change)).for_each(|claim| claim.apply(&change));
            }
            reductions.push(Reduction { file, to: balance(&change), is_refused });
        }
        Ok(CaseHistory {
            ombud: key.0,
            reference: key.1,
            files,
            applied,
            reductions,
            current: claims.iter().map(balance).collect(),
        })
    }
}

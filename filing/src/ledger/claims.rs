//! The cases in the ledger: GUIDs, claims and reductions.

use std::io;

use crate::digest;
use crate::watch::Judged;
use kfm_codec::tree::NodeId;
use kfm_runtime::jiff::civil::Date;
use kfm_runtime::manifest::Role;
use kfm_runtime::{Format, Value};
use rusqlite::{Row, params};

use super::session::parsed;
use super::{Identity, Session};
use crate::cases::{self, APPLICATION_FORMAT, Case, CaseKey, Claim, KINDS, REDUCTION_FORMAT};

/// A file that holds its löpnummer, and is not that of a filer and a number that are given.
const STANDS: &str = "state IN ('waiting', 'accepted') AND NOT (filer IS ? AND number IS ?)";

pub(super) fn claim(row: &Row<'_>) -> rusqlite::Result<Claim> {
    let name: String = row.get("kind")?;
    Ok(Claim {
        kind: KINDS.iter().find(|kind| kind.name == name).ok_or(rusqlite::Error::InvalidColumnName(name))?,
        delkrav: row.get("delkrav")?,
        amount: parsed(row, "amount")?,
        has_interest: row.get("has_interest")?,
        accrued: parsed(row, "accrued")?,
        accrued_to: parsed(row, "accrued_to")?,
        runs_from: parsed(row, "runs_from")?,
    })
}

fn texts(claim: &Claim) -> [Option<String>; 4] {
    let [amount, accrued] = [claim.amount, claim.accrued].map(|amount| amount.map(|amount| amount.to_string()));
    let [to, from] = [claim.accrued_to, claim.runs_from].map(|date| date.map(|date| date.to_string()));
    [amount, accrued, to, from]
}

/// The digest of each debt with the key of its handling or, if the spec names no debts, of the handling.
fn fingerprints(judged: &Judged<'_, '_>) -> Vec<Vec<u8>> {
    let (checker, key) = (&judged.checker, judged.key().join("\0"));
    let is_debt = |node: &NodeId| checker.manifest.has_role(checker.draft.tree[*node].field, Role::Debt);
    let debts = checker.draft.tree.bottom_up(judged.node).into_iter().filter(is_debt);
    let each: Vec<Vec<u8>> = debts.map(|node| digest::of_value(&key, &checker.json().element(node))).collect();
    if each.is_empty() { vec![digest::of_value(&key, &judged.value())] } else { each }
}

impl Session {
    pub(super) fn record_handling(&self, format: &Format, file: i64, judged: &Judged<'_, '_>) -> io::Result<()> {
        if format.id() == APPLICATION_FORMAT {
            let handling = judged.value();
            let Some(((ombud, reference), case)) = cases::application(&handling) else { return Ok(()) };
            let id = self.insert(
                "INSERT INTO cases VALUES (NULL, ?, ?, ?, ?)",
                params![file, ombud, reference, case.svarande],
            )?;
            cases::guids(&handling)
                .try_for_each(|(guid, _)| self.run("INSERT INTO guids VALUES (?, ?)", params![id, guid]).map(drop))?;
            for claim in &case.claims {
                let [amount, accrued, to, from] = texts(claim);
                let values = params![id, claim.kind.name, claim.delkrav, amount, claim.has_interest, accrued, to, from];
                self.run("INSERT INTO claims VALUES (?, ?, ?, ?, ?, ?, ?, ?)", values)?;
            }
        } else if format.id() == REDUCTION_FORMAT {
            let Some(((ombud, reference), changes)) = cases::reduction(&judged.value()) else { return Ok(()) };
            for change in &changes {
                let [amount, accrued, to, from] = texts(change);
                let values =
                    params![file, ombud, reference, change.kind.name, change.delkrav, amount, accrued, to, from];
                self.run("INSERT INTO reductions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, 0)", values)?;
            }
        } else {
            for fingerprint in fingerprints(judged) {
                self.run("INSERT INTO fingerprints VALUES (?, ?)", params![file, fingerprint])?;
            }
        }
        Ok(())
    }

    /// The löpnummer and state of a file other than `own` that stands and has this case or, if it is no application, one of its debts.
    pub fn earlier_file(
        &self,
        format: &Format,
        judged: &Judged<'_, '_>,
        handling: &Value,
        own: Option<&Identity>,
    ) -> io::Result<Option<(i64, String)>> {
        if format.id() != APPLICATION_FORMAT {
            return fingerprints(judged).iter().find_map(|one| self.file_with(one, own).transpose()).transpose();
        }
        let Some(((ombud, reference), _)) = cases::application(handling) else { return Ok(None) };
        let sql = format!(
            "SELECT number, state FROM cases JOIN files ON files.id = file \
             WHERE ombud = ? AND reference = ? AND {STANDS}"
        );
        self.one(&sql, params![ombud, reference, own.map(|own| &own.filer), own.map(|own| own.number)], |row| {
            row.try_into()
        })
    }

    pub fn file_with(&self, fingerprint: &[u8], own: Option<&Identity>) -> io::Result<Option<(i64, String)>> {
        let sql = format!(
            "SELECT number, state FROM fingerprints JOIN files ON id = file WHERE fingerprints.digest = ? AND {STANDS}"
        );
        self.one(&sql, params![fingerprint, own.map(|own| &own.filer), own.map(|own| own.number)], |row| row.try_into())
    }

    /// Notes the digest of a row of payments under the file that was recorded last.
    pub fn record_payment(&self, fingerprint: &[u8]) -> io::Result<()> {
        self.run("INSERT INTO fingerprints SELECT max(id), ? FROM files", [fingerprint]).map(drop)
    }

    /// The löpnummer of a file other than `own` that stands and has `guid`.
    pub fn user_of_guid(&self, guid: &str, own: Option<&Identity>) -> io::Result<Option<i64>> {
        let sql = "SELECT number FROM guids JOIN cases ON cases.id = case_id JOIN files ON files.id = file
                   WHERE guid = ? AND state IN ('waiting', 'accepted') AND NOT (filer IS ? AND number IS ?)";
        self.one(sql, params![guid, own.map(|own| &own.filer), own.map(|own| own.number)], |row| row.get(0))
    }

    /// The cases with this key in the files that stand, as they were applied for.
    pub fn cases(&self, (ombud, reference): &CaseKey) -> io::Result<Vec<Case>> {
        let sql = "SELECT cases.id, svarande FROM cases JOIN files ON files.id = file
                   WHERE ombud = ? AND reference = ? AND state IN ('waiting', 'accepted')";
        let found: Vec<(i64, u32)> = self.all(sql, [ombud, reference], |row| row.try_into())?;
        let case = |(id, svarande)| {
            Ok(Case { svarande, claims: self.all("SELECT * FROM claims WHERE case_id = ?", [id], claim)? })
        };
        found.into_iter().map(case).collect()
    }

    /// The changes to a case in accepted files before `own`, in order, less those that SARA refused.
    pub fn reductions(
        &self,
        (ombud, reference): &CaseKey,
        own: Option<&Identity>,
        with_waiting: bool,
    ) -> io::Result<Vec<Claim>> {
        let sql = "SELECT reductions.*, 0 AS has_interest FROM reductions JOIN files ON files.id = file
                   WHERE ombud = ? AND reference = ? AND (state = 'accepted' OR (? AND state = 'waiting')) \
                   AND NOT refused AND NOT (filer IS ? AND number >= ?)
                   ORDER BY date, number";
        self.all(
            sql,
            params![ombud, reference, with_waiting, own.map(|own| &own.filer), own.map_or(0, |own| own.number)],
            claim,
        )
    }

    pub(super) fn prune(&self, before: Date) -> io::Result<u64> {
        let idle = |table: &str| {
            format!(
                "DELETE FROM {table} WHERE file IN (SELECT id FROM files WHERE date < ?1) AND NOT EXISTS (
                     SELECT 1 FROM reductions AS later JOIN files ON files.id = later.file
                     WHERE later.ombud = {table}.ombud AND later.reference = {table}.reference AND date >= ?1)"
            )
        };
        // A case that was rejected and resent has two rows.
        let count = || {
            self.one("SELECT count(*) FROM (SELECT DISTINCT ombud, reference FROM cases)", [], |row| {
                row.get::<_, i64>(0)
            })
        };
        self.run("DELETE FROM fingerprints WHERE file IN (SELECT id FROM files WHERE date < ?)", [before.to_string()])?;
        let known = count()?;
        ["reductions", "cases"]
            .into_iter()
            .try_for_each(|table| self.run(&idle(table), [before.to_string()]).map(drop))?;
        Ok(known.unwrap_or(0).abs_diff(count()?.unwrap_or(0)))
    }
}

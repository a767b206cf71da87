//! Recording what SARA reports on a file of reductions.

use std::io;

use kfm_diagnostics::wording::folded;
use rusqlite::params;

use super::Session;
use super::session::as_text;
use crate::book::{EntryState, Identity, Stored};
use crate::cases::{Group, Kind, REDUCTION_FORMAT};
use crate::digest;
use crate::facts::{SARA, Scope};
use crate::{SaraFile, SaraRefusal, SaraReport};

/// A digest that does not depend on the report's encoding or layout.
fn digest_of(reported: &SaraFile) -> Vec<u8> {
    let SaraFile { date, total, accepted, refused, pending, refusals, .. } = reported;
    let counts = format!("{date:?} {total:?} {accepted:?} {refused:?} {pending:?}");
    let lines =
        refusals.iter().map(|one| format!("{} {} {} {:?}", folded(&one.kind), one.ombud, one.reference, one.delkrav));
    digest::of_parts([counts].into_iter().chain(lines))
}

/// A count that the report leaves out, from the others.
fn rest_of(reported: &SaraFile, other: Option<u64>) -> Option<u64> {
    Some(reported.total?.saturating_sub(reported.accepted?.saturating_add(other?)))
}

/// The words of a known message. Free text may tell of a person, so only a value of one word is kept with them.
fn reason(refusal: &SaraRefusal) -> Option<String> {
    let text = &SARA.messages.get(refusal.rule.as_ref()?)?.text;
    let Some((fixed, _)) = text.split_once('<') else { return Some(text.clone()) };
    let words: Vec<&str> = refusal.text.split_whitespace().collect();
    Some(match words.get(fixed.split_whitespace().count()..) {
        Some([value]) if value.chars().all(char::is_alphabetic) => format!("{fixed}{value}"),
        _ => fixed.trim_end_matches([',', ' ']).into(),
    })
}

/// The kinds of amount that `refusal` is for. What is wrong with the case stops all the costs in their one record.
fn refused_kinds(refusal: &SaraRefusal) -> impl Iterator<Item = Kind> {
    let named = SARA.labels.kinds.iter().zip(Group::ALL).find(|(label, _)| folded(label) == folded(&refusal.kind));
    let scope = refusal.rule.as_ref().and_then(|rule| SARA.messages.get(rule)?.scope);
    let group = named.map(|(_, group)| group);
    let stops_all_costs = matches!(scope, Some(Scope::Case | Scope::CaseForGood))
        && matches!(group, Some(Group::Inkasso | Group::Process));
    Kind::ALL
        .iter()
        .copied()
        .filter(move |kind| group.is_none() || group == kind.group() || (stops_all_costs && kind.is_cost()))
}

impl Session {
    /// The file that `reported` is about, or one for each filer if it names none. A flagged file and the one made in
    /// its place share a löpnummer, and SARA has seen at most one of them.
    fn reported_files(&self, reported: &SaraFile) -> io::Result<Vec<Stored>> {
        let sql = "SELECT * FROM files WHERE format = ? AND coalesce(?, filer) = filer AND number = ? AND state != 'rejected'";
        let filer = reported.filer.as_deref().map(Identity::filer);
        let number = i64::try_from(reported.number).unwrap_or(-1);
        let mut files = self.all(sql, params![REDUCTION_FORMAT, filer, number], Stored::read)?;
        // SARA may count a record of costs as two reductions, but no more.
        files.retain(|file| reported.total.is_none_or(|total| total <= 2 * file.entry.handlingar));
        files.sort_by_key(|file| {
            (file.entry.filer.clone(), file.entry.state != EntryState::Accepted, !file.is_live(), -file.id)
        });
        files.dedup_by(|later, first| later.entry.filer == first.entry.filer);
        Ok(files)
    }

    /// Adds `change` to the refusal count of each reduction in `file` that `refusal` names, and says if there was any.
    fn mark(&self, file: &Stored, refusal: &SaraRefusal, change: i64) -> io::Result<bool> {
        let sql = "UPDATE reductions SET refused = max(refused + ?1, 0),
                   rule = iif(?1 > 0, coalesce(?2, rule), iif(refused + ?1 > 0, rule, NULL)),
                   reason = iif(?1 > 0, coalesce(?3, reason), iif(refused + ?1 > 0, reason, NULL))
                   WHERE reference = ?4 AND ombud = ?5 AND file = ?6 AND kind = ?7 AND coalesce(?8, delkrav) = delkrav";
        let SaraRefusal { rule, reference, ombud, .. } = refusal;
        let mut changed = 0;
        for kind in refused_kinds(refusal) {
            let delkrav = refusal.delkrav.filter(|_| kind == Kind::Kapital).map(|number| number as i64);
            changed +=
                self.run(sql, params![change, rule, reason(refusal), reference, ombud, file.id, kind.word(), delkrav])?;
        }
        Ok(changed > 0)
    }

    /// As [`Self::mark`] for all the refusals of `reported`. Gives how many are of reductions in `file`.
    fn mark_all(&self, file: &Stored, reported: &SaraFile, change: i64) -> io::Result<u64> {
        reported.refusals.iter().map(|refusal| self.mark(file, refusal, change).map(u64::from)).sum()
    }

    /// Gives how many refusals it knew.
    pub(super) fn record_report(&self, report: &SaraReport) -> io::Result<u64> {
        let mut known = 0;
        for reported in &report.files {
            let files = self.reported_files(reported)?;
            for file in &files {
                known += self.record_for_file(file, reported, files.len() == 1)?;
            }
        }
        Ok(known)
    }

    /// Unless `file` is the only one that the report can be about, a refusal must match one of its reductions.
    fn record_for_file(&self, file: &Stored, reported: &SaraFile, is_only_match: bool) -> io::Result<u64> {
        let digest = digest_of(reported);
        let is_new =
            self.number("SELECT count(*) FROM reports WHERE file = ? AND digest = ?", params![file.id, digest])? == 0;
        let found = self.mark_all(file, reported, is_new.into())?;
        if !is_new || (found == 0 && !is_only_match) {
            return Ok(found);
        }
        // A later report on the same file may count the refusals of an earlier one without listing them.
        let found_before = self.number("SELECT coalesce(sum(found), 0) FROM reports WHERE file = ?", [file.id])?;
        let refused = reported.refused.or(rest_of(reported, reported.pending)).unwrap_or(0);
        let unlisted = refused.saturating_sub(found + found_before.unsigned_abs());
        let unexplained = unlisted.max(reported.refusals.len() as u64 - found);
        let pending = reported.pending.or(rest_of(reported, reported.refused)).unwrap_or(0);
        let counts = [pending, found, unexplained].map(|count| i64::try_from(count).unwrap_or(i64::MAX));
        let values = params![file.id, digest, as_text(reported.date), counts[0], counts[1], counts[2]];
        self.run("INSERT INTO reports VALUES (?, ?, ?, ?, ?, ?)", values)?;
        self.confirm(file.id)?;
        Ok(found)
    }

    /// Gives how many refusals it knew.
    pub(super) fn undo_report(&self, report: &SaraReport) -> io::Result<u64> {
        let mut known = 0;
        for reported in &report.files {
            for file in self.reported_files(reported)? {
                // Earlier versions of the ledger kept no reports, only their refusals.
                let may_be_old =
                    file.is_old && self.number("SELECT count(*) FROM reports WHERE file = ?", [file.id])? == 0;
                let sql = "DELETE FROM reports WHERE file = ? AND digest = ?";
                if self.run(sql, params![file.id, digest_of(reported)])? > 0 || may_be_old {
                    known += self.mark_all(&file, reported, -1)?;
                }
            }
        }
        Ok(known)
    }

    /// Whether SARA has had the file. Earlier versions of the ledger kept only its refusals.
    pub(super) fn is_reported(&self, file: i64) -> io::Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM reports WHERE file = ?1)
                   OR EXISTS (SELECT 1 FROM reductions WHERE file = ?1 AND refused)";
        Ok(self.number(sql, [file])? != 0)
    }
}

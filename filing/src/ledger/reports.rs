//! Recording what SARA reports on a file of reductions.

use std::io;

use kfm_wire::wording::folded;
use rusqlite::params;

use super::files::{Identity, Stored};
use super::session::as_text;
use super::{EntryState, Session};
use crate::cases::{Group, Kind, REDUCTION_FORMAT};
use crate::digest;
use crate::facts::{SARA, Scope};
use crate::{SaraFile, SaraRefusal, SaraReport};

/// The same for a report on one file however it has been saved.
fn digest_of(reported: &SaraFile) -> Vec<u8> {
    let SaraFile { date, total, accepted, refused, pending, refusals, .. } = reported;
    digest::of_parts([format!("{date:?} {total:?} {accepted:?} {refused:?} {pending:?} {}", refusals.len())])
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
        files.sort_by_key(|file| {
            (file.entry.filer.clone(), file.entry.state != EntryState::Accepted, !file.is_live(), -file.id)
        });
        files.dedup_by(|later, first| later.entry.filer == first.entry.filer);
        Ok(files)
    }

    /// Marks the reductions of `file` that `refusal` names, and says whether there is any.
    fn mark(&self, file: &Stored, refusal: &SaraRefusal, is_refused: bool) -> io::Result<bool> {
        let sql = "UPDATE reductions SET refused = ?, rule = ?, reason = ?
                   WHERE reference = ? AND ombud = ? AND file = ? AND kind = ? AND coalesce(?, delkrav) = delkrav";
        let rule = refusal.rule.as_ref().filter(|_| is_refused);
        let reason = reason(refusal).filter(|_| is_refused);
        let mut changed = 0;
        for kind in refused_kinds(refusal) {
            let delkrav = refusal.delkrav.filter(|_| kind == Kind::Kapital).map(|number| number as i64);
            let SaraRefusal { reference, ombud, .. } = refusal;
            changed +=
                self.run(sql, params![is_refused, rule, reason, reference, ombud, file.id, kind.word(), delkrav])?;
        }
        Ok(changed > 0)
    }

    /// How many of the refusals of `reported` are of reductions in `files`.
    fn mark_all(&self, files: &[Stored], reported: &SaraFile, is_refused: bool) -> io::Result<u64> {
        let mut found = 0;
        for refusal in &reported.refusals {
            let marked =
                files.iter().map(|file| self.mark(file, refusal, is_refused)).collect::<io::Result<Vec<_>>>()?;
            found += u64::from(marked.contains(&true));
        }
        Ok(found)
    }

    /// Gives how many refusals it knew.
    pub(super) fn record_report(&self, report: &SaraReport) -> io::Result<u64> {
        let mut known = 0;
        for reported in &report.files {
            let files = self.reported_files(reported)?;
            let found = self.mark_all(&files, reported, true)?;
            known += found;
            let [file] = &files[..] else { continue };
            // A later report on the same file may count the refusals of an earlier one without listing them.
            let found_before = self.number("SELECT coalesce(sum(found), 0) FROM reports WHERE file = ?", [file.id])?;
            let refused = reported.refused.or(rest_of(reported, reported.pending)).unwrap_or(0);
            let unlisted = refused.saturating_sub(found + found_before.unsigned_abs());
            let unexplained = unlisted.max(reported.refusals.len() as u64 - found);
            let pending = reported.pending.or(rest_of(reported, reported.refused)).unwrap_or(0);
            let [pending, found, unexplained] =
                [pending, found, unexplained].map(|count| i64::try_from(count).unwrap_or(i64::MAX));
            let values = params![file.id, digest_of(reported), as_text(reported.date), pending, found, unexplained];
            self.run("INSERT OR IGNORE INTO reports VALUES (?, ?, ?, ?, ?, ?)", values)?;
            self.confirm(file.id)?;
        }
        Ok(known)
    }

    /// Gives how many refusals it knew.
    pub(super) fn undo_report(&self, report: &SaraReport) -> io::Result<u64> {
        let mut known = 0;
        for reported in &report.files {
            let files = self.reported_files(reported)?;
            known += self.mark_all(&files, reported, false)?;
            for file in &files {
                self.run("DELETE FROM reports WHERE file = ? AND digest = ?", params![file.id, digest_of(reported)])?;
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

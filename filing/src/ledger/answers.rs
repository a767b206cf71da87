//! Recording what Kronofogden sends back.

use std::io;

use kfm_runtime::{Error, Format};
use kfm_wire::wording::folded;
use rusqlite::params;

use super::files::Stored;
use super::{Entry, EntryState, Identity, Recorded, Session};
use crate::cases::{KAPITAL, KINDS, REDUCTION_FORMAT};
use crate::digest;
use crate::facts::SARA;
use crate::small_text::refusal;
use crate::{DueDate, NextStep, Receipt, Resend, SaraReport};

/// The same for a receipt however it has been saved.
fn digest_of(receipt: &Receipt, own: &Identity) -> Vec<u8> {
    let times = [receipt.received, receipt.processed].map(|time| time.map(|time| time.to_string()).unwrap_or_default());
    let head = [
        receipt.transaction_id.clone().unwrap_or_default(),
        own.filer.clone(),
        own.number.to_string(),
        folded(&receipt.status_text),
    ];
    digest::of_text(
        &head
            .into_iter()
            .chain(times)
            .chain(receipt.errors.iter().map(|error| error.code.clone()))
            .collect::<Vec<_>>()
            .join("\0"),
    )
}

fn identity_of(receipt: &Receipt, format: Option<&Format>) -> Option<Identity> {
    let format = format.or(receipt.format()).map_or("", Format::id);
    Some(Identity::new(format, receipt.filer.as_ref()?, receipt.number.as_ref()?.parse().ok()?))
}

/// In how many of date and count `receipt` differs from `file`.
fn differences(receipt: &Receipt, file: &Stored) -> usize {
    let date = receipt.file_time.map(|time| time.civil.date());
    let has_other_date = date.is_some_and(|date| date != file.entry.date && !file.time.starts_with(&date.to_string()));
    // A file that could not be read has no handlingar to count.
    let has_other_count =
        receipt.handlingar.is_some_and(|count| count != file.entry.handlingar && (count > 0 || receipt.is_accepted()));
    usize::from(has_other_date) + usize::from(has_other_count)
}

impl Session {
    /// The file that `receipt` has been recorded for.
    pub(super) fn file_of_receipt(&self, receipt: &Receipt, format: Option<&Format>) -> io::Result<Option<Stored>> {
        let Some(own) = identity_of(receipt, format) else { return Ok(None) };
        let sql =
            "SELECT files.* FROM receipts JOIN files ON id = file WHERE receipts.digest = ?1 AND ?2 IN ('', format)";
        self.one(sql, params![digest_of(receipt, &own), own.format], Stored::read)
    }

    /// `sent` is the format and the digest of the file that the receipt is said to be for.
    pub(super) fn record_receipt(&self, receipt: &Receipt, sent: Option<(&Format, &[u8])>) -> Result<Recorded, Error> {
        let (format, sent) = sent.unzip();
        if receipt.is_simulated() {
            return Err(refusal(
                "input",
                "the receipt is simulated, so the ledger refuses it",
                "Record only receipts from Kronofogden.",
            ));
        }
        let Some(own) = identity_of(receipt, format) else { return Ok(Recorded::Unmatched) };
        if let Some(file) = self.file_of_receipt(receipt, format)? {
            return Ok(Recorded::Repeated(file.entry));
        }
        let (step, Some(file)) = (receipt.next_step(), self.answered(receipt, &own, sent)?) else {
            return Ok(Recorded::Unmatched);
        };
        let state = match step {
            NextStep::Done => EntryState::Accepted,
            NextStep::Resend(resend) => self.note_rejection(&file, resend).map(|()| EntryState::Rejected)?,
            NextStep::Ask => return Ok(Recorded::Unmatched),
        };
        self.run(
            "UPDATE files SET state = ?, staged = NULL, destination = NULL WHERE id = ?",
            params![state.to_string(), file.id],
        )?;
        self.run("INSERT OR REPLACE INTO receipts VALUES (?, ?)", params![digest_of(receipt, &own), file.id])?;
        Ok(Recorded::Changed(Entry { state, is_unsettled: false, ..file.entry }))
    }

    /// The file that `receipt` answers. A flagged file and the one made in its place share a löpnummer.
    fn answered(&self, receipt: &Receipt, own: &Identity, sent: Option<&[u8]>) -> Result<Option<Stored>, Error> {
        let sql = "SELECT * FROM files WHERE ? IN ('', format) AND filer = ? AND number = ? ORDER BY id";
        let mut files = self.all(sql, params![own.format, own.filer, own.number], Stored::read)?;
        let is_sent = |file: &Stored| Some(file.digest.as_slice()) == sent;
        if files.iter().any(is_sent) {
            files.retain(is_sent);
        }
        files.retain(|file| {
            file.is_unanswered()
                && crate::formats::find(&file.entry.format).is_none_or(|format| receipt.has_shape_of(format))
        });
        // Naming the file outweighs one difference, but not two.
        files.retain(|file| differences(receipt, file) <= usize::from(is_sent(file)));
        if files.iter().any(|file| file.entry.format != files[0].entry.format) {
            return Err(refusal(
                "input",
                "the receipt could answer files of several formats",
                "Name the sent file with --file.",
            ));
        }
        // The flagged one came after a rejection, so its löpnummer is what it is rejected for.
        let is_out_of_step = matches!(receipt.next_step(), NextStep::Resend(resend) if !resend.is_same_number);
        Ok(if is_out_of_step { files.into_iter().next() } else { files.pop() })
    }

    fn note_rejection(&self, file: &Stored, resend: Resend) -> io::Result<()> {
        let (rule, date) = match resend.date {
            DueDate::Same => (Some("same"), None),
            DueDate::Exactly(date) => (Some("exactly"), Some(date.to_string())),
            DueDate::NotBefore(date) => (Some("not-before"), Some(date.to_string())),
            DueDate::Any => (None, None),
        };
        let Entry { format, filer, number, state, .. } = &file.entry;
        let due = resend.number.and_then(|due| i64::try_from(due).ok()).unwrap_or(*number as i64);
        self.run(
            "UPDATE files SET due_number = ?, due_rule = ?, due_date = ? WHERE id = ?",
            params![due, rule, date, file.id],
        )?;
        // The files after one that was flagged have been flagged with it, or were made in its place.
        if *state == EntryState::Waiting {
            let sql = "UPDATE files SET state = 'resend', flagged_by = ? \
                       WHERE format = ? AND filer = ? AND number > ? AND state = 'waiting'";
            self.run(sql, params![file.id, format, filer, *number as i64])?;
        }
        Ok(())
    }

    pub(super) fn record_report(&self, report: &SaraReport, is_refused: bool) -> io::Result<u64> {
        let sql = "UPDATE reductions SET refused = ? \
                   WHERE ombud = ? AND reference = ? AND kind = ? AND coalesce(?, delkrav) = delkrav
                   AND file IN (SELECT id FROM files \
                   WHERE format = ? AND coalesce(?, filer) = filer AND number = ? AND state != 'rejected')";
        let mut known = 0;
        for (file, refusal) in
            report.files.iter().flat_map(|file| file.refusals.iter().map(move |refusal| (file, refusal)))
        {
            let group = SARA.labels.kinds.iter().position(|kind| folded(kind) == folded(&refusal.kind));
            let (filer, mut changed) = (file.filer.as_ref().map(|filer| filer.to_uppercase()), 0);
            for kind in KINDS.iter().filter(|kind| group.is_none_or(|group| group == kind.group)) {
                let delkrav = refusal.delkrav.filter(|_| kind.group == KAPITAL).map(|number| number as i64);
                changed += self.run(
                    sql,
                    params![
                        is_refused,
                        refusal.ombud,
                        refusal.reference,
                        kind.name,
                        delkrav,
                        REDUCTION_FORMAT,
                        filer,
                        file.number as i64
                    ],
                )?;
            }
            known += u64::from(changed > 0);
        }
        Ok(known)
    }
}

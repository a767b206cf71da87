//! Recording receipts.

use std::collections::BTreeSet;
use std::io;

use kfm_diagnostics::wording::folded;
use kfm_runtime::{Error, Format};
use rusqlite::params;

use super::{Recorded, Session};
use crate::book::{Entry, EntryState, Identity, Stored};
use crate::digest;
use crate::facts::CATALOGUE;
use crate::messages::ledger as messages;
use crate::small_text::input_error;
use crate::{DueDate, NextStep, Receipt, Resend};

/// A digest that does not depend on the receipt's encoding or line ends.
fn digest_of(receipt: &Receipt, own: &Identity) -> Vec<u8> {
    let times = [receipt.received, receipt.processed].map(|time| time.map(|time| time.to_string()).unwrap_or_default());
    let head = [
        receipt.transaction_id.clone().unwrap_or_default(),
        own.filer.clone(),
        own.number.to_string(),
        folded(&receipt.status_text),
    ];
    digest::of_parts(head.into_iter().chain(times).chain(receipt.errors.iter().map(|error| error.code.clone())))
}

/// The distinct error codes of `receipt`. What does not look like one may be any text, and is not kept.
fn codes_of(receipt: &Receipt) -> String {
    let is_code =
        |code: &&str| code.len() < 10 && code.strip_prefix('M').is_some_and(|digits| digits.parse::<u32>().is_ok());
    let codes: BTreeSet<&str> = receipt.errors.iter().map(|error| error.code.as_str()).filter(is_code).collect();
    Vec::from_iter(codes).join(" ")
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
            return Err(input_error("input", messages::simulated_receipt()));
        }
        let Some(own) = identity_of(receipt, format) else { return Ok(Recorded::Unmatched) };
        if let Some(file) = self.file_of_receipt(receipt, format)? {
            return Ok(Recorded::Repeated(file.entry));
        }
        let Some(file) = self.answered(receipt, &own, sent)? else { return Ok(Recorded::Unmatched) };
        let state = match receipt.next_step() {
            NextStep::Done => EntryState::Accepted,
            NextStep::Resend(resend) => self.note_rejection(&file, resend).map(|()| EntryState::Rejected)?,
            NextStep::Ask => return Ok(Recorded::Unmatched),
        };
        self.run(
            "UPDATE files SET state = ?, codes = ? WHERE id = ?",
            params![state.to_string(), codes_of(receipt), file.id],
        )?;
        self.confirm(file.id)?;
        self.run("INSERT OR REPLACE INTO receipts VALUES (?, ?)", params![digest_of(receipt, &own), file.id])?;
        Ok(Recorded::Changed(self.file(file.id)?.entry))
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
                && receipt.formats.find(&file.entry.format).is_none_or(|format| receipt.has_shape_of(format))
        });
        // Naming the file outweighs one difference, but not two.
        files.retain(|file| differences(receipt, file) <= usize::from(is_sent(file)));
        if files.iter().any(|file| file.entry.format != files[0].entry.format) {
            return Err(input_error("input", messages::ambiguous_receipt()));
        }
        // A rejection for the löpnummer, or for an earlier rejection, is of the flagged file, which is the oldest.
        let is_out_of_step = matches!(receipt.next_step(), NextStep::Resend(resend) if !resend.is_same_number);
        let mut known = receipt.errors.iter().filter_map(|error| CATALOGUE.get(&error.code));
        Ok(if is_out_of_step || known.any(|entry| entry.follows_rejection) {
            files.into_iter().next()
        } else {
            files.pop()
        })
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
}

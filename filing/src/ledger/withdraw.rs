//! Taking a file that was never sent out of the ledger, without losing sight of what it had.

use std::io;

use kfm_runtime::Error;
use rusqlite::params;

use super::Session;
use super::omissions::{Cause, Omission};
use crate::book::{Entry, Identity, Stored};
use crate::cases::{Money, REDUCTION_FORMAT};
use crate::messages::ledger as messages;
use crate::small_text::input_error;

/// Why a file is removed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Removal {
    /// The filer says that it was never sent, and so may not want it filed.
    Dropped,
    /// What it has is still to be filed, for this cause.
    Unfinished(Cause),
    /// Its build made nothing at all, and is as if it had never run.
    Undone,
}

impl Session {
    pub(super) fn withdraw(&self, own: &Identity) -> Result<Entry, Error> {
        let series = self.series(&own.format, &own.filer)?;
        let number = own.number.unsigned_abs();
        let file = series.iter().rfind(|file| file.entry.number == number).filter(|file| file.is_unanswered());
        let not_waiting = || input_error("input", messages::number_not_waiting(&own.format, number, &own.filer));
        self.drop_file(file.ok_or_else(not_waiting)?)
    }

    pub(super) fn withdraw_file(&self, digest: &[u8]) -> Result<Entry, Error> {
        let copies = self.all("SELECT * FROM files WHERE digest = ? ORDER BY id", [digest], Stored::read)?;
        let file = copies.iter().rfind(|file| file.is_unanswered());
        self.drop_file(file.ok_or_else(|| input_error("input", messages::file_not_waiting()))?)
    }

    fn drop_file(&self, file: &Stored) -> Result<Entry, Error> {
        let Entry { format, filer, number, .. } = &file.entry;
        if self.is_reported(file.id)? {
            return Err(input_error("input", messages::already_reported(format, *number, filer)));
        }
        let series = self.series(format, filer)?;
        if let Some(later) =
            series.iter().rfind(|other| file.is_live() && other.is_live() && other.entry.number > *number)
        {
            let message = messages::would_leave_gap(format, *number, filer, later.entry.number);
            return Err(input_error("number-order", message));
        }
        let is_cut_off = file.entry.is_unsettled && series.iter().any(|other| other.is_in_batch_with(file));
        // Schema 2 kept no payments, so such a file's cases are listed as not filed instead.
        let sql = "SELECT count(*) FROM fingerprints WHERE file = ?";
        let has_old_rows = format == REDUCTION_FORMAT && self.number(sql, [file.id])? > 0;
        let removal = if is_cut_off {
            Removal::Unfinished(Cause::CutOff)
        } else if !file.is_live() || has_old_rows {
            Removal::Unfinished(Cause::Dropped)
        } else {
            Removal::Dropped
        };
        self.remove(file, removal)?;
        Ok(file.entry.clone())
    }

    pub(super) fn remove(&self, file: &Stored, removal: Removal) -> io::Result<()> {
        let step = self.next_step()?;
        if let Removal::Unfinished(cause) = removal {
            self.note_omissions(file, cause)?;
        }
        // A payment stays counted if a later file reduces the same amount, since that remainder includes it.
        let sql = "SELECT id FROM payment_files JOIN payments ON id = payment
                   WHERE file = ?1 AND step = ?1 AND state = 'counted' AND NOT EXISTS (
                       SELECT 1 FROM reductions AS later
                       WHERE later.reference = payments.reference AND later.ombud = payments.ombud
                       AND later.kind = payments.kind AND later.delkrav = payments.delkrav AND later.file > ?1
                       AND iif(is_interest, later.accrued, later.amount) NOT NULL)";
        for id in self.all(sql, [file.id], |row| row.get::<_, i64>(0))? {
            if removal == Removal::Undone {
                self.run("DELETE FROM payments WHERE id = ?", [id])?;
            } else {
                let sql = "UPDATE payments SET state = 'withdrawn', step = ?, withdrawn = ? WHERE id = ?";
                self.run(sql, params![step, file.digest, id])?;
            }
        }
        self.run("DELETE FROM files WHERE id = ?", [file.id]).map(drop)
    }

    fn note_omissions(&self, file: &Stored, cause: Cause) -> io::Result<()> {
        let Entry { format, filer, number, date, .. } = &file.entry;
        let sql = "SELECT id, ombud, reference, mark FROM cases WHERE file = ?1
                   UNION SELECT NULL, ombud, reference, NULL FROM reductions WHERE file = ?1
                   UNION SELECT NULL, NULL, NULL, NULL FROM files WHERE id = ?1 AND has_unnamed ORDER BY 1";
        for (case_id, ombud, reference, mark) in self.all(sql, [file.id], |row| row.try_into())? {
            let claims = Option::map(case_id, |id| self.claims(id)).transpose()?.unwrap_or_default();
            let omission = Omission {
                format: format.clone(),
                filer: filer.clone(),
                ombud,
                reference,
                mark,
                day: *date,
                cause,
                number: Some(*number),
                money: Money::claimed(&claims),
            };
            // A file that came after this one may have the case already.
            self.record_omission(&omission, file.id)?;
        }
        Ok(())
    }
}

//! Taking back a receipt that was recorded by mistake.

use kfm_runtime::Error;
use rusqlite::params;

use super::Session;
use crate::Receipt;
use crate::book::{Entry, Stored};
use crate::messages::ledger as messages;
use crate::small_text::input_error;

impl Session {
    pub(super) fn undo_receipt(&self, receipt: &Receipt) -> Result<Entry, Error> {
        let Some(Stored { id, entry, .. }) = self.file_of_receipt(receipt, None)? else {
            return Err(input_error("input", messages::receipt_not_recorded()));
        };
        self.run("DELETE FROM receipts WHERE file = ?", [id])?;
        self.run(
            "UPDATE files SET state = iif(flagged_by IS NULL, 'waiting', 'resend'), \
             due_number = NULL, due_rule = NULL, due_date = NULL, codes = NULL WHERE id = ?",
            [id],
        )?;
        self.run(
            "UPDATE files SET state = iif(state = 'resend', 'waiting', state), flagged_by = NULL WHERE flagged_by = ?",
            [id],
        )?;
        let sql = "SELECT number FROM files WHERE format = ? AND filer = ? AND state IN ('waiting', 'accepted')
                   GROUP BY number HAVING count(*) > 1 ORDER BY number DESC";
        if let Some(number) = self.one(sql, params![entry.format, entry.filer], |row| row.get::<_, i64>(0))? {
            return Err(input_error("number-order", messages::number_reused_since(number.unsigned_abs())));
        }
        Ok(self.file(id)?.entry)
    }
}

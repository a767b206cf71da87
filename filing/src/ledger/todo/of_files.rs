//! What needs a person in a file as a whole.

use std::io;

use kfm_runtime::Message;
use kfm_runtime::jiff::ToSpan;
use kfm_runtime::jiff::civil::Date;

use super::{Subject, Todo, TodoKind};
use crate::book::Stored;
use crate::ledger::Session;
use crate::ledger::numbering::is_open;
use crate::messages;

/// How many days a receipt may take.
const RECEIPT_DAYS: i32 = 3;

fn item(kind: TodoKind, file: &Stored, message: Message, facts: i64) -> Todo {
    let item = Todo::new(kind, &file.entry.format, message, (file.id, facts)).in_file(file);
    Todo { subject: Subject::Awaited(file.id), ..item }
}

impl Session {
    pub(super) fn todo_of_files(&self, today: Date) -> io::Result<Vec<Todo>> {
        let mut found = Vec::new();
        for (format, filer) in self.series_names()? {
            let series = self.series(&format, &filer)?;
            for file in &series {
                if is_open(&series, file) || self.has_unfiled_fingerprint(file)? {
                    found.extend(self.of_open_file(file, today)?);
                }
            }
        }
        found.extend(self.of_reports()?);
        Ok(found)
    }

    /// Whether a failed file has a handling without a reference that no later file repeats word for word.
    /// Files from an earlier schema are skipped, since such a handling may have been corrected long ago.
    fn has_unfiled_fingerprint(&self, file: &Stored) -> io::Result<bool> {
        let sql = "SELECT count(*) FROM fingerprints AS own WHERE file = ? AND case_id IS NULL
                   AND NOT EXISTS (SELECT 1 FROM fingerprints WHERE digest = own.digest AND file > own.file)";
        Ok(file.has_unnamed && !file.is_live() && !file.is_old && self.number(sql, [file.id])? > 0)
    }

    fn of_open_file(&self, file: &Stored, today: Date) -> io::Result<Option<Todo>> {
        let number = file.entry.number;
        if file.entry.is_unsettled && file.is_live() {
            let message = messages::todo::file_in_doubt(file.doubt(), messages::ledger::help_file_in_doubt());
            return Ok(Some(Todo {
                subject: Subject::Unsettled(file.id),
                ..item(TodoKind::InDoubt, file, message, 0)
            }));
        }
        if !file.is_live() {
            let message = messages::todo::unnamed_cases_rejected(file.fate(), number);
            return Ok(file.has_unnamed.then(|| item(TodoKind::NotFiled, file, message, 0)));
        }
        let made = file.recorded.unwrap_or(file.entry.date);
        let is_late = made.saturating_add(RECEIPT_DAYS.days()) <= today && !self.is_reported(file.id)?;
        let message = messages::todo::no_receipt(number, made);
        // Not `Awaited`: a filer who never records receipts must still be able to prune.
        Ok(is_late.then(|| Todo { subject: Subject::Case, ..item(TodoKind::NoReceipt, file, message, 0) }))
    }

    /// Reductions are only ever dealt with, so the lowest count of pending ones is the latest.
    fn of_reports(&self) -> io::Result<Vec<Todo>> {
        let sql = "SELECT files.*, min(pending) AS pending, max(unexplained) AS unexplained
                   FROM reports JOIN files ON id = file WHERE state != 'rejected'
                   GROUP BY id HAVING min(pending) > 0 OR max(unexplained) > 0";
        let reported: Vec<(Stored, i64, i64)> =
            self.all(sql, [], |row| Ok((Stored::read(row)?, row.get("pending")?, row.get("unexplained")?)))?;
        let mut found = Vec::new();
        for (file, pending, unexplained) in reported {
            let number = file.entry.number;
            if pending > 0 {
                let message = messages::todo::pending(pending.unsigned_abs(), number);
                found.push(item(TodoKind::Pending, &file, message, 0));
            }
            if unexplained > 0 {
                let message = messages::todo::unmatched_refusals(unexplained.unsigned_abs(), number);
                found.push(item(TodoKind::InDoubt, &file, message, unexplained));
            }
        }
        Ok(found)
    }
}

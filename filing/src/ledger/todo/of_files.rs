//! What needs a person in a file as a whole.

use std::io;

use kfm_runtime::jiff::ToSpan;
use kfm_runtime::jiff::civil::Date;
use kfm_wire::wording::counted;

use super::{Subject, Todo, TodoKind};
use crate::ledger::Session;
use crate::ledger::files::Stored;
use crate::ledger::numbering::is_open;

/// How many days a receipt may take.
const RECEIPT_DAYS: i32 = 3;

fn item(kind: TodoKind, file: &Stored, message: String, facts: i64) -> Todo {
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

    /// Whether a failed file has a handling without a reference that no later file has word for word. Of an old file
    /// that says little, since the handling may have been mended long ago.
    fn has_unfiled_fingerprint(&self, file: &Stored) -> io::Result<bool> {
        let sql = "SELECT count(*) FROM fingerprints AS own WHERE file = ? AND case_id IS NULL
                   AND NOT EXISTS (SELECT 1 FROM fingerprints WHERE digest = own.digest AND file > own.file)";
        Ok(file.has_unnamed && !file.is_live() && !file.is_old && self.number(sql, [file.id])? > 0)
    }

    fn of_open_file(&self, file: &Stored, today: Date) -> io::Result<Option<Todo>> {
        let number = file.entry.number;
        if file.entry.is_unsettled && file.is_live() {
            let message = format!("{}. {}", file.doubt(), Stored::DOUBT_MEND);
            return Ok(Some(Todo {
                subject: Subject::Unsettled(file.id),
                ..item(TodoKind::InDoubt, file, message, 0)
            }));
        }
        if !file.is_live() {
            let message = format!(
                "{}, and the ledger does not have the references of all its cases. Build them again, and if this stays, \
                 close it with kfm ledger dismiss --number {number}.",
                file.fate()
            );
            return Ok(file.has_unnamed.then(|| item(TodoKind::NotFiled, file, message, 0)));
        }
        let made = file.recorded.unwrap_or(file.entry.date);
        let is_late = made.saturating_add(RECEIPT_DAYS.days()) <= today && !self.is_reported(file.id)?;
        let message = format!(
            "file {number} was made on {made}, and has had no receipt. Give its receipt to kfm receipt, or ask \
             Kronofogden for it. If it was never sent, send it or run kfm ledger drop."
        );
        // Whether that keeps its cases from being pruned depends on whether receipts are recorded at all.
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
                let message = format!(
                    "SARA has not yet dealt with {} of file {number}. Give its next report to kfm receipt, or ask \
                     Kronofogden.",
                    counted(pending, "reduction", "reductions")
                );
                found.push(item(TodoKind::Pending, &file, message, 0));
            }
            if unexplained > 0 {
                let message = format!(
                    "SARA has refused {} of file {number} that the ledger cannot match with a case, and so still \
                     counts. Find out which from the report, or ask Kronofogden.",
                    counted(unexplained, "reduction", "reductions")
                );
                found.push(item(TodoKind::InDoubt, &file, message, unexplained));
            }
        }
        Ok(found)
    }
}

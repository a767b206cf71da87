//! Removing cases. The files stay, with their löpnummer and the GUIDs that they have used.

use std::collections::HashSet;
use std::io;

use kfm_runtime::jiff::civil::Date;
use rusqlite::{Row, params};

use super::Session;
use crate::cases::{APPLICATION_FORMAT, CaseId, REDUCTION_FORMAT};

/// Whether a row of `files` is still to be answered. Where no receipt has ever been recorded, none is expected.
const AWAITS_ANSWER: &str = "state IN ('waiting', 'resend') AND (format, filer) IN (
    SELECT format, filer FROM files WHERE state IN ('accepted', 'rejected'))";

fn case_id(row: &Row<'_>) -> rusqlite::Result<CaseId> {
    Ok(CaseId { format: row.get(0)?, ombud: row.get(1)?, reference: row.get(2)? })
}

impl Session {
    /// The cases that nothing has touched from `before` on, and of which nothing is open.
    pub(super) fn idle_cases(&self, before: Date) -> io::Result<Vec<CaseId>> {
        let sql = format!(
            "WITH touched (format, ombud, reference, keeps) AS (
                 SELECT format, ombud, reference, date >= ?1 OR recorded >= ?1 OR {AWAITS_ANSWER}
                 FROM cases JOIN files ON files.id = file
                 UNION ALL SELECT ?2, ombud, reference, date >= ?1 OR recorded >= ?1 OR {AWAITS_ANSWER}
                 FROM reductions JOIN files ON files.id = file
                 UNION ALL SELECT iif(format = ?3, ?2, format), coalesce(ombud, ''), reference, day >= ?1
                 FROM omissions WHERE reference NOT NULL
                 UNION ALL SELECT ?2, ombud, reference, 0 FROM payments)
             SELECT format, ombud, reference FROM touched GROUP BY 1, 2, 3 HAVING NOT coalesce(max(keeps), 0)"
        );
        let mut idle = self.all(&sql, params![before.to_string(), APPLICATION_FORMAT, REDUCTION_FORMAT], case_id)?;
        let todo = self.todo(before)?;
        let open: HashSet<CaseId> = todo.iter().filter_map(|item| item.case()).collect();
        let in_doubt: HashSet<i64> = todo.iter().filter_map(|item| item.awaited_file()).collect();
        for file in in_doubt {
            let sql = "SELECT ?2, ombud, reference FROM reductions WHERE file = ?1
                       UNION SELECT format, ombud, reference FROM cases JOIN files ON files.id = file WHERE file = ?1";
            let cases = self.all(sql, params![file, APPLICATION_FORMAT], case_id)?;
            let cases: HashSet<CaseId> = cases.into_iter().collect();
            idle.retain(|case| !cases.contains(case));
        }
        idle.retain(|case| !open.contains(case));
        Ok(idle)
    }

    pub(super) fn prune(&self, before: Date) -> io::Result<u64> {
        let idle = self.idle_cases(before)?;
        for case in &idle {
            // Should such a file be rejected after all, the ledger can still say that something in it is not filed.
            for table in ["cases", "reductions"] {
                let sql = format!(
                    "UPDATE files SET has_unnamed = 1
                     WHERE state = 'waiting' AND id IN (SELECT file FROM {table} WHERE reference = ? AND ombud = ?)"
                );
                self.run(&sql, [&case.reference, &case.ombud])?;
            }
            self.erase(case)?;
        }
        // A row that an earlier version has seen is of no known case, so it is kept as long as any of its file is.
        let sql = "DELETE FROM fingerprints WHERE case_id IS NULL AND file IN (
                       SELECT id FROM files WHERE date < ? AND NOT EXISTS (SELECT 1 FROM reductions WHERE file = id))";
        self.run(sql, [before.to_string()])?;
        self.commit_and_scrub()?;
        Ok(idle.len() as u64)
    }

    /// Says whether there was anything to erase.
    pub(super) fn erase(&self, case: &CaseId) -> io::Result<bool> {
        let CaseId { format, ombud, reference } = case;
        let sql =
            "DELETE FROM cases WHERE reference = ? AND ombud = ? AND (SELECT format FROM files WHERE id = file) = ?";
        let mut erased = self.run(sql, [reference, ombud, format])?;
        let sql = "DELETE FROM omissions
                   WHERE reference = ?1 AND coalesce(ombud, ?2) = ?2 AND iif(format = ?4, ?5, format) = ?3";
        erased += self.run(sql, params![reference, ombud, format, REDUCTION_FORMAT, APPLICATION_FORMAT])?;
        self.run(
            "DELETE FROM dismissals WHERE reference = ? AND ombud IN (?, '') AND format = ?",
            [reference, ombud, format],
        )?;
        if format == APPLICATION_FORMAT {
            for table in ["reductions", "payments"] {
                erased +=
                    self.run(&format!("DELETE FROM {table} WHERE reference = ? AND ombud = ?"), [reference, ombud])?;
            }
        }
        Ok(erased > 0)
    }
}

//! The cases that were rejected or left out, and that no later file has.

use std::io;

use super::{Subject, Todo, TodoKind};
use crate::cases::{CaseId, Money, REDUCTION_FORMAT};
use crate::ledger::Session;
use crate::ledger::files::Stored;
use crate::ledger::omissions::Omission;

/// A row of `cases` in a file that did not get through.
struct Rejected {
    file: Stored,
    case: CaseId,
    row_id: i64,
    handling: Option<i64>,
}

fn omitted(omission: Omission, step: i64) -> Todo {
    let Omission { format, filer, ombud, reference, day, number, money } = omission;
    let (kind, message) = match number {
        Some(number) => (
            TodoKind::InDoubt,
            format!("its build was cut off before file {number} was made, so it is in no file. Build it again."),
        ),
        None if reference.is_some() => (
            TodoKind::NotFiled,
            format!("it was held back on {day}, and no later file has it. Mend it, and build it again."),
        ),
        None => (
            TodoKind::NotFiled,
            format!(
                "something without a reference was held back on {day}. Mend it, build it again, and close this with \
                 kfm ledger dismiss \"\"."
            ),
        ),
    };
    let item = Todo::new(kind, &format, message, (step, &ombud, &reference)).with_money(money);
    let subject = if format == REDUCTION_FORMAT { Subject::SetAside } else { Subject::Case };
    Todo { filer: Some(filer), ombud, reference, number, subject, ..item }
}

impl Session {
    pub(super) fn omitted_cases(&self) -> io::Result<Vec<Todo>> {
        Ok(self.open_omissions()?.into_iter().map(|(omission, step)| omitted(omission, step)).collect())
    }

    /// One item for each handling. Where its debts are cases of their own, it goes by the first that is not filed.
    pub(super) fn rejected_cases(&self) -> io::Result<Vec<Todo>> {
        let sql = "SELECT files.*, cases.id AS row_id, ombud, reference, handling
                   FROM files CROSS JOIN cases ON file = files.id
                   WHERE state IN ('rejected', 'resend')
                   AND NOT EXISTS (SELECT 1 FROM cases AS later JOIN files AS other ON other.id = later.file
                       WHERE later.reference = cases.reference AND later.ombud = cases.ombud
                       AND other.format = files.format AND other.id > files.id)
                   AND NOT EXISTS (SELECT 1 FROM omissions AS later
                       WHERE later.reference = cases.reference AND later.ombud = cases.ombud
                       AND later.format = files.format AND later.step > files.id)
                   ORDER BY cases.id";
        let rejected = self.all(sql, [], |row| {
            let case =
                CaseId { format: row.get("format")?, ombud: row.get("ombud")?, reference: row.get("reference")? };
            Ok(Rejected { file: Stored::read(row)?, case, row_id: row.get("row_id")?, handling: row.get("handling")? })
        })?;
        let mut found = Vec::new();
        for debts in
            rejected.chunk_by(|a, b| a.file.id == b.file.id && a.handling.is_some() && a.handling == b.handling)
        {
            let Rejected { file, case, .. } = &debts[0];
            let claims = debts.iter().map(|debt| self.claims(debt.row_id)).collect::<io::Result<Vec<_>>>()?;
            let message = format!("{}, and no later file has this case. Build it again.", file.fate());
            let item = Todo::new(TodoKind::NotFiled, &case.format, message, (file.id, &case.ombud, &case.reference));
            found.push(item.in_file(file).of_case(case).with_money(Money::claimed(&claims.concat())));
        }
        Ok(found)
    }
}

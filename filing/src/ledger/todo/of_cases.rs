//! The cases that were rejected or left out, and that no later file has.

use std::collections::HashSet;
use std::io;

use super::{Todo, TodoKind};
use crate::book::Stored;
use crate::cases::{CaseId, Money, REDUCTION_FORMAT};
use crate::ledger::Session;
use crate::ledger::omissions::{Cause, Omission, is_same_case};
use crate::messages::todo as messages;

fn omitted(omission: Omission, step: i64) -> Todo {
    let Omission { format, filer, ombud, reference, day, cause, number, money, .. } = omission;
    let file = number.unwrap_or_default();
    let message = match cause {
        Cause::CutOff => messages::build_cut_off(file),
        Cause::Dropped => messages::file_dropped(file),
        Cause::HeldBack if reference.is_some() => messages::held_back(day),
        Cause::HeldBack => messages::held_back_without_reference(day),
    };
    let kind = if cause == Cause::CutOff { TodoKind::InDoubt } else { TodoKind::NotFiled };
    let item = Todo::new(kind, &format, message, ()).with_money(money);
    Todo { filer: Some(filer), ombud, reference, number, ..item }.signed_by_step(step)
}

impl Session {
    pub(super) fn omitted_cases(&self) -> io::Result<Vec<Todo>> {
        let mut open = self.open_omissions()?;
        // The records of one case are one item, which the last of them stands for.
        let mut listed = HashSet::new();
        open.reverse();
        open.retain(|(omission, _)| {
            omission.format != REDUCTION_FORMAT || omission.case().is_none_or(|case| listed.insert(case))
        });
        Ok(open.into_iter().rev().map(|(omission, step)| omitted(omission, step)).collect())
    }

    pub(super) fn rejected_cases(&self) -> io::Result<Vec<Todo>> {
        let is_same = is_same_case("cases");
        let sql = format!(
            "SELECT files.*, cases.id AS row_id, ombud, reference
             FROM files CROSS JOIN cases ON file = files.id
             WHERE state IN ('rejected', 'resend')
             AND NOT EXISTS (SELECT 1 FROM cases AS later JOIN files AS other ON other.id = later.file
                             WHERE {is_same} AND other.format = files.format AND other.id > files.id)
             AND NOT EXISTS (SELECT 1 FROM omissions AS later
                             WHERE {is_same} AND later.format = files.format AND later.step > files.id)
             ORDER BY cases.id"
        );
        let rejected = self.all(&sql, [], |row| {
            let case =
                CaseId { format: row.get("format")?, ombud: row.get("ombud")?, reference: row.get("reference")? };
            Ok((Stored::read(row)?, case, row.get("row_id")?))
        })?;
        let mut found = Vec::new();
        for (file, case, row_id) in rejected {
            let message = messages::case_rejected(file.fate());
            let item = Todo::new(TodoKind::NotFiled, &case.format, message, (file.id, &case.ombud, &case.reference));
            found.push(item.in_file(&file).of_case(&case).with_money(Money::claimed(&self.claims(row_id)?)));
        }
        Ok(found)
    }
}

//! The payments and reductions that have not reached Kronofogden.

use std::collections::{BTreeSet, HashSet};
use std::io;

use super::{Todo, TodoKind};
use crate::book::{Book, Change, ClaimBalance, PaymentFact, PaymentState};
use crate::cases::{CaseId, REDUCTION_FORMAT};
use crate::facts::{SARA, Scope};
use crate::ledger::Session;
use crate::messages::todo as messages;

/// Whether `balance` is of a claim that the application lacks, and a later reduction of that kind has corrected it.
fn is_corrected(balance: &ClaimBalance<'_>, book: &Book) -> bool {
    let last = balance.open_accounts().filter_map(|account| account.last).map(|change| change.file.id).max();
    let is_later =
        |change: &Change| change.stands() && change.to.id.kind == balance.id.kind && Some(change.file.id) > last;
    balance.applied.is_none() && book.standing().next().is_some() && book.changes.iter().any(is_later)
}

/// Whether SARA refused `change` for a reason that holds for every later reduction of the case.
fn is_refused_for_good(change: &Change) -> bool {
    change.rule.as_ref().and_then(|rule| SARA.messages.get(rule)?.scope) == Some(Scope::CaseForGood)
}

fn of_claim(case: &CaseId, balance: &ClaimBalance<'_>) -> Todo {
    let unapplied = balance.open_accounts().flat_map(|account| &account.unapplied);
    // A row that pays both the claim and its interest is one payment.
    let payments = unapplied.map(|payment| (payment.step, payment.marks.cells)).collect::<HashSet<_>>().len();
    let failed = balance.open_accounts().filter_map(|account| account.failed).map(|failed| failed.change);
    let last = balance.open_accounts().filter_map(|account| account.last);
    let cause = failed.chain(last).max_by_key(|change| (!change.stands(), change.file.id));
    let why =
        cause.map(
            |change| if change.stands() { messages::leaves_too_much(change.file.entry.number) } else { change.fate() },
        );
    let is_final = cause.is_some_and(is_refused_for_good);
    let message = match payments {
        0 => messages::reduction_not_applied(balance.id.label(), why, is_final),
        _ => messages::payments_not_applied(payments, balance.id.label(), why, is_final),
    };
    let is_rejected = payments == 0 && cause.is_some_and(|change| !change.file.is_live());
    let kind = if is_rejected { TodoKind::NotFiled } else { TodoKind::PaymentNotApplied };
    let item = Todo::new(kind, REDUCTION_FORMAT, message, ()).of_case(case).with_money(balance.excess());
    let item = Todo { signature: balance.signature(case), ..item };
    match cause {
        Some(change) => item.in_file(&change.file),
        None => item,
    }
}

fn of_set_aside(case: &CaseId, payments: &[&PaymentFact]) -> Option<Todo> {
    let last = payments.iter().max_by_key(|payment| payment.step)?;
    let message = match last.state {
        PaymentState::HeldBack => messages::payments_held_back(payments.len()),
        PaymentState::Superseded => messages::payments_superseded(payments.len()),
        _ => messages::payments_withdrawn(payments.len()),
    };
    let item = Todo::new(TodoKind::PaymentNotApplied, REDUCTION_FORMAT, message, ());
    Some(item.of_case(case).with_money(PaymentFact::total(payments.iter().copied())).signed_by_step(last.step))
}

impl Session {
    /// `omitted` are the items for cases that were left out, which stand for their payments too.
    pub(super) fn todo_of_payments(&self, omitted: &[Todo]) -> io::Result<Vec<Todo>> {
        let omitted: HashSet<CaseId> =
            omitted.iter().filter(|item| item.format == REDUCTION_FORMAT).filter_map(Todo::case).collect();
        // Only where something has gone wrong can a case differ from what is owed.
        let sql = "SELECT ombud, reference FROM reductions WHERE refused
                   UNION ALL SELECT ombud, reference FROM files CROSS JOIN reductions ON file = id
                       WHERE state IN ('rejected', 'resend')
                   UNION ALL SELECT ombud, reference FROM files CROSS JOIN cases ON file = files.id
                       WHERE state IN ('rejected', 'resend')
                       AND EXISTS (SELECT 1 FROM payments WHERE reference = cases.reference AND ombud = cases.ombud)
                   UNION ALL SELECT ombud, reference FROM payments
                       WHERE state != 'void' AND NOT EXISTS (SELECT 1 FROM payment_files WHERE payment = id)";
        let cases = self.all(sql, [], |row| Ok(CaseId::reducible(row.get(0)?, row.get(1)?)))?;
        let mut found = Vec::new();
        for case in BTreeSet::from_iter(cases) {
            let book = self.book(&case)?;
            let balances = book.last_balance();
            let open = balances
                .iter()
                .filter(|balance| balance.open_accounts().next().is_some() && !is_corrected(balance, &book));
            found.extend(open.map(|balance| of_claim(&case, balance)));
            if !omitted.contains(&case) {
                found.extend(of_set_aside(&case, &book.set_aside()));
            }
        }
        Ok(found)
    }
}

//! The payments and reductions that have not reached Kronofogden.

use std::collections::HashSet;
use std::io;

use kfm_wire::wording::counted;

use super::{Subject, Todo, TodoKind};
use crate::cases::{CaseId, Money, REDUCTION_FORMAT};
use crate::facts::{SARA, Scope};
use crate::ledger::Session;
use crate::ledger::balance::ClaimBalance;
use crate::ledger::book::{Book, Change};
use crate::ledger::payments::{PaymentFact, PaymentState};

/// A claim that the application does not have was named by mistake, which any later reduction is taken to mend.
fn is_mended(balance: &ClaimBalance<'_>, book: &Book) -> bool {
    let last = balance.open_accounts().filter_map(|account| account.last).map(|change| change.file.id).max();
    let is_later = |change: &Change| change.stands() && Some(change.file.id) > last;
    balance.applied.is_none() && book.standing().next().is_some() && book.changes.iter().any(is_later)
}

fn advice(cause: Option<&Change>, has_payments: bool) -> &'static str {
    let scope = cause.and_then(|change| SARA.messages.get(change.rule.as_ref()?)?.scope);
    if scope == Some(Scope::CaseForGood) {
        "No file can reduce this case: tell Kronofogden by other means, and then run kfm ledger dismiss."
    } else if has_payments {
        "Mend the cause, and build from the payment again; it counts once. If it was a mistake, run kfm ledger \
         dismiss --void."
    } else {
        "Mend the reduction, and build it again."
    }
}

fn of_claim(case: &CaseId, balance: &ClaimBalance<'_>) -> Todo {
    let payments = balance.open_accounts().flat_map(|account| &account.unapplied).count();
    let failed = balance.open_accounts().filter_map(|account| account.failed).map(|failed| failed.change);
    let last = balance.open_accounts().filter_map(|account| account.last);
    let cause = failed.chain(last).max_by_key(|change| (!change.stands(), change.file.id));
    let what = match payments {
        0 => format!("the reduction of {} has", balance.id),
        _ => format!(
            "{} on {} {}",
            counted(payments, "payment", "payments"),
            balance.id,
            if payments == 1 { "has" } else { "have" }
        ),
    };
    let why = match cause {
        Some(change) if change.stands() => {
            format!(", since file {} leaves more than is owed", change.file.entry.number)
        }
        Some(change) => format!(", since {}", change.fate()),
        None => String::new(),
    };
    let message = format!("{what} not reached Kronofogden{why}. {}", advice(cause, payments > 0));
    let is_rejected = payments == 0 && cause.is_some_and(|change| !change.file.is_live());
    let kind = if is_rejected { TodoKind::NotFiled } else { TodoKind::PaymentNotApplied };
    let item = Todo::new(kind, REDUCTION_FORMAT, message, ()).of_case(case).with_money(balance.excess());
    cause
        .into_iter()
        .fold(Todo { signature: balance.signature(case), ..item }, |item, change| item.in_file(&change.file))
}

fn of_set_aside(case: &CaseId, payments: &[&PaymentFact]) -> Option<Todo> {
    let last = payments.iter().max_by_key(|payment| payment.step)?;
    let how = if last.state == PaymentState::HeldBack { "held back" } else { "in a file that was withdrawn" };
    let message = format!(
        "{} {how}, and no file has been built from that since. Feed it again or, if it was a mistake, run kfm \
         ledger dismiss.",
        counted(payments.len(), "payment was", "payments were")
    );
    let amounts: Option<Vec<_>> = payments.iter().map(|payment| Some((payment.amount?, &payment.currency))).collect();
    let item =
        Todo::new(TodoKind::PaymentNotApplied, REDUCTION_FORMAT, message, (last.step, &case.ombud, &case.reference));
    Some(Todo { subject: Subject::SetAside, ..item }.of_case(case).with_money(amounts.and_then(Money::sum)))
}

impl Session {
    /// `omitted` are the items for cases that were left out, which stand for their payments too.
    pub(super) fn todo_of_payments(&self, omitted: &[Todo]) -> io::Result<Vec<Todo>> {
        let omitted: HashSet<CaseId> =
            omitted.iter().filter(|item| item.format == REDUCTION_FORMAT).filter_map(Todo::case).collect();
        // Only where something has gone wrong can a case differ from what is owed.
        let sql = "SELECT reference, ombud FROM reductions WHERE refused
                   UNION SELECT reference, ombud FROM files CROSS JOIN reductions ON file = id
                         WHERE state IN ('rejected', 'resend')
                   UNION SELECT reference, ombud FROM payments
                         WHERE state != 'void' AND NOT EXISTS (SELECT 1 FROM payment_files WHERE payment = id)";
        let mut found = Vec::new();
        for case in self.all(sql, [], |row| Ok(CaseId::reducible(row.get(1)?, row.get(0)?)))? {
            let book = self.book(&case)?;
            let balances = book.last_balance();
            let open = balances
                .iter()
                .filter(|balance| balance.open_accounts().next().is_some() && !is_mended(balance, &book));
            found.extend(open.map(|balance| of_claim(&case, balance)));
            if !omitted.contains(&case) {
                found.extend(of_set_aside(&case, &book.set_aside().collect::<Vec<_>>()));
            }
        }
        Ok(found)
    }
}

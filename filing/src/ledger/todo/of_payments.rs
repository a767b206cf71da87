//! The payments and reductions that have not reached Kronofogden.

use std::collections::{BTreeSet, HashSet};
use std::io;

use kfm_wire::wording::counted;

use super::{Todo, TodoKind};
use crate::cases::{CaseId, REDUCTION_FORMAT};
use crate::facts::{SARA, Scope};
use crate::ledger::Session;
use crate::ledger::balance::ClaimBalance;
use crate::ledger::book::{Book, Change};
use crate::ledger::payments::{PaymentFact, PaymentState};

/// A claim that the application does not have was named by mistake, which a later reduction of its kind is taken to mend.
fn is_mended(balance: &ClaimBalance<'_>, book: &Book) -> bool {
    let last = balance.open_accounts().filter_map(|account| account.last).map(|change| change.file.id).max();
    let is_later =
        |change: &Change| change.stands() && change.to.id.kind == balance.id.kind && Some(change.file.id) > last;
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
    let unapplied = balance.open_accounts().flat_map(|account| &account.unapplied);
    // A row that pays both the claim and its interest is one payment.
    let payments = unapplied.map(|payment| (payment.step, payment.marks.cells)).collect::<HashSet<_>>().len();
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
    let advice = match last.state {
        PaymentState::Superseded => "If the new application does not count that, feed it again. If it does,",
        _ => "Feed that again. If it was a mistake,",
    };
    let message = format!(
        "the ledger does not count {} that {}. {advice} run kfm ledger dismiss --void.",
        counted(payments.len(), "payment", "payments"),
        last.state.why_set_aside()
    );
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
                .filter(|balance| balance.open_accounts().next().is_some() && !is_mended(balance, &book));
            found.extend(open.map(|balance| of_claim(&case, balance)));
            if !omitted.contains(&case) {
                found.extend(of_set_aside(&case, &book.set_aside()));
            }
        }
        Ok(found)
    }
}

//! What a reduction would leave undone, though SARA may well take it.

use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{Decimal, Message};

use crate::book::{Book, Change, Identity, Stored};
use crate::cases::{Case, CaseFields, Claim, ClaimId, Fact, Kind, Money, Part};
use crate::messages::history as messages;
use crate::rule_ids::{EARLIER_PAYMENT, INTEREST_LEFT_BEHIND, RESERVED_DELKRAV};

/// A warning about one field of a record.
pub struct Warning<'f> {
    pub rule: &'static str,
    pub field: &'f str,
    pub message: Message,
}

/// Further interest runs from one day on one amount, so lowering the amount also lowers it for the time gone by.
pub fn interest_left_behind<'f>(
    fields: &CaseFields<'f>,
    case: &Case,
    change: &Claim,
    day: Option<Date>,
) -> Option<Warning<'f>> {
    let claim = case.claim(change.id).filter(|claim| claim.has_interest && !change.id.kind.is_cost())?;
    let (old, new) = claim.amount.zip(change.amount).filter(|(old, new)| new < old)?;
    let from = claim.runs_from.filter(|from| day.is_none_or(|day| *from < day))?;
    let is_brought_up = change.runs_from.is_some_and(|own| own > from) || change.accrued_to > Some(from);
    let is_settled = new.is_zero() && change.accrued == Some(Decimal::ZERO);
    if is_brought_up || is_settled {
        return None;
    }
    let field = fields.amount_name(change.id.kind);
    let money = |amount: Decimal| Money { amount, currency: claim.currency.clone() }.to_string();
    let message = messages::interest_left_behind(
        field,
        money(old),
        money(new),
        from,
        fields.name(Fact::Accrued),
        fields.name(Fact::AccruedTo),
        fields.name(Fact::RunsFrom),
    );
    Some(Warning { rule: INTEREST_LEFT_BEHIND, field, message })
}

/// The delkrav number that means förseningsersättning cannot name a Kapital that has that number.
pub fn reserved_delkrav<'f>(fields: &CaseFields<'f>, case: &Case, change: &Claim) -> Option<Warning<'f>> {
    let delkrav = fields.reserved_delkrav().filter(|_| change.id.kind == Kind::Forseningsersattning)?;
    let field = fields.name(Fact::Delkrav);
    case.claim(ClaimId { kind: Kind::Kapital, delkrav }).map(|_| Warning {
        rule: RESERVED_DELKRAV,
        field,
        message: messages::reserved_delkrav(field, delkrav),
    })
}

/// The amounts of `change` that leave more than is owed.
pub fn payments_left_out<'f>(
    fields: &CaseFields<'f>,
    book: &Book,
    change: &Claim,
    own: Option<&Identity>,
) -> Vec<Warning<'f>> {
    if book.payments.is_empty() {
        return Vec::new();
    }
    let file = Stored::upcoming(own);
    let number = file.entry.number;
    let mut after = book.clone();
    after.changes.push(Change::upcoming(file, change.clone()));
    let balances = after.last_balance();
    let Some(balance) = balances.iter().find(|balance| balance.id == change.id) else { return Vec::new() };
    let warning = |part: Part| {
        let account = balance.account(part);
        let stated = change.amount_of(part)?;
        // A file that is sent again later brings its own payments.
        account.unapplied.iter().find(|payment| !payment.files.last().is_some_and(|file| file.is_due_after(number)))?;
        let field =
            if part == Part::Interest { fields.name(Fact::Accrued) } else { fields.amount_name(change.id.kind) };
        let owed = Money { amount: account.owed?.amount, currency: balance.currency() };
        let message = messages::payments_left_out(field, stated, owed.to_string());
        Some(Warning { rule: EARLIER_PAYMENT, field, message })
    };
    [Part::Principal, Part::Interest].into_iter().filter_map(warning).collect()
}

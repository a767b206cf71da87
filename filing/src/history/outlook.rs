//! What a reduction would leave undone, though SARA may well take it.

use kfm_runtime::Decimal;
use kfm_runtime::jiff::civil::Date;
use kfm_wire::wording::shown;

use crate::cases::{Case, CaseFields, Claim, ClaimId, Fact, Kind, Money, Part};
use crate::explain::{EARLIER_PAYMENT, INTEREST_LEFT_BEHIND, RESERVED_DELKRAV};
use crate::ledger::{Book, Change, Identity, Stored};

/// A warning about one field of a record.
pub struct Doubt<'f> {
    pub rule: &'static str,
    pub field: &'f str,
    pub message: String,
    pub mend: String,
}

/// Further interest runs from one day on one amount, so lowering the amount also lowers it for the time gone by.
pub fn interest_left_behind<'f>(
    fields: &CaseFields<'f>,
    case: &Case,
    change: &Claim,
    day: Option<Date>,
) -> Option<Doubt<'f>> {
    let claim = case.claim(change.id).filter(|claim| claim.has_interest && !change.id.kind.is_cost())?;
    let (old, new) = claim.amount.zip(change.amount).filter(|(old, new)| new < old)?;
    let from = claim.runs_from.filter(|from| day.is_none_or(|day| *from < day))?;
    let is_brought_up = change.runs_from.is_some_and(|own| own > from) || change.accrued_to > Some(from);
    let is_settled = new.is_zero() && change.accrued == Some(Decimal::ZERO);
    let [field, accrued, to, runs_from] = [
        fields.amount_name(change.id.kind),
        fields.name(Fact::Accrued),
        fields.name(Fact::AccruedTo),
        fields.name(Fact::RunsFrom),
    ];
    let money = |amount: Decimal| shown(Money { amount, currency: claim.currency.clone() });
    (!is_brought_up && !is_settled).then(|| Doubt {
        rule: INTEREST_LEFT_BEHIND,
        field,
        message: format!(
            "{field} is lowered from {} to {}, but the interest is not brought up to date, so it runs on the lower \
             amount from {}",
            money(old),
            money(new),
            shown(from)
        ),
        mend: format!(
            "To claim it on the higher amount until that was paid, give it in {accrued}, and that day in {to} and, if \
             anything remains, in {runs_from}. kfm does not work it out."
        ),
    })
}

pub fn reserved_delkrav<'f>(fields: &CaseFields<'f>, case: &Case, change: &Claim) -> Option<Doubt<'f>> {
    let delkrav = fields.reserved_delkrav().filter(|_| change.id.kind == Kind::Forseningsersattning)?;
    let field = fields.name(Fact::Delkrav);
    case.claim(ClaimId { kind: Kind::Kapital, delkrav }).map(|_| Doubt {
        rule: RESERVED_DELKRAV,
        field,
        message: format!(
            "{field} {delkrav} reduces the förseningsersättning, though the case also has a Kapital {delkrav}"
        ),
        mend: "If the Kapital is meant, tell Kronofogden by other means.".into(),
    })
}

/// The amounts of `change` that leave more than is owed.
pub fn payments_left_out<'f>(
    fields: &CaseFields<'f>,
    book: &Book,
    change: &Claim,
    own: Option<&Identity>,
) -> Vec<Doubt<'f>> {
    if book.payments.is_empty() {
        return Vec::new();
    }
    let file = Stored::upcoming(own);
    let number = file.entry.number;
    let mut after = book.clone();
    after.changes.push(Change::upcoming(file, change.clone()));
    let balances = after.last_balance();
    let Some(balance) = balances.iter().find(|balance| balance.id == change.id) else { return Vec::new() };
    let doubt = |part: Part| {
        let account = balance.account(part);
        let stated = change.amount_of(part)?;
        // A file that is sent again later brings its own payments.
        account.unapplied.iter().find(|payment| !payment.files.last().is_some_and(|file| file.is_due_after(number)))?;
        let field =
            if part == Part::Interest { fields.name(Fact::Accrued) } else { fields.amount_name(change.id.kind) };
        let owed = Money { amount: account.owed?.amount, currency: balance.currency() };
        let message = format!(
            "{field} is {}, but {} is owed after the payments that have not reached Kronofogden",
            shown(stated),
            shown(owed)
        );
        let mend = "Give what is owed. If a payment was a mistake, take it back with kfm ledger dismiss --void.".into();
        Some(Doubt { rule: EARLIER_PAYMENT, field, message, mend })
    };
    [Part::Principal, Part::Interest].into_iter().filter_map(doubt).collect()
}

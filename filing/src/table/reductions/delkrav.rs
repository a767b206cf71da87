//! Which Kapital a record is for, where its row does not give the number.

use kfm_diagnostics::Message;
use kfm_runtime::{Decimal, Value};
use kfm_wire::value::Data;

use super::{PaymentRow, Reducer, amount, comparable, only_case, record_in, refuse};
use crate::book::Book;
use crate::cases::{Claim, Fact, Kind};
use crate::digest;
use crate::messages;
use crate::rule_ids::GUESSED_DELKRAV;
use crate::table::cell_reader::CellReader;

/// The number of a Kapital, and a warning if that is only a guess.
type Found = (u32, Option<Message>);

fn one_of(fitting: &[&Claim], if_none: impl FnOnce() -> Message) -> Result<u32, Message> {
    match fitting {
        [only] => Ok(only.id.delkrav),
        [] => Err(if_none()),
        _ => Err(messages::payment_table::ambiguous_delkrav(fitting.iter().map(|claim| claim.id.delkrav))),
    }
}

/// The one Kapital that has something left, and can be lowered to `remainder`.
fn by_amount(capitals: &[Claim], remainder: Option<Decimal>) -> Result<Found, Message> {
    let has_rest = |claim: &&Claim| [claim.amount, claim.accrued].iter().flatten().any(|amount| !amount.is_zero());
    let mut open: Vec<&Claim> = capitals.iter().filter(|claim| capitals.len() == 1 || has_rest(claim)).collect();
    let is_guess = open.len() > 1;
    open.retain(|claim| !is_guess || remainder.is_none() || remainder <= claim.amount);
    let number = one_of(&open, messages::payment_table::no_fitting_capital)?;
    Ok((number, is_guess.then(|| messages::payment_table::delkrav_guessed_by_amount(number))))
}

fn by_invoice(capitals: &[Claim], invoice: &str) -> Result<Found, Message> {
    if let [only] = capitals
        && only.invoices.is_empty()
    {
        return Ok((only.id.delkrav, Some(messages::payment_table::delkrav_guessed_without_invoice(only.id.delkrav))));
    }
    let digest = digest::short([comparable(invoice)]);
    let fitting: Vec<&Claim> = capitals.iter().filter(|claim| claim.invoices.contains(&digest)).collect();
    let is_any_unknown = capitals.iter().any(|claim| claim.invoices.is_empty());
    let if_none = || {
        if is_any_unknown {
            messages::payment_table::invoices_not_known(invoice)
        } else {
            messages::payment_table::unknown_invoice(invoice)
        }
    };
    Ok((one_of(&fitting, if_none)?, None))
}

/// The error if a row gives both a `number` and an `invoice`, and they are of different capitals.
fn contradiction(capitals: &[Claim], number: Decimal, invoice: &str) -> Option<Message> {
    let named = capitals.iter().find(|claim| Decimal::from(claim.id.delkrav) == number)?;
    let is_other = !named.invoices.is_empty() && !named.invoices.contains(&digest::short([comparable(invoice)]));
    is_other.then(|| messages::payment_table::invoice_of_other_delkrav(number, invoice))
}

pub fn name(
    reducer: &Reducer<'_>,
    handling: &mut Value,
    payment: Option<&PaymentRow>,
    book: &Book,
    reader: &mut CellReader<'_, '_>,
) {
    let fields = &reducer.fields;
    if handling.get(fields.element_name(Kind::Kapital)).is_none() || !reducer.earlier.has_any() {
        return;
    }
    let record = record_in(handling);
    let field = fields.name(Fact::Delkrav);
    let invoice = payment.and_then(|payment| payment.invoice.as_deref());
    if record.get(field).is_some() && invoice.is_none() {
        return;
    }
    let capitals = only_case(book).map(|case| {
        let balances = book.balance(Some(case));
        let capitals = balances.iter().filter(|balance| balance.applied.is_some() && balance.id.kind == Kind::Kapital);
        capitals.map(|balance| balance.registered()).collect::<Vec<Claim>>()
    });
    if let Some(stated) = record.get(field) {
        let why = || contradiction(capitals.as_ref().ok()?, amount(stated)?, invoice?);
        if let Some(why) = why() {
            refuse(record.member_mut(field), why);
        }
        return;
    }
    let remainder = record.get(fields.amount_name(Kind::Kapital)).filter(|value| reducer.paid_as(value).is_none());
    let has_other_interest = only_case(book).is_ok_and(|case| {
        case.claims.iter().any(|claim| claim.id.kind == Kind::Forseningsersattning && claim.has_interest)
    });
    let is_interest_alone = record.get(fields.amount_name(Kind::Kapital)).is_none();
    let found = capitals.map_err(messages::payment_table::delkrav_without_case).and_then(|capitals| match invoice {
        None if is_interest_alone && has_other_interest => Err(messages::payment_table::ambiguous_interest()),
        Some(invoice) => by_invoice(&capitals, invoice),
        None => by_amount(&capitals, remainder.and_then(amount)),
    });
    let at = record.at;
    let slot = record.member_mut(field);
    slot.at = at;
    match found {
        Ok((number, _)) if Some(number) == fields.reserved_delkrav() => {
            refuse(slot, messages::payment_table::reserved_delkrav(number));
        }
        Ok((number, guess)) => {
            slot.data = Data::Text(number.to_string());
            if let Some(guess) = guess {
                reader.warn(GUESSED_DELKRAV, at, guess.about(field));
            }
        }
        Err(why) => refuse(slot, why),
    }
}

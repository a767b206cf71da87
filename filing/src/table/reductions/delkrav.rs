//! Which Kapital a record is for, where its row does not give the number.

use kfm_runtime::{Decimal, Value};
use kfm_wire::value::Data;
use kfm_wire::wording::{alternatives, quoted};

use super::{PaymentRow, Reducer, amount, comparable, only_case, record_in, refuse};
use crate::cases::{Claim, Fact, Kind};
use crate::digest;
use crate::explain::GUESSED_DELKRAV;
use crate::ledger::Book;
use crate::table::cell_reader::CellReader;

/// The number of a Kapital, and why that is only a guess.
type Found = (u32, Option<&'static str>);

fn one_of(fitting: &[&Claim], none: String) -> Result<u32, String> {
    match fitting {
        [only] => Ok(only.id.delkrav),
        [] => Err(none),
        _ => Err(format!("it may be {}", alternatives(fitting.iter().map(|claim| claim.id.delkrav.to_string())))),
    }
}

/// The one Kapital that has something left, and can be lowered to `remainder`.
fn by_amount(capitals: &[Claim], remainder: Option<Decimal>) -> Result<Found, String> {
    let has_rest = |claim: &&Claim| [claim.amount, claim.accrued].iter().flatten().any(|amount| !amount.is_zero());
    let mut open: Vec<&Claim> = capitals.iter().filter(|claim| capitals.len() == 1 || has_rest(claim)).collect();
    let is_guess = open.len() > 1;
    open.retain(|claim| !is_guess || remainder.is_none() || remainder <= claim.amount);
    let number = one_of(&open, "the case has no Kapital that fits".into())?;
    Ok((number, is_guess.then_some("the only Kapital that is not below the amount")))
}

fn by_invoice(capitals: &[Claim], invoice: &str) -> Result<Found, String> {
    if let [only] = capitals
        && only.invoices.is_empty()
    {
        return Ok((only.id.delkrav, Some("the only Kapital, though its invoice is not known")));
    }
    let digest = digest::short([comparable(invoice)]);
    let fitting: Vec<&Claim> = capitals.iter().filter(|claim| claim.invoices.contains(&digest)).collect();
    let none = if capitals.iter().any(|claim| claim.invoices.is_empty()) {
        format!(
            "it is not known which Kapital has the invoice {}: only a ledger learns that, from [same]",
            quoted(invoice)
        )
    } else {
        format!("no Kapital of the case has the invoice {}", quoted(invoice))
    };
    Ok((one_of(&fitting, none)?, None))
}

/// Why `invoice` is not that of the Kapital with the number that the row also gives.
fn contradiction(capitals: &[Claim], number: Decimal, invoice: &str) -> Option<String> {
    let named = capitals.iter().find(|claim| Decimal::from(claim.id.delkrav) == number)?;
    let is_other = !named.invoices.is_empty() && !named.invoices.contains(&digest::short([comparable(invoice)]));
    is_other.then(|| format!("is {number}, but that Kapital does not have the invoice {}", quoted(invoice)))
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
            refuse(record.member_mut(field), (why, "Correct one of them, or leave the number out.".into()));
        }
        return;
    }
    let remainder = record.get(fields.amount_name(Kind::Kapital)).filter(|value| reducer.paid_as(value).is_none());
    let has_other_interest = only_case(book).is_ok_and(|case| {
        case.claims.iter().any(|claim| claim.id.kind == Kind::Forseningsersattning && claim.has_interest)
    });
    let is_interest_alone = record.get(fields.amount_name(Kind::Kapital)).is_none();
    let found = capitals.and_then(|capitals| match invoice {
        None if is_interest_alone && has_other_interest => {
            Err("the interest may be that of the förseningsersättning".into())
        }
        Some(invoice) => by_invoice(&capitals, invoice),
        None => by_amount(&capitals, remainder.and_then(amount)),
    });
    let at = record.at;
    let slot = record.member_mut(field);
    slot.at = at;
    match found {
        Ok((number, _)) if Some(number) == fields.reserved_delkrav() => {
            let message = format!("would be {number}, which in a Nedsättning means the förseningsersättning");
            refuse(slot, (message, "Tell Kronofogden of this one by other means.".into()));
        }
        Ok((number, guess)) => {
            slot.data = Data::Text(number.to_string());
            if let Some(guess) = guess {
                let message = format!("{field} is taken to be {number}, {guess}");
                reader.warn(GUESSED_DELKRAV, at, (message, "Give the number of the delkrav to be sure.".into()));
            }
        }
        Err(why) => {
            let mend = "Give the number of the delkrav; kfm ledger show lists them.".into();
            refuse(slot, (format!("is left out, but {why}"), mend));
        }
    }
}

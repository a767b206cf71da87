//! Comparing the currency of a row with that of the claim which it reduces.

use kfm_runtime::Value;

use super::{PaymentRow, Reducer, fields_of, only_case, record_in, refuse};
use crate::book::Book;
use crate::messages;
use crate::rule_ids::CELL_FORMAT;
use crate::table::cell_reader::CellReader;
use crate::table::spelling::currency::{self, HOME};

/// A payment in another currency is an error, since it would be subtracted. A remainder is only warned of.
pub fn check(
    reducer: &Reducer<'_>,
    handling: &mut Value,
    payment: Option<&PaymentRow>,
    book: &Book,
    reader: &mut CellReader<'_, '_>,
) {
    let Ok(case) = only_case(book) else { return };
    let mut faults = Vec::new();
    for (name, value) in fields_of(handling).iter().filter(|(_, value)| value.as_str().is_some()) {
        let Some(claim) = reducer.fields.slot(handling, name).and_then(|slot| case.claim(slot.claim)) else { continue };
        let is_paid = reducer.paid_as(value).is_some();
        let stated = payment.and_then(|payment| payment.currency.as_deref()).filter(|_| is_paid);
        let Some(code) = &claim.currency else {
            if let Some(stated) = stated.filter(|stated| !currency::means(stated, HOME)) {
                reader.warn(CELL_FORMAT, value.at, messages::payment_table::claim_currency_not_known(name, stated));
            }
            continue;
        };
        let sign = reader.signs.remove(&value.at).map(|sign| sign.name);
        let Some(other) = sign.as_deref().into_iter().chain(stated).find(|named| !currency::means(named, code)) else {
            continue;
        };
        let message = messages::payment_table::other_currency(other, code);
        if is_paid {
            faults.push((name.clone(), message));
        } else {
            reader.warn(CELL_FORMAT, value.at, message.about(name));
        }
    }
    for (name, why) in faults {
        refuse(record_in(handling).member_mut(&name), why);
    }
}

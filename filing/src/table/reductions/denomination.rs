//! The currency that a row shows or states, beside that of the claim which it reduces.

use kfm_runtime::Value;
use kfm_wire::wording::shown;

use super::{PaymentRow, Reducer, fields_of, only_case, record_in, refuse};
use crate::explain::CELL_FORMAT;
use crate::ledger::Book;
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
                let message =
                    format!("{name} is paid in {}, and the currency of the claim is not known", shown(stated));
                let mend = "Check it, and let the ledger learn it: give the application to kfm ledger add.";
                reader.warn(CELL_FORMAT, value.at, (message, mend.into()));
            }
            continue;
        };
        let sign = reader.signs.remove(&value.at).map(|sign| sign.name);
        let Some(other) = sign.as_deref().into_iter().chain(stated).find(|named| !currency::means(named, code)) else {
            continue;
        };
        let message = format!("is given in {other}, but the claim is in {code}");
        let mend = format!("Give the amount in {code}. kfm never converts a currency.");
        if is_paid {
            faults.push((name.clone(), (message, mend)));
        } else {
            reader.warn(CELL_FORMAT, value.at, (format!("{name} {message}"), mend));
        }
    }
    for (name, why) in faults {
        refuse(record_in(handling).member_mut(&name), why);
    }
}

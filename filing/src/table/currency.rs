//! The currency that a cell shows, beside the one that its amount is filed in.

use kfm_runtime::manifest::Role;
use kfm_runtime::{Position, Value};

use super::cell_reader::CellReader;
use super::spelling::Doubt;
use super::spelling::currency::{CROWNS, HOME, means};
use crate::explain::CELL_FORMAT;

/// Warns of the first cell of `handling` that shows another currency than it is filed in.
pub fn check(handling: &Value, reader: &mut CellReader<'_, '_>) {
    let roles = reader.columns.manifest.roles;
    let usual = roles.iter().find(|(role, _)| *role == Role::UsualCurrency).map(|(_, code)| *code);
    let found = (!reader.signs.is_empty()).then(|| mismatch(handling, usual, reader)).flatten();
    let Some((at, code)) = found else { return };
    let sign = &reader.signs[&at];
    let filed = code.map_or("the file names no currency".into(), |code| format!("the amount is filed in {code}"));
    let mend = "Give the amount in the currency that is filed, or correct the currency.";
    // A format, or a kr, may be there from habit.
    let is_objection = sign.is_written && sign.name != CROWNS;
    let doubt = Doubt::warning(CELL_FORMAT, format!("the cell shows {}, but {filed}", sign.name), mend);
    reader.doubt(at, Doubt { is_objection, ..doubt });
}

/// `code` is the currency of what is around `value`.
fn mismatch<'v>(
    value: &'v Value,
    code: Option<&'v str>,
    reader: &CellReader<'_, '_>,
) -> Option<(Position, Option<&'v str>)> {
    if value.as_str().is_some() {
        let sign = reader.signs.get(&value.at)?;
        return (!means(&sign.name, code.unwrap_or(HOME))).then_some((value.at, code));
    }
    let is_currency = |key: &str| reader.columns.manifest.roles.contains(&(Role::Currency, key));
    let own = value.members().iter().find(|(key, _)| is_currency(key)).and_then(|(_, code)| code.as_str());
    let mut inner = value.items().iter().chain(value.members().iter().map(|(_, member)| member));
    inner.find_map(|inner| mismatch(inner, own.or(code), reader))
}

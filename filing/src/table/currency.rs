//! Comparing the currency that a cell shows with the one that its amount is filed in.

use kfm_runtime::manifest::Role;
use kfm_runtime::{Position, Value};

use super::cell_reader::CellReader;
use super::spelling::currency::{CROWNS, HOME, means};
use super::spelling::{Doubt, Level};
use crate::messages;
use crate::rule_ids::CELL_FORMAT;

/// Warns of the first cell of `handling` that shows another currency than it is filed in.
pub fn check(handling: &Value, reader: &mut CellReader<'_, '_>) {
    let roles = reader.columns.manifest.roles;
    let usual = roles.iter().find(|(role, _)| *role == Role::UsualCurrency).map(|(_, code)| *code);
    let found = (!reader.signs.is_empty()).then(|| mismatch(handling, usual, reader)).flatten();
    let Some((at, code)) = found else { return };
    let sign = &reader.signs[&at];
    // A number format, or a written kr, may be there from habit.
    let level = if sign.is_written && sign.name != CROWNS { Level::Deny } else { Level::Warn };
    let message = messages::cell::shows_other_currency(&sign.name, code);
    reader.doubt(at, Doubt { rule: CELL_FORMAT, message, level });
}

/// `code` is the currency of the nearest parent that has one.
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

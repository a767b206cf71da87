//! Comparing what a cell of a workbook shows with what it holds.

use kfm_runtime::Decimal;
use kfm_wire::lexical::number::{multiply, parse};
use rust_decimal::RoundingStrategy::MidpointAwayFromZero;

use super::{Doubt, currency, number};
use crate::messages;
use crate::rule_ids::CELL_FORMAT;
use crate::table::row::{Cell, DisplayIssue, Kind};

/// The number that a cell shows, in any currency or as a percentage.
fn reading(seen: &str) -> Option<Decimal> {
    let in_brackets = seen.strip_prefix('(').and_then(|seen| seen.strip_suffix(')'));
    let (digits, _) = currency::split(in_brackets.unwrap_or(seen).trim_end_matches('%'));
    let number = number::read(digits.trim_end_matches(['.', ',']), &|_| false).ok()?;
    Some(if in_brackets.is_some() { -number } else { number })
}

fn rounds_to(number: Decimal, seen: Decimal) -> bool {
    number.round_dp_with_strategy(seen.scale(), MidpointAwayFromZero) == seen
}

fn unless_empty(seen: &str) -> Option<&str> {
    (!seen.is_empty()).then_some(seen)
}

pub fn is_percentage(cell: Cell<'_>) -> bool {
    cell.kind == Kind::Number && cell.shown.is_some_and(|seen| seen.ends_with('%'))
}

/// Whether nobody could tell that the cell holds a number.
pub fn has_no_digit(cell: Cell<'_>) -> bool {
    cell.shown.is_some_and(|seen| !seen.contains(|c: char| c.is_ascii_digit()))
        || cell.issue.is_some_and(|issue| !matches!(issue, DisplayIssue::Struck | DisplayIssue::Spanning))
}

/// The value of a number cell, which for a percentage is the rate, and a doubt unless the cell shows just that.
pub fn number(cell: Cell<'_>) -> Option<(Decimal, Option<Doubt>)> {
    let stored = parse(cell.text).ok()?;
    let Some(seen) = cell.shown else { return Some((stored, None)) };
    let read = reading(seen);
    let rate = multiply(stored, 100.into()).filter(|rate| read.is_some_and(|read| rounds_to(*rate, read)));
    let number = rate.filter(|_| is_percentage(cell)).unwrap_or(stored).normalize();
    let is_dash_or_blank = || !currency::split(seen).0.contains(char::is_alphanumeric);
    if read == Some(number) || (number.is_zero() && is_dash_or_blank()) {
        return Some((number, None));
    }
    // A format may count in thousands or millions.
    let in_thousands = |power: u32| multiply(number, Decimal::new(1, 3 * power));
    let is_abridged = |read: Decimal| (0..=3).filter_map(in_thousands).any(|scaled| rounds_to(scaled, read));
    let doubt = if read.is_none_or(is_abridged) {
        Doubt::warning(CELL_FORMAT, messages::cell::shown_rounded(number, unless_empty(seen)))
    } else {
        Doubt::error(CELL_FORMAT, messages::cell::shows_other_number(number, seen))
    };
    Some((number, Some(doubt)))
}

/// A whole number as the code that it is shown as, with leading zeros and fixed text.
pub fn code<'a>(cell: Cell<'a>) -> Option<&'a str> {
    let seen = cell.shown.filter(|seen| cell.kind == Kind::Number && !seen.contains([',', '\u{a0}', '%']))?;
    seen.replace(|c: char| !c.is_ascii_digit(), "").contains(cell.text).then_some(seen)
}

/// The day of a date cell that shows it, and no time.
pub fn day<'a>(cell: Cell<'a>) -> Option<&'a str> {
    cell.shown.filter(|seen| cell.kind == Kind::Date && cell.text.split('T').next() == Some(seen))
}

/// A doubt unless the cell shows what it holds, or a [`code`] or [`day`] for it.
pub fn difference(cell: Cell<'_>) -> Option<Doubt> {
    let seen = cell.shown.filter(|_| code(cell).is_none() && day(cell).is_none())?;
    if cell.kind == Kind::Number && !is_percentage(cell) && currency::shown_in(cell).is_none() {
        return number(cell)?.1;
    }
    let filed = cell.text.trim().trim_end_matches("T00:00:00");
    Some(Doubt::warning(CELL_FORMAT, messages::cell::shown_otherwise(filed, unless_empty(seen))))
}

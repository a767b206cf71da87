//! `xs:duration`.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::{moment, number};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Duration {
    pub months: i64,
    pub seconds: Decimal,
}

/// Takes the number before `unit` off the front of `text`.
fn take<'a>(text: &mut &'a str, unit: char) -> Option<&'a str> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '.').filter(|end| *end > 0)?;
    let (digits, rest) = text.split_at(end);
    *text = rest.strip_prefix(unit)?;
    Some(digits)
}

fn total(text: &mut &str, units: &[(char, i64)]) -> Option<i64> {
    units.iter().try_fold(0_i64, |sum, (unit, weight)| match take(text, *unit) {
        Some(digits) => sum.checked_add(digits.parse::<i64>().ok()?.checked_mul(*weight)?),
        None => Some(sum),
    })
}

impl Duration {
    pub fn parse(text: &str) -> Option<Self> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let text = text.strip_prefix('P').filter(|rest| !rest.is_empty() && !rest.ends_with('T'))?;
        let (mut date, mut time) = text.split_once('T').unwrap_or((text, ""));
        let months = total(&mut date, &[('Y', 12), ('M', 1)])?;
        let whole = total(&mut date, &[('D', 86_400)])?.checked_add(total(&mut time, &[('H', 3_600), ('M', 60)])?)?;
        let seconds = number::add(whole.into(), number::parse(take(&mut time, 'S').unwrap_or("0")).ok()?)?;
        (date.is_empty() && time.is_empty())
            .then(|| Self { months: sign * months, seconds: (seconds * Decimal::from(sign)).normalize() })
    }

    /// XSD's order: the one that holds from each of four chosen dates, if they agree.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let from = |(year, month): (i128, i128)| {
            let end = |duration: &Self| moment::days(year, month + i128::from(duration.months), 1) * 86_400;
            let lead = Decimal::try_from_i128_with_scale(end(self) - end(other), 0).ok()?;
            Some(number::add(lead, self.seconds)?.cmp(&other.seconds))
        };
        let [first, rest @ ..] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(from);
        first.filter(|_| rest.iter().all(|ordering| *ordering == first))
    }
}

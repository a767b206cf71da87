//! The words for dates: the time between two, the first or last of several, and a day of birth.

use jiff::Span;
use jiff::civil::Date;
use kfm_codec::path::NoValue;
use kfm_codec::subject::{FieldValue, Subject};

use super::operand::{Arithmetic, Aspect, Found, Operand, Scalar, Source};
use super::scope::Scope;

/// A samordningsnummer has this added to its day.
const COORDINATION_DAYS: i8 = 60;

kfm_diagnostics::words! {
    /// What the time between two dates is counted in.
    Unit {
        Days "days",
        /// The calendar months that it touches.
        Months "months",
        /// Whole years, as an age is counted.
        Years "years",
    }
}

pub(super) fn days_between(from: Date, to: Date) -> i64 {
    to.duration_since(from).as_hours() / 24
}

impl Unit {
    fn between(self, from: Date, to: Date) -> i64 {
        let years = i64::from(to.year()) - i64::from(from.year());
        match self {
            Self::Days => days_between(from, to),
            Self::Months if to < from => 0,
            Self::Months => 12 * years + i64::from(to.month() - from.month()) + 1,
            // From 29 February, a year is up on the last of February.
            Self::Years => {
                years - i64::from((to.month(), to.day()) < (from.month(), from.day().min(to.days_in_month())))
            }
        }
    }
}

#[inline(always)]
pub(super) fn date_of(operand: &impl Operand, it: Scope<'_>) -> Result<Date, NoValue> {
    if let Scalar::Date(date) = operand.value(it)? { Ok(date) } else { Err(NoValue::Unknown) }
}

pub struct Between<A, B>(pub Unit, pub A, pub B);

impl<A: Operand, B: Operand> Operand for Between<A, B> {
    #[inline]
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        Ok(Scalar::Number(self.0.between(date_of(&self.1, it)?, date_of(&self.2, it)?).into()))
    }

    fn source(&self) -> Source<'_> {
        Source::Term(self.0.word())
    }
}

/// A date some whole days later or, with `Minus`, earlier.
pub struct Shifted<A, B>(pub A, pub Arithmetic, pub B);

impl<A: Operand, B: Operand> Operand for Shifted<A, B> {
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        let (date, Scalar::Number(days)) = (date_of(&self.0, it)?, self.2.value(it)?) else {
            return Err(NoValue::Unknown);
        };
        let days =
            i64::try_from(if self.1 == Arithmetic::Minus { -days } else { days }).map_err(|_| NoValue::Unknown)?;
        Span::new()
            .try_days(days)
            .and_then(|days| date.checked_add(days))
            .map(Scalar::Date)
            .map_err(|_| NoValue::Unknown)
    }

    fn source(&self) -> Source<'_> {
        Source::Computed
    }
}

fn pick(it: Scope<'_>, subject: &impl Subject, better: fn(Date, Date) -> Date) -> Found<'static> {
    let mut best = None;
    let mut take = |node| {
        let date = FieldValue::Node(it.draft, node).date();
        best = date.map(|date| best.map_or(date, |best| better(best, date))).or(best);
    };
    let is_certain = subject.path().walk(&it.draft.tree, it.node, &mut take);
    if is_certain { best.map(Scalar::Date).ok_or(NoValue::Absent) } else { Err(NoValue::Unknown) }
}

pub struct Earliest<P>(pub P);

impl<P: Subject> Operand for Earliest<P> {
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        pick(it, &self.0, Date::min)
    }

    fn source(&self) -> Source<'_> {
        Source::Total(Aspect::Earliest, self.0.path())
    }
}

pub struct Latest<P>(pub P);

impl<P: Subject> Operand for Latest<P> {
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        pick(it, &self.0, Date::max)
    }

    fn source(&self) -> Source<'_> {
        Source::Total(Aspect::Latest, self.0.path())
    }
}

/// `None` for an organisationsnummer, whose month is 20 or more.
fn day_of_birth(number: &str) -> Option<Date> {
    let digits =
        number.get(..8).filter(|digits| number.len() >= 12 && digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    let day: i8 = digits[6..].parse().ok()?;
    let day = if day > COORDINATION_DAYS { day - COORDINATION_DAYS } else { day };
    Date::new(digits[..4].parse().ok()?, digits[4..6].parse().ok()?, day).ok()
}

/// That of a personnummer or samordningsnummer with its century.
pub struct Birthday<P>(pub P);

impl<P: Subject> Operand for Birthday<P> {
    #[inline]
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        day_of_birth(&it.text_at(&self.0)?).map(Scalar::Date).ok_or(NoValue::Absent)
    }

    fn source(&self) -> Source<'_> {
        Source::Field(Aspect::Birthday, self.0.path())
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn a_year_is_up_on_its_day() {
        for (from, to, years) in [
            (date(2008, 12, 15), date(2026, 12, 14), 17),
            (date(2008, 12, 15), date(2026, 12, 15), 18),
            (date(2008, 2, 29), date(2026, 2, 27), 17),
            (date(2008, 2, 29), date(2026, 2, 28), 18),
            (date(2008, 2, 29), date(2028, 2, 28), 19),
            (date(2008, 3, 31), date(2026, 2, 28), 17),
        ] {
            assert_eq!(Unit::Years.between(from, to), years, "{from} to {to}");
        }
    }

    #[test]
    fn each_month_that_is_touched_counts() {
        assert_eq!(Unit::Months.between(date(2025, 12, 31), date(2026, 2, 1)), 3);
        assert_eq!(Unit::Months.between(date(2026, 2, 2), date(2026, 2, 1)), 0);
    }

    #[test]
    fn only_a_person_has_a_day_of_birth() {
        assert_eq!(day_of_birth("198204142387"), Some(date(1982, 4, 14)));
        assert_eq!(day_of_birth("19820474-0000"), Some(date(1982, 4, 14)));
        assert_eq!(["165599990016", "8204142387", "åååååå"].map(day_of_birth), [None; 3]);
    }
}

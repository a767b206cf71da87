//! The values that rules compare and compute.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

use jiff::civil::Date;
use kfm_codec::draft::Draft;
use kfm_codec::tree::NodeId;
use kfm_wire::lexical::moment::{Moment, plain_date};
use kfm_wire::lexical::number::NumberError;
use kfm_wire::lexical::{Builtin, number};
use kfm_wire::wording::{quoted, shown};
use rust_decimal::Decimal;

use super::memory::{Carried, Tally};
use super::scope::Scope;
use crate::path::{Lack, Path};

#[derive(Debug, Clone, PartialEq)]
pub enum Scalar<'a> {
    Text(Cow<'a, str>),
    Number(Decimal),
    Date(Date),
    /// A number with more digits than can be held. It equals nothing.
    TooLarge,
}

impl Scalar<'_> {
    #[inline(always)]
    pub fn compare(&self, other: &Scalar<'_>) -> Option<Ordering> {
        match (self, other) {
            (Self::Text(a), Scalar::Text(b)) => Some(a.as_ref().cmp(b)),
            (Self::Number(a), Scalar::Number(b)) => Some(number::compare(*a, *b)),
            (Self::Date(a), Scalar::Date(b)) => Some(a.cmp(b)),
            _ => None,
        }
    }
}

impl fmt::Display for Scalar<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
            Self::TooLarge => write!(f, "more than {} digits", number::MOST_DIGITS),
        }
    }
}

kfm_wire::words! {
    /// What two numbers give.
    Arithmetic { Plus "+", Minus "-", Remainder "remainder", Blocks "blocks", CheckDigit "check-digit", }
}

impl Arithmetic {
    fn apply(self, a: Decimal, b: Decimal) -> Option<Decimal> {
        match self {
            Self::Plus => number::add(a, b),
            Self::Minus => number::add(a, -b),
            Self::Remainder => a.checked_rem(b),
            Self::Blocks => a.checked_div(b).map(|quotient| quotient.ceil()),
            Self::CheckDigit => {
                let digits = |number: Decimal| {
                    std::iter::successors(Some(number.trunc().mantissa().abs()), |rest| Some(rest / 10))
                        .map(|rest| rest % 10)
                };
                let sum: i128 =
                    digits(a).zip(digits(b)).take(number::MOST_DIGITS).map(|(digit, weight)| digit * weight).sum();
                Some(Decimal::from((10 - sum % 10) % 10))
            }
        }
        // Zero has no sign in a file.
        .map(|number| if number.is_zero() { number.abs() } else { number })
    }
}

/// A value, and where it came from.
pub struct Term<'a> {
    pub(super) value: Result<Scalar<'a>, Lack>,
    pub(super) source: Source<'a>,
}

#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// A field, with the words that go before its name.
    Field(&'static str, Path<'a>),
    /// A field's value in another form, which has no name.
    Respelt(Path<'a>),
    Count(Path<'a>),
    Sum(Path<'a>),
    Named(&'a str),
    Constant,
    Computed,
}

macro_rules! constants {
    ($($ty:ty => $scalar:ident),*) => {$(
        impl<'a> From<$ty> for Term<'a> {
            #[inline]
            fn from(constant: $ty) -> Self { Self { value: Ok(Scalar::$scalar(constant.into())), source: Source::Constant } }
        }
    )*};
}

constants!(&'a str => Text, i32 => Number, Decimal => Number, Date => Date);

impl<'a> Scope<'a> {
    #[inline(always)]
    pub fn text(&self, path: impl Into<Path<'a>>) -> Term<'a> {
        let path = path.into();
        field("", path, self.text_at(path).map(|text| Scalar::Text(text.into())))
    }

    pub fn boolean(&self, path: impl Into<Path<'a>>) -> Term<'a> {
        let path = path.into();
        let text = self.text_at(path).map(|text| if matches!(text, "true" | "1") { "true" } else { "false" });
        field("", path, text.map(|text| Scalar::Text(text.into())))
    }

    #[inline(always)]
    pub fn number(&self, path: impl Into<Path<'a>>) -> Term<'a> {
        let path = path.into();
        let read = |text: &str| match number::parse(text) {
            Ok(number) => Ok(Scalar::Number(number)),
            Err(NumberError::TooManyDigits) => Ok(Scalar::TooLarge),
            Err(NumberError::Form) => Err(Lack::Unknown),
        };
        field("", path, self.text_at(path).and_then(read))
    }

    /// The Swedish date of a date or time.
    #[inline(always)]
    pub fn date(&self, path: impl Into<Path<'a>>) -> Term<'a> {
        let path = path.into();
        field("", path, self.date_at(path).map(Scalar::Date))
    }

    #[inline(always)]
    pub fn year(&self, path: impl Into<Path<'a>>) -> Term<'a> {
        let path = path.into();
        field("the year of ", path, self.date_at(path).map(|date| Scalar::Number(date.year().into())))
    }

    pub fn length(&self, path: impl Into<Path<'a>>) -> Term<'a> {
        let path = path.into();
        field("the length of ", path, self.text_at(path).map(|text| Scalar::Number(text.chars().count().into())))
    }

    /// A date as text, spelt with `YYYY`, `YY`, `MM` and `DD`.
    pub fn spelt(&self, path: impl Into<Path<'a>>, spelling: &str) -> Term<'a> {
        let path = path.into();
        let value = self.date_at(path).map(|date| Scalar::Text(spelt(date, spelling).into()));
        Term { value, source: Source::Respelt(path) }
    }

    pub fn today(&self) -> Term<'a> {
        Term { value: Ok(Scalar::Date(self.memory.today)), source: Source::Named("today") }
    }

    /// `filter` is the number of the condition that each must meet.
    pub fn count(&self, path: impl Into<Path<'a>>, filter: Option<u32>) -> Term<'a> {
        let path = path.into();
        Term { value: self.total(path, false, filter), source: Source::Count(path) }
    }

    pub fn sum(&self, path: impl Into<Path<'a>>, filter: Option<u32>) -> Term<'a> {
        let path = path.into();
        Term { value: self.total(path, true, filter), source: Source::Sum(path) }
    }

    /// `label` is the whole as the rule writes it.
    pub fn arithmetic(&self, operation: Arithmetic, terms: &[Term<'a>], label: &'a str) -> Term<'a> {
        let mut values = terms.iter().map(|term| term.value().cloned());
        let apply = |a: Result<Scalar<'a>, Lack>, b: Result<Scalar<'a>, Lack>| {
            Ok(match (a?, b?) {
                (Scalar::Number(a), Scalar::Number(b)) => {
                    operation.apply(a, b).map_or(Scalar::TooLarge, Scalar::Number)
                }
                _ => Scalar::TooLarge,
            })
        };
        let first = values.next().unwrap_or(Err(Lack::Absent));
        Term { value: values.fold(first, apply), source: Source::Named(label) }
    }

    pub fn product(&self, factors: &[Term<'a>]) -> Term<'a> {
        let value = factors.iter().try_fold(Scalar::Number(Decimal::ONE), |product, factor| {
            Ok(match (product, factor.value()?) {
                (Scalar::Number(a), Scalar::Number(b)) => {
                    number::multiply(a, *b).map_or(Scalar::TooLarge, Scalar::Number)
                }
                _ => Scalar::TooLarge,
            })
        });
        Term { value, source: Source::Computed }
    }

    pub fn join(&self, parts: &[Term<'a>]) -> Term<'a> {
        let joined = parts.iter().try_fold(String::with_capacity(32), |mut joined, part| {
            match part.value()? {
                Scalar::Text(text) => joined.push_str(text),
                Scalar::Number(number) => number::write(*number, &mut joined),
                other => joined.push_str(&other.to_string()),
            }
            Ok(joined)
        });
        Term { value: joined.map(|text| Scalar::Text(text.into())), source: Source::Computed }
    }

    #[inline(always)]
    fn date_at(&self, path: Path<'_>) -> Result<Date, Lack> {
        date_of(self.draft, self.find(path)?).ok_or(Lack::Unknown)
    }

    fn total(&self, path: Path<'_>, is_sum: bool, filter: Option<u32>) -> Result<Scalar<'static>, Lack> {
        let tree = &self.draft.tree;
        let carried = self.memory.totals.iter().find(|Carried { total, .. }| {
            (total.is_sum, total.filter) == (is_sum, filter)
                && matches!(path, Path::Routes(routes) if std::ptr::eq(routes, total.routes))
        });
        let carried = carried.and_then(|carried| carried.under(path.anchor(tree, self.node)?));
        let mut tally = carried.unwrap_or_default();
        let is_certain = path.walk(tree, self.node, &mut |node| tally.add(self, node, is_sum, filter));
        match tally {
            _ if tally.is_uncertain || !is_certain => Err(Lack::Unknown),
            Tally { has_overflowed: true, .. } => Ok(Scalar::TooLarge),
            Tally { sum, count, .. } => Ok(Scalar::Number(if is_sum { sum } else { count.into() })),
        }
    }
}

#[inline(always)]
fn field<'a>(words: &'static str, path: Path<'a>, value: Result<Scalar<'a>, Lack>) -> Term<'a> {
    Term { value, source: Source::Field(words, path) }
}

impl<'a> Term<'a> {
    #[inline(always)]
    pub(super) fn value(&self) -> Result<&Scalar<'a>, Lack> {
        self.value.as_ref().map_err(|lack| *lack)
    }

    /// The field that it comes from, if it comes from one.
    pub(super) fn path(&self) -> Option<Path<'a>> {
        if let Source::Field(_, path) | Source::Respelt(path) = self.source { Some(path) } else { None }
    }

    /// "Belopp is 12.50".
    pub(super) fn stated(&self, scope: &Scope<'a>) -> String {
        format!("{} is {}", self.label(scope).unwrap_or("the value".into()), self.shown())
    }

    /// "TomDatum (2026-09-14)", or a bare constant.
    pub(super) fn as_limit(&self, scope: &Scope<'a>) -> String {
        match (self.source, &self.value) {
            (Source::Constant, Ok(Scalar::Text(text))) => format!("\"{text}\""),
            (Source::Constant, Ok(constant)) => constant.to_string(),
            _ => self.label(scope).map_or(self.shown(), |label| format!("{label} ({})", self.shown())),
        }
    }

    fn label(&self, scope: &Scope<'a>) -> Option<String> {
        match self.source {
            Source::Field(words, path) => Some(format!("{words}{}", scope.label(path))),
            Source::Count(path) => Some(format!("the number of {}", scope.label(path))),
            Source::Sum(path) => Some(format!("the sum of {}", scope.label(path))),
            Source::Named(name) => Some(name.into()),
            Source::Respelt(_) | Source::Constant | Source::Computed => None,
        }
    }

    fn shown(&self) -> String {
        match &self.value {
            Ok(Scalar::Text(text)) => quoted(text),
            Ok(other) => shown(other),
            Err(_) => "not given".into(),
        }
    }
}

/// The Swedish date of a date or time field.
pub fn date_of(draft: &Draft<'_>, node: NodeId) -> Option<Date> {
    if let Some(date) = plain_date(draft.tree.bytes_of(node)) {
        return Some(date);
    }
    let builtin = draft.tables.builtin(draft.tree[node].ty).filter(|builtin| builtin.is_moment())?;
    let moment = Moment::parse(draft.tree.text_of(node), builtin)?;
    let date = if builtin == Builtin::DateTime { moment.swedish_date() } else { moment.date() };
    Some(date.unwrap_or(if moment.year > 0 { Date::MAX } else { Date::MIN }))
}

fn spelt(date: Date, spelling: &str) -> String {
    let (mut text, mut rest) = (String::with_capacity(spelling.len()), spelling);
    while let Some(first) = rest.chars().next() {
        let (places, number) = match rest.as_bytes() {
            [b'Y', b'Y', b'Y', b'Y', ..] => (&[1_000, 100, 10, 1][..], date.year()),
            [b'Y', b'Y', ..] => (&[10, 1][..], date.year()),
            [b'M', b'M', ..] => (&[10, 1][..], date.month().into()),
            [b'D', b'D', ..] => (&[10, 1][..], date.day().into()),
            _ => {
                text.push(first);
                rest = &rest[first.len_utf8()..];
                continue;
            }
        };
        places.iter().for_each(|place| text.push(char::from(b'0' + (number.unsigned_abs() / place % 10) as u8)));
        rest = &rest[places.len()..];
    }
    text
}

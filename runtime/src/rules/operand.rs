//! The values that rules compare and compute.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

use jiff::civil;
use kfm_codec::path::{NoValue, Path};
use kfm_codec::subject::Subject;
use kfm_wire::lexical::number::{self, NumberError};
use kfm_wire::runs::same;
use rust_decimal::Decimal;

use super::scope::Scope;
use super::totals::{RunningTotal, Tally};

#[derive(Debug, Clone, PartialEq)]
pub enum Scalar<'a> {
    Text(Cow<'a, str>),
    Number(Decimal),
    Date(civil::Date),
    /// A number with more digits than can be held. It equals nothing.
    TooLarge,
}

impl Scalar<'_> {
    /// Texts have no order.
    #[inline(always)]
    pub fn compare(self, other: Self) -> Option<Ordering> {
        match (&self, &other) {
            (Self::Text(a), Scalar::Text(b)) => same(a.as_bytes(), b.as_bytes()).then_some(Ordering::Equal),
            (&Self::Number(a), &Scalar::Number(b)) => {
                // Numbers own nothing, and what may have to be dropped cannot stay in registers.
                std::mem::forget((self, other));
                Some(number::compare(a, b))
            }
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

kfm_diagnostics::words! {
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

pub type Found<'a> = Result<Scalar<'a>, NoValue>;

kfm_diagnostics::words! {
    /// What a rule takes from one or more fields.
    Aspect {
        Value "value",
        Year "year",
        Length "length",
        Birthday "birthday",
        Count "count",
        Sum "sum",
        Earliest "earliest",
        Latest "latest",
    }
}

/// Where a value comes from, which a message tells.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// One field.
    Field(Aspect, Path<'a>),
    /// A field's value in another form, which has no name.
    Respelt(Path<'a>),
    /// All the fields that a path finds.
    Total(Aspect, Path<'a>),
    /// As the spec names it.
    Named(&'a str),
    /// By its key in `messages::rule::term`.
    Term(&'static str),
    Constant,
    Computed,
}

pub trait Operand: Sync {
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a>;
    fn source(&self) -> Source<'_>;

    /// Adds its value to `text`.
    fn write(&self, it: Scope<'_>, text: &mut String) -> Result<(), NoValue> {
        match self.value(it)? {
            Scalar::Text(own) => text.push_str(&own),
            Scalar::Number(number) => number::write(number, text),
            other => text.push_str(&other.to_string()),
        }
        Ok(())
    }
}

pub type Operands<'a> = &'a [&'a dyn Operand];

/// Implements [`Operand`] with the two expressions.
macro_rules! operand {
    ($ty:ty $(where $path:ident: Subject)?, |$own:tt, $it:tt| $value:expr, $source:expr) => {
        impl$(<$path: Subject>)? Operand for $ty {
            #[inline(always)]
            fn value<'a>(&'a self, $it: Scope<'a>) -> Found<'a> {
                let $own = self;
                $value
            }

            #[allow(unused_variables)]
            fn source(&self) -> Source<'_> {
                let $own = self;
                $source
            }
        }
    };
}

operand!(&str, |text, _| Ok(Scalar::Text((*text).into())), Source::Constant);
operand!(i32, |whole, _| Ok(Scalar::Number(number::whole(*whole))), Source::Constant);
operand!(Decimal, |number, _| Ok(Scalar::Number(*number)), Source::Constant);
operand!(civil::Date, |date, _| Ok(Scalar::Date(*date)), Source::Constant);
operand!(&dyn Operand, |inner, it| (**inner).value(it), (**inner).source());

pub struct Today;
operand!(Today, |_, it| Ok(Scalar::Date(it.context.today)), Source::Term("today"));

pub struct Text<P>(pub P);
operand!(Text<P> where P: Subject, |own, it| Ok(Scalar::Text(it.text_at(&own.0)?)), Source::Field(Aspect::Value, own.0.path()));

pub struct Boolean<P>(pub P);
operand!(Boolean<P> where P: Subject,
    |own, it| Ok(Scalar::Text(if matches!(&*it.text_at(&own.0)?, "true" | "1") { "true" } else { "false" }.into())),
    Source::Field(Aspect::Value, own.0.path())
);

pub struct Number<P>(pub P);
operand!(Number<P> where P: Subject,
    |own, it| match it.value(&own.0)?.number() {
        Ok(number) => Ok(Scalar::Number(number)),
        Err(NumberError::TooManyDigits) => Ok(Scalar::TooLarge),
        Err(NumberError::Form) => Err(NoValue::Unknown),
    },
    Source::Field(Aspect::Value, own.0.path())
);

/// The Swedish date of a date or time.
pub struct DateOf<P>(pub P);
operand!(DateOf<P> where P: Subject, |own, it| Ok(Scalar::Date(date_at(it, &own.0)?)), Source::Field(Aspect::Value, own.0.path()));

pub struct Year<P>(pub P);
operand!(Year<P> where P: Subject,
    |own, it| Ok(Scalar::Number(number::whole(date_at(it, &own.0)?.year().into()))),
    Source::Field(Aspect::Year, own.0.path())
);

pub struct Length<P>(pub P);
operand!(Length<P> where P: Subject,
    |own, it| Ok(Scalar::Number(it.text_at(&own.0)?.chars().count().into())),
    Source::Field(Aspect::Length, own.0.path())
);

/// A date as text, spelt with `YYYY`, `YY`, `MM` and `DD`.
pub struct Spelt<'a, P>(pub P, pub &'a str);

impl<P: Subject> Operand for Spelt<'_, P> {
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        let mut text = String::new();
        self.write(it, &mut text).map(|()| Scalar::Text(text.into()))
    }

    fn source(&self) -> Source<'_> {
        Source::Respelt(self.0.path())
    }

    fn write(&self, it: Scope<'_>, text: &mut String) -> Result<(), NoValue> {
        date_at(it, &self.0).map(|date| spell(date, self.1, text))
    }
}

/// With the number of the condition that each must meet.
pub struct Count<P>(pub P, pub Option<u32>);
operand!(Count<P> where P: Subject, |own, it| total(it, own.0.path(), false, own.1), Source::Total(Aspect::Count, own.0.path()));

pub struct Sum<P>(pub P, pub Option<u32>);
operand!(Sum<P> where P: Subject, |own, it| total(it, own.0.path(), true, own.1), Source::Total(Aspect::Sum, own.0.path()));

/// With the whole as the rule writes it.
pub struct Calculation<'a>(pub Arithmetic, pub Operands<'a>, pub &'a str);
operand!(Calculation<'_>, |own, it| fold(it, own.1, &|a, b| own.0.apply(a, b)), Source::Named(own.2));

pub struct Product<'a>(pub Operands<'a>);
operand!(Product<'_>, |own, it| fold(it, own.0, &number::multiply), Source::Computed);

pub struct Join<'a>(pub Operands<'a>);
operand!(Join<'_>, |own, it| Ok(Scalar::Text(join(it, own.0)?.into())), Source::Computed);

#[inline(always)]
fn date_at(it: Scope<'_>, subject: &impl Subject) -> Result<civil::Date, NoValue> {
    it.value(subject)?.date().ok_or(NoValue::Unknown)
}

fn fold<'a>(it: Scope<'a>, terms: Operands<'a>, apply: &dyn Fn(Decimal, Decimal) -> Option<Decimal>) -> Found<'a> {
    let (first, rest) = terms.split_first().ok_or(NoValue::Absent)?;
    rest.iter().try_fold(first.value(it)?, |result, term| match (result, term.value(it)?) {
        (Scalar::Number(a), Scalar::Number(b)) => Ok(apply(a, b).map_or(Scalar::TooLarge, Scalar::Number)),
        _ => Ok(Scalar::TooLarge),
    })
}

fn join(it: Scope<'_>, parts: Operands<'_>) -> Result<String, NoValue> {
    let mut joined = String::with_capacity(32);
    parts.iter().try_for_each(|part| Operand::write(*part, it, &mut joined))?;
    Ok(joined)
}

fn total(it: Scope<'_>, path: Path<'_>, is_sum: bool, filter: Option<u32>) -> Found<'static> {
    let tree = &it.draft.tree;
    let running = it.context.totals.iter().find(|RunningTotal { total, .. }| {
        (total.is_sum, total.filter) == (is_sum, filter)
            && matches!(path, Path::Routes(routes) if std::ptr::eq(routes, total.routes))
    });
    let running = running.and_then(|running| running.under(path.anchor(tree, it.node)?));
    let mut tally = running.unwrap_or_default();
    let is_certain = path.walk(tree, it.node, &mut |node| Scope { node, ..it }.add_to(&mut tally, is_sum, filter));
    tally.is_uncertain |= !is_certain;
    tallied(tally, is_sum)
}

pub(super) fn tallied(tally: Tally, is_sum: bool) -> Found<'static> {
    match tally {
        Tally { is_uncertain: true, .. } => Err(NoValue::Unknown),
        Tally { has_overflowed: true, .. } => Ok(Scalar::TooLarge),
        Tally { sum, count, .. } => Ok(Scalar::Number(if is_sum { sum } else { count.into() })),
    }
}

fn spell(date: civil::Date, spelling: &str, text: &mut String) {
    let year = date.year().unsigned_abs();
    let mut rest = spelling;
    while let Some(first) = rest.chars().next() {
        let pair = match rest.as_bytes() {
            // The century. The rest of the year comes next.
            [b'Y', b'Y', b'Y', b'Y', ..] => (year / 100) as u8,
            [b'Y', b'Y', ..] => (year % 100) as u8,
            [b'M', b'M', ..] => date.month() as u8,
            [b'D', b'D', ..] => date.day() as u8,
            _ => {
                text.push(first);
                rest = &rest[first.len_utf8()..];
                continue;
            }
        };
        text.push(char::from(b'0' + pair / 10));
        text.push(char::from(b'0' + pair % 10));
        rest = &rest[2..];
    }
}

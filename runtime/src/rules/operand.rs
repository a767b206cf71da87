//! The values that rules compare and compute.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

use jiff::civil::Date;
use kfm_wire::lexical::moment::{Moment, plain_date};
use kfm_wire::lexical::number;
use rust_decimal::Decimal;

use super::Path;
use crate::check::Checker;
use crate::model::Builtin;
use crate::tree::{NodeId, Tree};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    Boolean,
    Number,
    Date,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Scalar<'a> {
    Text(Cow<'a, str>),
    Number(Decimal),
    Date(Date),
    /// A sum with more digits than can be held. It equals nothing.
    TooLarge,
}

impl Scalar<'_> {
    pub fn compare(&self, other: &Scalar<'_>) -> Option<Ordering> {
        match (self, other) {
            (Self::Text(a), Scalar::Text(b)) => Some(a.as_ref().cmp(b)),
            (Self::Number(a), Scalar::Number(b)) => Some(a.cmp(b)),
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

/// A usual value, in the same order as the [`Scalar`] that it stands for. Operands of one comparison are of one kind.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Glance<'a> {
    Text(&'a [u8]),
    /// In millionths.
    Number(i64),
    Date(Date),
}

/// Why there is no value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lack {
    Absent,
    /// A fault that has been reported stands in the way.
    Unknown,
}

/// A count or a sum over some fields.
#[derive(Debug)]
pub struct Total {
    pub path: Path,
    pub sums: bool,
    /// The fields are in handlingar, so each adds its part as it passes.
    pub carried: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    sum: Decimal,
    pub count: u64,
    pub uncertain: bool,
    overflowed: bool,
}

impl Tally {
    pub fn add(&mut self, total: &Total, tree: &Tree, node: NodeId) {
        self.count += 1;
        if total.sums {
            match number::parse(tree.text_of(node)).ok().and_then(|amount| number::add(self.sum, amount)) {
                Some(sum) => self.sum = sum,
                None => self.overflowed = true,
            }
        }
    }
}

#[derive(Debug)]
pub enum Operand {
    Field(Path, Kind),
    Constant(Scalar<'static>),
    Today,
    /// An index into the rule set's totals.
    Total(usize),
    Length(Path),
    Year(Path),
    Spelt(Path, String),
    Join(Vec<Operand>),
    Product(Vec<Operand>),
}

/// The one field at `path`.
#[inline(always)]
pub fn field(tree: &Tree, path: &Path, context: NodeId) -> Result<NodeId, Lack> {
    let Some(chain) = &path.chain else { return field_by_walking(tree, path, context) };
    let mut node = context;
    for decl in chain {
        match tree.child(node, *decl) {
            _ if tree[node].bad => return Err(Lack::Unknown),
            Some(child) => node = child,
            None => return Err(if tree[node].doubtful { Lack::Unknown } else { Lack::Absent }),
        }
    }
    match &tree[node] {
        found if found.bad => Err(Lack::Unknown),
        found if found.nil => Err(Lack::Absent),
        _ => Ok(node),
    }
}

#[inline(never)]
fn field_by_walking(tree: &Tree, path: &Path, context: NodeId) -> Result<NodeId, Lack> {
    let mut found = None;
    let certain = path.walk(tree, context, |node| found = Some(node));
    found.ok_or(if certain { Lack::Absent } else { Lack::Unknown })
}

/// The Swedish date of a date or time field.
pub fn date_of(checker: &Checker<'_>, node: NodeId) -> Option<Date> {
    if let Some(date) = plain_date(checker.tree.bytes_of(node)) {
        return Some(date);
    }
    let builtin = checker.grammar.builtin(checker.tree[node].ty).filter(|builtin| builtin.is_moment())?;
    let moment = Moment::parse(checker.tree.text_of(node), builtin)?;
    let date = if builtin == Builtin::DateTime { moment.swedish_date() } else { moment.date() };
    Some(date.unwrap_or(if moment.year > 0 { Date::MAX } else { Date::MIN }))
}

fn spelt(date: Date, spelling: &str) -> String {
    let mut text = String::with_capacity(spelling.len());
    let mut rest = spelling;
    while let Some(first) = rest.chars().next() {
        let parts =
            [("YYYY", date.year()), ("YY", date.year()), ("MM", date.month().into()), ("DD", date.day().into())];
        let Some((letters, number)) = parts.into_iter().find(|(letters, _)| rest.starts_with(letters)) else {
            text.push(first);
            rest = &rest[first.len_utf8()..];
            continue;
        };
        let digit = |place: usize| char::from(b'0' + (number.unsigned_abs() / 10_u16.pow(place as u32) % 10) as u8);
        text.extend((0..letters.len()).rev().map(digit));
        rest = &rest[letters.len()..];
    }
    text
}

impl Operand {
    /// The path that the value comes from, if it comes from one field.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Field(path, _) | Self::Length(path) | Self::Year(path) | Self::Spelt(path, _) => Some(path),
            _ => None,
        }
    }

    /// The value in a form that is quick to compare; `None` if it has no such form here.
    #[inline(always)]
    pub fn glance<'a>(&'a self, tree: &'a Tree, context: NodeId) -> Result<Option<Glance<'a>>, Lack> {
        let bytes = |path: &Path| field(tree, path, context).map(|node| tree.bytes_of(node));
        Ok(match self {
            Self::Field(path, Kind::Text) => Some(Glance::Text(bytes(path)?)),
            Self::Field(path, Kind::Number) => number::parse_small(bytes(path)?).map(Glance::Number),
            Self::Field(path, Kind::Date) => plain_date(bytes(path)?).map(Glance::Date),
            Self::Year(path) => {
                plain_date(bytes(path)?).map(|date| Glance::Number(i64::from(date.year()) * number::SMALL_ONE))
            }
            Self::Constant(Scalar::Text(text)) => Some(Glance::Text(text.as_bytes())),
            _ => self.small_constant().map(Glance::Number),
        })
    }

    /// The millionths in a constant that is a small whole number.
    #[inline(always)]
    pub fn small_constant(&self) -> Option<i64> {
        let Self::Constant(Scalar::Number(whole)) = self else { return None };
        i32::try_from(whole.mantissa())
            .ok()
            .filter(|_| whole.scale() == 0)
            .map(|whole| i64::from(whole) * number::SMALL_ONE)
    }

    pub fn value<'a>(&'a self, checker: &'a Checker<'_>, context: NodeId) -> Result<Scalar<'a>, Lack> {
        let tree = &checker.tree;
        let text = |path: &Path| field(tree, path, context).map(|node| tree.text_of(node));
        let date = |path: &Path| date_of(checker, field(tree, path, context)?).ok_or(Lack::Unknown);
        Ok(match self {
            Self::Field(path, Kind::Text) => Scalar::Text(text(path)?.into()),
            Self::Field(path, Kind::Boolean) => {
                Scalar::Text(if matches!(text(path)?, "true" | "1") { "true" } else { "false" }.into())
            }
            Self::Field(path, Kind::Number) => Scalar::Number(number::parse(text(path)?).map_err(|_| Lack::Unknown)?),
            Self::Field(path, Kind::Date) => Scalar::Date(date(path)?),
            Self::Constant(Scalar::Text(text)) => Scalar::Text(text.as_ref().into()),
            Self::Constant(constant) => constant.clone(),
            Self::Today => Scalar::Date(checker.rule_state.today),
            Self::Total(index) => total(checker, *index, context)?,
            Self::Length(path) => Scalar::Number(text(path)?.chars().count().into()),
            Self::Year(path) => Scalar::Number(date(path)?.year().into()),
            Self::Spelt(path, spelling) => Scalar::Text(spelt(date(path)?, spelling).into()),
            Self::Product(factors) => factors.iter().try_fold(Scalar::Number(Decimal::ONE), |product, factor| {
                Ok(match (product, factor.value(checker, context)?) {
                    (Scalar::Number(a), Scalar::Number(b)) => {
                        number::multiply(a, b).map_or(Scalar::TooLarge, Scalar::Number)
                    }
                    _ => Scalar::TooLarge,
                })
            })?,
            Self::Join(parts) => {
                let mut joined = String::new();
                for part in parts {
                    match part.value(checker, context)? {
                        Scalar::Text(text) => joined.push_str(&text),
                        other => joined.push_str(&other.to_string()),
                    }
                }
                Scalar::Text(joined.into())
            }
        })
    }
}

fn total(checker: &Checker<'_>, index: usize, context: NodeId) -> Result<Scalar<'static>, Lack> {
    let (total, tree) = (&checker.grammar.rules.totals[index], &checker.tree);
    let carried =
        total.path.anchor(tree, context).and_then(|(anchor, _)| checker.rule_state.carried[index].get(&anchor));
    let mut tally = carried.copied().unwrap_or_default();
    let certain = total.path.walk(tree, context, |node| tally.add(total, tree, node));
    match tally {
        _ if tally.uncertain || !certain => Err(Lack::Unknown),
        Tally { overflowed: true, .. } => Ok(Scalar::TooLarge),
        Tally { sum, count, .. } => Ok(Scalar::Number(if total.sums { sum } else { count.into() })),
    }
}

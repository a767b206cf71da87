//! What a rule names, and its value: a field in the draft, or a cell of a record that is still in its line.

use std::borrow::Cow;

use jiff::civil::Date;
use kfm_wire::lexical::Builtin;
use kfm_wire::lexical::moment::Moment;
use kfm_wire::lexical::number::{self, NumberError};
use rust_decimal::Decimal;

use crate::draft::Draft;
use crate::path::{NoValue, Path, Routes};
use crate::table::FieldId;
use crate::tree::NodeId;

#[derive(Clone, Copy)]
pub enum FieldValue<'a> {
    Node(&'a Draft<'a>, NodeId),
    Text(&'a str),
    Number(Decimal),
    Date(Date),
}

/// A field of a record. `None` if it is not filled in.
pub type Cell<'a> = Option<FieldValue<'a>>;

impl<'a> FieldValue<'a> {
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        match self {
            Self::Node(draft, node) => !draft.tree[node].has_text() && draft.holds_value(node),
            Self::Text(text) => text.is_empty(),
            Self::Number(_) | Self::Date(_) => false,
        }
    }

    /// Whether its type is one of numbers.
    #[inline(always)]
    pub fn is_number(self) -> bool {
        let Self::Node(draft, node) = self else { return matches!(self, Self::Number(_)) };
        draft.tables.builtin(draft.tree[node].ty).is_some_and(|ty| ty == Builtin::Decimal || ty.is_integer())
    }

    /// Its text, if that is at hand, for checks that need no characters.
    #[inline(always)]
    pub fn bytes(self) -> Option<&'a [u8]> {
        match self {
            Self::Node(draft, node) => Some(draft.tree.bytes_of(node)),
            Self::Text(text) => Some(text.as_bytes()),
            Self::Number(_) | Self::Date(_) => None,
        }
    }

    #[inline(always)]
    pub fn text(self) -> Cow<'a, str> {
        match self {
            Self::Node(draft, node) => draft.tree.text_of(node).into(),
            Self::Text(text) => text.into(),
            Self::Number(number) => number.to_string().into(),
            Self::Date(date) => date.to_string().into(),
        }
    }

    #[inline(always)]
    pub fn number(self) -> Result<Decimal, NumberError> {
        match self {
            Self::Node(draft, node) => draft.tree.number_of(node),
            Self::Text(text) => number::parse(text),
            Self::Number(number) => Ok(number),
            Self::Date(_) => Err(NumberError::Form),
        }
    }

    /// The Swedish date of a date or time.
    #[inline(always)]
    pub fn date(self) -> Option<Date> {
        match self {
            Self::Node(draft, node) => draft.tree.plain_date_of(node).or_else(|| date_of_moment(draft, node)),
            Self::Date(date) => Some(date),
            Self::Text(_) | Self::Number(_) => None,
        }
    }
}

fn date_of_moment(draft: &Draft<'_>, node: NodeId) -> Option<Date> {
    let builtin = draft.tables.builtin(draft.tree[node].ty).filter(|builtin| builtin.is_moment())?;
    let moment = Moment::parse(draft.tree.text_of(node), builtin)?;
    let date = if builtin == Builtin::DateTime { moment.swedish_date() } else { moment.date() };
    Some(date.unwrap_or(if moment.year > 0 { Date::MAX } else { Date::MIN }))
}

/// Generated code names the kind of subject, so that only the code for that is compiled.
pub trait Subject: Sync {
    /// The way to it. A cell has none, and is never named in a message.
    fn path(&self) -> Path<'_> {
        Path::It
    }

    /// The one sound value.
    #[inline(always)]
    fn value<'a>(&'a self, draft: &'a Draft<'a>, from: NodeId) -> Result<FieldValue<'a>, NoValue> {
        Ok(FieldValue::Node(draft, self.path().find(&draft.tree, from)?))
    }

    /// Whether some sound value passes `test`.
    #[inline(always)]
    fn has_any(&self, draft: &Draft<'_>, from: NodeId, test: impl Fn(FieldValue<'_>) -> bool) -> Result<bool, NoValue> {
        self.path().any(&draft.tree, from, |node| test(FieldValue::Node(draft, node)))
    }
}

/// The element itself.
pub struct It;

impl Subject for It {}

impl Subject for FieldId {
    #[inline(always)]
    fn path(&self) -> Path<'_> {
        Path::Child(*self)
    }
}

impl Subject for &Routes<'_> {
    #[inline(always)]
    fn path(&self) -> Path<'_> {
        Path::Routes(self)
    }
}

impl Subject for Path<'_> {
    #[inline(always)]
    fn path(&self) -> Path<'_> {
        *self
    }
}

impl Subject for Cell<'_> {
    #[inline(always)]
    fn value<'a>(&'a self, _: &'a Draft<'a>, _: NodeId) -> Result<FieldValue<'a>, NoValue> {
        self.ok_or(NoValue::Absent)
    }

    #[inline(always)]
    fn has_any(&self, _: &Draft<'_>, _: NodeId, test: impl Fn(FieldValue<'_>) -> bool) -> Result<bool, NoValue> {
        Ok(matches!(*self, Some(value) if test(value)))
    }
}

/// Several cells, of which a rule asks only whether any is there.
impl<const N: usize> Subject for [Cell<'_>; N] {
    #[inline(always)]
    fn value<'a>(&'a self, _: &'a Draft<'a>, _: NodeId) -> Result<FieldValue<'a>, NoValue> {
        self.iter().find_map(|cell| *cell).ok_or(NoValue::Absent)
    }

    #[inline(always)]
    fn has_any(&self, _: &Draft<'_>, _: NodeId, test: impl Fn(FieldValue<'_>) -> bool) -> Result<bool, NoValue> {
        for cell in self {
            if matches!(*cell, Some(value) if test(value)) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

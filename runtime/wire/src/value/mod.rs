//! Data in the shape of a format's JSON, each part with its place in the input.

mod error;
pub mod json;
mod packed;
mod print;
mod serde_impls;
mod tokens;

use std::fmt;
use std::str::FromStr;

use kfm_diagnostics::{Message, Position, Stop, messages};

use crate::spool::Outline;

pub use error::ValueError;
pub use packed::{HEAD_BYTES, pack, packed_position, unpack};
pub use print::{Indenter, write_json};

/// Content that no schema gives a type, such as that of an `xs:anyType` element.
///
/// It is JSON in the shape that `kfm read` prints: parse it from a string, show it, or use serde.
#[derive(Debug, Clone, Default)]
pub struct Value {
    #[doc(hidden)]
    pub data: Data,
    #[doc(hidden)]
    pub at: Position,
}

/// The place is no part of a value.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.data == other.data
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub enum Data {
    #[default]
    Null,
    Bool(bool),
    /// As written, so that it is exact.
    Number(String),
    Text(String),
    List(Vec<Value>),
    /// A member's place is that of its key.
    Object(Vec<(String, Value)>),
    /// In a list: a run of handlingar that are kept elsewhere, by the number of that list.
    Handlingar(u32),
    /// A table cell that could not be read, and why.
    Unreadable(Message),
}

impl From<Data> for Value {
    fn from(data: Data) -> Self {
        Self { data, at: Position::default() }
    }
}

#[doc(hidden)]
impl Value {
    pub fn text(text: impl Into<String>) -> Self {
        Data::Text(text.into()).into()
    }

    /// An object of the members that have a value.
    pub fn object<'k>(members: impl IntoIterator<Item = (&'k str, Option<Self>)>) -> Self {
        Data::Object(members.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect()).into()
    }

    /// The first value under `key` at any depth, the nearest first, so that wrappers do not matter.
    pub fn find(&self, key: &str) -> Option<&Self> {
        self.get(key).or_else(|| self.members().iter().find_map(|(_, inner)| inner.find(key)))
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.members().iter().find(|(own, _)| own == key).map(|(_, value)| value)
    }

    pub fn is_null(&self) -> bool {
        matches!(self.data, Data::Null)
    }

    /// The members that are not `null`, which means absent.
    pub fn given_members(&self) -> impl Iterator<Item = &(String, Self)> {
        self.members().iter().filter(|(_, member)| !member.is_null())
    }

    /// The member `key`, unless it is `null`.
    pub fn given(&self, key: &str) -> Option<&Self> {
        self.get(key).filter(|member| !member.is_null())
    }

    /// The one member that is not `null`, if there is just one and its key is not repeated.
    pub fn only_member(&self) -> Option<(&str, &Self)> {
        let (key, member) = self.given_members().next()?;
        let others = self.members().iter().filter(|(own, other)| own == key || !other.is_null());
        (others.count() == 1).then_some((key, member))
    }

    /// The member `key`, which is added as `null` if there is none.
    pub fn member_mut(&mut self, key: &str) -> &mut Self {
        if !matches!(self.data, Data::Object(_)) {
            self.data = Data::Object(Vec::new());
        }
        let Data::Object(members) = &mut self.data else { unreachable!("it was just made an object") };
        let index = members.iter().position(|(own, _)| own == key).unwrap_or_else(|| {
            members.push((key.into(), Self::default()));
            members.len() - 1
        });
        &mut members[index].1
    }

    /// The last item, which is added as `null` if there is none.
    pub fn last_item_mut(&mut self) -> &mut Self {
        if self.items().is_empty() {
            self.data = Data::List(vec![Self::default()]);
        }
        let Data::List(items) = &mut self.data else { unreachable!("it was just made a list") };
        let last = items.len() - 1;
        &mut items[last]
    }

    pub fn members(&self) -> &[(String, Self)] {
        if let Data::Object(members) = &self.data { members } else { &[] }
    }

    pub fn items(&self) -> &[Self] {
        if let Data::List(items) = &self.data { items } else { &[] }
    }

    /// The text of a string, number or boolean.
    pub fn as_str(&self) -> Option<&str> {
        match &self.data {
            Data::Text(text) | Data::Number(text) => Some(text),
            Data::Bool(boolean) => Some(if *boolean { "true" } else { "false" }),
            _ => None,
        }
    }

    /// What kind of value it is, for a message.
    pub fn kind(&self) -> Message {
        messages::json::kind(match self.data {
            Data::Null => "null",
            Data::Bool(_) => "boolean",
            Data::Number(_) => "number",
            Data::Text(_) | Data::Unreadable(_) => "string",
            Data::List(_) | Data::Handlingar(_) => "list",
            Data::Object(_) => "object",
        })
    }

    /// Calls `visit` on every list, outer ones first.
    pub fn each_list(&mut self, visit: &mut dyn FnMut(&mut Vec<Self>)) {
        match &mut self.data {
            Data::List(items) => {
                visit(items);
                items.iter_mut().for_each(|item| item.each_list(visit));
            }
            Data::Object(members) => members.iter_mut().for_each(|(_, value)| value.each_list(visit)),
            _ => {}
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = Outline::default();
        write_json(self, &mut out);
        f.write_str(&String::from_utf8_lossy(&out.bytes))
    }
}

impl FromStr for Value {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        json::parse(&mut text.as_bytes(), &[], &mut |_, _| Ok(())).map_err(|stop| match stop {
            Stop::Fault(at, diagnostic) => ValueError::at(at, diagnostic.message),
            Stop::Io(error) => ValueError::at(Position::default(), messages::typed::unreadable(&error)),
        })
    }
}

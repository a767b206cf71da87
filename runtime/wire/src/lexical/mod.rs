//! The written forms of values.

mod atom;
pub mod binary;
mod builtin;
pub mod characters;
mod duration;
pub mod moment;
pub mod names;
pub mod number;
pub mod pattern;

use std::borrow::Cow;

use wide::u8x16;

use crate::runs::has_any;

pub use atom::{Atom, malformed};
pub use builtin::Builtin;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum WhiteSpace {
    Preserve,
    Replace,
    Collapse,
}

pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// True of all texts with white space, and of few others.
#[inline]
pub fn has_space(text: &str) -> bool {
    has_any(text.as_bytes(), |bytes| bytes.simd_lt(u8x16::splat(b' ' + 1)))
}

/// `text` as XSD's `whiteSpace` facet leaves it.
#[inline]
pub fn normalized(text: &str, white_space: WhiteSpace) -> Cow<'_, str> {
    match white_space {
        WhiteSpace::Preserve => text.into(),
        _ if !has_space(text) => text.into(),
        WhiteSpace::Replace => text.replace(is_space, " ").into(),
        WhiteSpace::Collapse => items(text).collect::<Vec<_>>().join(" ").into(),
    }
}

/// The items of a list value.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|item| !item.is_empty())
}

/// `text` with the items that `replace` has something for replaced; `None` if there is none.
pub fn with_items(text: &str, mut replace: impl FnMut(&str) -> Option<String>) -> Option<String> {
    let pairs: Vec<(&str, Option<String>)> = items(text).map(|item| (item, replace(item))).collect();
    let written = pairs.iter().map(|(old, new)| new.as_deref().unwrap_or(old));
    pairs.iter().any(|(_, new)| new.is_some()).then(|| written.collect::<Vec<_>>().join(" "))
}

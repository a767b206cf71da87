//! What messages and recovery need to know about a type, and the keys that it has in JSON.

use std::ops::Range;

use kfm_wire::lexical::pattern::Pattern;
use kfm_wire::lexical::{Builtin, WhiteSpace};

use super::automaton::{Automaton, end_or};
use super::field::{FieldId, TypeId};

#[derive(Debug, Clone)]
pub struct Type<'s> {
    pub namespace: &'s str,
    /// Empty if it has no name.
    pub local: &'s str,
    /// The other types that `xsi:type` may put in its place.
    pub substitutes: &'s [TypeId],
    /// The type of the text, if it holds one value: itself, or that of its simple content.
    pub text: Option<TypeId>,
    pub simple: Option<Simple<'s>>,
    pub complex: Option<Complex<'s>>,
}

pub const NAMELESS: Type<'static> =
    Type { namespace: "", local: "", substitutes: &[], text: None, simple: None, complex: None };

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form<'s> {
    Atomic(Builtin),
    List(TypeId),
    Union(&'s [TypeId]),
}

#[derive(Debug, Clone, Copy)]
pub struct Simple<'s> {
    pub form: Form<'s>,
    pub white_space: WhiteSpace,
    /// Building spells numbers and dates to suit these.
    pub patterns: &'s [&'s Pattern],
    pub decimals: Option<u32>,
    /// A record has its padding before it.
    pub is_right_aligned: bool,
    /// The values that it lists, as files spell them.
    pub listed: &'s [&'s str],
    /// A listed value as files spell it, and as Rust, JSON and the rules do.
    pub respellings: &'s [(&'s str, &'s str)],
}

pub const fn simple(form: Form<'_>, white_space: WhiteSpace) -> Simple<'_> {
    Simple { form, white_space, patterns: &[], decimals: None, is_right_aligned: false, listed: &[], respellings: &[] }
}

impl<'s> Simple<'s> {
    #[inline]
    pub fn builtin(&self) -> Option<Builtin> {
        if let Form::Atomic(builtin) = self.form { Some(builtin) } else { None }
    }

    /// Its values need nothing but their facets: they are no attachments, IDs or references to those.
    #[inline]
    pub fn is_ordinary(&self) -> bool {
        matches!(self.form, Form::Atomic(builtin) if !matches!(builtin, Builtin::Base64Binary | Builtin::Id | Builtin::IdRef))
    }

    #[inline]
    pub fn public_value<'a>(&'a self, text: &'a str) -> &'a str {
        self.respellings.iter().find(|(wire, _)| *wire == text).map_or(text, |(_, public)| public)
    }

    #[inline]
    pub fn wire_value(&self, text: &str) -> Option<&'s str> {
        self.respellings.iter().find(|(_, public)| *public == text).map(|(wire, _)| *wire)
    }
}

#[derive(Debug, Clone)]
pub struct Complex<'s> {
    pub attributes: Range<FieldId>,
    pub any_attribute: Option<FieldId>,
    pub elements: Range<FieldId>,
    pub mixed_text: Option<FieldId>,
    pub content: Automaton<'s>,
    pub unordered: Option<Unordered<'s>>,
    pub is_abstract: bool,
    /// The constants, and the elements that hold only what is filled in. Building adds those that are left out.
    pub implied: &'s [FieldId],
    pub keys: &'s [Key<'s>],
}

pub const EMPTY: Complex<'static> = Complex {
    attributes: 0..0,
    any_attribute: None,
    elements: 0..0,
    mixed_text: None,
    content: Automaton { positions: &[end_or(&[])], first_field: 0, is_plain: true },
    unordered: None,
    is_abstract: false,
    implied: &[],
    keys: &[],
};

impl Complex<'_> {
    /// Whether its content is elements, or text among elements, and not one value or nothing.
    pub fn holds_children(&self) -> bool {
        !self.elements.is_empty() || self.mixed_text.is_some()
    }

    /// Whether it has no text between its children, and each can be told by its name alone.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.mixed_text.is_none() && self.content.is_plain
    }

    /// Whether `a` and `b` are in different branches of a choice that is made only once.
    pub fn excludes(&self, a: FieldId, b: FieldId) -> bool {
        self.keys.iter().any(|key| key.fields.contains(&a) && key.excludes(b))
    }
}

/// An `xs:all` group.
#[derive(Debug, Clone, Copy)]
pub struct Unordered<'s> {
    pub may_be_empty: bool,
    /// Each member with those that may stand in for it, and whether one of them must be there.
    pub members: &'s [(Range<FieldId>, bool)],
}

pub const VALUE_KEY: &str = "$value";
pub const TYPE_KEY: &str = "$type";
pub const NIL_KEY: &str = "$nil";
pub const ROOT_KEY: &str = "$root";

/// A key of a JSON object, and the fields that it stands for.
#[derive(Debug, Clone)]
pub struct Key<'s> {
    pub name: &'s str,
    pub fields: Range<FieldId>,
    pub is_list: bool,
    pub is_mandatory: bool,
    /// The item, if the field is an element that only holds a list and is shown as that list.
    pub item: Option<FieldId>,
    /// The keys of each item, if it is a repeated group.
    pub group: &'s [Key<'s>],
    /// The fields in the other branches of the choices that it is in.
    pub rivals: &'s [Range<FieldId>],
    pub lists_handlingar: bool,
}

pub const fn key(name: &str, field: FieldId) -> Key<'_> {
    Key {
        name,
        fields: field..field + 1,
        is_list: false,
        is_mandatory: false,
        item: None,
        group: &[],
        rivals: &[],
        lists_handlingar: false,
    }
}

impl Key<'_> {
    pub fn excludes(&self, field: FieldId) -> bool {
        self.rivals.iter().any(|rivals| rivals.contains(&field))
    }
}

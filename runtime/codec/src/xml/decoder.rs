//! Decoding the children that are written plainly and stand where they may. A back end says which those can be.
//!
//! At anything else the decoders stop, and the reader takes one tag.

use std::ops::RangeInclusive;

use kfm_wire::lexical::has_space;
use kfm_wire::xml::plain::{NO_TAG, PlainTags, Prefix, TagStart, is_named};

use super::frame::Frame;
use crate::draft::Draft;
use crate::facets::{Validator, ValueCheck, plainly_has_length};
use crate::table::{Complex, Field, FieldId, State, TypeId, UNKNOWN};
use crate::tree::{NodeId, Parsed};

pub trait DecodeXml {
    /// Takes children into an element of type `ty`.
    fn decode_xml(&self, _ty: TypeId, _xml: &mut XmlDecoder<'_, '_>) {}
}

pub type Decode<'d> = &'d dyn Fn(&mut XmlDecoder<'_, '_>);

/// The element whose children are being taken.
#[derive(Clone, Copy)]
struct Open {
    node: NodeId,
    /// The field of its latest child, or [`NO_CHILD`].
    latest: FieldId,
    /// It is plain that it may end after that.
    may_end: bool,
}

const NO_CHILD: FieldId = UNKNOWN;

impl Open {
    fn position(self, complex: &Complex<'_>) -> u32 {
        if self.latest == NO_CHILD { 0 } else { complex.content.after(self.latest) }
    }
}

pub struct XmlDecoder<'a, 's> {
    pub(super) tags: PlainTags<'a>,
    next: &'a TagStart,
    /// That of all the tags that it takes, and what it stands for.
    prefix: Prefix<'a>,
    namespace: &'a str,
    draft: &'a mut Draft<'s>,
    open: Open,
    /// How many more levels of elements there may be.
    room: usize,
    /// The elements that it has begun and not ended, innermost first.
    pub(super) unfinished: Vec<Frame<'s>>,
}

impl<'a, 's> XmlDecoder<'a, 's> {
    /// Takes what it can into `frame`.
    pub(super) fn run(
        (mut tags, prefix, namespace, room): (PlainTags<'a>, Prefix<'a>, &'a str, usize),
        draft: &'a mut Draft<'s>,
        frame: &mut Frame<'s>,
        decode: Decode<'_>,
    ) -> Self {
        let latest = frame.state.at.checked_sub(1).map_or(NO_CHILD, |index| frame.complex.content.first_field + index);
        let next = tags.peek(prefix);
        let open = Open { node: frame.node, latest, may_end: false };
        let mut xml = Self { tags, next, prefix, namespace, draft, open, room, unfinished: Vec::new() };
        xml.take_children(prefix, decode);
        frame.state.at = xml.open.position(frame.complex);
        xml
    }

    #[inline(always)]
    pub fn is_next(&self, name: &str) -> bool {
        is_named(self.next, name)
    }

    /// Each `name` that comes next, whose value needs nothing but the facets that `validator` checks.
    #[inline(always)]
    pub fn value(&mut self, name: &str, field: FieldId, validator: Validator) {
        while self.is_next(name) && self.take_value(name.len(), field, validator) {}
    }

    /// As [`Self::value`], for a text that is taken as it stands, and has no facet but its `length`.
    #[inline(always)]
    pub fn text(&mut self, name: &str, field: FieldId, length: RangeInclusive<u64>) {
        while self.is_next(name) && self.take_text(name.len(), field, *length.start(), *length.end()) {}
    }

    /// As [`Self::value`], for any other, such as one with a default or an attachment.
    #[inline(always)]
    pub fn any_value(&mut self, name: &str, field: FieldId) {
        while self.is_next(name) && self.take_any_value(name.len(), field) {}
    }

    /// Each `name` that comes next, whose children `decode` takes.
    #[inline(always)]
    pub fn element(&mut self, name: &str, field: FieldId, decode: Decode<'_>) {
        while self.is_next(name) && self.take_element(name.len(), field, decode) {}
    }

    /// The row of `field`, if it may come next.
    #[inline(always)]
    fn admit(&self, field: FieldId) -> Option<&'s Field<'s>> {
        let tables = self.draft.tables;
        let row = self.draft.tables.field(field);
        let is_usual = match self.open.latest {
            NO_CHILD => row.may_be_first,
            latest => row.may_follow.checked_shr(field.wrapping_sub(latest)).is_some_and(|bits| bits & 1 == 1),
        };
        ((is_usual || self.automaton_allows(field)) && (tables.any_namespace || row.namespace == self.namespace))
            .then_some(row)
    }

    #[cold]
    fn automaton_allows(&self, field: FieldId) -> bool {
        let complex = self.draft.tables.complex(self.draft.tree[self.open.node].ty);
        complex.is_some_and(|complex| complex.content.allows(self.open.position(complex), field))
    }

    #[inline(always)]
    fn take_leaf(&mut self, length: usize, field: FieldId) -> Option<(NodeId, &'s Field<'s>, &'a str)> {
        let row = self.admit(field)?;
        let at = self.tags.position();
        let text = match self.prefix.0 {
            "" => self.take_tags_and_text(Prefix::NONE, length)?,
            _ => self.take_tags_and_text(self.prefix, length)?,
        };
        (self.open.latest, self.open.may_end) = (field, row.may_be_last);
        let tree = &mut self.draft.tree;
        let start = tree.text.len();
        tree.text.push_str(text);
        Some((tree.append_value(self.open.node, field, row.ty, at, (start, Parsed::No)), row, text))
    }

    #[inline(always)]
    fn take_tags_and_text(&mut self, prefix: Prefix<'_>, length: usize) -> Option<&'a str> {
        let text = self.tags.take_value(prefix, self.next, length)?;
        self.next = self.tags.peek(prefix);
        Some(text)
    }

    #[inline(never)]
    fn take_text(&mut self, length: usize, field: FieldId, least: u64, most: u64) -> bool {
        let Some((node, row, text)) = self.take_leaf(length, field) else { return false };
        if !plainly_has_length(text, &(least..=most)) {
            self.draft.check_value(node);
        }
        self.draft.complete_as(node, row);
        true
    }

    #[inline(never)]
    fn take_value(&mut self, length: usize, field: FieldId, validator: Validator) -> bool {
        let Some((node, row, text)) = self.take_leaf(length, field) else { return false };
        let draft = &mut *self.draft;
        if has_space(text) {
            draft.check_value(node);
        } else {
            let outcome = ValueCheck::new(&draft.types, row.ty, text).by(validator);
            draft.note_outcome(node, outcome);
        }
        draft.complete_as(node, row);
        true
    }

    #[inline(never)]
    fn take_any_value(&mut self, length: usize, field: FieldId) -> bool {
        let Some((node, row, _)) = self.take_leaf(length, field) else { return false };
        self.draft.check_value(node);
        self.draft.complete_as(node, row);
        true
    }

    #[inline(never)]
    fn take_element(&mut self, length: usize, field: FieldId, decode: Decode<'_>) -> bool {
        match self.prefix.0 {
            "" => self.take_element_with(Prefix::NONE, length, field, decode),
            _ => self.take_element_with(self.prefix, length, field, decode),
        }
    }

    #[inline(always)]
    fn take_element_with(&mut self, prefix: Prefix<'_>, length: usize, field: FieldId, decode: Decode<'_>) -> bool {
        let Some(row) = self.admit(field).filter(|_| self.room > 1) else { return false };
        let node = self.draft.tree.append(self.open.node, field, row.ty, self.tags.position());
        let outer = Open { latest: field, may_end: row.may_be_last, ..self.open };
        let start = std::mem::replace(&mut self.next, self.tags.take_tag(prefix, length));
        (self.open, self.room) = (Open { node, latest: NO_CHILD, may_end: false }, self.room - 1);
        self.take_children(prefix, decode);
        let inner = std::mem::replace(&mut self.open, outer);
        self.room += 1;
        if !(inner.may_end && prefix.closes(self.next, start, length)) {
            self.leave_unfinished(inner, row);
            return false;
        }
        self.next = self.tags.take_tag(prefix, length + 1);
        self.draft.complete_as(node, row);
        true
    }

    /// A group may repeat, so the decoder is run for as long as it takes something.
    #[inline(always)]
    fn take_children(&mut self, prefix: Prefix<'_>, decode: Decode<'_>) {
        loop {
            let before = self.next;
            decode(self);
            if prefix.is_end(self.next) || std::ptr::eq(before, self.next) {
                return;
            }
        }
    }

    #[cold]
    fn leave_unfinished(&mut self, open: Open, row: &'s Field<'s>) {
        self.unfinished.extend(self.draft.tables.complex(row.ty).map(|complex| Frame {
            state: State::at(open.position(complex)),
            ..Frame::new(open.node, row, row.ty, complex)
        }));
        self.next = NO_TAG;
    }
}

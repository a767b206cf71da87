//! Decoding the children that are written plainly and stand where they may. A back end says which those can be.
//!
//! At anything else the decoders stop, and the reader takes one tag.

use std::ops::RangeInclusive;

use kfm_wire::xml::plain::{NO_TAG, PlainTags, TagStart, is_named};

use super::frame::Frame;
use crate::draft::Draft;
use crate::facets::{Validator, ValueCheck, plainly_has_length};
use crate::table::{Complex, Field, FieldId, State, TypeId};
use crate::tree::{NodeId, Parsed};

pub trait DecodeXml {
    /// Takes children into an element of type `ty`.
    fn decode_xml(&self, _ty: TypeId, _xml: &mut XmlDecoder<'_, '_>) {}
}

pub type Decode<'d> = &'d dyn Fn(&mut XmlDecoder<'_, '_>);

/// The element whose children are being taken, and its position in its automaton.
#[derive(Clone, Copy)]
struct Open<'s> {
    node: NodeId,
    complex: &'s Complex<'s>,
    position: u32,
}

pub struct XmlDecoder<'a, 's> {
    pub(super) tags: PlainTags<'a>,
    next: &'a TagStart,
    /// The one that the prefix of these tags stands for.
    namespace: &'a str,
    draft: &'a mut Draft<'s>,
    open: Open<'s>,
    /// How many more levels of elements there may be.
    room: usize,
    /// The elements that it has begun and not ended, innermost first.
    pub(super) unfinished: Vec<Frame<'s>>,
}

impl<'a, 's> XmlDecoder<'a, 's> {
    /// Takes what it can into `frame`.
    pub(super) fn run(
        (mut tags, namespace, room): (PlainTags<'a>, &'a str, usize),
        draft: &'a mut Draft<'s>,
        frame: &mut Frame<'s>,
        decode: Decode<'_>,
    ) -> Self {
        let (next, open) = (tags.peek(), Open { node: frame.node, complex: frame.complex, position: frame.state.at });
        let mut xml = Self { tags, next, namespace, draft, open, room, unfinished: Vec::new() };
        xml.take_children(decode);
        frame.state.at = xml.open.position;
        xml
    }

    #[inline(always)]
    pub fn is_next(&self, name: &str) -> bool {
        is_named(self.next, name)
    }

    /// Each `name` that comes next, which has a simple type whose facets `validator` checks.
    #[inline(always)]
    pub fn value(&mut self, name: &str, field: FieldId, validator: Validator) {
        while self.is_next(name) && self.take_value(name.len(), field, validator) {}
    }

    /// As [`Self::value`], for a text that is taken as it stands, and has no facet but its `length`.
    #[inline(always)]
    pub fn text(&mut self, name: &str, field: FieldId, length: RangeInclusive<u64>) {
        while self.is_next(name) && self.take_text(name.len(), field, *length.start(), *length.end()) {}
    }

    /// Each `name` that comes next, whose children `decode` takes.
    #[inline(always)]
    pub fn element(&mut self, name: &str, field: FieldId, decode: Decode<'_>) {
        while self.is_next(name) && self.take_element(name.len(), field, decode) {}
    }

    /// The row of `field`, if it may come next.
    #[inline(always)]
    fn admit(&self, field: FieldId) -> Option<&'s Field<'s>> {
        let (tables, row) = (self.draft.tables, self.draft.tables.field(field));
        let is_due = self.open.complex.content.allows(self.open.position, field);
        (is_due && (tables.any_namespace || row.namespace == self.namespace)).then_some(row)
    }

    #[inline(always)]
    fn take_leaf(&mut self, length: usize, field: FieldId) -> Option<(NodeId, &'s Field<'s>, &'a str)> {
        let (row, at) = (self.admit(field)?, self.tags.position());
        let text = self.tags.take_value(self.next, length)?;
        self.open.position = self.open.complex.content.after(field);
        self.next = self.tags.peek();

        let tree = &mut self.draft.tree;
        let start = tree.text.len();
        tree.text.push_str(text);
        Some((tree.append_value(self.open.node, field, row.ty, at, (start, Parsed::No)), row, text))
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
        if draft.needs_only_facets(row, row.ty, text) {
            let outcome = ValueCheck::new(&draft.types, row.ty, text).by(validator);
            draft.note_outcome(node, outcome);
        } else {
            draft.check_value(node);
        }
        draft.complete_as(node, row);
        true
    }

    #[inline(never)]
    fn take_element(&mut self, length: usize, field: FieldId, decode: Decode<'_>) -> bool {
        let Some(row) = self.admit(field).filter(|_| self.room > 1) else { return false };
        let Some(complex) = self.draft.tables.complex(row.ty) else { return false };
        let node = self.draft.tree.append(self.open.node, field, row.ty, self.tags.position());
        let outer = Open { position: self.open.complex.content.after(field), ..self.open };
        let start = std::mem::replace(&mut self.next, self.tags.take_tag(length));
        (self.open, self.room) = (Open { node, complex, position: 0 }, self.room - 1);
        self.take_children(decode);
        let position = self.open.position;
        (self.open, self.room) = (outer, self.room + 1);
        let may_end = complex.content.positions[position as usize].is_end && complex.unordered.is_none();
        if !(may_end && self.tags.closes(self.next, start, length)) {
            self.leave_unfinished(Frame { state: State::at(position), ..Frame::new(node, row, row.ty, complex) });
            return false;
        }
        self.next = self.tags.take_tag(length + 1);
        self.draft.complete_as(node, row);
        true
    }

    /// A group may repeat, so the decoder is run for as long as it takes something.
    #[inline(always)]
    fn take_children(&mut self, decode: Decode<'_>) {
        loop {
            let before = self.next;
            decode(self);
            if self.tags.is_end(self.next) || std::ptr::eq(before, self.next) {
                return;
            }
        }
    }

    #[cold]
    fn leave_unfinished(&mut self, frame: Frame<'s>) {
        self.unfinished.push(frame);
        self.next = NO_TAG;
    }
}

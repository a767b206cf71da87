//! Between the generated types and a draft, with no [`Value`] in between.

use std::cell::Cell;
use std::fmt::{Display, Write};
use std::ops::Range;

use jiff::civil::Date;
use jiff::fmt::temporal::DateTimePrinter;
use kfm_diagnostics::Position;
use kfm_wire::lexical::number;
use kfm_wire::value::Value;
use rust_decimal::Decimal;

use super::{Bind, Bound};
use crate::draft::OpenHandling;
use crate::json::{JsonDecoder, JsonEncoder};
use crate::records::LineEncoder;
use crate::table::{FieldId, Key};
use crate::tree::{Node, NodeId, bit};

/// A type whose fields are children of an element, its own or its owner's.
pub trait Fields: Sized {
    fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>);

    fn decode(from: &Decoder<'_>) -> Option<Self>;

    /// See [`Bind::encode_line`].
    fn encode_line(&self, _line: &mut LineEncoder<'_>) -> Option<FieldId> {
        None
    }
}

impl<T: Fields> Fields for Box<T> {
    fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>) {
        T::encode(self, to);
    }

    fn decode(from: &Decoder<'_>) -> Option<Self> {
        T::decode(from).map(Self::new)
    }
}

/// A list of handlingar, which are drafted one at a time after the rest of the file.
pub trait Handlingar {
    fn items(&self) -> Box<dyn Iterator<Item = &dyn Handling> + '_>;
}

impl<T: Bind> Handlingar for Vec<T> {
    fn items(&self) -> Box<dyn Iterator<Item = &dyn Handling> + '_> {
        Box::new(self.iter().map(|item| item as &dyn Handling))
    }
}

pub trait Handling {
    /// Begins it in the list whose stub is `list`.
    fn draft(&self, json: JsonDecoder<'_, '_>, list: NodeId);

    /// See [`Bind::encode_line`].
    fn write(&self, line: &mut LineEncoder<'_>) -> Option<FieldId>;

    fn value(&self) -> Value;
}

impl<T: Bind> Handling for T {
    fn draft(&self, json: JsonDecoder<'_, '_>, list: NodeId) {
        let mut to = Encoder::new(json, list);
        match to.json.draft.list_key(list) {
            Some(Key { group: [], .. }) => to.one(to.json.draft.tree[list].field, self),
            _ => self.encode(&mut to),
        }
    }

    fn write(&self, line: &mut LineEncoder<'_>) -> Option<FieldId> {
        self.encode_line(line)
    }

    fn value(&self) -> Value {
        self.to_value()
    }
}

impl Handling for &dyn Handling {
    fn draft(&self, json: JsonDecoder<'_, '_>, list: NodeId) {
        (**self).draft(json, list);
    }

    fn write(&self, line: &mut LineEncoder<'_>) -> Option<FieldId> {
        (**self).write(line)
    }

    fn value(&self) -> Value {
        (**self).value()
    }
}

/// Puts a value in `node`. If that is the stub of a list with several kinds of handling, the value names its kind.
pub struct Encoder<'v, 'a, 's> {
    json: JsonDecoder<'a, 's>,
    node: NodeId,
    adds_implied: bool,
    /// The lists of handlingar that it has passed, each with its stub.
    pub lists: Vec<(NodeId, &'v dyn Handlingar)>,
}

impl<'v, 'a, 's> Encoder<'v, 'a, 's> {
    pub fn new(json: JsonDecoder<'a, 's>, node: NodeId) -> Self {
        Self { json, node, adds_implied: true, lists: Vec::new() }
    }

    /// Leaves out the constants and the elements that a build adds.
    pub fn with_only_what_is_given(self) -> Self {
        Self { adds_implied: false, ..self }
    }

    #[inline]
    pub fn one<T: Bind>(&mut self, field: FieldId, value: &'v T) {
        if !value.is_absent() {
            let node = self.add(field);
            self.inside(node, |to| value.encode(to));
        }
    }

    /// A list that is left out when it is empty.
    pub fn items<T: Bind>(&mut self, field: FieldId, items: &'v Vec<T>) {
        self.list(field, Some(items).filter(|items| !items.is_empty()));
    }

    pub fn list<T: Bind>(&mut self, field: FieldId, items: Option<&'v Vec<T>>) {
        let Some((items, key)) = items.zip(self.json.draft.key_of(self.node, field)) else { return };
        let Some(parent) = self.json.open_list(self.node, key, items.is_empty(), Position::default()) else { return };
        let field = key.item.unwrap_or(field);
        if key.lists_handlingar && !items.is_empty() {
            self.lists.push((self.json.draft.stub_in(parent, field, Position::default()), items));
        } else {
            self.inside(parent, |to| items.iter().for_each(|item| to.one(field, item)));
        }
    }

    pub fn choice<T: Fields>(&mut self, choice: &'v Option<T>) {
        choice.iter().for_each(|choice| choice.encode(self));
    }

    pub fn fields<T: Fields>(&mut self, value: &'v T) {
        if self.json.draft.tree[self.node].stub().is_some() {
            value.encode(self);
        } else if self.json.may_enter(self.node) {
            value.encode(self);
            if self.adds_implied {
                self.json.add_implied(self.node, Position::default());
            }
        }
    }

    pub fn text(&mut self, given: &str) {
        self.json.text(self.node, |text| text.push_str(given));
    }

    pub fn number(&mut self, number: Decimal) {
        self.json.text(self.node, |text| number::write(number, text));
    }

    pub fn date(&mut self, date: Date) {
        self.json.text(self.node, |text| DateTimePrinter::new().print_date(&date, text).unwrap_or_default());
    }

    pub fn shown(&mut self, value: impl Display) {
        self.json.text(self.node, |text| write!(text, "{value}").unwrap_or_default());
    }

    pub fn value(&mut self, value: &Value) {
        match self.json.draft.list_key(self.node) {
            Some(key) => self.json.handling(self.node, key, value),
            None => self.json.element(self.node, value),
        }
    }

    #[inline(always)]
    fn add(&mut self, field: FieldId) -> NodeId {
        match self.json.draft.tree[self.node].stub() {
            Some(_) => self.json.draft.begin_handling(self.node, field, Position::default()),
            None => self.json.draft.append(self.node, field, Position::default()),
        }
    }

    #[inline]
    fn inside(&mut self, node: NodeId, encode: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.node, node);
        encode(self);
        self.node = outer;
    }
}

/// The handling in hand as its type. Unless it `is_sound`, that goes by way of its JSON form.
#[inline(always)]
pub fn decode_handling<H: Bind>(json: JsonEncoder<'_>, open: OpenHandling, is_sound: bool) -> Bound<H> {
    let has_kinds = json.draft.list_key(open.list).is_some_and(|key| !key.group.is_empty());
    let from = Decoder::new(&json, if has_kinds { open.list } else { open.node });
    if is_sound && let Some(handling) = H::decode(&from) {
        return Ok(handling);
    }
    H::from_value(json.handling(open.node))
}

/// Takes a value from `node`, which has no finding. Where it gives `None`, the way through [`Value`] says why.
pub struct Decoder<'a> {
    json: &'a JsonEncoder<'a>,
    /// An element, or the stub of a list with several kinds of handling.
    node: NodeId,
    own: &'a Node,
    /// The child after the latest one found. Fields are asked for in their order, so it is mostly the next.
    following: Cell<Option<NodeId>>,
}

impl<'a> Decoder<'a> {
    #[inline(always)]
    pub fn new(json: &'a JsonEncoder<'a>, node: NodeId) -> Self {
        Self { json, node, own: &json.draft.tree[node], following: Cell::new(None) }
    }

    #[inline(always)]
    pub fn one<T: Bind>(&self, field: FieldId) -> Option<T> {
        match self.child(field) {
            Some(node) => T::decode(&Self::new(self.json, node)),
            None => T::absent(),
        }
    }

    pub fn items<T: Bind>(&self, field: FieldId) -> Option<Vec<T>> {
        let draft = self.json.draft;
        let decode = |node: NodeId| T::decode(&Self::new(self.json, node));
        let nodes = draft.tree.children(self.node).filter(|node| draft.tree[*node].field == field);
        match draft.key_of(self.node, field)?.item {
            Some(_) => nodes.flat_map(|wrapper| draft.tree.children(wrapper)).map(decode).collect(),
            None => nodes.map(decode).collect(),
        }
    }

    pub fn list<T: Bind>(&self, field: FieldId) -> Option<Option<Vec<T>>> {
        self.child(field).map_or(Some(None), |_| self.items(field).map(Some))
    }

    /// A choice among `fields` that need not be made.
    pub fn choice<T: Fields>(&self, fields: Range<FieldId>) -> Option<Option<T>> {
        if self.has(fields) { T::decode(self).map(Some) } else { Some(None) }
    }

    #[inline]
    pub fn has(&self, mut fields: Range<FieldId>) -> bool {
        fields.any(|field| self.child(field).is_some())
    }

    pub fn fields<T: Fields>(&self) -> Option<T> {
        self.is_as_declared().then(|| T::decode(self))?
    }

    /// The value, if its decoder had it as a number.
    #[inline]
    pub fn number(&self) -> Option<Decimal> {
        self.own.known_number().filter(|_| self.is_as_declared())
    }

    /// The value, as JSON spells it.
    #[inline(always)]
    pub fn text(&self) -> Option<&'a str> {
        let draft = self.json.draft;
        let simple = draft.tables.ty(self.own.ty).simple.as_ref().filter(|_| self.is_as_declared())?;
        Some(simple.public_value(draft.tree.text_in(self.own)))
    }

    pub fn value(&self) -> Value {
        match self.json.draft.handling().filter(|open| open.list == self.node) {
            Some(open) => self.json.handling(open.node),
            None => self.json.element(self.node),
        }
    }

    #[inline(always)]
    pub fn is_as_declared(&self) -> bool {
        !self.own.nil && self.own.ty == self.json.draft.tables.field(self.own.field).ty
    }

    #[inline(always)]
    fn child(&self, field: FieldId) -> Option<NodeId> {
        let draft = self.json.draft;
        if self.own.may_have(bit(field)) {
            return self.find(field);
        }
        self.own.stub()?;
        draft.handling().map(|open| open.node).filter(|node| draft.tree[*node].field == field)
    }

    #[inline(always)]
    fn find(&self, field: FieldId) -> Option<NodeId> {
        let tree = &self.json.draft.tree;
        let child = match self.following.get() {
            Some(next) if tree[next].field == field => next,
            _ => tree.child(self.node, field)?,
        };
        self.following.set(tree.next_sibling(child));
        Some(child)
    }
}

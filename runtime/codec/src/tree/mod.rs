//! The part of a file that is held in memory: the header and one handling.
//!
//! Handlingar that are done with leave one stub for each list, which only counts them.

mod node;

use std::ops::{Index, IndexMut};

use jiff::civil::Date;
use kfm_diagnostics::Position;
use kfm_wire::lexical::moment::plain_date;
use kfm_wire::lexical::number::{self, NumberError};
use kfm_wire::limits;
use rust_decimal::Decimal;

use self::node::{LEAF, NONE};
pub use self::node::{Node, NodeId, Parsed, TOP, bit};
use crate::table::{DOCUMENT, FieldId, Tables, TypeId};

#[derive(Debug, Clone)]
pub struct Tree {
    nodes: Vec<Node>,
    /// The text of every node. Readers append to it directly.
    pub text: String,
}

/// The size of a tree at some time, to cut it back to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mark {
    nodes: usize,
    text: usize,
}

impl Mark {
    pub fn bytes(self) -> usize {
        self.nodes * size_of::<Node>() + self.text
    }
}

impl Tree {
    pub fn new(tables: &Tables<'_>) -> Self {
        let mut tree = Self { nodes: Vec::new(), text: String::new() };
        tree.detached(DOCUMENT, tables.field(DOCUMENT).ty, TOP, Position::default());
        tree
    }

    /// A node that knows its parent, but is not among its children.
    #[inline]
    pub fn detached(&mut self, field: FieldId, ty: TypeId, parent: NodeId, at: Position) -> NodeId {
        self.nodes.push(Node { field, ty, parent, at, ..LEAF });
        self.nodes.len() as NodeId - 1
    }

    #[inline(always)]
    pub fn append(&mut self, parent: NodeId, field: FieldId, ty: TypeId, at: Position) -> NodeId {
        self.push(Node { field, ty, parent, at, ..LEAF })
    }

    /// Adds a child whose `value` is all text from some offset on.
    #[inline(always)]
    pub fn append_value(
        &mut self,
        parent: NodeId,
        field: FieldId,
        ty: TypeId,
        at: Position,
        value: (usize, Parsed),
    ) -> NodeId {
        let text_start = value.0 as u32;
        let text_end = self.text.len() as u32;
        let parsed = value.1;
        self.push(Node { field, ty, parent, at, text_start, text_end, parsed, ..LEAF })
    }

    #[inline(always)]
    fn push(&mut self, node: Node) -> NodeId {
        let id = self.nodes.len() as NodeId;
        let owner = &mut self[node.parent];
        let previous = std::mem::replace(&mut owner.last, id);
        owner.has |= bit(node.field);
        *(if previous == NONE { &mut owner.first } else { &mut self[previous].next }) = id;
        self.nodes.push(Node { previous, ..node });
        id
    }

    /// Adds a child where the order of the fields puts it.
    pub fn insert(&mut self, parent: NodeId, field: FieldId, ty: TypeId, at: Position) -> NodeId {
        let mut previous = self[parent].last;
        while previous != NONE && self[previous].field > field {
            previous = self[previous].previous;
        }
        self.insert_after(parent, previous, field, ty, at)
    }

    #[inline(always)]
    pub fn insert_after(
        &mut self,
        parent: NodeId,
        previous: NodeId,
        field: FieldId,
        ty: TypeId,
        at: Position,
    ) -> NodeId {
        let id = self.nodes.len() as NodeId;
        let link = if previous == NONE { &mut self[parent].first } else { &mut self[previous].next };
        let next = std::mem::replace(link, id);
        *(if next == NONE { &mut self[parent].last } else { &mut self[next].previous }) = id;
        self[parent].has |= bit(field);
        self.nodes.push(Node { field, ty, parent, at, previous, next, ..LEAF });
        id
    }

    #[inline]
    pub fn unlink(&mut self, id: NodeId) {
        let Node { parent, previous, next, .. } = self[id];
        *(if previous == NONE { &mut self[parent].first } else { &mut self[previous].next }) = next;
        *(if next == NONE { &mut self[parent].last } else { &mut self[next].previous }) = previous;
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len(), text: self.text.len() }
    }

    /// The text that was added since `mark`.
    pub fn text_since(&self, mark: Mark) -> &str {
        &self.text[mark.text..]
    }

    pub fn nodes_since(&self, mark: Mark) -> &[Node] {
        &self.nodes[mark.nodes..]
    }

    /// Puts in what a copy of it has had since `mark`.
    pub(crate) fn replace_since(&mut self, mark: Mark, nodes: &[Node], text: &str) {
        self.cut_back(mark);
        self.nodes.extend_from_slice(nodes);
        self.text.push_str(text);
    }

    /// Marks the nodes that are faulty in a copy of its start.
    pub(crate) fn copy_faults(&mut self, copy: &Self) {
        self.nodes.iter_mut().zip(&copy.nodes).for_each(|(own, other)| own.faulty |= other.faulty);
    }

    /// Forgets all that was added since `mark`, none of which may still be linked from before it.
    #[inline]
    pub fn cut_back(&mut self, mark: Mark) {
        self.nodes.truncate(mark.nodes);
        self.text.truncate(mark.text);
    }

    /// Whether this many more nodes and bytes would be within the limits.
    #[inline]
    pub fn has_room_for(&self, count: usize) -> bool {
        self.nodes.len() + count <= limits::HELD_ELEMENTS && self.text.len() + count <= limits::HELD_BYTES
    }

    #[inline]
    pub fn children(&self, parent: NodeId) -> impl Iterator<Item = NodeId> {
        self.child_nodes(parent).map(|(id, _)| id)
    }

    #[inline(always)]
    pub fn child_nodes(&self, parent: NodeId) -> impl Iterator<Item = (NodeId, &Node)> {
        let mut next = self[parent].first;
        std::iter::from_fn(move || {
            let child = &self[link(next)?];
            Some((std::mem::replace(&mut next, child.next), child))
        })
    }

    /// The first child of `parent` that is a `field`. A stub counts as one.
    #[inline(always)]
    pub fn child(&self, parent: NodeId, field: FieldId) -> Option<NodeId> {
        if !self[parent].may_have(bit(field)) {
            return None;
        }
        self.child_nodes(parent).find(|(_, child)| child.field == field).map(|(id, _)| id)
    }

    /// Gives `id` another field.
    pub(crate) fn set_field(&mut self, id: NodeId, field: FieldId) {
        let parent = self[id].parent;
        self[id].field = field;
        self[parent].has |= bit(field);
    }

    pub fn first_child(&self, parent: NodeId) -> Option<NodeId> {
        link(self[parent].first)
    }

    pub fn last_child(&self, parent: NodeId) -> Option<NodeId> {
        link(self[parent].last)
    }

    pub fn next_sibling(&self, id: NodeId) -> Option<NodeId> {
        link(self[id].next)
    }

    /// `id`, then its parent, and so on to the top.
    pub fn lineage(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |id| (*id != TOP).then(|| self[*id].parent))
    }

    /// `id` and all below it, children before their parent.
    pub fn bottom_up(&self, id: NodeId) -> Vec<NodeId> {
        let mut found = Vec::with_capacity(64);
        self.visit(id, &mut |id, _| found.push(id));
        found
    }

    /// Visits `top` and all below it, children before their parent. The limit on nesting bounds the recursion.
    #[inline]
    pub fn visit(&self, top: NodeId, visit: &mut impl FnMut(NodeId, &Node)) {
        for (id, child) in self.child_nodes(top) {
            if child.first == NONE { visit(id, child) } else { self.visit(id, visit) }
        }
        visit(top, &self[top]);
    }

    #[inline(always)]
    pub fn text_of(&self, id: NodeId) -> &str {
        self.text_in(&self[id])
    }

    #[inline(always)]
    pub fn text_in(&self, node: &Node) -> &str {
        self.text.get(node.text_start as usize..node.text_end as usize).unwrap_or_default()
    }

    /// As [`Self::text_of`], for checks that need no characters.
    #[inline(always)]
    pub fn bytes_of(&self, id: NodeId) -> &[u8] {
        self.bytes_in(&self[id])
    }

    #[inline(always)]
    pub fn bytes_in(&self, node: &Node) -> &[u8] {
        &self.text.as_bytes()[node.text_start as usize..node.text_end as usize]
    }

    #[inline(always)]
    pub fn number_of(&self, id: NodeId) -> Result<Decimal, NumberError> {
        match self[id].known_number() {
            Some(number) => Ok(number),
            None => self.parse_number(id),
        }
    }

    /// Says that the text of `id` spells `number`.
    #[inline(always)]
    pub fn note_number(&mut self, id: NodeId, number: Decimal) {
        self[id].parsed =
            number::small(number).map_or(Parsed::No, |(digits, decimals)| Parsed::number(digits, decimals));
    }

    #[inline(never)]
    fn parse_number(&self, id: NodeId) -> Result<Decimal, NumberError> {
        number::parse(self.text_of(id))
    }

    /// The date, if the text is just `YYYY-MM-DD`.
    #[inline(always)]
    pub fn plain_date_of(&self, id: NodeId) -> Option<Date> {
        if let Parsed::Date(date) = self[id].parsed { Some(date) } else { plain_date(self.bytes_of(id)) }
    }

    /// Makes all text from `start` on the text of `id`.
    #[inline(always)]
    pub fn claim_text(&mut self, id: NodeId, start: usize) {
        let end = self.text.len();
        let node = &mut self[id];
        (node.text_start, node.text_end) = (start as u32, end as u32);
        if node.stub().is_none() {
            node.parsed = Parsed::No;
        }
    }

    #[inline(always)]
    pub fn set_text(&mut self, id: NodeId, text: &str) {
        let start = self.text.len();
        self.text.push_str(text);
        self.claim_text(id, start);
    }

    /// Where the text of `id` starts, if nothing comes after it.
    pub fn text_at_end(&self, id: NodeId) -> Option<usize> {
        (self[id].text_end as usize == self.text.len()).then_some(self[id].text_start as usize)
    }

    /// The path that a finding shows, such as `/Fil/Ansokan[2]/Belopp`.
    pub fn path(&self, id: NodeId, tables: &Tables<'_>) -> String {
        let steps = self.lineage(id).filter(|id| *id != TOP).map(|id| match tables.field(self[id].field) {
            field if !field.is_named() => "/*".into(),
            field if field.repeats => format!("/{}[{}]", field.name, self.rank(id)),
            field => format!("/{}", field.name),
        });
        steps.collect::<Vec<String>>().into_iter().rev().collect()
    }

    fn rank(&self, id: NodeId) -> u64 {
        let earlier = std::iter::successors(link(self[id].previous), |id| link(self[*id].previous)).map(|id| &self[id]);
        1 + earlier.map(|node| u64::from(node.stub().unwrap_or((node.field == self[id].field).into()))).sum::<u64>()
    }
}

#[inline]
fn link(id: NodeId) -> Option<NodeId> {
    (id != NONE).then_some(id)
}

impl Index<NodeId> for Tree {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }
}

impl IndexMut<NodeId> for Tree {
    #[inline]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id as usize]
    }
}

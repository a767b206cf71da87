//! Counts and sums, which the handlingar add to as they pass.

use kfm_codec::path::Step;
use kfm_codec::tree::{NodeId, TOP, Tree};
use kfm_wire::lexical::number;
use rust_decimal::Decimal;

use crate::manifest::Total;

#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    pub sum: Decimal,
    pub count: u64,
    pub is_uncertain: bool,
    pub has_overflowed: bool,
}

impl Tally {
    #[inline(always)]
    pub fn add(&mut self, tree: &Tree, node: NodeId, is_sum: bool) {
        self.count += 1;
        if is_sum {
            self.add_amount(tree, node);
        }
    }

    fn add_amount(&mut self, tree: &Tree, node: NodeId) {
        match tree.number_of(node).ok().and_then(|amount| number::add(self.sum, amount)) {
            Some(sum) => self.sum = sum,
            None => self.has_overflowed = true,
        }
    }
}

/// What the handlingar have added to one count or sum.
pub struct RunningTotal<'s> {
    pub total: Total<'s>,
    /// By anchor, in the order of the nodes.
    tallies: Vec<(NodeId, Tally)>,
    /// The parent of the latest handling, with its tally and its step if the routes lead through it.
    above: Option<(NodeId, Option<(usize, &'s Step<'s>)>)>,
}

impl<'s> RunningTotal<'s> {
    pub fn new(total: Total<'s>) -> Self {
        Self { total, tallies: Vec::new(), above: None }
    }

    /// Has `add` take in each field of `handling` that the total reaches.
    #[inline]
    pub fn add(&mut self, tree: &Tree, handling: NodeId, add: impl Fn(&mut Tally, NodeId)) {
        let above = self.above(tree, tree[handling].parent);
        let Some((index, step)) = above.and_then(|(index, step)| Some((index, step.to(tree[handling].field)?))) else {
            return;
        };
        let tally = &mut self.tallies[index].1;
        let is_certain = step.walk(tree, handling, &mut |node| add(tally, node));
        tally.is_uncertain |= !is_certain;
    }

    /// Counts a record that has no node.
    #[inline(always)]
    pub fn count_record(&mut self, tree: &Tree) {
        if let Some((index, _)) = self.above(tree, TOP) {
            self.tallies[index].1.count += 1;
        }
    }

    #[inline(always)]
    fn above(&mut self, tree: &Tree, parent: NodeId) -> Option<(usize, &'s Step<'s>)> {
        match self.above {
            Some((known, above)) if known == parent => above,
            _ => self.enter(tree, parent),
        }
    }

    fn enter(&mut self, tree: &Tree, parent: NodeId) -> Option<(usize, &'s Step<'s>)> {
        let above = self.total.routes.through(tree, parent).map(|(anchor, step)| {
            let index = self.tallies.binary_search_by_key(&anchor, |(own, _)| *own).unwrap_or_else(|index| {
                self.tallies.insert(index, (anchor, Tally::default()));
                index
            });
            (index, step)
        });
        self.above = Some((parent, above));
        above
    }

    pub fn forget_from(&mut self, first: NodeId) {
        self.tallies.retain(|(anchor, _)| *anchor < first);
        self.above = None;
    }

    pub fn under(&self, anchor: NodeId) -> Option<Tally> {
        self.tallies.binary_search_by_key(&anchor, |(own, _)| *own).ok().map(|index| self.tallies[index].1)
    }
}

//! What the rules remember from one element to the next.

use jiff::civil::Date;
use kfm_codec::draft::Draft;
use kfm_codec::keys::KeyTable;
use kfm_codec::path::{Lack, Step};
use kfm_codec::tree::{NodeId, TOP, Tree};
use kfm_wire::lexical::number;
use rust_decimal::Decimal;

use super::judge::Rules;
use super::references::Unmet;
use super::scope::Scope;
use crate::manifest::{Manifest, Total};

/// The scope of a rule that holds throughout the file.
pub const WHOLE_FILE: (u64, NodeId) = (0, TOP);

pub struct Memory<'s> {
    pub rules: &'s dyn Rules,
    pub today: Date,
    pub by_rule: Vec<Earlier>,

    pub totals: Vec<Carried<'s>>,
    /// The key being put together, and the nodes that it is made from.
    pub key: Vec<u8>,
    pub nodes: Vec<NodeId>,
    pub unmet: Vec<Unmet>,
    /// The nodes with rules that wait for the end of the file.
    pub waiting: Vec<NodeId>,
}

/// What the handlingar have added to one count or sum.
pub struct Carried<'s> {
    pub total: Total<'s>,
    /// By anchor, in the order of the nodes.
    tallies: Vec<(NodeId, Tally)>,
    /// The parent of the latest handling, with its tally and its step if the routes lead through it.
    above: Option<(NodeId, Option<(usize, &'s Step<'s>)>)>,
}

impl<'s> Carried<'s> {
    #[inline]
    fn add(&mut self, scope: Scope<'_>) {
        let (tree, handling) = (&scope.draft.tree, scope.node);
        let above = self.above(tree, tree[handling].parent);
        let Some((index, step)) = above.and_then(|(index, step)| Some((index, step.to(tree[handling].field)?))) else {
            return;
        };
        let (tally, Total { is_sum, filter, .. }) = (&mut self.tallies[index].1, self.total);
        let is_certain = step.walk(tree, handling, &mut |node| tally.add(scope, node, is_sum, filter));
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

    pub fn under(&self, anchor: NodeId) -> Option<Tally> {
        self.tallies.binary_search_by_key(&anchor, |(own, _)| *own).ok().map(|index| self.tallies[index].1)
    }
}

/// The values that one rule has met, each with its line.
#[derive(Default)]
pub struct Earlier {
    /// The handling and node that `values` belong to.
    pub scope: Option<(u64, NodeId)>,
    pub values: KeyTable<u32>,
    /// Those that have yet to be put in `values`.
    pub nodes: Vec<NodeId>,
    pub highest: KeyTable<(Decimal, u32)>,
    /// How many contexts have been judged, and how many filled in.
    pub judged: Counter,
    pub filled: Counter,
}

impl Earlier {
    /// Forgets the values if `scope` is another element than last time, and says so.
    #[inline(always)]
    pub fn enter(&mut self, scope: (u64, NodeId)) -> bool {
        let is_new = self.scope.replace(scope) != Some(scope);
        if is_new {
            self.values.clear();
            self.highest.clear();
        }
        is_new
    }

    /// Makes `latest` the value of `key` if it is above the one before. If not, gives that.
    #[inline(always)]
    pub fn raise(&mut self, key: &[u8], latest: (Decimal, u32)) -> Result<(), &mut (Decimal, u32)> {
        match self.highest.insert(key, latest) {
            Some(previous) if number::compare(latest.0, previous.0).is_le() => return Err(previous),
            Some(previous) => *previous = latest,
            None => {}
        }
        Ok(())
    }
}

/// A count that starts anew in each scope.
#[derive(Default)]
pub struct Counter {
    scope: Option<(u64, NodeId)>,
    count: u64,
    /// One was out of step, which shifts all the rest.
    pub has_slipped: bool,
}

impl Counter {
    pub fn next(&mut self, scope: (u64, NodeId)) -> u64 {
        if self.scope != Some(scope) {
            *self = Self { scope: Some(scope), ..Self::default() };
        }
        self.count += 1;
        self.count
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    pub sum: Decimal,
    pub count: u64,
    pub is_uncertain: bool,
    pub has_overflowed: bool,
}

impl Tally {
    #[inline(always)]
    pub fn add(&mut self, scope: Scope<'_>, node: NodeId, is_sum: bool, filter: Option<u32>) {
        let tree = &scope.draft.tree;
        if let Some(filter) = filter {
            // The condition on a field is put to the record or element that has it.
            let subject = if scope.draft.holds_value(node) { tree[node].parent } else { node };
            let truth = scope.memory.rules.admits(filter, tree[subject].field, Scope { node: subject, ..scope });
            self.is_uncertain |= truth == Err(Lack::Unknown);
            if truth != Ok(true) {
                return;
            }
        }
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

impl<'s> Memory<'s> {
    pub fn new(rules: &'s dyn Rules, manifest: &Manifest<'s>, today: Date) -> Self {
        let by_rule = manifest.tables.rules.iter().map(|_| Earlier::default()).collect();
        let totals =
            manifest.totals.iter().map(|total| Carried { total: *total, tallies: Vec::new(), above: None }).collect();
        Self {
            rules,
            today,
            by_rule,
            totals,
            key: Vec::new(),
            nodes: Vec::new(),
            unmet: Vec::new(),
            waiting: Vec::new(),
        }
    }

    /// Adds what `handling` holds to the counts and sums that reach into it.
    pub fn add_to_totals(&mut self, draft: &Draft<'_>, handling: NodeId) {
        let mut totals = std::mem::take(&mut self.totals);
        let scope = Scope { draft, memory: self, node: handling };
        totals.iter_mut().for_each(|carried| carried.add(scope));
        self.totals = totals;
    }

    /// Forgets what is kept by the nodes from `first` on, whose numbers will be used again.
    pub fn forget_from(&mut self, first: NodeId) {
        for carried in &mut self.totals {
            carried.tallies.retain(|(anchor, _)| *anchor < first);
            carried.above = None;
        }
        for earlier in &mut self.by_rule {
            earlier.scope.take_if(|(_, node)| *node >= first);
            earlier.judged.scope.take_if(|(_, node)| *node >= first);
        }
    }
}

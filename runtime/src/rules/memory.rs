//! What the rules remember from one element to the next.

use std::collections::BTreeMap;

use jiff::civil::Date;
use kfm_codec::keys::KeyTable;
use kfm_codec::tree::{NodeId, Tree};
use kfm_wire::lexical::number;
use rust_decimal::Decimal;

use crate::manifest::{Manifest, Total};

pub struct Memory<'s> {
    pub today: Date,
    pub by_rule: Vec<Earlier>,
    /// For each total, what the handlingar under each anchor added.
    pub totals: Vec<(Total<'s>, BTreeMap<NodeId, Tally>)>,
    /// The key being put together.
    pub key: Vec<u8>,
}

/// The values that one rule has met, each with its line.
#[derive(Default)]
pub struct Earlier {
    /// The handling and node that `values` belong to.
    pub scope: Option<(u64, NodeId)>,
    pub values: KeyTable<u32>,
    pub highest: KeyTable<(Decimal, u32)>,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    pub sum: Decimal,
    pub count: u64,
    pub is_uncertain: bool,
    pub has_overflowed: bool,
}

impl Tally {
    pub fn add(&mut self, tree: &Tree, node: NodeId, is_sum: bool) {
        self.count += 1;
        if is_sum {
            match number::parse(tree.text_of(node)).ok().and_then(|amount| number::add(self.sum, amount)) {
                Some(sum) => self.sum = sum,
                None => self.has_overflowed = true,
            }
        }
    }
}

impl<'s> Memory<'s> {
    pub fn new(manifest: &Manifest<'s>, today: Date) -> Self {
        let by_rule = manifest.tables.rules.iter().map(|_| Earlier::default()).collect();
        let totals = manifest.totals.iter().map(|total| (*total, BTreeMap::new())).collect();
        Self { today, by_rule, totals, key: Vec::new() }
    }

    /// Adds what `handling` holds to the counts and sums that reach into it.
    pub fn add_to_totals(&mut self, tree: &Tree, handling: NodeId) {
        for (total, tallies) in &mut self.totals {
            if let Some((anchor, step)) = total.routes.through(tree, handling) {
                let tally = tallies.entry(anchor).or_default();
                let is_certain = step.walk(tree, handling, &mut |node| tally.add(tree, node, total.is_sum));
                tally.is_uncertain |= !is_certain;
            }
        }
    }
}

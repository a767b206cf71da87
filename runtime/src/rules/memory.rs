//! What the rules remember from one element to the next.

use kfm_codec::keys::KeyTable;
use kfm_codec::log::Location;
use kfm_codec::table::RuleId;
use kfm_codec::tree::{NodeId, TOP};
use kfm_diagnostics::Message;
use kfm_wire::lexical::number;
use rust_decimal::Decimal;

use super::figure_tables::FigureTables;
use super::scope::{Context, Filters};
use super::totals::RunningTotal;
use crate::manifest::Manifest;
use crate::options::Options;

/// The scope of a rule that holds throughout the file.
pub const WHOLE_FILE: (u64, NodeId) = (0, TOP);

pub struct Memory<'s> {
    pub context: Context<'s>,
    pub by_rule: Vec<RuleMemory>,
    /// The key being put together, and the nodes that it is made from.
    pub key: Vec<u8>,
    pub nodes: Vec<NodeId>,
    pub unmet: Vec<Unmet>,
    /// The nodes with rules that wait for the end of the file.
    pub waiting: Vec<NodeId>,
}

/// A value whose counterpart has not come yet, and what to say if it never does.
pub struct Unmet {
    pub key: Vec<u8>,
    pub rule: RuleId,
    pub message: Message,
    pub location: Location,
}

/// The values that one rule has met, each with its line.
#[derive(Default)]
pub struct RuleMemory {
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

impl RuleMemory {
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

impl<'s> Memory<'s> {
    pub fn new(filters: &'s dyn Filters, manifest: &Manifest<'s>, options: &Options) -> Self {
        let by_rule = manifest.tables.rules.iter().map(|_| RuleMemory::default()).collect();
        let totals = manifest.totals.iter().copied().map(RunningTotal::new).collect();
        let context = Context { filters, today: options.today(), figures: FigureTables::new(options), totals };
        Self { context, by_rule, key: Vec::new(), nodes: Vec::new(), unmet: Vec::new(), waiting: Vec::new() }
    }

    /// Forgets what is kept by the nodes from `first` on, whose numbers will be used again.
    pub fn forget_from(&mut self, first: NodeId) {
        self.context.totals.iter_mut().for_each(|running| running.forget_from(first));
        for earlier in &mut self.by_rule {
            earlier.scope.take_if(|(_, node)| *node >= first);
            earlier.judged.scope.take_if(|(_, node)| *node >= first);
        }
    }
}

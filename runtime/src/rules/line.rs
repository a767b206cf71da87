//! Judging a record in its line, which is several times quicker than drafting it.
//!
//! It reports nothing. `None` means that the record must be drafted and judged, and then nothing has been remembered.

use kfm_codec::draft::Draft;
use kfm_codec::subject::Cell;
use kfm_codec::table::RuleId;
use kfm_codec::tree::TOP;
use kfm_codec::value_key::{Case, push_value};

use super::condition::Condition;
use super::memory::{Memory, RuleMemory, WHOLE_FILE};
use super::scope::{Scope, Truth};

/// A back end calls at most one of the words that remember, after all the conditions.
pub struct LineJudge<'a, 's> {
    pub(super) draft: &'a Draft<'s>,
    pub(super) memory: &'a mut Memory<'s>,
    pub(super) line_number: u32,
}

/// The key of this rule has been made. That is done early, so that its place in a large table is fetched meanwhile.
pub struct LineKey(RuleId);

impl LineJudge<'_, '_> {
    #[inline(always)]
    pub fn meets(&self, condition: &impl Condition) -> bool {
        self.truth(condition) == Ok(true)
    }

    #[inline(always)]
    pub fn holds(&self, condition: &impl Condition) -> Option<()> {
        (self.truth(condition) != Ok(false)).then_some(())
    }

    /// The key for [`Self::is_unique`].
    #[inline(always)]
    pub fn unique_key(&mut self, rule: RuleId, value: Cell<'_>, per: &[Cell<'_>], case: Case) -> Option<LineKey> {
        let (earlier, key) = self.start_key(rule, per)?;
        push_value(key, value?, case);
        earlier.values.prefetch(key);
        Some(LineKey(rule))
    }

    #[inline(always)]
    pub fn is_unique(&mut self, key: Option<LineKey>) -> Option<()> {
        let Some(LineKey(rule)) = key else { return Some(()) };
        self.memory.by_rule[rule as usize].values.insert(&self.memory.key, self.line_number).is_none().then_some(())
    }

    /// The key for [`Self::rises`].
    #[inline(always)]
    pub fn rising_key(&mut self, rule: RuleId, per: &[Cell<'_>]) -> Option<LineKey> {
        let (earlier, key) = self.start_key(rule, per)?;
        earlier.highest.prefetch(key);
        Some(LineKey(rule))
    }

    #[inline(always)]
    pub fn rises(&mut self, value: Cell<'_>, key: Option<LineKey>) -> Option<()> {
        let Some((value, LineKey(rule))) = value.zip(key) else { return Some(()) };
        self.memory.by_rule[rule as usize].raise(&self.memory.key, (value.number().ok()?, self.line_number)).ok()
    }

    /// Adds the record to the count that has this number among the totals.
    #[inline(always)]
    pub fn count(&mut self, total: usize) {
        self.memory.context.totals[total].count_record(&self.draft.tree);
    }

    #[inline(always)]
    fn truth(&self, condition: &impl Condition) -> Truth {
        condition.truth(Scope { draft: self.draft, context: &self.memory.context, node: TOP })
    }

    /// What `rule` remembers, and a key of the values of `per`; `None` if one is absent.
    #[inline(always)]
    fn start_key(&mut self, rule: RuleId, per: &[Cell<'_>]) -> Option<(&mut RuleMemory, &mut Vec<u8>)> {
        let earlier = &mut self.memory.by_rule[rule as usize];
        let key = &mut self.memory.key;
        earlier.enter(WHOLE_FILE);
        key.clear();
        for cell in per {
            push_value(key, (*cell)?, Case::Exact);
        }
        Some((earlier, key))
    }
}

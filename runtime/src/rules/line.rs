//! Judging a record in its line, which is several times quicker than drafting it.
//!
//! It reports nothing. `None` means that the record must be drafted and judged, and then nothing has been remembered.

use kfm_codec::draft::Draft;
use kfm_codec::subject::Cell;
use kfm_codec::table::RuleId;
use kfm_codec::tree::TOP;

use super::condition::{Condition, Truth};
use super::memory::{Earlier, Memory, WHOLE_FILE};
use super::scope::Scope;
use super::statement::{Case, push_value};

/// A back end calls at most one of the words that remember, after all the conditions.
pub struct LineJudge<'a, 's> {
    pub(super) draft: &'a Draft<'s>,
    pub(super) memory: &'a mut Memory<'s>,
    pub(super) line_number: u32,
}

impl LineJudge<'_, '_> {
    #[inline(always)]
    pub fn meets(&self, condition: &impl Condition) -> bool {
        self.truth(condition) == Ok(true)
    }

    #[inline(always)]
    pub fn holds(&self, condition: &impl Condition) -> Option<()> {
        (self.truth(condition) != Ok(false)).then_some(())
    }

    #[inline(always)]
    pub fn is_unique(&mut self, rule: RuleId, key: Cell<'_>, per: &[Cell<'_>], case: Case) -> Option<()> {
        let line = self.line_number;
        let Some((key, (earlier, shared))) = key.zip(self.start_key(rule, per)) else { return Some(()) };
        push_value(shared, key, case);
        earlier.values.insert(shared, line).is_none().then_some(())
    }

    #[inline(always)]
    pub fn rises(&mut self, rule: RuleId, key: Cell<'_>, per: &[Cell<'_>]) -> Option<()> {
        let line = self.line_number;
        let Some((key, (earlier, shared))) = key.zip(self.start_key(rule, per)) else { return Some(()) };
        earlier.raise(shared, (key.number().ok()?, line)).ok()
    }

    /// Adds the record to the count that has this number among the totals.
    #[inline(always)]
    pub fn count(&mut self, total: usize) {
        self.memory.totals[total].count_record(&self.draft.tree);
    }

    #[inline(always)]
    fn truth(&self, condition: &impl Condition) -> Truth {
        condition.truth(Scope { draft: self.draft, memory: self.memory, node: TOP })
    }

    /// What `rule` remembers, and a key of the values of `per`; `None` if one is absent.
    #[inline(always)]
    fn start_key(&mut self, rule: RuleId, per: &[Cell<'_>]) -> Option<(&mut Earlier, &mut Vec<u8>)> {
        let (earlier, key) = (&mut self.memory.by_rule[rule as usize], &mut self.memory.key);
        earlier.enter(WHOLE_FILE);
        key.clear();
        for cell in per {
            push_value(key, (*cell)?, Case::Exact);
        }
        Some((earlier, key))
    }
}

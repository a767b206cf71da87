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
    pub fn is_unique(&mut self, rule: RuleId, value: Cell<'_>, per: &[Cell<'_>], case: Case) -> Option<()> {
        let line_number = self.line_number;
        let Some(((earlier, key), value)) = self.start_key(rule, per).zip(value) else { return Some(()) };
        push_value(key, value, case);
        earlier.values.insert(key, line_number).is_none().then_some(())
    }

    #[inline(always)]
    pub fn rises(&mut self, rule: RuleId, value: Cell<'_>, per: &[Cell<'_>]) -> Option<()> {
        let line_number = self.line_number;
        let Some(((earlier, key), value)) = self.start_key(rule, per).zip(value) else { return Some(()) };
        earlier.raise(key, (value.number().ok()?, line_number)).ok()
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

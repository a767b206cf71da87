//! When each rule is applied, and what happens when one is broken.

use std::panic::RefUnwindSafe;

use jiff::civil::Date;
use kfm_codec::draft::Draft;
use kfm_codec::log::Entry;
use kfm_codec::records::{LineDecoder, RecordJudge};
use kfm_codec::subject::{Cell, FieldValue};
use kfm_codec::table::{FieldId, RuleId};
use kfm_codec::tree::{NodeId, TOP};
use kfm_wire::records::record::Record;

use super::condition::{Condition, Truth};
use super::line::LineJudge;
use super::memory::Memory;
use super::reason::Reason;
use super::scope::Scope;
use crate::manifest::Manifest;
use crate::options::Guids;

/// The rules of a format, by the field that they are stated in.
pub trait Rules: Sync + RefUnwindSafe {
    fn judge(&self, _field: FieldId, _it: &mut Judge<'_, '_>) {}

    /// The rules that fill in what the input to a build leaves out.
    fn fill(&self, _field: FieldId, _it: &mut Judge<'_, '_>) {}

    /// The condition of a count or sum, put to a `field` that it may take in.
    fn admits(&self, _filter: u32, _field: FieldId, _it: Scope<'_>) -> Truth {
        Ok(true)
    }

    /// Judges a record of the body in its line. Only generated code does, and only where the rules allow.
    fn judge_line(&self, _field: FieldId, _line: LineDecoder<'_>, _it: &mut LineJudge<'_, '_>) -> Option<()> {
        None
    }

    /// Judges each of `nodes`. It is here so that it is compiled with the rules.
    fn judge_each(&self, nodes: &[NodeId], it: &mut Judge<'_, '_>) {
        for &node in nodes {
            self.judge(it.move_to(node), it);
        }
    }
}

#[derive(Clone, Copy)]
pub enum Stage<'a> {
    /// GUIDs are filled in before the values are checked, since a label is not yet one.
    Labels(&'a Guids),
    /// What does not need the whole file. These fields are filled in anew.
    Early(&'a [FieldId]),
    /// Likewise for the rules that are judged.
    Judging,
    Late,
}

/// Applies the rules throughout one file.
pub struct Referee<'s> {
    rules: &'s dyn Rules,
    memory: Memory<'s>,
    /// Nobody else will look at the handlingar that are read from now on.
    pub is_alone: bool,
}

impl<'s> Referee<'s> {
    pub fn new(rules: &'s dyn Rules, manifest: &Manifest<'s>, today: Date) -> Self {
        Self { rules, memory: Memory::new(rules, manifest, today), is_alone: false }
    }

    /// Judges the nodes completed since the last call, inner ones first.
    #[inline]
    pub fn judge_pending(&mut self, draft: &mut Draft<'s>) {
        if !draft.pending.is_empty() {
            let mut pending = std::mem::take(&mut draft.pending);
            self.rules.judge_each(&pending, &mut Judge::new(draft, &mut self.memory, Stage::Judging));
            pending.clear();
            draft.pending = pending;
        }
    }

    #[inline]
    pub fn judge_handling(&mut self, draft: &mut Draft<'s>, handling: NodeId) {
        self.judge_pending(draft);
        self.memory.add_to_totals(draft, handling);
    }

    /// Judges a group of records that is about to be let go.
    pub fn judge_group(&mut self, draft: &mut Draft<'s>, group: NodeId) {
        self.judge_waiting(draft, group);
        self.memory.add_to_totals(draft, group);
        self.memory.forget_from(group);
    }

    pub fn report_unmet_references(&mut self, draft: &mut Draft<'s>) {
        super::references::report_unmet(&mut self.memory, draft);
    }

    pub fn judge_file(&mut self, draft: &mut Draft<'s>) {
        self.judge_waiting(draft, TOP);
    }

    /// Judges the rules that have waited in the nodes from `first` on.
    fn judge_waiting(&mut self, draft: &mut Draft<'s>, first: NodeId) {
        self.judge_pending(draft);
        let waiting = &mut self.memory.waiting;
        let nodes = waiting.split_off(waiting.iter().rposition(|node| *node < first).map_or(0, |last| last + 1));
        self.rules.judge_each(&nodes, &mut Judge::new(draft, &mut self.memory, Stage::Late));
    }

    /// Fills in from the rules of `nodes`.
    pub fn fill(&mut self, draft: &mut Draft<'s>, nodes: &[NodeId], stage: Stage<'_>) {
        for &node in nodes {
            if !draft.tree[node].nil && draft.tree[node].stub().is_none() {
                let mut it = Judge::new(draft, &mut self.memory, stage);
                self.rules.fill(it.move_to(node), &mut it);
            }
        }
    }
}

impl<'s> RecordJudge<'s> for Referee<'s> {
    #[inline]
    fn before_handling(&mut self, draft: &mut Draft<'s>) {
        self.judge_pending(draft);
    }

    #[inline]
    fn takes_lines(&self) -> bool {
        self.is_alone
    }

    #[inline]
    fn take_line(
        &mut self,
        draft: &mut Draft<'s>,
        list: NodeId,
        field: FieldId,
        (line, line_number): (&Record, u32),
    ) -> bool {
        let mut it = LineJudge { draft, memory: &mut self.memory, line_number };
        let is_taken =
            it.draft.pending.is_empty() && self.rules.judge_line(field, LineDecoder::new(line), &mut it).is_some();
        if is_taken {
            draft.count_handling(list);
        }
        is_taken
    }
}

/// One element whose rules are being applied.
pub struct Judge<'a, 's> {
    pub(super) draft: &'a mut Draft<'s>,
    pub(super) memory: &'a mut Memory<'s>,
    pub(super) node: NodeId,
    pub(super) stage: Stage<'a>,
    /// The node is sound, and this is the stage of the rules that need not wait.
    is_due: bool,
}

/// One rule in one element, which waits for its statement.
pub struct Judgement<'j, 'a, 's> {
    pub(super) it: &'j mut Judge<'a, 's>,
    pub(super) rule: RuleId,
    pub(super) applies: bool,
    when: Option<&'j dyn Condition>,
}

impl<'a, 's> Judge<'a, 's> {
    fn new(draft: &'a mut Draft<'s>, memory: &'a mut Memory<'s>, stage: Stage<'a>) -> Self {
        Self { draft, memory, node: TOP, stage, is_due: false }
    }

    /// Makes `node` the element, and gives its field.
    #[inline(always)]
    fn move_to(&mut self, node: NodeId) -> FieldId {
        let own = &self.draft.tree[node];
        (self.node, self.is_due) = (node, !own.faulty && !matches!(self.stage, Stage::Late));
        own.field
    }

    #[inline(always)]
    pub fn rule(&mut self, rule: RuleId) -> Judgement<'_, 'a, 's> {
        Judgement { applies: self.is_due, it: self, rule, when: None }
    }

    /// A rule that reaches outside its element. Outside a handling it must wait for the end of the file.
    #[inline(always)]
    pub fn late_rule(&mut self, rule: RuleId) -> Judgement<'_, 'a, 's> {
        if matches!(self.stage, Stage::Labels(_)) || self.draft.is_inside_handling(self.node) {
            return self.rule(rule);
        }
        if matches!(self.stage, Stage::Judging) && self.memory.waiting.last() != Some(&self.node) {
            self.memory.waiting.push(self.node);
        }
        let applies = matches!(self.stage, Stage::Late) && !self.draft.tree[self.node].faulty;
        Judgement { it: self, rule, applies, when: None }
    }

    /// The text of the element, for conditions that need only that.
    #[inline(always)]
    pub fn text(&self) -> Cell<'_> {
        Some(FieldValue::Text(self.draft.tree.text_of(self.node)))
    }

    #[inline(always)]
    pub fn meets(&self, condition: &impl Condition) -> bool {
        condition.truth(self.scope()) == Ok(true)
    }

    #[inline(always)]
    pub(super) fn scope(&self) -> Scope<'_> {
        Scope { draft: self.draft, memory: self.memory, node: self.node }
    }
}

impl<'j> Judgement<'j, '_, '_> {
    #[inline(always)]
    pub fn when(self, condition: &'j impl Condition) -> Self {
        let applies = self.applies && condition.truth(self.it.scope()) == Ok(true);
        Self { applies, when: Some(condition), ..self }
    }

    #[inline(always)]
    pub fn holds(self, condition: &impl Condition) {
        if self.applies && condition.truth(self.it.scope()) == Ok(false) {
            // A new one keeps the compiler from putting this in memory before each test.
            Judgement { it: self.it, rule: self.rule, applies: true, when: self.when }.report_false(condition);
        }
    }

    fn reason(&self, condition: &dyn Condition) -> Reason {
        let (it, is_warning) = (self.it.scope(), self.it.draft.log.is_warning(self.rule));
        condition.reason(it, condition.truth(it), if is_warning { "should" } else { "must" })
    }

    #[cold]
    fn report_false(mut self, condition: &dyn Condition) {
        // A warning marks nothing, so one that is not kept needs no reason.
        if self.it.draft.log.passes_over(self.rule) {
            return;
        }
        let reason = self.reason(condition);
        let (draft, node) = (&mut *self.it.draft, self.it.node);
        // A stand-in gives the finding the path of what is missing.
        let subject = reason.subject.or_else(|| Some(draft.detached(node, reason.missing?, draft.tree[node].at)));
        self.report(subject.unwrap_or(node), reason.text);
    }

    /// Reports at `node`. A value that is in error is of no use to later rules.
    #[cold]
    pub(super) fn report(&mut self, node: NodeId, mut message: String) {
        message.extend(self.when.map(|when| format!(", since {}", self.reason(when).text)));
        let draft = &mut *self.it.draft;
        let (is_warning, at) = (draft.log.is_warning(self.rule), draft.tree[node].at);
        draft.log.add(&draft.tree, node, Entry { is_warning, rule: Some(self.rule), message, at, ..Entry::default() });
        draft.tree[node].faulty |= draft.holds_value(node) && !is_warning;
        self.it.is_due &= !draft.tree[self.it.node].faulty;
    }
}

//! One element and one of its rules: whether that applies, and what happens when it is broken.

use kfm_codec::draft::Draft;
use kfm_diagnostics::{Absence, Message, Severity, messages};

use kfm_codec::subject::{Cell, FieldValue};
use kfm_codec::table::{FieldId, RuleId};
use kfm_codec::tree::{NodeId, TOP};

use super::condition::Condition;
use super::memory::Memory;
use super::operand::Operands;
use super::reason::Reason;
use super::scope::Scope;
use crate::options::Guids;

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

/// One element whose rules are being applied.
pub struct Judge<'a, 's> {
    pub(super) draft: &'a mut Draft<'s>,
    pub(super) memory: &'a mut Memory<'s>,
    pub(super) node: NodeId,
    pub(super) stage: Stage<'a>,
    /// The node is sound, and this is the stage of the rules that need not wait.
    is_due: bool,
}

/// Makes a message of its parts.
type MessageMaker<'a> = &'a dyn Fn(Operands<'_>) -> Reason;

/// One rule in one element, which waits for its statement.
pub struct Judgement<'j, 'a, 's> {
    pub(super) it: &'j mut Judge<'a, 's>,
    pub(super) rule: RuleId,
    pub(super) applies: bool,
    when: Option<&'j dyn Condition>,
}

impl<'a, 's> Judge<'a, 's> {
    pub(super) fn new(draft: &'a mut Draft<'s>, memory: &'a mut Memory<'s>, stage: Stage<'a>) -> Self {
        Self { draft, memory, node: TOP, stage, is_due: false }
    }

    /// Makes `node` the element, and gives its field.
    #[inline(always)]
    pub(super) fn move_to(&mut self, node: NodeId) -> FieldId {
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
        Scope { draft: self.draft, context: &self.memory.context, node: self.node }
    }
}

impl<'j> Judgement<'j, '_, '_> {
    /// For an optional rule.
    #[inline(always)]
    pub fn if_on(self) -> Self {
        Self { applies: self.applies && self.it.draft.log.is_on(self.rule), ..self }
    }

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

    /// Puts off making the operands of a long rule until it is known to apply.
    #[inline(always)]
    pub fn if_due(self, judge: impl FnOnce(Self)) {
        if self.applies {
            judge(self);
        }
    }

    /// As [`Self::holds`], with a message of the rule's own. Only if it is broken is `message` asked for its parts.
    #[inline(always)]
    pub fn holds_or_says(self, condition: &impl Condition, message: impl Fn(MessageMaker<'_>) -> Reason) {
        if self.applies && condition.truth(self.it.scope()) == Ok(false) {
            Judgement { it: self.it, rule: self.rule, applies: true, when: None }.say(condition, &message);
        }
    }

    #[cold]
    fn say(self, condition: &dyn Condition, message: &dyn Fn(MessageMaker<'_>) -> Reason) {
        if !self.it.draft.log.passes_over(self.rule) {
            let swedish = self.it.draft.tables.rules[self.rule as usize].swedish_says;
            let reason = message(&|parts| self.reason(condition).in_own_words(self.it.scope(), parts, swedish));
            self.report_reason(reason);
        }
    }

    fn reason(&self, condition: &dyn Condition) -> Reason {
        let it = self.it.scope();
        condition.reason(it, condition.truth(it), it.draft.log.severity_of(self.rule))
    }

    #[cold]
    fn report_false(self, condition: &dyn Condition) {
        // A warning marks nothing, so one that is not kept needs no reason.
        if !self.it.draft.log.passes_over(self.rule) {
            let reason = self.reason(condition);
            self.report_reason(reason);
        }
    }

    fn report_reason(mut self, reason: Reason) {
        let draft = &mut *self.it.draft;
        let node = self.it.node;
        // A stand-in gives the finding the path of what is missing.
        let subject = reason.subject.or_else(|| Some(draft.detached(node, reason.missing?, draft.tree[node].at)));
        self.add_finding(subject.unwrap_or(node), reason.message, reason.sought.map(Absence::ByRule));
    }

    /// Reports at `node`. A value that is in error is of no use to later rules.
    #[cold]
    pub(super) fn report(&mut self, node: NodeId, message: Message) {
        self.add_finding(node, message, None);
    }

    fn add_finding(&mut self, node: NodeId, mut message: Message, absence: Option<Absence>) {
        if let Some(when) = self.when {
            message = message.in_context(messages::rule::since(self.reason(when).message));
        }
        let draft = &mut *self.it.draft;
        let locate = draft.log.locator(&draft.tree, node, draft.tree[node].at, absence);
        draft.log.add_breach(self.rule, message, locate);
        draft.tree[node].faulty |= draft.holds_value(node) && draft.log.severity_of(self.rule) == Severity::Error;
        self.it.is_due &= !draft.tree[self.it.node].faulty;
    }
}

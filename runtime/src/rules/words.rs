//! Judging statements: each word of the vocabulary, once.

use kfm_wire::lexical::number;
use kfm_wire::wording::{quoted, shown};

use super::condition::Condition;
use super::explain::Explainer;
use super::operand::field;
use super::{Instance, KeyTable, Path, Statement};
use crate::check::Checker;
use crate::grammar::Grammar;
use crate::model::{Builtin, Level};
use crate::tree::{NodeId, TOP, Tree};

/// Judges the rules of the nodes completed since the last call, inner ones first.
pub fn judge_pending(checker: &mut Checker<'_>) {
    let rules = &checker.grammar.rules;
    let mut pending = std::mem::take(&mut checker.rule_state.pending);
    for node in pending.drain(..) {
        for &(index, needs) in &rules.by_decl[checker.tree[node].decl as usize].judged {
            if !checker.tree.may_have_all(node, needs) {
                continue;
            } else if rules.instances[index].late && !checker.is_inside_handling(node) {
                checker.rule_state.late.push((node, index));
            } else {
                Judge { checker, instance: &rules.instances[index], context: node }.judge();
            }
        }
    }
    checker.rule_state.pending = pending;
}

pub fn judge_late(checker: &mut Checker<'_>) {
    let rules = &checker.grammar.rules;
    for (context, index) in std::mem::take(&mut checker.rule_state.late) {
        Judge { checker, instance: &rules.instances[index], context }.judge();
    }
}

/// Adds what `handling` holds to the counts and sums that reach into it.
pub fn carry_totals(checker: &mut Checker<'_>, handling: NodeId) {
    /// The anchor above `node` that `path` leads down from, and the step that it is then at.
    fn descent<'p>(tree: &Tree, path: &'p Path, node: NodeId) -> Option<(NodeId, &'p super::path::Step)> {
        let from_above = (node != TOP).then(|| descent(tree, path, tree[node].parent)).flatten();
        let onward = from_above.and_then(|(anchor, step)| Some((anchor, step.to(tree[node].decl)?)));
        onward.or_else(|| Some((node, path.anchors.iter().find(|step| step.decl == tree[node].decl)?)))
    }
    let tree = &checker.tree;
    for (total, carried) in
        checker.grammar.rules.totals.iter().zip(&mut checker.rule_state.carried).filter(|(total, _)| total.carried)
    {
        if let Some((anchor, step)) = descent(tree, &total.path, handling) {
            let tally = carried.entry(anchor).or_default();
            let certain = step.walk(tree, handling, &mut |node| tally.add(total, tree, node));
            tally.uncertain |= !certain;
        }
    }
}

#[inline]
pub fn push_key(key: &mut Vec<u8>, text: &str, ignore_case: bool) {
    match ignore_case {
        true if text.is_ascii() => key.extend(text.bytes().map(|byte| byte.to_ascii_lowercase())),
        true => key.extend_from_slice(text.to_lowercase().as_bytes()),
        false => key.extend_from_slice(text.as_bytes()),
    }
    key.push(0);
}

/// Numbers are the same however they are spelt.
#[inline]
fn push_field(key: &mut Vec<u8>, grammar: &Grammar, tree: &Tree, node: NodeId, ignore_case: bool) {
    let text = tree.text_of(node);
    match grammar.builtin(tree[node].ty).filter(|builtin| *builtin == Builtin::Decimal || builtin.is_integer()) {
        Some(_) if !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit()) => {
            push_key(key, text, false)
        }
        Some(_) if let Ok(number) = number::parse(text) => push_key(key, &number.normalize().to_string(), false),
        _ => push_key(key, text, ignore_case),
    }
}

struct Judge<'a, 'g> {
    checker: &'a mut Checker<'g>,
    instance: &'g Instance,
    context: NodeId,
}

impl<'g> Judge<'_, 'g> {
    #[inline(always)]
    fn judge(&mut self) {
        if self.checker.tree[self.context].bad
            || self.instance.when.as_ref().is_some_and(|when| when.truth(self.checker, self.context) != Ok(true))
        {
            return;
        }
        match &self.instance.statement {
            Statement::Holds(condition) if condition.truth(self.checker, self.context) == Ok(false) => {
                self.report_false(condition)
            }
            Statement::Holds(_) => {}
            _ => self.judge_among_others(),
        }
    }

    /// The words that set a value against others.
    #[inline(never)]
    fn judge_among_others(&mut self) {
        match &self.instance.statement {
            Statement::Sequence(path) => self.sequence(path),
            Statement::Unique { key, per, within, ignore_case } => self.unique(key, per, within.as_ref(), *ignore_case),
            Statement::Rises { key, per } => self.rises(key, per),
            Statement::Refers { from, to, ignore_case } => self.refers(from, to, *ignore_case),
            Statement::Covers { from, to, ignore_case } => self.covers(from, to, *ignore_case),
            _ => {}
        }
    }

    fn is_warning(&self) -> bool {
        self.checker.grammar.definition.rules[self.instance.rule].level == Level::Warning
    }

    fn explainer(&self) -> Explainer<'_, 'g> {
        Explainer {
            checker: self.checker,
            context: self.context,
            modal: if self.is_warning() { "should" } else { "must" },
        }
    }

    /// Reports at `node`. A value that is in error is of no use to later rules.
    #[cold]
    fn report(&mut self, node: NodeId, message: String) {
        let reason = self
            .instance
            .when
            .as_ref()
            .map(|when| format!(", since {}", self.explainer().reason(when)))
            .unwrap_or_default();
        self.checker.findings.add_breach(&self.checker.tree, node, self.instance.rule, || message + &reason);
        let is_value = self.checker.grammar.text_type(self.checker.tree[node].ty).is_some();
        self.checker.tree[node].bad |= is_value && !self.is_warning();
    }

    #[cold]
    fn report_false(&mut self, condition: &Condition) {
        let explainer = self.explainer();
        let (subject, missing, message) =
            (explainer.subject(condition), explainer.missing(condition), explainer.breach(condition));
        // A stand-in gives the finding the path of what is missing.
        let (grammar, tree, at) = (self.checker.grammar, &mut self.checker.tree, self.context);
        let subject =
            subject.or_else(|| missing.map(|decl| tree.detached(decl, grammar.decl(decl).ty, at, tree[at].at)));
        self.report(subject.unwrap_or(at), message);
    }

    /// Only the first number out of step is reported, since one gap shifts all the rest.
    fn sequence(&mut self, path: &Path) {
        let tree = &self.checker.tree;
        let (mut due, mut wrong) = (0_u64, None);
        let certain = path.walk(tree, self.context, |node| {
            due += 1;
            if wrong.is_none()
                && number::parse_small(tree.bytes_of(node)) != Some(due as i64 * number::SMALL_ONE)
                && number::parse(tree.text_of(node)) != Ok(due.into())
            {
                wrong = Some((node, due));
            }
        });
        if let Some((node, due)) = wrong.filter(|_| certain) {
            let message = format!("{} is {}, but this is number {due} in order", path.label, shown(tree.text_of(node)));
            self.report(node, message);
        }
    }

    /// Puts the values of `per` in the key buffer; `None` if one is absent or faulty.
    fn group_key(&mut self, per: &[Path]) -> Option<()> {
        let Checker { grammar, tree, rule_state, .. } = &mut *self.checker;
        rule_state.key.clear();
        per.iter().try_for_each(|path| {
            field(tree, path, self.context).ok().map(|node| push_field(&mut rule_state.key, grammar, tree, node, false))
        })
    }

    /// Empties the rule's table if `scope` is another element than last time, and says so.
    fn enter_scope(&mut self, scope: NodeId) -> bool {
        // Node ids are used again in each handling.
        let scope = Some((if self.checker.is_inside_handling(scope) { self.checker.handlingar } else { 0 }, scope));
        let memory = &mut self.checker.rule_state.memories[self.instance.rule];
        let is_new = std::mem::replace(&mut memory.scope, scope) != scope;
        if is_new {
            memory.seen.clear();
        }
        is_new
    }

    fn among(per: &[Path], within: Option<&Path>) -> String {
        let labels: Vec<&str> = per.iter().chain(within).map(|path| path.label.as_str()).collect();
        if labels.is_empty() { String::new() } else { format!(" for the same {}", labels.join(" and ")) }
    }

    fn unique(&mut self, key: &Path, per: &[Path], within: Option<&Path>, ignore_case: bool) {
        let Ok(node) = field(&self.checker.tree, key, self.context) else { return };
        let Some(()) = self.group_key(per) else { return };
        let Some(scope) =
            within.map_or(Some(TOP), |path| path.anchor(&self.checker.tree, self.context).map(|(scope, _)| scope))
        else {
            return;
        };
        self.enter_scope(scope);
        let Checker { grammar, tree, rule_state, .. } = &mut *self.checker;
        push_field(&mut rule_state.key, grammar, tree, node, ignore_case);
        if let Some(line) = rule_state.memories[self.instance.rule].seen.insert(&rule_state.key, tree[node].at.line) {
            let place = if *line > 0 { format!(" on line {line}") } else { String::new() };
            let message = format!(
                "{} {} is already used{place}{}",
                key.label,
                quoted(tree.text_of(node)),
                Self::among(per, within)
            );
            self.report(node, message);
        }
    }

    fn rises(&mut self, key: &Path, per: &[Path]) {
        let Ok(node) = field(&self.checker.tree, key, self.context) else { return };
        let Ok(value) = number::parse(self.checker.tree.text_of(node)) else { return };
        let Some(()) = self.group_key(per) else { return };
        let Checker { tree, rule_state, .. } = &mut *self.checker;
        let latest = (value, tree[node].at.line);
        let Some(previous) = rule_state.memories[self.instance.rule].highest.insert(&rule_state.key, latest) else {
            return;
        };
        let (before, line) = std::mem::replace(previous, latest);
        if value <= before {
            let place = if line > 0 { format!(" on line {line}") } else { String::new() };
            self.report(
                node,
                format!(
                    "{} is {}, but follows {}{place}{}",
                    key.label,
                    shown(value),
                    shown(before),
                    Self::among(per, None)
                ),
            );
        }
    }

    fn load(
        table: &mut KeyTable<u32>,
        key: &mut Vec<u8>,
        (grammar, tree): (&Grammar, &Tree),
        path: &Path,
        context: NodeId,
        ignore_case: bool,
    ) {
        table.doubtful = !path.walk(tree, context, |node| {
            key.clear();
            push_field(key, grammar, tree, node, ignore_case);
            table.insert(key, 0);
        });
    }

    /// The fields at `path` whose values the rule's table lacks.
    fn strangers(&mut self, path: &Path, ignore_case: bool) -> Vec<NodeId> {
        let Checker { grammar, tree, rule_state, .. } = &mut *self.checker;
        let (table, key) = (&rule_state.memories[self.instance.rule].seen, &mut rule_state.key);
        let mut strangers = Vec::new();
        path.walk(tree, self.context, |node| {
            key.clear();
            push_field(key, grammar, tree, node, ignore_case);
            if !table.admits(key) {
                strangers.push(node);
            }
        });
        strangers
    }

    fn refers(&mut self, from: &Path, to: &Path, ignore_case: bool) {
        let Some((anchor, _)) = to.anchor(&self.checker.tree, self.context) else { return };
        if self.enter_scope(anchor) {
            let Checker { grammar, tree, rule_state, .. } = &mut *self.checker;
            Self::load(
                &mut rule_state.memories[self.instance.rule].seen,
                &mut rule_state.key,
                (grammar, tree),
                to,
                self.context,
                ignore_case,
            );
        }
        for node in self.strangers(from, ignore_case) {
            let owner =
                to.route().iter().rev().nth(1).map_or("other element", |decl| &self.checker.grammar.decl(*decl).public);
            let message = format!(
                "{} is {}, which no {owner} in this {} has",
                from.label,
                quoted(self.checker.tree.text_of(node)),
                self.checker.name(anchor)
            );
            self.report(node, message);
        }
    }

    fn covers(&mut self, from: &Path, to: &Path, ignore_case: bool) {
        let Checker { grammar, tree, rule_state, .. } = &mut *self.checker;
        let table = &mut rule_state.memories[self.instance.rule].seen;
        table.clear();
        Self::load(table, &mut rule_state.key, (grammar, tree), from, self.context, ignore_case);
        let left_out = self.strangers(to, ignore_case);
        let Some(first) = left_out.first() else { return };
        let more = if left_out.len() > 1 { format!(" and {} more", left_out.len() - 1) } else { String::new() };
        let message = format!(
            "{} leaves out {} {}{more}",
            self.checker.name(self.context),
            to.label,
            quoted(self.checker.tree.text_of(*first))
        );
        self.report(self.context, message);
    }
}

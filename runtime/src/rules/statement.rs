//! The words that set a value against others.

use kfm_codec::draft::Draft;
use kfm_codec::path::Path;
use kfm_codec::subject::FieldValue;
use kfm_codec::tree::{NodeId, TOP};
use kfm_codec::value_key::{Case, push_value};
use kfm_diagnostics::{Argument, messages};
use kfm_wire::lexical::number;
use kfm_wire::runs::same;

use super::judge::{Judge, Judgement};
use super::memory::{RuleMemory, WHOLE_FILE};

impl Judgement<'_, '_, '_> {
    /// The values run 1, 2, 3… Only the first out of step is reported, since one gap shifts all the rest.
    pub fn is_sequence(mut self, path: Path<'_>) {
        let tree = &self.it.draft.tree;
        let mut due = 0_u64;
        let mut wrong = None;
        let mut check = |node: NodeId| {
            due += 1;
            if wrong.is_none() && !tree.number_of(node).is_ok_and(|own| number::compare(own, due.into()).is_eq()) {
                wrong = Some((node, due));
            }
        };
        if self.applies
            && path.walk(tree, self.it.node, &mut check)
            && let Some((node, due)) = wrong
        {
            self.report(node, messages::rule::out_of_sequence(self.label(path), tree.text_of(node), due));
        }
    }

    /// The value is the number of this context among those in the file, or `within` an element.
    pub fn is_next(mut self, key: Path<'_>, within: Option<Path<'_>>) {
        let Some(scope) = self.scope_of(within).filter(|_| self.applies) else { return };
        let Judge { draft, memory, node, .. } = &mut *self.it;
        let counter = &mut memory.by_rule[self.rule as usize].judged;
        let due = counter.next(scope);
        let Ok(found) = key.find(&draft.tree, *node) else { return };
        let text = draft.tree.text_of(found);
        let is_in_step = number::parse(text).is_ok_and(|own| number::compare(own, due.into()).is_eq());
        if !is_in_step && !draft.tree[TOP].doubtful && !std::mem::replace(&mut counter.has_slipped, true) {
            let message = messages::rule::out_of_sequence(key.label(draft, *node), text, due);
            self.report(found, message);
        }
    }

    /// No value repeats among those that agree on `per` and share a value of `each`, in the file or `within` an element.
    pub fn is_unique(
        mut self,
        key: Path<'_>,
        per: &[Path<'_>],
        each: Option<Path<'_>>,
        within: Option<Path<'_>>,
        case: Case,
    ) {
        if !self.applies {
            return;
        }
        let Some(node) = self.start_key(key, per) else { return };
        let Some(scope) = self.scope_of(within) else { return };
        self.enter_scope(scope);
        let Judge { draft, memory, node: context, .. } = &mut *self.it;
        push_value(&mut memory.key, FieldValue::Node(draft, node), case);
        let values = &mut memory.by_rule[self.rule as usize].values;
        let line = draft.tree[node].at.line;
        let earlier = match each {
            None => values.insert(&memory.key, line).copied(),
            Some(each) => {
                let shared = memory.key.len();
                let mut found = std::mem::take(&mut memory.nodes);
                each.walk(&draft.tree, *context, &mut |one| found.push(one));
                found.sort_by_key(|one| draft.tree.bytes_of(*one));
                found.dedup_by_key(|one| draft.tree.bytes_of(*one));
                let earlier = found.drain(..).fold(None, |earlier, one| {
                    memory.key.truncate(shared);
                    push_value(&mut memory.key, FieldValue::Node(draft, one), Case::Exact);
                    earlier.or(values.insert(&memory.key, line).copied())
                });
                memory.nodes = found;
                earlier
            }
        };
        if let Some(line) = earlier
            && !draft.log.passes_over(self.rule)
        {
            let same = self.names(per.iter().copied().chain(each).chain(within));
            self.report(
                node,
                messages::rule::already_used(self.label(key), self.it.draft.tree.text_of(node), line, same),
            );
        }
    }

    /// Each value is above the last one that agrees on `per`.
    pub fn rises(mut self, key: Path<'_>, per: &[Path<'_>], within: Option<Path<'_>>) {
        if !self.applies {
            return;
        }
        let Some(node) = self.start_key(key, per) else { return };
        let Some(scope) = self.scope_of(within) else { return };
        self.enter_scope(scope);
        let Judge { draft, memory, .. } = &mut *self.it;
        let Ok(value) = draft.tree.number_of(node) else { return };
        let latest = (value, draft.tree[node].at.line);
        let Err(previous) = memory.by_rule[self.rule as usize].raise(&memory.key, latest) else { return };
        let (before, line) = std::mem::replace(previous, latest);
        if !draft.log.passes_over(self.rule) {
            let same = self.names(per.iter().copied().chain(within));
            self.report(node, messages::rule::not_rising(self.label(key), value, before, line, same));
        }
    }

    /// Each value of `from` is among those of `to`.
    pub fn refers(mut self, from: Path<'_>, to: Path<'_>, case: Case) {
        let Some(anchor) = to.anchor(&self.it.draft.tree, self.it.node).filter(|_| self.applies) else { return };
        if self.enter_scope(self.identity(anchor)) {
            self.remember(to);
        }
        for node in self.unknown_values(from, case) {
            self.report_unknown(node, from, to, anchor);
        }
    }

    #[cold]
    fn report_unknown(&mut self, node: NodeId, from: Path<'_>, to: Path<'_>, anchor: NodeId) {
        let draft = &*self.it.draft;
        let owner = Vec::from_iter(to.route()).into_iter().rev().nth(1).map(|field| draft.tables.field(field).name);
        let message =
            messages::rule::unknown_reference(self.label(from), draft.tree.text_of(node), owner, draft.label(anchor));
        self.report(node, message);
    }

    /// Each value of `to` is among those of `from`.
    pub fn covers(mut self, from: Path<'_>, to: Path<'_>, case: Case) {
        if !self.applies {
            return;
        }
        self.remember(from);
        let left_out = self.unknown_values(to, case);
        let node = self.it.node;
        let Some((first, others)) = left_out.split_first() else { return };
        let draft = &*self.it.draft;
        self.report(
            node,
            messages::rule::left_out(draft.label(node), self.label(to), draft.tree.text_of(*first), others.len()),
        );
    }

    fn label(&self, path: Path<'_>) -> Argument {
        path.label(self.it.draft, self.it.node)
    }

    /// The names of the fields and elements that `paths` end at, each once.
    fn names<'p>(&self, paths: impl Iterator<Item = Path<'p>>) -> Vec<String> {
        let draft = &*self.it.draft;
        let mut names = Vec::new();
        for path in paths {
            let fields = if matches!(path, Path::It) { vec![draft.tree[self.it.node].field] } else { path.targets() };
            for name in fields.into_iter().map(|field| draft.tables.field(field).name.to_owned()) {
                if !names.contains(&name) {
                    names.push(name);
                }
            }
        }
        names
    }

    /// Starts the key with the values of `per`, and gives the node of `key`; `None` if one is absent or faulty.
    fn start_key(&mut self, key: Path<'_>, per: &[Path<'_>]) -> Option<NodeId> {
        let Judge { draft, memory, node, .. } = &mut *self.it;
        let found = key.find(&draft.tree, *node).ok()?;
        memory.key.clear();
        for path in per {
            let start = memory.key.len();
            let is_certain = path.walk(&draft.tree, *node, &mut |found| {
                push_value(&mut memory.key, FieldValue::Node(draft, found), Case::Exact)
            });
            if !is_certain || memory.key.len() == start {
                return None;
            }
        }
        Some(found)
    }

    /// Tells `node` from every other element of the file, though node ids are used again in each handling.
    fn identity(&self, node: NodeId) -> (u64, NodeId) {
        (if self.it.draft.is_inside_handling(node) { self.it.draft.handlingar } else { 0 }, node)
    }

    /// The file, or the element that the rule holds `within`.
    pub(super) fn scope_of(&self, within: Option<Path<'_>>) -> Option<(u64, NodeId)> {
        within.map_or(Some(WHOLE_FILE), |path| Some(self.identity(path.anchor(&self.it.draft.tree, self.it.node)?)))
    }

    #[inline]
    fn enter_scope(&mut self, scope: (u64, NodeId)) -> bool {
        self.it.memory.by_rule[self.rule as usize].enter(scope)
    }

    fn remember(&mut self, path: Path<'_>) {
        let RuleMemory { nodes, values, .. } = &mut self.it.memory.by_rule[self.rule as usize];
        nodes.clear();
        values.clear();
        values.doubtful = !path.walk(&self.it.draft.tree, self.it.node, &mut |found| nodes.push(found));
    }

    /// The fields at `path` whose values the rule does not remember.
    fn unknown_values(&mut self, path: Path<'_>, case: Case) -> Vec<NodeId> {
        let (Judge { draft, memory, node, .. }, mut unknown) = (&mut *self.it, Vec::new());
        let earlier = &mut memory.by_rule[self.rule as usize];
        let tree = &draft.tree;
        path.walk(tree, *node, &mut |found| {
            // Most are among a few, and letter for letter the same, which needs no keys.
            let ty = tree[found].ty;
            let bytes = tree.bytes_of(found);
            let is_twin = |one: &NodeId| tree[*one].ty == ty && same(tree.bytes_of(*one), bytes);
            if !earlier.nodes.iter().take(8).any(is_twin) && !has_key(earlier, &mut memory.key, draft, found, case) {
                unknown.push(found);
            }
        });
        unknown
    }
}

#[inline(never)]
fn has_key(earlier: &mut RuleMemory, key: &mut Vec<u8>, draft: &Draft<'_>, node: NodeId, case: Case) -> bool {
    for known in earlier.nodes.drain(..) {
        key.clear();
        push_value(key, FieldValue::Node(draft, known), case);
        earlier.values.insert(key, 0);
    }
    key.clear();
    push_value(key, FieldValue::Node(draft, node), case);
    earlier.values.admits(key)
}

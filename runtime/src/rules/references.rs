//! `refers to` from one handling to the others, which are not in memory and may come later.

use kfm_codec::draft::Draft;
use kfm_codec::log::Location;
use kfm_codec::path::Path;
use kfm_codec::subject::FieldValue;
use kfm_codec::tree::{NodeId, TOP};
use kfm_codec::value_key::{Case, push_value};
use kfm_diagnostics::messages;

use super::judge::{Judge, Judgement};
use super::memory::{Memory, Unmet};

impl Judgement<'_, '_, '_> {
    /// Makes the key of the value in `node`, which only those `within` the same element share.
    fn make_key(&mut self, node: NodeId, within: Path<'_>, case: Case) {
        let Judge { draft, memory, .. } = &mut *self.it;
        let scope = within.anchor(&draft.tree, node).unwrap_or(TOP);
        memory.key.clear();
        memory.key.extend([scope, draft.tree[scope].at.line].iter().flat_map(|part| part.to_be_bytes()));
        push_value(&mut memory.key, FieldValue::Node(draft, node), case);
    }

    /// These `values` are some that others may refer to.
    pub fn offers(mut self, values: Path<'_>, within: Path<'_>, case: Case) {
        let (found, is_certain) = values.collect(&self.it.draft.tree, self.it.node);
        self.it.memory.by_rule[self.rule as usize].values.doubtful |= !is_certain;
        for node in found {
            self.make_key(node, within, case);
            let memory = &mut *self.it.memory;
            memory.by_rule[self.rule as usize].values.insert(&memory.key, 0);
        }
    }

    /// Each value of `from` is among those that are offered, which `wanted` names.
    pub fn seeks(mut self, from: Path<'_>, within: Path<'_>, wanted: &str, case: Case) {
        let found = if self.applies { from.collect(&self.it.draft.tree, self.it.node).0 } else { Vec::new() };
        for node in found {
            self.make_key(node, within, case);
            let Judge { draft, memory, .. } = &mut *self.it;
            if memory.by_rule[self.rule as usize].values.admits(&memory.key) {
                continue;
            }
            let message = messages::rule::unknown_reference_in_file(draft.name(node), draft.tree.text_of(node), wanted);
            let location = Location {
                at: draft.tree[node].at,
                path: draft.tree.path(node, draft.tables),
                handling: draft.is_inside_handling(node).then_some(draft.handlingar),
                ..Location::default()
            };
            memory.unmet.push(Unmet { key: memory.key.clone(), rule: self.rule, message, location });
        }
    }
}

pub fn report_unmet(memory: &mut Memory<'_>, draft: &mut Draft<'_>) {
    for Unmet { key, rule, message, location } in std::mem::take(&mut memory.unmet) {
        // A record that could not be read may have been the one.
        if !memory.by_rule[rule as usize].values.admits(&key) && !draft.tree[TOP].doubtful {
            draft.log.add_breach(rule, message, || location);
        }
    }
}

//! `refers to` from one handling to the others, which are not in memory and may come later.

use kfm_codec::draft::Draft;
use kfm_codec::log::Entry;
use kfm_codec::path::Path;
use kfm_codec::subject::FieldValue;
use kfm_codec::tree::{NodeId, TOP};
use kfm_codec::value_key::{Case, push_value};
use kfm_wire::wording::quoted;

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
            let entry = Entry {
                is_warning: draft.log.is_warning(self.rule),
                rule: Some(self.rule),
                message: format!("{} is {}, which is no {wanted}", draft.name(node), quoted(draft.tree.text_of(node))),
                at: draft.tree[node].at,
                path: draft.tree.path(node, draft.tables),
                handling: draft.is_inside_handling(node).then_some(draft.handlingar),
                ..Entry::default()
            };
            memory.unmet.push(Unmet { key: memory.key.clone(), entry });
        }
    }
}

pub fn report_unmet(memory: &mut Memory<'_>, draft: &mut Draft<'_>) {
    for Unmet { key, mut entry } in std::mem::take(&mut memory.unmet) {
        let is_met = entry.rule.is_some_and(|rule| memory.by_rule[rule as usize].values.admits(&key));
        // A record that could not be read may have been the one.
        if is_met || draft.tree[TOP].doubtful {
            continue;
        }
        let (place, before) = ((std::mem::take(&mut entry.path), entry.handling), draft.log.entries.len());
        draft.log.add(&draft.tree, TOP, entry);
        if let Some(added) = draft.log.entries.get_mut(before) {
            (added.path, added.handling) = place;
        }
    }
}

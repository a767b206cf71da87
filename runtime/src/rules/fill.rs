//! The words that fill in what the input to a build leaves out. A stated value is never replaced by a computed one.

use std::collections::HashMap;

use kfm_codec::draft::Draft;
use kfm_codec::path::{NoValue, Path, Step};
use kfm_codec::table::FieldId;
use kfm_codec::tree::NodeId;
use kfm_diagnostics::{Diagnostic, Fault, messages};
use kfm_wire::lexical::number;
use rust_decimal::Decimal;

use super::judge::{Judge, Judgement, Stage};
use super::operand::{Operand, Scalar};

/// The most characters in a label that stands for a GUID. A GUID with a slip in it is longer.
const LABEL_CHARACTERS: usize = 20;

impl Judgement<'_, '_, '_> {
    /// An earlier rule may have filled in the element itself with a faulty value.
    fn may_fill(&self) -> bool {
        self.applies && !self.it.draft.tree[self.it.node].faulty
    }

    fn fills_values(&self) -> bool {
        self.may_fill() && !matches!(self.it.stage, Stage::Labels(_))
    }

    pub fn assign(self, target: Path<'_>, value: &dyn Operand) {
        let is_stale =
            |stale: &[FieldId]| !stale.is_empty() && target.route().last().is_some_and(|last| stale.contains(&last));
        let is_open = || target.first_written(&self.it.draft.tree, self.it.node).is_none();
        if !self.fills_values() || !(matches!(self.it.stage, Stage::Early(stale) if is_stale(stale)) || is_open()) {
            return;
        }
        let text = value.value(self.it.scope()).map(|value| (value != Scalar::TooLarge).then(|| value.to_string()));
        let draft = &mut *self.it.draft;
        let Some((node, _)) = reach(draft, self.it.node, target.route()) else { return };
        match text {
            Ok(Some(text)) => give(draft, node, &text),
            Ok(None) => {
                draft.reject_value(
                    node,
                    Diagnostic::new(Fault::TooLarge, messages::value::computed_too_large(number::MOST_DIGITS)),
                );
            }
            // What it is made from is faulty or missing, which is reported there.
            Err(why_none) if why_none == NoValue::Unknown || draft.log.errors() > 0 => draft.give_up_on(node),
            Err(_) => draft.tree.unlink(node),
        }
    }

    /// Gives each field that lacks one its number in the order.
    pub fn number(self, target: Path<'_>) {
        if self.fills_values() {
            let numbered = (1_u64..).zip(slots(self.it.draft, self.it.node, target));
            for (number, (node, _)) in numbered.filter(|(_, (_, is_new))| *is_new) {
                give(self.it.draft, node, &number.to_string());
            }
        }
    }

    /// Gives the field, if it lacks one, the number of this context among those in the file or `within` an element.
    pub fn number_next(self, target: Path<'_>, within: Option<Path<'_>>) {
        if let Some(scope) = self.scope_of(within).filter(|_| self.fills_values()) {
            let number = self.it.memory.by_rule[self.rule as usize].filled.next(scope);
            self.assign(target, &Decimal::from(number));
        }
    }

    /// Absent values and labels become GUIDs, in `mentions` too.
    pub fn fresh_guid(self, target: Path<'_>, mentions: Path<'_>) {
        let (true, Stage::Labels(guids)) = (self.may_fill(), self.it.stage) else { return };
        let (draft, mut labelled) = (&mut *self.it.draft, HashMap::<String, String>::new());
        for (node, is_new) in slots(draft, self.it.node, target) {
            let text = draft.tree.text_of(node);
            if is_new {
                draft.tree.set_text(node, &guids.next());
            } else if (1..=LABEL_CHARACTERS).contains(&text.chars().count()) {
                let guid = labelled.entry(text.into()).or_insert_with(|| guids.next());
                draft.tree.set_text(node, guid);
            }
        }
        if labelled.is_empty() {
            return;
        }
        for node in mentions.collect(&draft.tree, self.it.node).0 {
            if let Some(guid) = labelled.get(draft.tree.text_of(node)) {
                draft.tree.set_text(node, guid);
            }
        }
    }

    /// An absent list gets an item for each value of `source`.
    pub fn each(self, target: Path<'_>, source: Path<'_>) {
        let is_absent = |top: &FieldId| self.it.draft.tree.child(self.it.node, *top).is_none();
        let Some(top) = target.route().next().filter(|top| self.fills_values() && is_absent(top)) else { return };
        let (Judge { draft, node, .. }, route) = (self.it, Vec::from_iter(target.route()));
        let (values, is_certain) = source.collect(&draft.tree, *node);
        if values.is_empty() || !is_certain {
            draft.add_placeholder(*node, top);
            return;
        }
        let item = route.iter().rposition(|field| draft.tables.field(*field).repeats).unwrap_or(0);
        let Some((list, _)) = reach(draft, *node, route[..item].iter().copied()) else { return };
        for value in values {
            let new =
                route[item..].iter().fold(list, |parent, field| draft.insert(parent, *field, draft.tree[parent].at));
            let text = draft.tree.text_of(value).to_owned();
            give(draft, new, &text);
        }
    }
}

fn give(draft: &mut Draft<'_>, node: NodeId, text: &str) {
    draft.tree.set_text(node, text);
    draft.check_value(node);
}

/// The field at the end of `route`, made along with what leads to it if need be, and whether it is new.
pub fn reach(draft: &mut Draft<'_>, from: NodeId, route: impl IntoIterator<Item = FieldId>) -> Option<(NodeId, bool)> {
    route.into_iter().try_fold((from, false), |(parent, _), field| match draft.tree.child(parent, field) {
        _ if draft.tree[parent].faulty => None,
        Some(child) => Some((child, false)),
        None => Some((draft.insert(parent, field, draft.tree[parent].at), true)),
    })
}

/// The field at `path` in each element that can have it, made if need be, and whether it is new.
fn slots(draft: &mut Draft<'_>, from: NodeId, path: Path<'_>) -> Vec<(NodeId, bool)> {
    fn gather(draft: &mut Draft<'_>, node: NodeId, step: &Step<'_>, found: &mut Vec<(NodeId, bool)>) {
        for leaf in step.next.iter().filter(|next| next.next.is_empty()) {
            found.extend(reach(draft, node, [leaf.field]));
        }
        let leads_on = step.next.iter().any(|next| !next.next.is_empty());
        let mut next = draft.tree.first_child(node).filter(|_| leads_on);
        while let Some(child) = next {
            step.to(draft.tree[child].field).into_iter().for_each(|step| gather(draft, child, step, found));
            next = draft.tree.next_sibling(child);
        }
    }
    let Path::Routes(routes) = path else { return Vec::from_iter(reach(draft, from, path.route())) };
    let mut found = Vec::new();
    routes.start(&draft.tree, from).into_iter().for_each(|(anchor, step)| gather(draft, anchor, step, &mut found));
    found
}

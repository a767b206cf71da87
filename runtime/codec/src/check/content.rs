//! Judging which children and attributes an element has.

use std::collections::{HashMap, HashSet};

use kfm_diagnostics::wording::nearest;
use kfm_diagnostics::{Diagnostic, Fault, messages};
use kfm_wire::lexical::names::Name;

use super::alignment::{Edit, align};
use crate::draft::Draft;
use crate::table::{Complex, FieldId, FieldKind, MANY, State, UNKNOWN, Unordered};
use crate::tree::NodeId;

impl Draft<'_> {
    #[inline]
    pub fn check_required_attributes(&mut self, node: NodeId, complex: &Complex<'_>) {
        for field in complex.attributes.clone().filter(|field| self.tables.field(*field).mandatory) {
            if self.tree.child(node, field).is_none() {
                self.report_missing(node, field, &[self.tables.field(field).name], None);
            }
        }
    }

    /// Checks the children of `parent` and reports each fault among them once.
    #[inline]
    pub fn check_children(&mut self, parent: NodeId, complex: &Complex<'_>) {
        let fields = self.tree.child_nodes(parent).map(|(_, child)| child.stub().map_or(child.field, |_| UNKNOWN));
        if !complex.content.plainly_accepts(fields) || complex.unordered.is_some() {
            self.check_children_closely(parent, complex);
        }
    }

    #[cold]
    fn check_children_closely(&mut self, parent: NodeId, complex: &Complex<'_>) {
        let is_element = |child: &NodeId| {
            let node = &self.tree[*child];
            node.stub() != Some(0)
                && matches!(
                    self.tables.field(node.field).kind,
                    FieldKind::Element | FieldKind::Any(_) | FieldKind::Unknown
                )
        };
        let elements = || self.tree.children(parent).filter(is_element);
        if complex.unordered.is_none() && self.first_misfit(elements(), complex).is_none() {
            return;
        }
        let all: Vec<NodeId> = elements().collect();
        let errors = self.log.errors();
        self.report_unknown(parent, complex, &all);
        let children: Vec<NodeId> = all.iter().copied().filter(|child| self.tree[*child].field != UNKNOWN).collect();
        if let Some(group) = &complex.unordered {
            return self.check_unordered(parent, group, &children);
        }
        let Some(misfit) = self.first_misfit(children.iter().copied(), complex) else { return };
        let mut runs = children.clone();
        runs.dedup_by(|a, b| self.tree[*a].field == self.tree[*b].field && self.field(*a).max != 1);
        let present: HashSet<FieldId> = runs.iter().map(|child| self.tree[*child].field).collect();
        let fits = |index: usize, field: FieldId| self.fits(runs[index], field);
        let edits = align(&complex.content, runs.len(), fits, |field| present.contains(&field));
        match edits.filter(|edits| !edits.is_empty()) {
            Some(edits) => self.report_edits(parent, complex, &runs, &edits),
            None if errors == self.log.errors() => self.report_count(parent, &children, misfit),
            None => {}
        }
    }

    #[inline]
    fn fits(&self, child: NodeId, field: FieldId) -> bool {
        let own = self.field(child);
        let other = self.tables.field(field);
        self.tree[child].field == field
            || (own.local == other.local && own.namespace == other.namespace && own.is_named() && other.is_named())
    }

    /// The index of the first child that cannot stand where it does; their number if more must follow.
    fn first_misfit(&self, children: impl Iterator<Item = NodeId>, complex: &Complex<'_>) -> Option<usize> {
        let mut state = State::default();
        let mut index = 0;
        for child in children {
            for _ in 0..self.tree[child].stub().unwrap_or(1) {
                let before = state.at;
                if complex.content.step(&mut state, |field| self.fits(child, field)).is_none() {
                    return Some(index);
                }
                // The rest of the run would lead here too.
                if complex.content.is_plain && state.at == before {
                    break;
                }
            }
            index += 1;
        }
        (!complex.content.accepts(&state)).then_some(index)
    }

    /// A misspelt element takes the place of the one that was meant.
    fn report_unknown(&mut self, parent: NodeId, complex: &Complex<'_>, children: &[NodeId]) {
        let tables = self.tables;
        let present: HashSet<FieldId> = children.iter().map(|child| self.tree[*child].field).collect();
        let is_open =
            |id: &FieldId| tables.field(*id).is_named() && (tables.field(*id).repeats || !present.contains(id));
        let open = || complex.elements.clone().filter(is_open);
        let local = |id: FieldId| tables.field(id).local;
        // The same unknown name may come a million times, and comparing names is slow.
        let mut guesses: HashMap<String, Option<FieldId>> = HashMap::new();
        for &child in children {
            if self.tree[child].field != UNKNOWN {
                continue;
            }
            let name = Name::from_clark(self.tree.text_of(child));
            let may_guess = guesses.len() < 100;
            let guess = || {
                nearest(&name.local, open().filter(|_| may_guess).map(local))
                    .and_then(|near| open().find(|id| local(*id) == near))
            };
            let meant = *guesses.entry(name.local.clone()).or_insert_with(guess);
            let help = match meant.map(|id| tables.field(id)) {
                Some(meant) if meant.local != name.local => messages::structure::help_did_you_mean(meant.local),
                Some(meant) => meant.help_namespace(),
                None if open().next().is_none() => messages::structure::help_remove(),
                None => messages::structure::help_remove_or_use(open().map(local)),
            };
            let message = messages::structure::unknown_element(self.label(parent), &name.local).with_help(help);
            self.report_at(self.tree[child].at, parent, Diagnostic::new(Fault::Unknown, message));
            match meant {
                Some(field) => self.tree.set_field(child, field),
                None => {
                    self.tree[parent].doubtful |=
                        self.tree[child].doubtful || tables.fields.iter().any(|field| field.local == name.local)
                }
            }
            self.give_up_on(child);
        }
    }

    fn check_unordered(&mut self, parent: NodeId, group: &Unordered<'_>, children: &[NodeId]) {
        for (fields, is_mandatory) in group.members {
            let found: Vec<NodeId> =
                children.iter().copied().filter(|child| fields.contains(&self.tree[*child].field)).collect();
            let is_due = *is_mandatory && !(group.may_be_empty && children.is_empty());
            if let Some(field) = fields.clone().next().filter(|_| found.is_empty() && is_due) {
                self.report_missing(parent, field, &[self.tables.field(field).name], None);
            }
            found.iter().skip(1).for_each(|extra| self.report_surplus(*extra, found[0]));
        }
    }

    fn report_edits(&mut self, parent: NodeId, complex: &Complex<'_>, children: &[NodeId], edits: &[Edit]) {
        let dropped_by = |edit: &Edit| if let Edit::Drop(index) = edit { Some(children[*index]) } else { None };
        let dropped: HashSet<NodeId> = edits.iter().filter_map(dropped_by).collect();
        let dropped_fields: HashSet<FieldId> = dropped.iter().map(|child| self.tree[*child].field).collect();
        let kept = children.iter().filter(|child| !dropped.contains(child));
        let kept: HashMap<FieldId, NodeId> = kept.map(|child| (self.tree[*child].field, *child)).collect();
        for edit in edits {
            match *edit {
                Edit::Drop(index) if self.tree[children[index]].placeholder => {}
                Edit::Drop(index) => self.report_dropped(complex, children[index], &kept),
                Edit::Add { field, .. } if dropped_fields.contains(&field) => {}
                Edit::Add { field, before, after } => {
                    let previous = before.checked_sub(1).map(|index| children[index]);
                    let at_gap =
                        previous.map_or(self.tree.first_child(parent), |previous| self.tree.next_sibling(previous));
                    if self.tree[parent].doubtful || at_gap.is_some_and(|node| self.tree[node].field == UNKNOWN) {
                        // The unknown element that stands there has been reported.
                        self.add_placeholder(parent, field);
                        continue;
                    }
                    let options = complex.content.successors(after);
                    let options = options.filter(|option| *option == field || complex.excludes(*option, field));
                    let wanted: Vec<&str> = options.map(|option| self.tables.field(option).name).collect();
                    self.report_missing(parent, field, &wanted, previous.map(|previous| self.name(previous)));
                }
            }
        }
    }

    fn report_missing(&mut self, parent: NodeId, field: FieldId, wanted: &[&str], after: Option<&str>) {
        let placeholder = self.add_placeholder(parent, field);
        self.report(placeholder, Fault::Missing, messages::structure::missing(self.label(parent), wanted, after));
    }

    fn report_dropped(&mut self, complex: &Complex<'_>, child: NodeId, kept: &HashMap<FieldId, NodeId>) {
        let field = self.tree[child].field;
        let rival = kept.iter().filter(|(other, _)| complex.excludes(field, **other)).min();
        let twin = kept.get_key_value(&field).filter(|_| !self.tables.field(field).repeats);
        if let Some((_, other)) = twin.or(rival) {
            return self.report_surplus(child, *other);
        }
        let message = messages::structure::out_of_order(self.name(child), self.label(self.tree[child].parent));
        let name = |other: &FieldId| self.tables.field(*other).name;
        let previous = kept.keys().filter(|other| **other < field).max();
        let next = kept.keys().filter(|other| **other > field).min();
        let message = match (previous, next) {
            (Some(previous), _) => message.with_help(messages::structure::help_move_after(name(previous))),
            (None, Some(next)) => message.with_help(messages::structure::help_move_before(name(next))),
            (None, None) => message,
        };
        self.report(child, Fault::Misplaced, message);
    }

    fn report_surplus(&mut self, a: NodeId, b: NodeId) {
        let (first, second) = if self.tree[a].at < self.tree[b].at { (a, b) } else { (b, a) };
        let parent = self.label(self.tree[a].parent);
        let message = if self.tree[a].field == self.tree[b].field {
            messages::structure::repeated(parent, self.name(a))
        } else {
            messages::structure::both_branches(parent, self.name(first), self.name(second))
        };
        let diagnostic = Diagnostic::new(Fault::Surplus, message);
        self.report_at(self.tree[second].at, second, diagnostic.with_doubt(true));
        (self.tree[a].faulty, self.tree[b].faulty) = (true, true);
    }

    /// The order is right, so something occurs too often or too seldom.
    fn report_count(&mut self, parent: NodeId, children: &[NodeId], misfit: usize) {
        let occurrences = |index: usize| {
            let field = self.tree[*children.get(index)?].field;
            let same = children.iter().map(|child| &self.tree[*child]).filter(|node| node.field == field);
            Some((self.tables.field(field), same.map(|node| u64::from(node.stub().unwrap_or(1))).sum::<u64>()))
        };
        let label = self.label(parent);
        let (fault, message) = match (occurrences(misfit), misfit.checked_sub(1).and_then(occurrences)) {
            (Some((field, count)), _) if (2..MANY).contains(&field.max) && count > field.max.into() => {
                (Fault::Surplus, messages::structure::too_many(label, field.name, count, field.max))
            }
            (_, Some((field, count))) if count < field.min.into() => {
                (Fault::Missing, messages::structure::too_few(label, field.name, count, field.min))
            }
            _ => (Fault::Misplaced, messages::structure::wrong_occurrences(label)),
        };
        self.report(children.get(misfit).copied().unwrap_or(parent), fault, message);
    }
}

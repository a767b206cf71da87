//! Judging which children and attributes an element has.

use std::collections::{HashMap, HashSet};

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::names::Name;
use kfm_wire::wording::{alternatives, counted, nearest, shortened};

use super::alignment::{Edit, align};
use crate::draft::Draft;
use crate::table::{Complex, FieldId, FieldKind, MANY, State, UNKNOWN, Unordered};
use crate::tree::NodeId;

impl Draft<'_> {
    #[inline]
    pub fn check_required_attributes(&mut self, node: NodeId, complex: &Complex<'_>) {
        for field in complex.attributes.clone().filter(|field| self.tables.field(*field).mandatory) {
            if self.tree.child(node, field).is_none() {
                self.report_missing(node, field, self.tables.field(field).name, "");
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
        let errors = self.log.errors;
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
            None if errors == self.log.errors => self.report_count(parent, &children, misfit),
            None => {}
        }
    }

    #[inline]
    fn fits(&self, child: NodeId, field: FieldId) -> bool {
        let (own, other) = (self.field(child), self.tables.field(field));
        self.tree[child].field == field
            || (own.local == other.local && own.namespace == other.namespace && own.is_named() && other.is_named())
    }

    /// The index of the first child that cannot stand where it does; their number if more must follow.
    fn first_misfit(&self, children: impl Iterator<Item = NodeId>, complex: &Complex<'_>) -> Option<usize> {
        let (mut state, mut index) = (State::default(), 0);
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
            let mend = match meant.map(|id| tables.field(id)) {
                Some(meant) if meant.local != name.local => format!("Did you mean {}?", meant.local),
                Some(meant) if meant.namespace.is_empty() => "It belongs in no namespace.".into(),
                Some(meant) => format!("It belongs in the namespace {}.", meant.namespace),
                None if open().next().is_none() => "Remove it.".into(),
                None => format!("Remove it, or use {}.", alternatives(open().map(local))),
            };
            let message = format!("{} has no element {}", self.name(parent), shortened(&name.local));
            self.report_at(self.tree[child].at, parent, Objection::new(Fault::Unknown, message, mend));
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
                self.report_missing(parent, field, self.tables.field(field).name, "");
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
                    let wanted = alternatives(options.map(|option| self.tables.field(option).name));
                    let place = previous.map(|previous| format!(" after {}", self.name(previous))).unwrap_or_default();
                    self.report_missing(parent, field, &wanted, &place);
                }
            }
        }
    }

    fn report_missing(&mut self, parent: NodeId, field: FieldId, wanted: &str, place: &str) {
        let message = format!("{} lacks {wanted}", self.name(parent));
        let placeholder = self.add_placeholder(parent, field);
        self.report(placeholder, Fault::Missing, message, format!("Add it{place}."));
    }

    fn report_dropped(&mut self, complex: &Complex<'_>, child: NodeId, kept: &HashMap<FieldId, NodeId>) {
        let field = self.tree[child].field;
        let rival = kept.iter().filter(|(other, _)| complex.excludes(field, **other)).min();
        let twin = kept.get_key_value(&field).filter(|_| !self.tables.field(field).repeats);
        if let Some((_, other)) = twin.or(rival) {
            return self.report_surplus(child, *other);
        }
        let before = kept.keys().filter(|other| **other < field).max();
        let mend = match (before, kept.keys().filter(|other| **other > field).min()) {
            (Some(previous), _) => format!("Move it to just after {}.", self.tables.field(*previous).name),
            (None, Some(next)) => format!("Move it to just before {}.", self.tables.field(*next).name),
            (None, None) => "Put it where the schema has it.".into(),
        };
        let message = format!("{} is out of order in {}", self.name(child), self.name(self.tree[child].parent));
        self.report(child, Fault::Misplaced, message, mend);
    }

    fn report_surplus(&mut self, a: NodeId, b: NodeId) {
        let (first, second) = if self.tree[a].at < self.tree[b].at { (a, b) } else { (b, a) };
        let parent = self.name(self.tree[a].parent);
        let message = if self.tree[a].field == self.tree[b].field {
            format!("{parent} has {} more than once", self.name(a))
        } else {
            format!("{parent} has both {} and {}", self.name(first), self.name(second))
        };
        let objection = Objection::new(Fault::Surplus, message, "Keep one of them.");
        self.report_at(self.tree[second].at, second, objection.with_doubt(true));
        (self.tree[a].faulty, self.tree[b].faulty) = (true, true);
    }

    /// The order is right, so something occurs too often or too seldom.
    fn report_count(&mut self, parent: NodeId, children: &[NodeId], misfit: usize) {
        let occurrences = |index: usize| {
            let field = self.tree[*children.get(index)?].field;
            let same = children.iter().map(|child| &self.tree[*child]).filter(|node| node.field == field);
            Some((self.tables.field(field), same.map(|node| u64::from(node.stub().unwrap_or(1))).sum::<u64>()))
        };
        let has =
            |count: u64, name: &str| format!("{} has {name} {}", self.name(parent), counted(count, "time", "times"));
        let (fault, message, mend) = match (occurrences(misfit), misfit.checked_sub(1).and_then(occurrences)) {
            (Some((field, count)), _) if (2..MANY).contains(&field.max) && count > field.max.into() => {
                let message = format!("{}, but may have it at most {}", has(count, field.name), field.max);
                (Fault::Surplus, message, "Remove those that are too many.")
            }
            (_, Some((field, count))) if count < field.min.into() => {
                let message = format!("{}, but needs it at least {}", has(count, field.name), field.min);
                (Fault::Missing, message, "Add more of them.")
            }
            _ => {
                let message =
                    format!("the elements in {} come too often, too seldom or out of order", self.name(parent));
                (Fault::Misplaced, message, "Compare them with minOccurs and maxOccurs in the schema.")
            }
        };
        self.report(children.get(misfit).copied().unwrap_or(parent), fault, message, mend);
    }
}

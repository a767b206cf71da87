//! Judging which children and attributes an element has.

use std::collections::{HashMap, HashSet};

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::wording::{alternatives, counted, nearest, shortened};

use super::Checker;
use super::alignment::{Edit, align};
use crate::grammar::{Complex, DeclId, DeclKind, Field, State, UNKNOWN, Unordered};
use crate::model::Name;
use crate::tree::NodeId;

impl Checker<'_> {
    #[inline]
    pub fn check_required_attributes(&mut self, node: NodeId, complex: &Complex) {
        for decl in complex.attributes.clone().filter(|decl| self.grammar.decl(*decl).mandatory) {
            if !self.tree.children(node).any(|child| self.tree[child].decl == decl) {
                self.report_missing(node, decl, &self.grammar.decl(decl).public, "");
            }
        }
    }

    /// Checks the children of `parent` and reports each fault among them once.
    pub fn check_children(&mut self, parent: NodeId, complex: &Complex) {
        let is_element = |child: &NodeId| {
            let node = &self.tree[*child];
            node.stub != Some(0)
                && matches!(self.grammar.decl(node.decl).kind, DeclKind::Element | DeclKind::Any(_) | DeclKind::Unknown)
        };
        let all: Vec<NodeId> = self.tree.children(parent).filter(is_element).collect();
        if complex.unordered.is_none() && self.first_misfit(&all, complex).is_none() {
            return;
        }
        let errors = self.findings.errors();
        self.report_unknown(parent, complex, &all);
        let children: Vec<NodeId> = all.iter().copied().filter(|child| self.tree[*child].decl != UNKNOWN).collect();
        if let Some(group) = &complex.unordered {
            return self.check_unordered(parent, group, &children);
        }
        let Some(misfit) = self.first_misfit(&children, complex) else { return };
        let mut runs = children.clone();
        runs.dedup_by(|a, b| {
            self.tree[*a].decl == self.tree[*b].decl && self.grammar.decl(self.tree[*a].decl).max != Some(1)
        });
        let present: HashSet<DeclId> = runs.iter().map(|child| self.tree[*child].decl).collect();
        let edits = align(
            &complex.automaton,
            runs.len(),
            |index, decl| self.fits(runs[index], decl),
            |decl| present.contains(&decl),
        );
        match edits.filter(|edits| !edits.is_empty()) {
            Some(edits) => self.report_edits(parent, complex, &runs, &edits),
            None if errors == self.findings.errors() => self.report_count(parent, &children, misfit),
            None => {}
        }
    }

    fn fits(&self, child: NodeId, decl: DeclId) -> bool {
        let (own, other) = (self.grammar.decl(self.tree[child].decl), self.grammar.decl(decl));
        self.tree[child].decl == decl || (own.is_named() && other.is_named() && own.name == other.name)
    }

    /// The index of the first child that cannot stand where it does; their number if more must follow.
    fn first_misfit(&self, children: &[NodeId], complex: &Complex) -> Option<usize> {
        let mut state = State::default();
        let stuck = children.iter().position(|child| {
            (0..self.tree[*child].stub.unwrap_or(1))
                .any(|_| complex.automaton.step(&mut state, |decl| self.fits(*child, decl)).is_none())
        });
        stuck.or((!complex.automaton.accepts(&state)).then_some(children.len()))
    }

    /// A misspelt element takes the place of the one that was meant.
    fn report_unknown(&mut self, parent: NodeId, complex: &Complex, children: &[NodeId]) {
        let grammar = self.grammar;
        let present: HashSet<DeclId> = children.iter().map(|child| self.tree[*child].decl).collect();
        let open = || {
            complex
                .elements
                .clone()
                .filter(|id| grammar.decl(*id).is_named() && (grammar.decl(*id).repeats || !present.contains(id)))
        };
        let local = |id: DeclId| grammar.decl(id).name.local.as_str();
        // The same unknown name may come a million times, and comparing names is slow.
        let mut guesses: HashMap<String, Option<DeclId>> = HashMap::new();
        for &child in children {
            if self.tree[child].decl != UNKNOWN {
                continue;
            }
            let name = Name::from_clark(self.tree.text_of(child));
            let may_guess = guesses.len() < 100;
            let guess = || {
                nearest(&name.local, open().filter(|_| may_guess).map(local))
                    .and_then(|near| open().find(|id| local(*id) == near))
            };
            let meant = *guesses.entry(name.local.clone()).or_insert_with(guess);
            let mend = match meant.map(|id| &grammar.decl(id).name) {
                Some(meant) if meant.local != name.local => format!("Did you mean {}?", meant.local),
                Some(meant) if meant.namespace.is_empty() => "It belongs in no namespace.".into(),
                Some(meant) => format!("It belongs in the namespace {}.", meant.namespace),
                None if open().next().is_none() => "Remove it.".into(),
                None => format!("Remove it, or use {}.", alternatives(open().map(local))),
            };
            let message = format!("{} has no element {}", self.name(parent), shortened(&name.local));
            self.object_at(self.tree[child].at, parent, Objection::new(Fault::Unknown, message, mend));
            match meant {
                Some(decl) => self.tree.redeclare(child, decl),
                None => {
                    self.tree[parent].doubtful |=
                        self.tree[child].doubtful || grammar.decls.iter().any(|decl| decl.name.local == name.local)
                }
            }
            self.give_up_on(child);
        }
    }

    fn check_unordered(&mut self, parent: NodeId, group: &Unordered, children: &[NodeId]) {
        for (decls, is_mandatory) in &group.members {
            let found: Vec<NodeId> =
                children.iter().copied().filter(|child| decls.contains(&self.tree[*child].decl)).collect();
            if let Some(decl) = decls
                .clone()
                .next()
                .filter(|_| found.is_empty() && *is_mandatory && !(group.may_be_empty && children.is_empty()))
            {
                self.report_missing(parent, decl, &self.grammar.decl(decl).public, "");
            }
            found.iter().skip(1).for_each(|extra| self.report_surplus(*extra, found[0]));
        }
    }

    fn report_edits(&mut self, parent: NodeId, complex: &Complex, children: &[NodeId], edits: &[Edit]) {
        let dropped: HashSet<NodeId> = edits
            .iter()
            .filter_map(|edit| if let Edit::Drop(index) = edit { Some(children[*index]) } else { None })
            .collect();
        let dropped_decls: HashSet<DeclId> = dropped.iter().map(|child| self.tree[*child].decl).collect();
        let kept: HashMap<DeclId, NodeId> = children
            .iter()
            .filter(|child| !dropped.contains(child))
            .map(|child| (self.tree[*child].decl, *child))
            .collect();
        for edit in edits {
            match *edit {
                Edit::Drop(index) if self.tree[children[index]].placeholder => {}
                Edit::Drop(index) => self.report_dropped(complex, children[index], &kept),
                Edit::Add { decl, .. } if dropped_decls.contains(&decl) => {}
                Edit::Add { decl, before, after } => {
                    let previous = before.checked_sub(1).map(|index| children[index]);
                    let at_gap =
                        previous.map_or(self.tree.first_child(parent), |previous| self.tree.next_sibling(previous));
                    if self.tree[parent].doubtful || at_gap.is_some_and(|node| self.tree[node].decl == UNKNOWN) {
                        // The unknown element that stands there has been reported.
                        self.add_placeholder(parent, decl);
                        continue;
                    }
                    let options = complex.automaton.successors(after).map(|to| complex.automaton.decl_at(to));
                    let options =
                        options.filter(|option| *option == decl || Field::exclude(&complex.fields, *option, decl));
                    let wanted = alternatives(options.map(|option| &self.grammar.decl(option).public));
                    let place = previous.map(|previous| format!(" after {}", self.name(previous))).unwrap_or_default();
                    self.report_missing(parent, decl, &wanted, &place);
                }
            }
        }
    }

    fn report_missing(&mut self, parent: NodeId, decl: DeclId, wanted: &str, place: &str) {
        let message = format!("{} lacks {wanted}", self.name(parent));
        let placeholder = self.add_placeholder(parent, decl);
        self.object(placeholder, Objection::new(Fault::Missing, message, format!("Add it{place}.")));
    }

    fn report_dropped(&mut self, complex: &Complex, child: NodeId, kept: &HashMap<DeclId, NodeId>) {
        let decl = self.tree[child].decl;
        let rival = kept.iter().filter(|(other, _)| Field::exclude(&complex.fields, decl, **other)).min();
        let twin = kept.get_key_value(&decl).filter(|_| !self.grammar.decl(decl).repeats);
        if let Some((_, other)) = twin.or(rival) {
            return self.report_surplus(child, *other);
        }
        let mend = match (
            kept.keys().filter(|other| **other < decl).max(),
            kept.keys().filter(|other| **other > decl).min(),
        ) {
            (Some(previous), _) => format!("Move it to just after {}.", self.grammar.decl(*previous).public),
            (None, Some(next)) => format!("Move it to just before {}.", self.grammar.decl(*next).public),
            (None, None) => "Put it where the schema has it.".into(),
        };
        let message = format!("{} is out of order in {}", self.name(child), self.name(self.tree[child].parent));
        self.object(child, Objection::new(Fault::Misplaced, message, mend));
    }

    fn report_surplus(&mut self, a: NodeId, b: NodeId) {
        let (first, second) = if self.tree[a].at < self.tree[b].at { (a, b) } else { (b, a) };
        let parent = self.name(self.tree[a].parent);
        let message = if self.tree[a].decl == self.tree[b].decl {
            format!("{parent} has {} more than once", self.name(a))
        } else {
            format!("{parent} has both {} and {}", self.name(first), self.name(second))
        };
        self.object(second, Objection::new(Fault::Surplus, message, "Keep one of them.").with_doubt(true));
        (self.tree[a].bad, self.tree[b].bad) = (true, true);
    }

    /// The order is right, so something occurs too often or too seldom.
    fn report_count(&mut self, parent: NodeId, children: &[NodeId], misfit: usize) {
        let occurrences = |index: usize| {
            let decl = self.tree[*children.get(index)?].decl;
            let same = children.iter().map(|child| &self.tree[*child]).filter(|node| node.decl == decl);
            Some((self.grammar.decl(decl), same.map(|node| u64::from(node.stub.unwrap_or(1))).sum::<u64>()))
        };
        let has =
            |count: u64, name: &str| format!("{} has {name} {}", self.name(parent), counted(count, "time", "times"));
        let objection = match (occurrences(misfit), misfit.checked_sub(1).and_then(occurrences)) {
            (Some((decl, count)), _) if decl.max.is_some_and(|max| max > 1 && count > max.into()) => {
                let message =
                    format!("{}, but may have it at most {}", has(count, &decl.public), decl.max.unwrap_or_default());
                Objection::new(Fault::Surplus, message, "Remove those that are too many.")
            }
            (_, Some((decl, count))) if count < decl.min.into() => Objection::new(
                Fault::Missing,
                format!("{}, but needs it at least {}", has(count, &decl.public), decl.min),
                "Add more of them.",
            ),
            _ => {
                let message =
                    format!("the elements in {} come too often, too seldom or out of order", self.name(parent));
                Objection::new(Fault::Misplaced, message, "Compare them with minOccurs and maxOccurs in the schema.")
            }
        };
        self.object(children.get(misfit).copied().unwrap_or(parent), objection);
    }
}

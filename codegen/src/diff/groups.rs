//! Changes to the order of records: the groups of a layout, and their members.

use std::collections::{HashSet, VecDeque};

use kfm_model::definition::{Layout, Member, Origin, TypeId};
use kfm_model::grammar::{DOCUMENT, DeclId, Grammar};

use super::Change;
use super::counterparts::Counterparts;
use super::witness::{Edit, Recipe};
use crate::describe::multiplicity;

/// The shortest way from the document to an element of type `ty`.
pub fn route_to(grammar: &Grammar, ty: TypeId) -> Vec<(DeclId, TypeId)> {
    let mut waiting = VecDeque::from([vec![(DOCUMENT, grammar.document_type())]]);
    let mut seen = HashSet::new();
    while let Some(route) = waiting.pop_front() {
        let end = route[route.len() - 1].1;
        if end == ty {
            return route;
        }
        let steps = grammar.members(end).map(|id| (id, grammar.decl(id).ty)).filter(|(_, ty)| seen.insert(*ty));
        waiting.extend(steps.map(|step| [route.as_slice(), &[step]].concat()));
    }
    Vec::new()
}

/// The body or a group, in both layouts.
struct Pair<'a> {
    grammars: [&'a Grammar; 2],
    layouts: [&'a Layout; 2],
    /// The old and the new name of each record and group that both have.
    kept: &'a [[&'a str; 2]],
    types: [TypeId; 2],
    members: [&'a [Member]; 2],
    origins: [&'a Origin; 2],
    path: String,
}

/// One record or group that a member names, with the member's index and the name's declaration.
#[derive(Clone, Copy)]
struct Entry<'a> {
    name: &'a str,
    member: &'a Member,
    index: usize,
    decl: DeclId,
}

impl Entry<'_> {
    fn least(&self) -> u32 {
        if self.member.names.len() > 1 { 0 } else { self.member.min }
    }

    fn may_precede(&self, other: &Self) -> bool {
        self.index < other.index || (self.index == other.index && self.member.repeats())
    }
}

/// `kept` starts as the records that both have.
pub fn compare<'a>(
    grammars: [&'a Grammar; 2],
    layouts: [&'a Layout; 2],
    mut kept: Vec<[&'a str; 2]>,
    counterparts: &mut Counterparts,
) -> Vec<Change> {
    let mut changes = Vec::new();
    let tops = grammars.map(|grammar| &grammar.definition.notes.origin);
    let mut groups = Vec::new();
    for old in &layouts[0].groups {
        let mut renamed =
            layouts[1].groups.iter().filter(|new| new.members == old.members && layouts[0].group(&new.name).is_none());
        let Some(new) = layouts[1].group(&old.name).or_else(|| renamed.next()) else { continue };
        let change = Change::new(
            "group-renamed",
            format!("the group is now called {}", new.name),
            [&old.notes.origin, &new.notes.origin],
        );
        changes.extend(
            (old.name != new.name)
                .then(|| change.values(Some(&old.name), Some(&new.name)).code(true).at(format!("/{}", old.name))),
        );
        kept.push([&old.name, &new.name]);
        groups.push([old, new]);
    }
    let origins = [0, 1].map(|side| layouts[side].body.first().map_or(tops[side], |member| &member.notes.origin));
    let body = Pair {
        grammars,
        layouts,
        kept: &kept,
        types: grammars.map(Grammar::document_type),
        members: layouts.map(|layout| layout.body.as_slice()),
        origins,
        path: String::new(),
    };
    body.note_counterparts(counterparts);
    if !layouts.iter().all(|layout| layout.is_flat) {
        changes.extend(body.changes(counterparts));
    }
    for both in groups {
        let [Some(old), Some(new)] = [0, 1].map(|side| grammars[side].type_named(&both[side].name.as_str().into()))
        else {
            continue;
        };
        let pair = Pair {
            types: [old, new],
            members: both.map(|group| group.members.as_slice()),
            origins: both.map(|group| &group.notes.origin),
            path: format!("/{}", both[0].name),
            ..body
        };
        pair.note_counterparts(counterparts);
        changes.extend(pair.changes(counterparts));
    }
    changes
}

impl<'a> Pair<'a> {
    fn note_counterparts(&self, counterparts: &mut Counterparts) {
        let name = |side: usize, id: DeclId| self.grammars[side].decl(id).public.as_str();
        let mut others: Vec<DeclId> = self.grammars[1].members(self.types[1]).collect();
        for old in self.grammars[0].members(self.types[0]) {
            if let Some(index) = others.iter().position(|new| self.kept.contains(&[name(0, old), name(1, *new)])) {
                counterparts.add(self.types, &[old], self.types[1], &[others.remove(index)]);
            }
        }
    }

    fn entries(&self, side: usize) -> Vec<Entry<'a>> {
        let grammar = self.grammars[side];
        let mut decls = grammar.members(self.types[side]);
        let names = self.members[side]
            .iter()
            .enumerate()
            .flat_map(|(index, member)| member.names.iter().map(move |name| (index, member, name)));
        names
            .filter_map(|(index, member, name)| {
                Some(Entry { name, member, index, decl: decls.find(|id| grammar.decl(*id).public == *name)? })
            })
            .collect()
    }

    /// Whether the other side has all the records of `entry` here, though in other groups.
    fn is_regrouped(&self, side: usize, entry: &Entry<'_>) -> bool {
        let there: HashSet<&str> = self.members[1 - side]
            .iter()
            .flat_map(|member| &member.names)
            .flat_map(|name| self.layouts[1 - side].records_in(name))
            .collect();
        self.layouts[side]
            .starts(entry.name)
            .all(|record| self.kept.iter().any(|names| names[side] == record && there.contains(names[1 - side])))
    }

    fn changes(&self, counterparts: &Counterparts) -> Vec<Change> {
        let mut changes = Vec::new();
        let mut added = self.entries(1);
        let mut both = Vec::new();
        let mut note = |change: Change, name: &str, edit: Edit| {
            let recipe = Recipe { route: route_to(self.grammars[0], self.types[0]), edit };
            changes.push(
                change
                    .located(counterparts.location(self.grammars, self.types, Some(name)))
                    .at(format!("{}/{name}", self.path))
                    .shown_by(recipe),
            );
        };
        for old in self.entries(0) {
            match added.iter().position(|new| self.kept.contains(&[old.name, new.name])) {
                Some(index) => both.push([old, added.remove(index)]),
                // A record that is gone altogether is reported as that.
                None if self.layouts[0].record(old.name).is_some()
                    && self.kept.iter().all(|names| names[0] != old.name) => {}
                None => {
                    let change = Change::new(
                        "member-removed",
                        format!("{} is no longer a member here", old.name),
                        [&old.member.notes.origin, self.origins[1]],
                    );
                    note(
                        change
                            .values(Some(old.name), None::<&str>)
                            .files(true)
                            .unsure(self.is_regrouped(0, &old))
                            .code(true),
                        old.name,
                        Edit::Counts(vec![(old.decl, 1)]),
                    );
                }
            }
        }
        for [old, new] in &both {
            if let Some((change, count)) = multiplicity_change(old, new) {
                let rivals = both
                    .iter()
                    .filter(|[other, _]| other.index == old.index && other.decl != old.decl)
                    .map(|[other, _]| (other.decl, 0));
                note(change, old.name, Edit::Counts(rivals.chain([(old.decl, count)]).collect()));
            }
        }
        let pairs = both.iter().flat_map(|first| both.iter().map(move |second| (first, second)));
        let swapped: Vec<_> = pairs
            .filter(|(a, b)| a[0].decl != b[0].decl && a[0].may_precede(&b[0]) && !a[1].may_precede(&b[1]))
            .collect();
        if let Some(([first, _], [second, _])) = swapped.first() {
            let each =
                swapped.iter().map(|([a, _], [b, _])| format!("{} may no longer come before {}", a.name, b.name));
            let change = Change::new("members-reordered", each.collect::<Vec<_>>().join("; "), self.origins);
            note(change.files(true).code(true), first.name, Edit::Counts(vec![(first.decl, 1), (second.decl, 1)]));
        }
        for new in &added {
            let is_mandatory = new.member.min > 0 && both.iter().all(|[_, kept]| kept.index != new.index);
            let change = Change::new(
                "member-added",
                format!("{} is a new member, {}", new.name, multiplicity(new.least(), new.member.max)),
                [self.origins[0], &new.member.notes.origin],
            );
            note(
                change
                    .values(None::<&str>, Some(new.name))
                    .files(is_mandatory)
                    .unsure(is_mandatory && self.is_regrouped(1, new))
                    .code(is_mandatory),
                new.name,
                Edit::Anything,
            );
        }
        changes
    }
}

/// The change of multiplicity, with a count that only the old side allows if there is such a count.
fn multiplicity_change(old: &Entry<'_>, new: &Entry<'_>) -> Option<(Change, u32)> {
    let [was, is] = [old, new].map(|entry| {
        let own = multiplicity(entry.member.min, entry.member.max);
        if entry.member.names.len() > 1 { format!("{own}, as a choice") } else { own }
    });
    let [had, has] = [old, new].map(|entry| entry.member.max.unwrap_or(u32::MAX));
    let too_few = old.least() < new.least() || old.member.min < new.member.min;
    let too_many = had > has;
    let kind = if too_few || too_many { "multiplicity-tightened" } else { "multiplicity-loosened" };
    let shape = |entry: &Entry<'_>| (entry.member.min > 0, entry.member.repeats(), entry.member.names.len() > 1);
    let change = Change::new(
        kind,
        format!("the multiplicity was {was}; is {is}"),
        [&old.member.notes.origin, &new.member.notes.origin],
    );
    let change = change.values(Some(&was), Some(&is)).files(too_few || too_many).code(shape(old) != shape(new));
    (was != is).then_some((change, if too_few { old.least() } else { has.saturating_add(1) }))
}

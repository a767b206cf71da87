//! The checks of a layout's groups, and the defaults for a layout that states none.

use std::collections::{BTreeMap, BTreeSet};

use kfm_diagnostics::wording::nearest_few;
use kfm_model::definition::{Layout, Member, Notes, Place, RecordGroup, SpecError};

const DEEPEST: usize = 100;

type Names<'a> = BTreeSet<&'a str>;

/// The records of the body and the groups, with where they are declared.
fn declared(layout: &Layout) -> impl Iterator<Item = (&str, &Notes)> {
    let records = layout.records.iter().filter(|record| record.place == Place::Body);
    records
        .map(|record| (record.name.as_str(), &record.notes))
        .chain(layout.groups.iter().map(|group| (group.name.as_str(), &group.notes)))
}

fn all_members(layout: &Layout) -> impl Iterator<Item = &Member> {
    layout.groups.iter().flat_map(|group| &group.members).chain(&layout.body)
}

fn unused(layout: &Layout) -> impl Iterator<Item = (&str, &Notes)> {
    let used: Names<'_> = all_members(layout).flat_map(|member| &member.names).map(String::as_str).collect();
    declared(layout).filter(move |(name, _)| !used.contains(name))
}

/// With no `body`, what is in no group may come in any order.
pub fn complete(layout: &mut Layout) {
    layout.is_flat = layout.groups.is_empty() && layout.body.is_empty();
    let first = unused(layout)
        .next()
        .filter(|_| layout.body.is_empty())
        .map(|(_, notes)| Notes { doc: String::new(), ..notes.clone() });
    if let Some(notes) = first {
        layout.body = vec![Member {
            names: unused(layout).map(|(name, _)| name.into()).collect(),
            min: 1,
            max: None,
            key: None,
            notes,
        }];
    }
}

/// The paths to the outermost members that repeat.
pub fn usual_handlingar(layout: &Layout, members: &[Member], path: &str) -> Vec<String> {
    let mut found = Vec::new();
    for (member, name) in members.iter().flat_map(|member| member.names.iter().map(move |name| (member, name))) {
        match layout.group(name) {
            _ if member.repeats() => found.push(format!("{path}{name}")),
            Some(group) => found.extend(usual_handlingar(layout, &group.members, &format!("{path}{name}/"))),
            None => {}
        }
    }
    found
}

pub fn check(layout: &Layout) -> Vec<SpecError> {
    // The other checks take long on a deep layout.
    if let Some(error) = too_deep(layout) {
        return vec![error];
    }
    let mut errors: Vec<SpecError> =
        of_groups(layout).chain(all_members(layout).filter_map(|member| of_member(layout, member))).collect();
    if errors.is_empty() {
        errors.extend(unused(layout).map(|(name, notes)| {
            SpecError::new(
                &notes.origin,
                format!("{name} has no place in the file"),
                "Name it in a group or in the body.",
            )
        }));
        let lists = layout.groups.iter().map(|group| &group.members).chain([&layout.body]);
        errors.extend(lists.filter_map(|members| ambiguity(layout, members)));
    }
    errors
}

fn of_groups(layout: &Layout) -> impl Iterator<Item = SpecError> {
    layout.groups.iter().enumerate().filter_map(|(index, group)| {
        let name = group.name.as_str();
        let mut inner = group.members.iter().flat_map(|member| &member.names);
        let (message, mend) =
            if layout.record(name).is_some() || layout.groups[..index].iter().any(|other| other.name == name) {
                (format!("the name {name} is taken"), "Give each record and each group its own.")
            } else if group.members.is_empty() {
                (format!("the group {name} is empty"), "List its records below it, in their order.")
            } else if inner.any(|inner| layout.reach(inner, |members| members).contains(name)) {
                (format!("the group {name} is inside itself"), "Give each level a group of its own.")
            } else {
                return None;
            };
        Some(SpecError::new(&group.notes.origin, message, mend))
    })
}

fn of_member(layout: &Layout, member: &Member) -> Option<SpecError> {
    let error = |message: String, mend: &str| Some(SpecError::new(&member.notes.origin, message, mend));
    for name in &member.names {
        match (layout.record(name), layout.group(name)) {
            (Some(record), _) if record.place != Place::Body => {
                return error(
                    format!("{name} is the first or last record of the file"),
                    "Leave it out here, or take `first` or `last` from it.",
                );
            }
            (None, None) => {
                return error(
                    format!("there is no record or group {name}"),
                    &format!("The nearest are {}.", nearest_few(name, declared(layout).map(|(name, _)| name))),
                );
            }
            (_, Some(group))
                if member.min > 0 && !group.members.is_empty() && group.members.iter().all(|inner| inner.min == 0) =>
            {
                return error(
                    format!("{name} must be there, but may hold no record"),
                    "Write 0..1 here, or make one of its members mandatory.",
                );
            }
            _ => {}
        }
    }
    let is_rival = |other: &Member| other.names == member.names && other.repeats() && other.key != member.key;
    match (&member.key, member.names.as_slice()) {
        (Some(_), [name]) if !member.repeats() => {
            error(format!("{name} is neither a list nor a choice"), "Leave out `as`.")
        }
        (Some(_), [name]) if all_members(layout).any(is_rival) => {
            error(format!("the lists of {name} have different keys"), "Give them all the same.")
        }
        _ => None,
    }
}

fn too_deep(layout: &Layout) -> Option<SpecError> {
    // With fewer groups than the limit, only a cycle can be too deep, and that has its own message.
    if layout.groups.len() <= DEEPEST {
        return None;
    }
    let groups: BTreeMap<&str, &RecordGroup> = layout.groups.iter().map(|group| (group.name.as_str(), group)).collect();
    let mut level: Names<'_> = groups.keys().copied().collect();
    for _ in 0..DEEPEST {
        let members = level.iter().filter_map(|name| groups.get(name)).flat_map(|group| &group.members);
        level = members.flat_map(|member| &member.names).map(String::as_str).collect();
    }
    let group = level.iter().find_map(|name| groups.get(name))?;
    Some(SpecError::new(&group.notes.origin, format!("groups are nested more than {DEEPEST} deep"), "Flatten some."))
}

fn starts<'a>(layout: &'a Layout, member: &'a Member) -> impl Iterator<Item = &'a str> {
    member.names.iter().flat_map(|name| layout.starts(name))
}

fn from_last_mandatory(members: &[Member]) -> &[Member] {
    &members[members.iter().rposition(|member| member.min > 0).unwrap_or(0)..]
}

/// The records that can continue an occurrence of `member` at a point where it could also end.
fn continuations<'a>(layout: &'a Layout, member: &'a Member) -> Names<'a> {
    let ending = member
        .names
        .iter()
        .flat_map(|name| layout.reach(name, from_last_mandatory))
        .filter_map(|name| layout.group(name));
    let open =
        ending.flat_map(|group| from_last_mandatory(&group.members)).filter(|inner| inner.max != Some(inner.min));
    open.flat_map(|inner| starts(layout, inner)).collect()
}

/// Finds a record that could belong in two places, since a reader would have to guess.
fn ambiguity(layout: &Layout, members: &[Member]) -> Option<SpecError> {
    let mut open = Names::new();
    for member in members {
        let own = continuations(layout, member);
        let mut firsts = Names::new();
        let is_contested = |record: &&str| open.contains(record) || (member.repeats() && own.contains(record));
        if let Some(record) = starts(layout, member).find(|record| !firsts.insert(record) || is_contested(record)) {
            let message = format!("a record {record} here could belong in two places");
            return Some(SpecError::new(
                &member.notes.origin,
                message,
                "Start or end the group with a record of its own, or narrow a multiplicity.",
            ));
        }
        if member.min > 0 {
            open.clear();
        }
        open.extend(own);
        open.extend(firsts.into_iter().filter(|_| member.max != Some(member.min)));
    }
    None
}

//! Changes to one element or attribute, apart from its type and how often it comes.

use kfm_model::definition::{Namespaces, Origin, Preset, Process, Wildcard};
use kfm_model::grammar::{Decl, DeclId, Grammar};

use super::witness::Edit;
use super::{Change, identity, or_none};

/// A namespace that `own` takes and `other` does not.
fn namespace_outside(own: &Namespaces, other: &Namespaces) -> Option<String> {
    let (Namespaces::Only(a) | Namespaces::Except(a), Namespaces::Only(b) | Namespaces::Except(b)) = (own, other);
    let candidates = ["urn:example:other".to_owned()].into_iter().chain(a.iter().chain(b).cloned());
    candidates.into_iter().find(|namespace| own.allows(namespace) && !other.allows(namespace))
}

fn described(wildcard: &Wildcard) -> String {
    let listed = |names: &[String]| {
        names.iter().map(|name| if name.is_empty() { "no namespace" } else { name }).collect::<Vec<_>>().join(", ")
    };
    let namespaces = match &wildcard.namespaces {
        Namespaces::Only(names) => listed(names),
        Namespaces::Except(names) if names.is_empty() => "any namespace".into(),
        Namespaces::Except(names) => format!("all but {}", listed(names)),
    };
    format!("{namespaces} ({})", format!("{:?}", wildcard.process).to_lowercase())
}

/// The change between two wildcards, either of which may be absent, and a namespace that shows it.
/// A wildcard's namespaces follow the schema's, so `same` maps the old ones to the new.
pub fn wildcards(
    [old, new]: [Option<&Wildcard>; 2],
    origins: [&Origin; 2],
    same: &dyn Fn(&str) -> String,
) -> Option<(Change, String)> {
    if old.zip(new).is_some_and(|(old, new)| old.namespaces == new.namespaces && old.process == new.process) {
        return None;
    }
    let nothing = Namespaces::Only(Vec::new());
    let before = match old.map_or(&nothing, |wildcard| &wildcard.namespaces) {
        Namespaces::Only(names) => Namespaces::Only(names.iter().map(|name| same(name)).collect()),
        // `##other` never takes a name without a namespace, and in a schema without one it says no more than that.
        Namespaces::Except(names) => Namespaces::Except(
            names.iter().map(|name| same(name)).chain(names.iter().filter(|name| name.is_empty()).cloned()).collect(),
        ),
    };
    let after = new.map_or(&nothing, |wildcard| &wildcard.namespaces);
    let strictness = old.zip(new).map_or(std::cmp::Ordering::Equal, |(old, new)| new.process.cmp(&old.process));
    let lost = namespace_outside(&before, after)
        .or_else(|| strictness.is_gt().then(|| namespace_outside(&before, &nothing))?);
    if lost.is_none() && strictness.is_eq() && namespace_outside(after, &before).is_none() {
        return None;
    }
    let [was, is] = [old, new].map(|wildcard| wildcard.map(described));
    let change = Change::new(
        if lost.is_some() { "wildcard-tightened" } else { "wildcard-loosened" },
        format!("the wildcard took {}; takes {}", or_none(&was), or_none(&is)),
        origins,
    );
    let only_checks_more =
        namespace_outside(&before, after).is_none() && new.is_some_and(|new| new.process == Process::Lax);
    Some((
        change.values(was, is).files(lost.is_some()).unsure(lost.is_some() && only_checks_more).code(new.is_none()),
        lost.unwrap_or_default(),
    ))
}

fn preset(decl: &Decl) -> Option<String> {
    decl.preset.as_ref().map(|preset| {
        format!("{} \"{}\"", if matches!(preset, Preset::Fixed(_)) { "fixed" } else { "default" }, preset.value())
    })
}

fn presets([old, new]: [&Grammar; 2], a: &Decl, b: &Decl) -> Option<(Change, Edit)> {
    let identity = |grammar: &Grammar, decl: &Decl| {
        let preset = decl.preset.as_ref()?;
        Some((
            matches!(preset, Preset::Fixed(_)),
            grammar.simple_types.identity(grammar.text_type(decl.ty)?, preset.value()),
        ))
    };
    let before = identity(old, a);
    let after = identity(new, b);
    let is_fixed = after.as_ref().is_some_and(|(is_fixed, _)| *is_fixed);
    // An empty element took the default, and is now judged as it is.
    let rejects_empty = after.is_none()
        && !b.is_attribute()
        && new.text_type(b.ty).is_some_and(|ty| new.simple_types.check(ty, "").is_err());
    let kind = if is_fixed || before.as_ref().is_some_and(|(is_fixed, _)| *is_fixed) {
        "fixed-value-changed"
    } else {
        "default-changed"
    };
    let change = Change::new(
        kind,
        format!("the preset value was {}; is {}", or_none(&preset(a)), or_none(&preset(b))),
        [&a.notes.origin, &b.notes.origin],
    );
    let change = change.values(preset(a), preset(b)).files(is_fixed || rejects_empty).code(a.fillable != b.fillable);
    (before != after).then(|| (change, if rejects_empty { Edit::Text(String::new()) } else { Edit::Anything }))
}

/// The derived types that the element's own `block` now bars, or no longer does.
fn blocks(grammars: [&Grammar; 2], decls @ [a, b]: [&Decl; 2]) -> Vec<(Change, Edit)> {
    let [before, after] = [0, 1].map(|side| {
        let grammar = grammars[side];
        let decl = decls[side];
        let derived = grammar.complex(decl.ty).map_or(&[][..], |complex| &complex.derived).iter();
        derived.map(|ty| (grammar.type_key(*ty), *ty, grammar.may_substitute(decl, *ty))).collect::<Vec<_>>()
    });
    let flipped = before.iter().filter(|(name, _, was)| after.iter().any(|(other, _, is)| other == name && is != was));
    let changes = flipped.map(|(name, ty, was_allowed)| {
        let (kind, verb) =
            if *was_allowed { ("derived-type-removed", "no longer") } else { ("derived-type-added", "now") };
        let change =
            Change::new(kind, format!("it can {verb} have the type {name}"), [&a.notes.origin, &b.notes.origin]);
        let [old, new] = [true, false].map(|side| Some(name).filter(|_| side == *was_allowed));
        (change.values(old, new).files(*was_allowed), Edit::Type(*ty))
    });
    changes.collect()
}

/// The changes to a pair of named declarations, each with what a witness should make of the old one.
pub fn compare(grammars @ [old, new]: [&Grammar; 2], ids: [DeclId; 2]) -> Vec<(Change, Edit)> {
    let a = old.decl(ids[0]);
    let b = new.decl(ids[1]);
    let origins = [&a.notes.origin, &b.notes.origin];
    let mut changes = Vec::new();
    if a.name.local != b.name.local || a.public != b.public {
        let [before, after] =
            [a, b].map(|decl| if a.name.local == b.name.local { &decl.public } else { &decl.name.local });
        let change = Change::new(
            if a.is_attribute() { "attribute-renamed" } else { "element-renamed" },
            format!("{before} is renamed {after}"),
            origins,
        );
        changes.push((
            change.values(Some(before), Some(after)).files(a.name.local != b.name.local).code(a.public != b.public),
            Edit::Anything,
        ));
    }
    if a.nillable != b.nillable {
        let (kind, message) = if a.nillable {
            ("nillable-removed", "it may no longer be nil")
        } else {
            ("nillable-added", "it may now be nil")
        };
        changes.push((
            Change::new(kind, message, origins).values(Some(a.nillable), Some(b.nillable)).files(a.nillable).code(true),
            Edit::Nil,
        ));
    }
    changes.extend(presets(grammars, a, b));
    changes.extend(blocks(grammars, [a, b]));
    changes.extend(identity::constraints(grammars, ids).into_iter().map(|change| (change, Edit::Anything)));
    changes
}

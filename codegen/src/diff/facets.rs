//! Changes to a simple type, one facet at a time. A facet that the others make redundant is ignored.

use kfm_model::definition::{Bound, Builtin, Comparison, Origin, SimpleType, TypeId, Variety, WhiteSpace, simple};
use kfm_model::grammar::Grammar;
use kfm_runtime::Decimal;
use kfm_wire::lexical::number;

use super::language::Verdict;
use super::probe::{Side, outside, outside_by_trial, outside_model};
use super::{Change, or_none};
use crate::describe;

/// The kinds for a facet that rejects more, rejects less, or does both.
type Kinds = [&'static str; 3];

macro_rules! kinds {
    ($stem:literal) => {
        [concat!($stem, "-tightened"), concat!($stem, "-loosened"), concat!($stem, "-changed")]
    };
}

struct Facet {
    kinds: Kinds,
    name: &'static str,
    shown: fn(&SimpleType) -> Option<String>,
    /// Copies this facet alone.
    copy: fn(&SimpleType, &mut SimpleType),
}

impl Facet {
    /// The limit that `model` has for this facet, if the facet is a bound on a number.
    fn limit(&self, model: &SimpleType) -> Option<Decimal> {
        let mut alone = simple(model.variety.clone());
        (self.copy)(model, &mut alone);
        number::parse(&alone.bounds.last()?.limit).ok()
    }
}

fn bounds(model: &SimpleType, is_upper: bool) -> Vec<Bound> {
    model
        .bounds
        .iter()
        .filter(|bound| matches!(bound.comparison, Comparison::AtMost | Comparison::Less) == is_upper)
        .cloned()
        .collect()
}

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> Option<String> {
    Some(parts.into_iter().collect::<Vec<_>>()).filter(|parts| !parts.is_empty()).map(|parts| parts.join(separator))
}

fn shown_bounds(model: &SimpleType, is_upper: bool) -> Option<String> {
    joined(bounds(model, is_upper).iter().map(|bound| format!("{} {}", bound.comparison.word(), bound.limit)), " and ")
}

const FACETS: [Facet; 8] = [
    Facet {
        kinds: kinds!("min-length"),
        name: "the least length",
        shown: |m| Some(m.min_length?.to_string()),
        copy: |m, to| to.min_length = m.min_length,
    },
    Facet {
        kinds: kinds!("max-length"),
        name: "the greatest length",
        shown: |m| Some(m.max_length?.to_string()),
        copy: |m, to| to.max_length = m.max_length,
    },
    Facet {
        kinds: kinds!("pattern"),
        name: "the pattern",
        shown: |m| joined(m.patterns.clone(), " and "),
        copy: |m, to| to.patterns = m.patterns.clone(),
    },
    Facet {
        kinds: kinds!("minimum"),
        name: "the lower limit",
        shown: |m| shown_bounds(m, false),
        copy: |m, to| to.bounds = bounds(m, false),
    },
    Facet {
        kinds: kinds!("maximum"),
        name: "the upper limit",
        shown: |m| shown_bounds(m, true),
        copy: |m, to| to.bounds = bounds(m, true),
    },
    Facet {
        kinds: kinds!("total-digits"),
        name: "the most digits",
        shown: |m| Some(m.total_digits?.to_string()),
        copy: |m, to| to.total_digits = m.total_digits,
    },
    Facet {
        kinds: kinds!("fraction-digits"),
        name: "the most decimals",
        shown: |m| Some(m.fraction_digits?.to_string()),
        copy: |m, to| to.fraction_digits = m.fraction_digits,
    },
    Facet {
        kinds: kinds!("enumeration"),
        name: "the list of values",
        shown: |m| joined(m.enumeration.iter().map(|value| value.value.clone()), ", "),
        copy: |m, to| to.enumeration = m.enumeration.clone(),
    },
];

/// The change for the values lost and gained; `None` if both types accept the same values.
fn judged(kinds: Kinds, message: String, origins: [&Origin; 2], [lost, gained]: [Verdict; 2]) -> Option<Change> {
    let kind = match (&lost, &gained) {
        (Verdict::Within, Verdict::Within) => return None,
        (_, Verdict::Within) => kinds[0],
        (Verdict::Within, _) => kinds[1],
        _ => kinds[2],
    };
    let change = Change::new(kind, message, origins).files(lost != Verdict::Within).unsure(lost == Verdict::Undecided);
    let example = match (lost, gained) {
        (Verdict::Outside(text), _) | (Verdict::Within, Verdict::Outside(text)) => Some(text),
        _ => None,
    };
    Some(Change { example, ..change })
}

/// The built-in type and white space of `side`, with no facet.
fn bare(side: Side<'_>) -> SimpleType {
    SimpleType { white_space: side.simple.model.white_space, ..simple(side.simple.model.variety.clone()) }
}

/// What the type is in Rust. All enums are alike here; their names and values are compared elsewhere.
fn in_rust(grammar: &Grammar, ty: TypeId) -> String {
    match grammar.simple(ty).map(|simple| (&simple.model, &simple.model.variety)) {
        Some((model, Variety::Atomic(builtin)))
            if builtin.primitive() == Builtin::String && !model.enumeration.is_empty() =>
        {
            "enum".into()
        }
        Some((model, Variety::Atomic(builtin))) => crate::rust::rust_type(model, *builtin).into(),
        Some((model, Variety::List(item))) if model.patterns.is_empty() => format!("Vec<{}>", in_rust(grammar, *item)),
        _ => "String".into(),
    }
}

fn listed_values([old, new]: [Side<'_>; 2], origins: [&Origin; 2], is_enum: bool) -> Vec<Change> {
    let mut changes = Vec::new();
    for (from, to, is_loss) in [(old, new, true), (new, old, false)] {
        let listed = SimpleType { enumeration: to.simple.model.enumeration.clone(), ..bare(to) };
        let Ok(types) = kfm_model::simple::SimpleTypes::new(vec![Some(listed)]) else { continue };
        for value in from
            .simple
            .model
            .enumeration
            .iter()
            .filter(|value| from.accepts(&value.value) && types.check(TypeId(0), &value.value).is_err())
        {
            let (kind, verb, origins) = if is_loss {
                ("enum-value-removed", "removed", [&value.notes.origin, origins[1]])
            } else {
                ("enum-value-added", "added", [origins[0], &value.notes.origin])
            };
            let change = Change::new(kind, format!("the value \"{}\" is {verb}", value.value), origins)
                .files(is_loss)
                .code(is_loss && is_enum);
            let text = Some(&value.value);
            changes.push(Change {
                example: text.cloned(),
                ..change.values(text.filter(|_| is_loss), text.filter(|_| !is_loss))
            });
        }
    }
    changes
}

fn of_atoms(
    sides @ [old, new]: [Side<'_>; 2],
    names: [String; 2],
    origins: [&Origin; 2],
    is_enum: bool,
) -> Vec<Change> {
    let a = &old.simple.model;
    let b = &new.simple.model;
    let mut changes = Vec::new();
    let is_retyped = a.variety != b.variety;
    if is_retyped {
        let verdicts = [outside_model(old, bare(new)), outside_model(new, bare(old))];
        let change = judged(kinds!("type"), format!("the type was {}; is {}", names[0], names[1]), origins, verdicts);
        changes.extend(change.map(|change| change.values(Some(&names[0]), Some(&names[1]))));
    }
    let mut reread: [Verdict; 2] = [Verdict::Within, Verdict::Within];
    for facet in &FACETS {
        let before = (facet.shown)(a);
        let after = (facet.shown)(b);
        let is_two_lists = facet.kinds[0].starts_with("enum") && before.is_some() && after.is_some();
        let verdict = |source: Side<'_>, target: Side<'_>| {
            let mut alone = bare(target);
            (facet.copy)(&target.simple.model, &mut alone);
            let has_facet = alone != bare(target);
            // A value that the new base type rejects belongs to the change of type.
            match has_facet.then(|| outside_model(source, alone)) {
                Some(Verdict::Outside(text))
                    if is_retyped
                        && target
                            .types
                            .check(target.simple.model.builtin().unwrap_or(Builtin::String).into(), &text)
                            .is_err() =>
                {
                    Verdict::Undecided
                }
                verdict => verdict.unwrap_or(Verdict::Within),
            }
        };
        let listed = if is_two_lists { listed_values(sides, origins, is_enum) } else { Vec::new() };
        if before != after && !is_two_lists {
            let message = format!("{} was {}; is {}", facet.name, or_none(&before), or_none(&after));
            let is_covered =
                changes.first().is_some_and(|first: &Change| is_retyped && first.breaks_files && !first.undecided);
            let change = judged(facet.kinds, message, origins, [verdict(old, new), verdict(new, old)])
                .filter(|change| !(change.undecided && is_covered));
            changes.extend(change.map(|change| Change { limit: facet.limit(b), ..change.values(before, after) }));
        } else if listed.is_empty() && (is_retyped || old.simple.white_space != new.simple.white_space) {
            // The same facet means something else for another type, or with other white space.
            let fresh = [verdict(old, new), verdict(new, old)];
            reread
                .iter_mut()
                .zip(fresh)
                .filter(|(known, _)| **known == Verdict::Within)
                .for_each(|(known, fresh)| *known = fresh);
        }
        changes.extend(listed);
    }
    if changes.iter().all(|change| !change.breaks_files) && (changes.is_empty() || reread[0] != Verdict::Within) {
        let [before, after] = sides.map(|side| format!("{:?}", side.simple.white_space).to_lowercase());
        let change = if before == after {
            judged(kinds!("type"), format!("the type was {}; is {}", names[0], names[1]), origins, reread)
                .map(|change| change.values(Some(&names[0]), Some(&names[1])))
        } else {
            judged(kinds!("white-space"), format!("white space was {before}; is {after}"), origins, reread)
                .map(|change| change.values(Some(before), Some(after)))
        };
        changes.extend(change);
    }
    changes
}

fn least_white_space(side: Side<'_>) -> WhiteSpace {
    let Variety::Union(members) = &side.simple.model.variety else { return side.simple.white_space };
    members
        .iter()
        .filter_map(|member| Side::new(side.types, *member))
        .map(least_white_space)
        .min()
        .unwrap_or(WhiteSpace::Preserve)
}

/// Whether `source` has a value that `target` rejects, for types of any variety.
fn outside_any(source: Side<'_>, target: Side<'_>) -> Verdict {
    let own = &source.simple.model;
    let due = &target.simple.model;
    let within = |a: TypeId, b: TypeId| {
        Side::new(source.types, a)
            .zip(Side::new(target.types, b))
            .is_some_and(|(a, b)| outside_any(a, b) == Verdict::Within)
    };
    let same_facets = due.patterns.iter().all(|pattern| own.patterns.contains(pattern))
        && (due.enumeration.is_empty()
            || (!own.enumeration.is_empty() && own.enumeration.iter().all(|value| due.enumeration.contains(value))));
    let has_no_facets = *due == bare(target);
    // A list of texts is settled by trying each, if the target strips at least as much white space.
    if own.builtin().is_some_and(|builtin| builtin.primitive() == Builtin::String)
        && !own.enumeration.is_empty()
        && own.builtin() != due.builtin()
        && least_white_space(target) >= source.simple.white_space
    {
        let refused = own.enumeration.iter().find(|one| source.accepts(&one.value) && !target.accepts(&one.value));
        return refused.map_or(Verdict::Within, |one| Verdict::Outside(one.value.clone()));
    }
    let is_within = match (&own.variety, &due.variety) {
        (Variety::Atomic(_), Variety::Atomic(_)) => return outside(source, target),
        (Variety::List(a), Variety::List(b)) => {
            within(*a, *b)
                && same_facets
                && own.min_length.unwrap_or(0) >= due.min_length.unwrap_or(0)
                && own.max_length.unwrap_or(u64::MAX) <= due.max_length.unwrap_or(u64::MAX)
        }
        // The first member that takes a text decides which listed value it is.
        (Variety::Union(a), Variety::Union(b)) if !has_no_facets => {
            let kind = |side: Side<'_>, ty: &TypeId| side.types.get(*ty).map(|member| member.model.builtin());
            let same_order = a.iter().zip(b).all(|(a, b)| kind(source, a) == kind(target, b) && within(*a, *b));
            same_facets && same_order && a.len() <= b.len()
        }
        (Variety::Union(a), Variety::Union(b)) => same_facets && a.iter().all(|a| b.iter().any(|b| within(*a, *b))),
        (_, Variety::Union(members)) => has_no_facets && members.iter().any(|member| within(source.ty, *member)),
        (Variety::Union(members), _) => members.iter().all(|member| within(*member, target.ty)),
        (_, Variety::Atomic(Builtin::String | Builtin::Token | Builtin::NormalizedString | Builtin::AnySimple)) => {
            has_no_facets
        }
        _ => false,
    };
    if is_within { Verdict::Within } else { outside_by_trial(source, target) }
}

/// The changes from one simple type to another. The caller fills in their paths.
pub fn compare(grammars: [&Grammar; 2], types: [TypeId; 2], origins: [&Origin; 2]) -> Vec<Change> {
    let [Some(old), Some(new)] = [0, 1].map(|side| Side::new(&grammars[side].simple_types, types[side])) else {
        return Vec::new();
    };
    let [names, rust] =
        [describe::kind, in_rust].map(|describe| [0, 1].map(|side| describe(grammars[side], types[side])));
    let mut changes = match (&old.simple.model.variety, &new.simple.model.variety) {
        (Variety::Atomic(_), Variety::Atomic(_)) if old.simple.model == new.simple.model => return Vec::new(),
        (Variety::Atomic(_), Variety::Atomic(_)) => of_atoms([old, new], names.clone(), origins, rust[0] == "enum"),
        _ => {
            let [before, after] = [(0, old), (1, new)].map(|(at, side)| {
                [names[at].clone()]
                    .into_iter()
                    .chain(describe::limits(&side.simple.model, str::to_owned))
                    .collect::<Vec<_>>()
                    .join(", ")
            });
            let message = if before == after {
                format!("what the {before} holds has changed")
            } else {
                format!("the type was {before}; is {after}")
            };
            Vec::from_iter(
                judged(kinds!("type"), message, origins, [outside_any(old, new), outside_any(new, old)])
                    .map(|change| change.values(Some(before), Some(after))),
            )
        }
    };
    if rust[0] != rust[1] {
        if changes.is_empty() {
            let message = format!("the same values are now {} in Rust, not {}", rust[1], rust[0]).replace("rt::", "");
            changes.push(Change::new("type-changed", message, origins).values(Some(&names[0]), Some(&names[1])));
        }
        let last = changes.len() - 1;
        let cause = if changes[0].kind.starts_with("type") { 0 } else { last };
        changes[cause].breaks_code = true;
    }
    changes
}

//! What can only be seen once a definition is linked.

use std::collections::HashSet;

use kfm_interpreter::grammar::{DeclId, Grammar};
use kfm_interpreter::model::{Condition, ConstraintKind, Fields, Mistake, Operand, Place, Statement, TypeId, XPath};
use kfm_wire::limits;
use kfm_wire::wording::finished;

/// The warnings, or else the mistakes.
pub fn check(grammar: &Grammar) -> Result<Vec<Mistake>, Vec<Mistake>> {
    let mut mistakes: Vec<Mistake> =
        large_patterns(grammar).chain(wrong_presets(grammar)).chain(dangling_references(grammar)).collect();
    let mut warnings: Vec<Mistake> =
        idle_constraints(grammar).chain(unknown_codes(grammar)).chain(partial_counts(grammar)).collect();
    for list in [&mut mistakes, &mut warnings] {
        list.sort();
        list.dedup();
    }
    if mistakes.is_empty() { Ok(warnings) } else { Err(mistakes) }
}

fn large_patterns(grammar: &Grammar) -> impl Iterator<Item = Mistake> {
    (0..).map(TypeId::defined).zip(&grammar.definition.types).filter_map(|(id, ty)| {
        let pattern = grammar.simple_types.get(id)?.patterns.iter().find(|pattern| !pattern.compiles())?;
        let message =
            format!("the pattern \"{}\" needs more than {} MiB", pattern.source(), limits::PATTERN_BYTES >> 20);
        Some(Mistake::new(&ty.notes.origin, message, "Make its counts smaller, or use a length facet."))
    })
}

fn wrong_presets(grammar: &Grammar) -> impl Iterator<Item = Mistake> {
    grammar.decls.iter().filter_map(|decl| {
        let preset = decl.preset.as_ref()?.value();
        let Some(ty) = grammar.text_type(decl.ty) else {
            let message = format!(
                "{} has a default or fixed value, but may hold elements; kfm does not support that",
                decl.public
            );
            return Some(Mistake::new(&decl.notes.origin, message, "Give it a simple type, or remove the value."));
        };
        let objection = grammar.simple_types.check(ty, preset).err()?;
        Some(Mistake::new(
            &decl.notes.origin,
            finished(&format!("the default or fixed value of {} {}", decl.public, objection.message), false),
            "Correct it.",
        ))
    })
}

fn dangling_references(grammar: &Grammar) -> impl Iterator<Item = Mistake> {
    grammar.constraints.iter().filter_map(|constraint| {
        let ConstraintKind::KeyRef(name) = &constraint.kind else { return None };
        let is_met =
            grammar.constraints.iter().any(|key| key.name == *name && key.fields.len() == constraint.fields.len());
        let message = format!("there is no key {} with as many fields as this keyref", name.local);
        (!is_met).then(|| Mistake::new(&constraint.notes.origin, message, "Correct `refer` or the fields."))
    })
}

/// The declarations that `paths` can lead to; `None` if a wildcard may supply more.
pub fn selected(grammar: &Grammar, from: &[DeclId], paths: &[XPath]) -> Option<Vec<DeclId>> {
    let members = |level: &[DeclId]| -> HashSet<DeclId> {
        level.iter().flat_map(|id| grammar.members(grammar.decl(*id).ty)).collect()
    };
    let has_wildcard = |id: &DeclId| {
        grammar
            .complex(grammar.decl(*id).ty)
            .is_some_and(|complex| complex.decls.clone().any(|id| !grammar.decl(id).is_named()))
    };
    let mut found = Vec::new();
    for path in paths {
        let mut level = from.to_vec();
        let mut size = 0;
        while path.any_depth && size < level.len() {
            size = level.len();
            level = members(&level).into_iter().chain(level).collect::<HashSet<_>>().into_iter().collect();
        }
        for test in &path.steps {
            let next: Vec<DeclId> = members(&level)
                .into_iter()
                .filter(|id| test.matches(&grammar.decl(*id).name, grammar.decl(*id).is_attribute()))
                .collect();
            if next.is_empty() && test.namespace.as_deref() != Some("") && level.iter().any(has_wildcard) {
                return None;
            }
            level = next;
        }
        found.extend(level);
    }
    Some(found)
}

fn idle_constraints(grammar: &Grammar) -> impl Iterator<Item = Mistake> {
    let owners = (0..)
        .zip(&grammar.decls)
        .flat_map(move |(id, decl)| decl.constraints.iter().map(move |index| (id, &grammar.constraints[*index])));
    owners.filter_map(|(owner, constraint)| {
        let targets = selected(grammar, &[owner], &constraint.selector)?;
        let is_idle = targets.is_empty()
            || constraint
                .fields
                .iter()
                .any(|field| selected(grammar, &targets, field).is_some_and(|found| found.is_empty()));
        let message = format!("the constraint {} can select nothing, so it checks nothing", constraint.name.local);
        is_idle.then(|| {
            Mistake::new(
                &constraint.notes.origin,
                message,
                "A name without a prefix has no namespace there; add the prefix if one is meant.",
            )
        })
    })
}

/// A count that names most kinds of record was probably meant for all, before one was added.
fn partial_counts(grammar: &Grammar) -> impl Iterator<Item = Mistake> {
    let body = || {
        grammar
            .definition
            .layout
            .iter()
            .filter(|layout| layout.is_flat)
            .flat_map(|layout| &layout.records)
            .filter(|record| record.place == Place::Body)
    };
    grammar.definition.rules.iter().filter_map(move |rule| {
        let Statement::Holds(Condition::Compare(_, _, Operand::Count(Fields(paths), None))) = &rule.statement else {
            return None;
        };
        let left_out: Vec<&str> =
            body().map(|record| record.name.as_str()).filter(|name| !paths.contains(&format!("/{name}"))).collect();
        let [only] = left_out[..] else { return None };
        let mend = "If all are meant, write count(every record) or count(every handling).";
        (body().count() > 3).then(|| {
            Mistake::new(
                &rule.notes.origin,
                format!("the rule {} counts every kind of record but {only}", rule.id),
                mend,
            )
        })
    })
}

fn unknown_codes(grammar: &Grammar) -> impl Iterator<Item = Mistake> {
    let catalogue = kfm_specs::text("catalogue.toml").unwrap_or_default();
    grammar.definition.rules.iter().filter_map(move |rule| {
        let code =
            rule.code.as_ref().filter(|code| code.starts_with('M') && !catalogue.contains(&format!("[{code}]")))?;
        Some(Mistake::new(
            &rule.notes.origin,
            format!("the code {code} is not in the catalogue"),
            "Check it, or add it to catalogue.toml.",
        ))
    })
}

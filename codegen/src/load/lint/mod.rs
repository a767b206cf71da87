//! The checks that need a linked definition.

mod amounts;
mod anchors;
mod idle_rules;

use hashbrown::HashMap;
use kfm_model::definition::{Condition, ConstraintKind, Fields, Operand, Place, SpecError, Statement, TypeId};
use kfm_model::grammar::Grammar;
use kfm_model::{Linked, rules};
use kfm_wire::limits;

pub use self::amounts::sums_in;
use super::selection::idle_constraints;

fn in_order(errors: impl Iterator<Item = SpecError>) -> Vec<SpecError> {
    let mut list: Vec<SpecError> = errors.collect();
    list.sort();
    list.dedup();
    list
}

pub fn check(grammar: &Linked) -> Result<(), Vec<SpecError>> {
    let errors = in_order(large_patterns(grammar).chain(wrong_presets(grammar)).chain(dangling_references(grammar)));
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

/// The warnings about a spec that loads.
pub fn warnings(grammar: &Linked) -> Vec<SpecError> {
    let of_rules = unknown_codes(grammar).chain(partial_counts(grammar)).chain(lone_sequences(grammar));
    let others =
        [idle_constraints(grammar), idle_rules::find(grammar), amounts::left_out(grammar), anchors::find(grammar)];
    in_order(others.into_iter().flatten().chain(of_rules).chain(grammar.rules.skipped.iter().cloned()))
}

fn large_patterns(grammar: &Grammar) -> impl Iterator<Item = SpecError> {
    (0..).map(TypeId::defined).zip(&grammar.definition.types).filter_map(|(id, ty)| {
        let pattern = grammar.simple_types.get(id)?.patterns.iter().find(|pattern| !pattern.compiles())?;
        let message =
            format!("the pattern \"{}\" needs more than {} MiB", pattern.source(), limits::PATTERN_BYTES >> 20);
        Some(SpecError::new(&ty.notes.origin, message, "Make its counts smaller, or use a length facet."))
    })
}

fn wrong_presets(grammar: &Grammar) -> impl Iterator<Item = SpecError> {
    grammar.decls.iter().filter_map(|decl| {
        let preset = decl.preset.as_ref()?.value();
        let Some(ty) = grammar.text_type(decl.ty) else {
            let message = format!("{} has a default or fixed value, but can hold no text", decl.public);
            let is_mixed = grammar.complex(decl.ty).is_some_and(|complex| complex.mixed_text.is_some());
            return (!is_mixed)
                .then(|| SpecError::new(&decl.notes.origin, message, "Give it a simple type, or remove the value."));
        };
        let objection = grammar.simple_types.check(ty, preset).err()?;
        Some(SpecError::new(
            &decl.notes.origin,
            objection.message.about(format!("the default or fixed value of {}", decl.public)).to_string(),
            "Correct it.",
        ))
    })
}

fn dangling_references(grammar: &Grammar) -> impl Iterator<Item = SpecError> {
    let sizes: HashMap<_, _> = grammar.constraints.iter().map(|key| (&key.name, key.fields.len())).collect();
    grammar.constraints.iter().filter_map(move |constraint| {
        let ConstraintKind::KeyRef(name) = &constraint.kind else { return None };
        let is_met = sizes.get(name) == Some(&constraint.fields.len());
        let message = format!("there is no key {} with as many fields as this keyref", name.local);
        (!is_met).then(|| SpecError::new(&constraint.notes.origin, message, "Correct `refer` or the fields."))
    })
}

/// A count that names most kinds of record was probably meant for all, before one was added.
fn partial_counts(grammar: &Grammar) -> impl Iterator<Item = SpecError> {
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
            SpecError::new(
                &rule.notes.origin,
                format!("the rule {} counts every kind of record but {only}", rule.id),
                mend,
            )
        })
    })
}

fn lone_sequences(grammar: &Linked) -> impl Iterator<Item = SpecError> {
    grammar.rules.instances.iter().filter_map(|instance| {
        let (rules::Statement::Sequence(path), rule) =
            (&instance.statement, &grammar.definition.rules[instance.rule as usize])
        else {
            return None;
        };
        let message = format!("the rule {} finds one {} at a time, so that must always be 1", rule.id, path.label);
        path.is_single(grammar).then(|| {
            SpecError::new(
                &rule.notes.origin,
                message,
                "Write `= sequence within file`, or within the group that it is counted in.",
            )
        })
    })
}

fn unknown_codes(grammar: &Grammar) -> impl Iterator<Item = SpecError> {
    let catalogue = kfm_specs::text("catalogue.toml").unwrap_or_default();
    grammar.definition.rules.iter().filter_map(move |rule| {
        let code =
            rule.code.as_ref().filter(|code| code.starts_with('M') && !catalogue.contains(&format!("[{code}]")))?;
        Some(SpecError::new(
            &rule.notes.origin,
            format!("the code {code} is not in the catalogue"),
            "Check it, or add it to catalogue.toml.",
        ))
    })
}

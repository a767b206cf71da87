//! What is left to decide about a schema that has been adopted and loads.

use std::collections::HashSet;

use kfm_model::definition::{Class, Context, Origin, Rule, SpecError};
use kfm_model::grammar::DeclId;
use kfm_model::rules::Statement;
use kfm_runtime::Options;

use crate::load::sums_in;
use crate::{Change, Diagnostic, Diff, Spec};

fn rules_at(spec: &Spec, id: DeclId) -> impl Iterator<Item = &Rule> {
    let set = &spec.grammar().rules;
    let rules = &spec.definition().rules;
    let attached = &set.by_decl[id as usize];
    let of_instances = attached.judged.iter().chain(&attached.filled).map(|instance| set.instances[*instance].rule);
    of_instances.chain(attached.type_rule).map(|rule| &rules[rule as usize])
}

/// The rules that no longer reach a field that is still there. Those for texts may go when it is no longer one.
fn lapsed_rules(old: &Spec, new: &Spec, diff: &Diff<'_>) -> Vec<SpecError> {
    let is_for_texts = |rule: &Rule| {
        rule.contexts.iter().all(|context| matches!(context, Context::Every(Class::Text | Class::MandatoryText)))
    };
    let mut found = Vec::new();
    for [before, after] in diff.counterparts() {
        for rule in rules_at(old, before).filter(|rule| !is_for_texts(rule)) {
            if rules_at(new, after).all(|other| other.id != rule.id) {
                let decl = new.grammar().decl(after);
                let message = format!("the rule {} no longer applies to {}", rule.id, decl.public);
                found.push(SpecError::new(&decl.notes.origin, message, "Change the rule if it still holds there."));
            }
        }
    }
    found
}

/// A path finds every field of its name, so a rule that fills in or adds up may come to take in a new one.
fn captured_fields(new: &Spec, diff: &Diff<'_>) -> Vec<SpecError> {
    let grammar = new.grammar();
    let kept = diff.counterparts().map(|[_, after]| after).collect::<HashSet<DeclId>>();
    let is_added = |id: &DeclId| {
        let mut added = diff.changes().iter().filter(|change| change.kind.ends_with("-added"));
        !kept.contains(id) && added.any(|change| change.new.as_ref() == Some(&grammar.decl(*id).public))
    };
    let mut found = Vec::new();
    for instance in &grammar.rules.instances {
        let paths = match (&instance.statement, instance.statement.assignment()) {
            (Statement::Sequence(path), _) => vec![path],
            (_, Some((target, value))) => [target].into_iter().chain(sums_in(value)).collect(),
            _ => continue,
        };
        let rule = &new.definition().rules[instance.rule as usize];
        for decl in paths.iter().flat_map(|path| path.targets()).filter(is_added).map(|id| grammar.decl(id)) {
            let message = format!("{} is new here, and the rule {} takes it for the old one", decl.public, rule.id);
            let mend = format!("If that is not meant, give the rule on line {} a longer path.", rule.notes.origin.line);
            found.push(SpecError::new(&decl.notes.origin, message, mend));
        }
    }
    found
}

fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(parent, _)| parent)
}

/// An element or attribute that is gone where another has come may be the same, though nothing in the schema says so.
pub fn replacements(spec: &Spec, diff: &Diff<'_>) -> impl Iterator<Item = SpecError> {
    let table_of = |change: &Change, verb: &str| match change.kind.strip_suffix(verb)? {
        "element" | "attribute" => Some("names"),
        "enum-value" => Some("values"),
        _ => None,
    };
    diff.changes().iter().filter_map(move |added| {
        let table = table_of(added, "-added")?;
        // It may also have gone one level down.
        let homes: Vec<&str> =
            added.places.iter().map(|place| parent(place)).flat_map(|home| [home, parent(home)]).collect();
        let is_beside = |other: &Change| match table {
            "values" => other.path == added.path,
            _ => other.places.iter().any(|place| homes.contains(&parent(place))),
        };
        let removed =
            diff.changes().iter().filter(|other| table_of(other, "-removed") == Some(table) && other.breaks_code);
        let gone: Vec<&str> =
            removed.filter(|other| is_beside(other)).filter_map(|other| other.old.as_deref()).collect();
        let is_mapped =
            |new: &String| table == "values" && spec.definition().values.iter().any(|(wire, _)| wire == new);
        let new = added.new.as_ref().filter(|new| !gone.is_empty() && !is_mapped(new))?;
        let origin = Origin { file: added.new_line.file.as_str().into(), line: added.new_line.line };
        let message = format!("{new} is new where {} is gone", gone.join(" and "));
        let mend = format!("If it is the same, give it the old name under [{table}], and see that its rules reach it.");
        Some(SpecError::new(&origin, message, mend))
    })
}

fn lacking_sample(old: &Spec, new: &Spec) -> Option<SpecError> {
    let sample = |spec: &Spec| spec.sample(1, 0, &Options::new());
    let error = sample(new).err().filter(|_| sample(old).is_ok())?;
    let why = error.findings().first().map_or(error.to_string(), |finding| finding.message.clone());
    let message = format!("no file could be made that passes both the schema and the rules: {why}");
    Some(SpecError::new(&new.definition().notes.origin, message, "Correct the rule; kfm sample tries again."))
}

pub fn find(old: &Spec, new: &Spec, diff: &Diff<'_>) -> Vec<Diagnostic> {
    let is_new = |warning: &&Diagnostic| old.warnings().iter().all(|known| known.message != warning.message);
    let mut errors = lapsed_rules(old, new, diff);
    errors.extend(replacements(new, diff).chain(captured_fields(new, diff)).chain(lacking_sample(old, new)));
    errors.sort();
    errors.dedup();
    new.warnings().iter().filter(is_new).cloned().chain(errors.into_iter().map(Into::into)).collect()
}

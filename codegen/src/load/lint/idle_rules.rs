//! Rules that can never apply, since the schema allows nothing that meets their conditions.

use kfm_model::Linked;
use kfm_model::definition::{self, Builtin, Preset, SpecError};
use kfm_model::grammar::{DeclId, Field};
use kfm_model::rules::{Condition, Operand, Path, TextTest};
use kfm_runtime::Decimal;
use kfm_wire::lexical::number;

fn conjuncts(condition: &Condition) -> Vec<&Condition> {
    if let Condition::And(parts) = condition { parts.iter().flat_map(conjuncts).collect() } else { vec![condition] }
}

/// The one field that `condition` needs to be there, if it is about only one.
fn subject(condition: &Condition) -> Option<&Path> {
    match condition {
        Condition::Compare(Operand::Field(path, _), ..)
        | Condition::OneOf(Operand::Field(path, _), _)
        | Condition::Text(path, _)
        | Condition::Present(path) => Some(path),
        _ => None,
    }
}

fn constants(condition: &Condition) -> &[Operand] {
    match condition {
        Condition::Compare(_, _, constant) => std::slice::from_ref(constant),
        Condition::OneOf(_, options) => options,
        _ => &[],
    }
}

/// False if `condition` is sure not to hold where its field has `value`.
fn may_hold_for(condition: &Condition, value: &str) -> bool {
    let order = |constant: &Operand| match constant {
        Operand::Text(text) => Some(value.cmp(text)),
        Operand::Number(limit) => Some(number::parse(value).ok()?.cmp(limit)),
        _ => None,
    };
    match condition {
        Condition::Compare(_, comparison, constant) => order(constant).is_none_or(|order| comparison.holds(order)),
        Condition::OneOf(_, options) => options.iter().any(|option| order(option).is_none_or(|order| order.is_eq())),
        Condition::Text(_, TextTest::Matches(pattern)) => pattern.matches(value),
        Condition::Text(_, TextTest::Listed(_, codes)) => codes.iter().any(|code| code == value),
        _ => true,
    }
}

/// A few values of the field `id`: if any value passes all `tests`, one of these does. `None` if no such set is known.
fn telling_values(grammar: &Linked, id: DeclId, tests: &[&Condition]) -> Option<Vec<String>> {
    let decl = grammar.decl(id);
    let ty = grammar.text_type(grammar.decl(id).ty)?;
    let model = &grammar.simple_types.get(ty)?.model;
    let primitive = model.builtin()?.primitive();
    if primitive == Builtin::Boolean {
        return Some(vec!["false".into(), "true".into()]);
    }
    if let (Some(Preset::Fixed(value)), Builtin::String) = (&decl.preset, primitive) {
        return Some(vec![value.clone()]);
    }
    if !model.enumeration.is_empty() && primitive == Builtin::String {
        return Some(model.enumeration.iter().map(|listed| listed.value.clone()).collect());
    }
    let is_numeric = |test: &&Condition| !matches!(test, Condition::Text(..));
    if primitive != Builtin::Decimal || !model.patterns.is_empty() || !tests.iter().all(is_numeric) {
        return None;
    }
    let stated = tests.iter().flat_map(|test| constants(test));
    let stated = stated.filter_map(|constant| if let Operand::Number(limit) = constant { Some(*limit) } else { None });
    let of_type = model.bounds.iter().map(|bound| &bound.limit).chain(model.enumeration.iter().map(|one| &one.value));
    let limits = stated.chain(of_type.filter_map(|text| number::parse(text).ok())).chain([Decimal::ZERO]);
    // Next to a limit, with any number of decimals that the type may have.
    let near = |limit: Decimal| {
        (0..=limit.scale() + 3).flat_map(move |scale| {
            [-1, 0, 1].map(|step| limit.trunc_with_scale(scale.min(28)).checked_add(Decimal::new(step, scale.min(28))))
        })
    };
    let texts = limits.flat_map(near).flatten().map(|value| value.normalize().to_string());
    Some(texts.filter(|text| grammar.simple_types.check(ty, text).is_ok()).collect())
}

/// Whether `a` and `b` lead to different branches of a choice.
fn exclude(grammar: &Linked, a: &Path, b: &Path) -> bool {
    let ([a], [b]) = (a.anchored_routes(), b.anchored_routes()) else { return false };
    let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (Some(last), Some(first), Some(second)) = (shared.checked_sub(1), a.get(shared), b.get(shared)) else {
        return false;
    };
    a[1..shared].iter().all(|id| !grammar.decl(*id).repeats)
        && grammar
            .complex(grammar.decl(a[last]).ty)
            .is_some_and(|around| Field::exclude(&around.fields, *first, *second))
}

fn can_hold(grammar: &Linked, condition: &Condition) -> bool {
    let parts = conjuncts(condition);
    let subjects = || parts.iter().filter_map(|part| subject(part));
    parts.iter().all(|part| match (part, subject(part)) {
        (Condition::Or(options), _) => options.iter().any(|option| can_hold(grammar, option)),
        (Condition::Absent(path), _) => {
            let is_always_there = |id: &DeclId| grammar.decl(*id).mandatory && !grammar.decl(*id).nillable;
            let is_sure = |route: &[DeclId]| !route.is_empty() && route.iter().all(is_always_there);
            (path.outward || !path.routes().any(is_sure))
                && subjects().all(|other| other.anchored_routes() != path.anchored_routes())
        }
        (_, Some(path)) => {
            let is_about_it =
                |test: &&Condition| subject(test).is_some_and(|own| own.anchored_routes() == path.anchored_routes());
            let tests: Vec<&Condition> = parts.iter().copied().filter(is_about_it).collect();
            let meets_all = |value: &String| tests.iter().all(|test| may_hold_for(test, value));
            let can_meet =
                |id: DeclId| telling_values(grammar, id, &tests).is_none_or(|values| values.iter().any(meets_all));
            path.targets().into_iter().any(can_meet) && subjects().all(|other| !exclude(grammar, path, other))
        }
        _ => true,
    })
}

pub fn find(grammar: &Linked) -> Vec<SpecError> {
    let each = (0..).zip(&grammar.definition.rules).filter_map(|(index, rule)| {
        if matches!(rule.statement, definition::Statement::Check(_) | definition::Statement::FitsType(_)) {
            return None;
        }
        let mut instances = grammar.rules.instances.iter().filter(|instance| instance.rule == index);
        if instances.any(|instance| instance.when.as_ref().is_none_or(|when| can_hold(grammar, when))) {
            return None;
        }
        let why = match &rule.when {
            Some(when) if grammar.rules.instances.iter().any(|instance| instance.rule == index) => {
                format!("the format allows nothing where {when}")
            }
            _ => format!("the format has nothing that is \"{}\"", rule.scope()),
        };
        let message = format!("the rule {} can never apply, since {why}", rule.id);
        Some(SpecError::new(&rule.notes.origin, message, "Correct the rule, or remove it."))
    });
    each.collect()
}

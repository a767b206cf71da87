//! Changes to what must be unique, and to what must refer to something.

use std::collections::BTreeSet;

use kfm_model::definition::{Builtin, Constraint, NameTest, Origin, TypeId, XPath};
use kfm_model::grammar::{DeclId, Grammar};

use super::Change;
use crate::load::selected;

/// Names and namespaces are left out: a changed namespace is reported by itself.
fn means_the_same(a: &Constraint, b: &Constraint) -> bool {
    let step = |step: &NameTest| (step.attribute, step.namespace.as_deref() == Some(""), step.local.clone());
    let path = |path: &XPath| (path.any_depth, path.steps.iter().map(step).collect::<Vec<_>>());
    let [own, other] = [a, b].map(|constraint| {
        let parts = [&constraint.selector].into_iter().chain(&constraint.fields);
        parts.map(|paths| paths.iter().map(path).collect::<Vec<_>>()).collect::<Vec<_>>()
    });
    std::mem::discriminant(&a.kind) == std::mem::discriminant(&b.kind) && own == other
}

/// For each field that `constraint` finds from `owner`, all that decides which of its values are equal.
fn equality(grammar: &Grammar, owner: DeclId, constraint: &Constraint) -> BTreeSet<String> {
    let targets = selected(grammar, &[owner], &constraint.selector).unwrap_or_default();
    let fields = constraint.fields.iter().flat_map(|field| selected(grammar, &targets, field).unwrap_or_default());
    let described = fields.map(|id| grammar.decl(id)).map(|decl| {
        let kind =
            grammar.simple(decl.ty).map(|simple| (simple.model.builtin().map(Builtin::primitive), simple.white_space));
        format!("{} {kind:?} {:?}", decl.name.local, decl.preset)
    });
    described.collect()
}

/// The changes to the `unique`, `key` and `keyref` constraints of a pair of elements.
pub fn constraints(grammars: [&Grammar; 2], ids: [DeclId; 2]) -> Vec<Change> {
    let [a, b] = [0, 1].map(|side| grammars[side].decl(ids[side]));
    let [before, after] = [(0, a), (1, b)].map(|(side, decl)| {
        decl.constraints.iter().map(|index| &grammars[side].constraints[*index]).collect::<Vec<_>>()
    });
    let removed = before.iter().filter(|one| !after.iter().any(|other| means_the_same(one, other))).map(|one| {
        let name = &one.name.local;
        let origins = [&one.notes.origin, &b.notes.origin];
        Change::new("constraint-removed", format!("the constraint {name} is removed"), origins)
            .values(Some(name), None::<&str>)
    });
    let stricter = after.iter().filter_map(|one| {
        let name = &one.name.local;
        let change = match before.iter().find(|other| means_the_same(one, other)) {
            None => Change::new(
                "constraint-added",
                format!("the constraint {name} is added"),
                [&a.notes.origin, &one.notes.origin],
            )
            .values(None::<&str>, Some(name)),
            Some(old) if equality(grammars[0], ids[0], old) != equality(grammars[1], ids[1], one) => {
                let message =
                    format!("the fields of the constraint {name} have changed in type, white space or default");
                Change::new("constraint-changed", message, [&old.notes.origin, &one.notes.origin])
                    .values(Some(&old.name.local), Some(name))
            }
            Some(_) => return None,
        };
        Some(change.unsure(true))
    });
    removed.chain(stricter).collect()
}

fn is_id(grammar: &Grammar, ty: TypeId) -> bool {
    grammar.builtin(ty) == Some(Builtin::Id)
}

fn is_reference(grammar: &Grammar, ty: TypeId) -> bool {
    grammar.builtin(ty) == Some(Builtin::IdRef) || grammar.text_type(ty) == Some(Builtin::IdRefs.into())
}

/// The change if a value has become, or ceased to be, an `ID` or an `IDREF`.
pub fn ids([old, new]: [&Grammar; 2], [a, b]: [TypeId; 2], origins: [&Origin; 2]) -> Option<Change> {
    let (kind, message, may_break) =
        match ([is_id(old, a), is_id(new, b)], [is_reference(old, a), is_reference(new, b)]) {
            ([false, true], _) => ("constraint-added", "it is now an ID, and must be unique", true),
            (_, [false, true]) => ("constraint-added", "it must now refer to an ID", true),
            ([true, false], _) => {
                ("constraint-removed", "it is no longer an ID", new.decls.iter().any(|decl| is_reference(new, decl.ty)))
            }
            (_, [true, false]) => ("constraint-removed", "it need no longer refer to an ID", false),
            _ => return None,
        };
    Some(Change::new(kind, message, origins).unsure(may_break))
}

//! Which fields the input to a build may leave out.

use super::{ManifestPaths, RuleSet};
use crate::definition::Preset;
use crate::grammar::{DeclId, Grammar};

pub fn mark_fillable(grammar: &mut Grammar, header: &ManifestPaths, rules: &RuleSet) {
    let time = header.time.iter().flat_map(|path| path.targets());
    let constants =
        (0..).zip(&grammar.decls).filter(|(_, decl)| decl.mandatory && matches!(decl.preset, Some(Preset::Fixed(_))));
    let filled: Vec<DeclId> = rules.filled().chain(time).chain(constants.map(|(id, _)| id)).collect();
    let routes = [&header.filer, &header.number, &header.time].into_iter().flatten().map(|path| path.route());
    let around_header: Vec<DeclId> = routes.flat_map(|route| route.into_iter().rev().skip(1)).collect();
    filled.iter().for_each(|id| grammar.decls[*id as usize].fillable = true);
    around_header.iter().for_each(|id| grammar.decls[*id as usize].implied = true);

    if filled.is_empty() {
        return;
    }
    for id in grammar.reachable().into_iter().skip(1).rev() {
        if is_wholly_computed(grammar, id) {
            let decl = &mut grammar.decls[id as usize];
            (decl.fillable, decl.implied) = (true, true);
        }
    }
}

/// Whether rules supply all that a mandatory element holds, as with an end record.
fn is_wholly_computed(grammar: &Grammar, id: DeclId) -> bool {
    let decl = grammar.decl(id);
    let members = || grammar.members(decl.ty).map(|member| grammar.decl(member));
    decl.mandatory
        && !decl.repeats
        && !decl.fillable
        && grammar.text_type(decl.ty).is_none()
        && members()
            .all(|member| member.fillable || (grammar.has_groups() && grammar.is_record(id) && !member.mandatory))
        && members().any(|member| member.fillable && member.preset.is_none())
}

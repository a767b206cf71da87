//! The global declarations, which a wildcard or `anyType` checks its content against.

use std::collections::HashSet;
use std::ops::Range;

use kfm_diagnostics::wording::alternatives;
use kfm_model::definition::{Name, Process, TypeId};
use kfm_model::grammar::{Decl, DeclId, Grammar};

use super::Walk;
use crate::diff::Change;
use crate::diff::witness::Edit;

fn globals(grammar: &Grammar) -> std::iter::Chain<Range<DeclId>, Range<DeclId>> {
    grammar.global_elements.clone().chain(grammar.global_attributes.clone())
}

fn namesake(grammar: &Grammar, decl: &Decl) -> Option<DeclId> {
    globals(grammar).find(|id| grammar.decl(*id).name == decl.name && grammar.decl(*id).kind == decl.kind)
}

/// The wildcards that a file can reach.
fn wildcards(grammar: &Grammar) -> Vec<&Decl> {
    let declared = grammar.reachable().into_iter().filter_map(|id| grammar.complex(grammar.decl(id).ty));
    let types =
        declared.flat_map(|own| [own].into_iter().chain(own.derived.iter().filter_map(|ty| grammar.complex(*ty))));
    types
        .flat_map(|complex| complex.decls.clone())
        .map(|id| grammar.decl(id))
        .filter(|decl| decl.wildcard().is_some())
        .collect()
}

fn takes(wildcards: &[&Decl], decl: &Decl, process: Process) -> bool {
    let own = wildcards.iter().filter(|wildcard| wildcard.is_attribute() == decl.is_attribute());
    own.filter_map(|decl| decl.wildcard())
        .any(|own| own.process == process && own.namespaces.allows(&decl.name.namespace))
}

impl Walk<'_> {
    /// Whether an element of the old type `ty` may hold something that the new schema declares globally.
    pub(super) fn holds_a_new_global(&self, ty: TypeId) -> bool {
        let [old, new] = self.grammars;
        let mut seen = HashSet::from([ty]);
        let mut waiting = vec![ty];
        while let Some(next) = waiting.pop() {
            for decl in old.members(next).map(|id| old.decl(id)) {
                if namesake(new, decl).is_some() {
                    return true;
                }
                waiting.extend(seen.insert(decl.ty).then_some(decl.ty));
            }
        }
        false
    }

    /// Compares the globals that are not roots. Skipped if a namespace has changed, since every file then breaks.
    pub(super) fn compare_globals(&mut self) {
        let ([old, new], [before, after]) = (self.grammars, self.grammars.map(wildcards));
        if before.is_empty() || !self.namespaces.is_empty() {
            return;
        }
        for (id, decl) in globals(old).map(|id| (id, old.decl(id))) {
            let is_root = old.roots().any(|root| old.decl(root).name == decl.name && !decl.is_attribute());
            let is_checked = takes(&before, decl, Process::Lax) || takes(&before, decl, Process::Strict);
            if is_root || !is_checked {
                continue;
            }
            match namesake(new, decl) {
                Some(other) => self.compare_child(0, &[id], other),
                None if takes(&after, decl, Process::Strict) => {
                    let kind = if decl.is_attribute() { "attribute-removed" } else { "element-removed" };
                    let message = "it is no longer declared, so a strict wildcard refuses it";
                    let change = Change::new(kind, message, [&decl.notes.origin, &new.definition.notes.origin]);
                    let change = change.values(Some(&decl.public), None::<&str>).unsure(true);
                    self.note(0, Some(&decl.public), change, &self.route(0, &[id]), Edit::Anything);
                }
                None => {}
            }
        }
        let known: HashSet<(&Name, bool)> =
            globals(old).map(|id| old.decl(id)).map(|decl| (&decl.name, decl.is_attribute())).collect();
        let is_checked_anew =
            |decl: &&Decl| !known.contains(&(&decl.name, decl.is_attribute())) && takes(&before, decl, Process::Lax);
        let (attributes, elements): (Vec<&Decl>, Vec<&Decl>) =
            globals(new).map(|id| new.decl(id)).filter(is_checked_anew).partition(|decl| decl.is_attribute());
        self.note_declared("element-added", &elements);
        self.note_declared("attribute-added", &attributes);
    }

    /// Notes one change for all the newly declared `decls`, which a lax wildcard used to accept with any content.
    fn note_declared(&mut self, kind: &'static str, decls: &[&Decl]) {
        let [old, new] = self.grammars;
        let refuses_something = |decl: &&&Decl| match new.complex(decl.ty) {
            _ if decl.is_attribute() => ["", "%"].iter().any(|text| new.simple_types.check(decl.ty, text).is_err()),
            Some(complex) => complex.any_attribute.is_none(),
            None => true,
        };
        let sure = decls.iter().find(refuses_something);
        let Some(shown) = sure.or(decls.first()) else { return };
        let others = decls.iter().filter(|decl| decl.name != shown.name).map(|decl| decl.public.as_str());
        let message = match decls.len() {
            1 => "it is now declared, so it is checked where a wildcard takes it".into(),
            _ => format!(
                "it is now declared, so it is checked where a wildcard takes it; so are {}",
                alternatives(others).replace(" or ", " and ")
            ),
        };
        let change = Change::new(kind, message, [&old.definition.notes.origin, &shown.notes.origin])
            .values(None::<&str>, Some(&shown.public));
        self.note_here(
            0,
            Some(&shown.public),
            change.files(true).unsure(sure.is_none()),
            Edit::Undeclared(shown.name.clone(), shown.is_attribute()),
        );
    }
}

//! The global declarations, which a wildcard or `anyType` checks its content against.

use std::ops::Range;

use kfm_interpreter::grammar::{Decl, DeclId, Grammar};
use kfm_interpreter::model::{Process, TypeId};

use super::Walk;
use crate::diff::Change;
use crate::diff::declaration::wildcard_of;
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
        .filter(|decl| wildcard_of(decl).is_some())
        .collect()
}

fn takes(wildcards: &[&Decl], decl: &Decl, process: Process) -> bool {
    let own = wildcards.iter().filter(|wildcard| wildcard.is_attribute() == decl.is_attribute());
    own.filter_map(|decl| wildcard_of(decl))
        .any(|own| own.process == process && own.namespaces.allows(&decl.name.namespace))
}

impl Walk<'_> {
    /// Whether an element of the old type `ty` may hold something that the new schema declares globally.
    pub(super) fn holds_a_new_global(&self, ty: TypeId) -> bool {
        let [old, new] = self.grammars;
        let (mut seen, mut waiting) = (std::collections::HashSet::from([ty]), vec![ty]);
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

    /// Those that are roots have been compared as that, and with another namespace every file breaks already.
    pub(super) fn compare_globals(&mut self) {
        let ([old, new], [before, after]) = (self.grammars, self.grammars.map(wildcards));
        if before.is_empty() || !self.namespaces.is_empty() {
            return;
        }
        for (id, decl) in globals(old).map(|id| (id, old.decl(id))) {
            let is_root = old.roots().any(|root| old.decl(root).name == decl.name && !decl.is_attribute());
            let is_checked = takes(&before, decl, Process::Lax) || takes(&before, decl, Process::Strict);
            match namesake(new, decl) {
                _ if is_root || !is_checked => {}
                Some(other) => self.compare_child(0, &[id], other),
                None if takes(&after, decl, Process::Strict) => {
                    let kind = if decl.is_attribute() { "attribute-removed" } else { "element-removed" };
                    let message = "it is no longer declared, so a strict wildcard refuses it";
                    let change = Change::new(kind, message, [&decl.notes.origin, &new.definition.notes.origin]);
                    let change = change.values(Some(&decl.public), None::<&str>).unsure(true);
                    self.note_here(0, Some(&decl.public), change, Edit::Anything);
                }
                None => {}
            }
        }
        for decl in globals(new).map(|id| new.decl(id)) {
            if namesake(old, decl).is_none() && takes(&before, decl, Process::Lax) {
                let kind = if decl.is_attribute() { "attribute-added" } else { "element-added" };
                let message = "it is now declared, so it is checked where a wildcard takes it";
                let change = Change::new(kind, message, [&old.definition.notes.origin, &decl.notes.origin]);
                let change = change.values(None::<&str>, Some(&decl.public)).unsure(true);
                self.note_here(0, Some(&decl.public), change, Edit::Anything);
            }
        }
    }
}

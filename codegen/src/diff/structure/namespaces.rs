//! Names that have moved to another namespace.

use kfm_model::definition::TypeId;
use kfm_model::grammar::DeclId;

use super::Walk;
use crate::diff::witness::Edit;
use crate::diff::{Change, or_none};

pub struct NamespaceChange {
    pair: usize,
    ids: [DeclId; 2],
    name: String,
    route: Vec<(DeclId, TypeId)>,
}

impl Walk<'_> {
    fn namespaces_of(&self, ids: [DeclId; 2]) -> [String; 2] {
        self.decls(ids).map(|decl| decl.name.namespace.clone())
    }

    /// Remembers a change of namespace for the child `name` of `pair`, and gives the old one and the new.
    pub(super) fn note_namespaces(
        &mut self,
        pair: usize,
        ids: [DeclId; 2],
        name: &str,
        route: &[(DeclId, TypeId)],
    ) -> [String; 2] {
        let namespaces = self.namespaces_of(ids);
        if namespaces[0] != namespaces[1] {
            self.namespace_changes.push(NamespaceChange { pair, ids, name: name.into(), route: route.to_vec() });
            if !self.namespaces.contains(&namespaces) {
                self.namespaces.push(namespaces.clone());
            }
        }
        namespaces
    }

    /// The other side's counterpart of `namespace`, which belongs to `side`.
    pub(super) fn other_namespace<'n>(&'n self, side: usize, namespace: &'n str) -> &'n str {
        self.namespaces.iter().find(|both| both[side] == namespace).map_or(namespace, |both| &both[1 - side])
    }

    /// One change for the children of each type, unless they only follow the element that they are in.
    pub(super) fn report_namespaces(&mut self) {
        let all = std::mem::take(&mut self.namespace_changes);
        for of_pair in all.chunk_by(|a, b| a.pair == b.pair) {
            for NamespaceChange { pair, ids, name, route } in of_pair {
                let namespaces = self.namespaces_of(*ids);
                let around = &self.pairs[*pair].namespaces;
                if !around.is_empty() && around.iter().all(|outer| *outer == namespaces) {
                    continue;
                }
                // Changes with the same spec lines are merged later, so all get those of the first.
                let first = of_pair.iter().find(|other| self.namespaces_of(other.ids) == namespaces);
                let origins = self.decls(first.map_or(*ids, |first| first.ids)).map(|decl| &decl.notes.origin);
                let [before, after] = namespaces.map(|namespace| Some(namespace).filter(|own| !own.is_empty()));
                let message = format!("the namespace was {}; is {}", or_none(&before), or_none(&after));
                let is_still_read = self.grammars[1].definition.any_namespace && !self.decls(*ids)[1].is_attribute();
                let change = Change::new("namespace-changed", message, origins).values(before, after);
                self.note(*pair, Some(name), change.files(!is_still_read), route, Edit::Anything);
            }
        }
    }
}

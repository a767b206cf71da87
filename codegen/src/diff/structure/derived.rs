//! The types that may stand in place of a declared one.

use kfm_model::definition::TypeId;

use super::{Pair, Walk};
use crate::diff::Change;
use crate::diff::witness::Edit;

impl Walk<'_> {
    /// The types that `xsi:type` may name, matched by name. The empty name is the declared type itself.
    pub(super) fn compare_derived(&mut self, pair: usize) {
        let (Pair { types, decls, .. }, origins) = (&self.pairs[pair], self.origins(pair));
        let [before, after] = [0, 1].map(|side| {
            let grammar = self.grammars[side];
            let own = types[side];
            let derived = grammar.complex(own).map_or(&[][..], |complex| &complex.derived).iter().copied();
            let usable = [own]
                .into_iter()
                .chain(derived)
                .filter(|ty| grammar.complex(*ty).is_none_or(|complex| !complex.is_abstract));
            usable
                .map(|ty| (grammar.type_name(ty).filter(|_| ty != own).unwrap_or_default().local, ty))
                .collect::<Vec<_>>()
        });
        let decls = *decls;
        let shown = |name: &str| if name.is_empty() { "its declared type".into() } else { format!("the type {name}") };
        for (name, ty) in &before {
            let mut route = self.route(pair, &[]);
            route.last_mut().into_iter().for_each(|last| last.1 = *ty);
            // Two namespaces may each have a type of that name.
            let is_namesake =
                |(_, new): &&(String, TypeId)| self.grammars[1].type_name(*new) == self.grammars[0].type_name(*ty);
            let alike = || after.iter().filter(|(other, _)| other == name);
            match alike().find(is_namesake).or(alike().next()) {
                Some(_) if name.is_empty() => {}
                Some((_, new)) => {
                    let parents = vec![(pair, None)];
                    let namespaces = self.pairs[pair].namespaces.clone();
                    self.enqueue(Pair { types: [*ty, *new], route, decls, parents, namespaces });
                }
                None => {
                    let change =
                        Change::new("derived-type-removed", format!("it can no longer have {}", shown(name)), origins);
                    self.note(
                        pair,
                        None,
                        change.values(Some(name), None::<&str>).files(true).code(true),
                        &route,
                        Edit::Anything,
                    );
                }
            }
        }
        for (name, _) in after.iter().filter(|(name, _)| before.iter().all(|(other, _)| other != name)) {
            // The first derived type turns a struct into an enum.
            let change = Change::new("derived-type-added", format!("it can now have {}", shown(name)), origins)
                .values(None::<&str>, Some(name));
            self.note_here(
                pair,
                None,
                change.code(name.is_empty() || before.iter().all(|(name, _)| name.is_empty())),
                Edit::Anything,
            );
        }
    }
}

//! Walking two schemas side by side. Each pair of types is compared once, wherever it is used.

mod api;
mod children;
mod derived;
mod globals;
mod moves;
mod names;
mod namespaces;
mod places;
mod unmatched;

use std::collections::HashMap;

use kfm_codec::table::Tables;
use kfm_model::definition::{Origin, TypeId};
use kfm_model::grammar::{DOCUMENT, Decl, DeclId, Grammar};

use super::counterparts::Counterparts;
use super::witness::{Edit, Recipe};
use super::{Change, Rename, declaration, facets, identity};
use crate::rust::Signature;
use crate::{Spec, describe};

/// An old type and the new type that is used in the same place.
struct Pair {
    types: [TypeId; 2],
    /// The first route to the old type that the walk found.
    route: Vec<(DeclId, TypeId)>,
    /// The old and the new declaration at the end of that route.
    decls: [DeclId; 2],
    /// The index of each parent pair, with this child's name there. A type named by `xsi:type` has no name.
    parents: Vec<(usize, Option<String>)>,
    /// The old and the new namespace of each element that has these types.
    namespaces: Vec<[String; 2]>,
}

/// A change to a pair, or to its `child`, whose paths are not worked out yet.
struct PendingChange {
    pair: usize,
    child: Option<String>,
    change: Change,
    /// The parents under which the change applies, if a shared type has changed under only some.
    only_in: Option<Vec<usize>>,
}

/// Whether a child must be there.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Presence {
    Optional,
    Mandatory,
    /// One of the children with this group number must be there.
    OneOf(usize),
}

/// A child that only one side has.
#[derive(Clone, Copy)]
struct Unmatched {
    pair: usize,
    decl: DeclId,
    presence: Presence,
}

struct Walk<'a> {
    grammars: [&'a Grammar; 2],
    tables: [&'a Tables<'a>; 2],
    signatures: [HashMap<TypeId, Signature>; 2],
    /// Both sides name their Rust types in the same way.
    compares_rust_names: bool,
    has_bare_side: bool,
    pairs: Vec<Pair>,
    known: HashMap<[TypeId; 2], usize>,
    found: Vec<PendingChange>,
    unmatched: [Vec<Unmatched>; 2],
    /// For each unmatched child and its pair, the parents under which the child has moved.
    moved_in: [HashMap<(usize, DeclId), Vec<usize>>; 2],
    /// Each change of namespace that some name has had, as old and new.
    namespaces: Vec<[String; 2]>,
    /// Each child whose namespace has changed.
    namespace_changes: Vec<namespaces::NamespaceChange>,
    /// Each matched new declaration with the pair that it is in, and the old one.
    old_names: Vec<(usize, DeclId, DeclId)>,
    /// Comparing two simple types can be slow, and many fields share them.
    simple_changes: HashMap<[TypeId; 2], Vec<Change>>,
    counterparts: Counterparts,
}

/// The changes, the likely renames, and where each old declaration has gone.
pub fn compare(old: &Spec, new: &Spec) -> (Vec<Change>, Vec<Rename>, Counterparts) {
    let grammars: [&Grammar; 2] = [old.grammar(), new.grammar()];
    let (pairs, found, unmatched, moved_in, namespaces, namespace_changes, old_names) = Default::default();
    let mut walk = Walk {
        grammars,
        tables: [old.interpreter.tables(), new.interpreter.tables()],
        signatures: [old, new].map(crate::rust::signatures),
        compares_rust_names: old.types_by_element == new.types_by_element,
        has_bare_side: old.is_bare() || new.is_bare(),
        pairs,
        known: HashMap::new(),
        found,
        unmatched,
        moved_in,
        namespaces,
        namespace_changes,
        old_names,
        simple_changes: HashMap::new(),
        counterparts: Counterparts::default(),
    };
    let types = grammars.map(Grammar::document_type);
    let route = vec![(DOCUMENT, types[0])];
    walk.pairs.push(Pair { types, route, decls: [DOCUMENT; 2], parents: Vec::new(), namespaces: Vec::new() });
    let compared = walk.compare_from(0);
    walk.compare_globals();
    walk.compare_from(compared);
    walk.report_namespaces();
    walk.report_unmatched();
    walk.report_rust_incompatibilities();
    let names = walk.names();
    (walk.placed_changes(), names, walk.counterparts)
}

impl<'a> Walk<'a> {
    /// Compares the pairs from `next` on, and all that they lead to. Returns the number of pairs.
    fn compare_from(&mut self, mut next: usize) -> usize {
        while next < self.pairs.len() {
            self.compare_pair(next);
            next += 1;
            if next == self.pairs.len() {
                self.find_moves();
            }
        }
        next
    }

    fn decls(&self, ids: [DeclId; 2]) -> [&'a Decl; 2] {
        [0, 1].map(|side| self.grammars[side].decl(ids[side]))
    }

    /// Where each type of `pair` is defined, or else declared.
    fn origins(&self, pair: usize) -> [&'a Origin; 2] {
        let Pair { types, decls, .. } = self.pairs[pair];
        [0, 1].map(|side| {
            let grammar = self.grammars[side];
            let decl = self.grammars[side].decl(decls[side]);
            let fallback = if decls[side] == DOCUMENT { &grammar.definition.notes } else { &decl.notes };
            &grammar.definition.get(types[side]).map_or(fallback, |ty| &ty.notes).origin
        })
    }

    fn note(&mut self, pair: usize, child: Option<&str>, change: Change, route: &[(DeclId, TypeId)], edit: Edit) {
        self.found.push(PendingChange {
            pair,
            child: child.map(Into::into),
            change: change.shown_by(Recipe { route: route.to_vec(), edit }),
            only_in: None,
        });
    }

    /// Limits the latest change to these parents of its pair.
    fn limit_latest(&mut self, parents: Option<Vec<usize>>) {
        if let Some(found) = self.found.last_mut() {
            found.only_in = parents;
        }
    }

    fn note_here(&mut self, pair: usize, child: Option<&str>, change: Change, edit: Edit) {
        self.note(pair, child, change, &self.pairs[pair].route.clone(), edit);
    }

    /// The route from the document through `pair` and the old declarations `below` it.
    fn route(&self, pair: usize, below: &[DeclId]) -> Vec<(DeclId, TypeId)> {
        self.pairs[pair]
            .route
            .iter()
            .copied()
            .chain(below.iter().map(|id| (*id, self.grammars[0].decl(*id).ty)))
            .collect()
    }

    /// Records that the route `old` below the first pair corresponds to the route `new` below the second.
    fn note_counterpart(&mut self, pairs: [usize; 2], old: &[DeclId], new: &[DeclId]) {
        self.counterparts.add(self.pairs[pairs[0]].types, old, self.pairs[pairs[1]].types[1], new);
    }

    /// Compares an old declaration, at the end of `below`, with a new one.
    fn compare_child(&mut self, pair: usize, below: &[DeclId], new: DeclId) {
        let ids = [below[below.len() - 1], new];
        let ([a, b], route) = (self.decls(ids), self.route(pair, below));
        let name = below.iter().map(|id| self.grammars[0].decl(*id).public.as_str()).collect::<Vec<_>>().join("/");
        self.old_names.push((pair, new, ids[0]));
        let namespaces = vec![self.note_namespaces(pair, ids, &name, &route)];
        for (change, edit) in declaration::compare(self.grammars, ids) {
            self.note(pair, Some(&name), change, &route, edit);
        }
        if [0, 1].iter().all(|side| self.grammars[*side].complex([a, b][*side].ty).is_none()) {
            let origins = self.origins_of_simple([a.ty, b.ty], [&a.notes.origin, &b.notes.origin]);
            self.compare_values(pair, Some(&name), [a.ty, b.ty], origins, &route);
        } else {
            let parents = vec![(pair, Some(name))];
            self.enqueue(Pair { types: [a.ty, b.ty], route, decls: ids, parents, namespaces });
        }
    }

    fn enqueue(&mut self, pair: Pair) {
        match self.known.get(&pair.types) {
            Some(index) => {
                self.pairs[*index].parents.extend(pair.parents);
                self.pairs[*index].namespaces.extend(pair.namespaces);
            }
            None => {
                self.known.insert(pair.types, self.pairs.len());
                self.pairs.push(pair);
            }
        }
    }

    /// The spec lines to report: those of the type if it was edited, or of the element if it now has another type.
    fn origins_of_simple(&self, types: [TypeId; 2], of_user: [&'a Origin; 2]) -> [&'a Origin; 2] {
        let [Some(old), Some(new)] = [0, 1].map(|side| self.grammars[side].definition.get(types[side])) else {
            return of_user;
        };
        let local = |ty: &kfm_model::definition::Type| ty.name.as_ref().map(|name| name.local.clone());
        let lives_on = local(old).is_some()
            && local(old) != local(new)
            && self.grammars[1].definition.types.iter().any(|ty| local(ty) == local(old));
        if lives_on { of_user } else { [&old.notes.origin, &new.notes.origin] }
    }

    fn compare_values(
        &mut self,
        pair: usize,
        child: Option<&str>,
        types: [TypeId; 2],
        origins: [&Origin; 2],
        route: &[(DeclId, TypeId)],
    ) {
        let grammars = self.grammars;
        let nowhere = Origin::default();
        let changes =
            self.simple_changes.entry(types).or_insert_with(|| facets::compare(grammars, types, [&nowhere; 2])).clone();
        let here = Change::new("", "", origins);
        let incompatibility =
            self.rust_incompatibility(types).filter(|_| changes.iter().all(|change| !change.breaks_code));
        let incompatibility = incompatibility.map(|message| Change::new("type-changed", message, origins).code(true));
        let others = [incompatibility, identity::ids(grammars, types, origins), self.renamed_type(types, origins)];
        let [old_name, new_name] =
            [0, 1].map(|side| Some(&grammars[side].definition.get(types[side])?.name.as_ref()?.local));
        for mut change in changes.into_iter().chain(others.into_iter().flatten()) {
            change.shared_type = old_name.filter(|_| old_name == new_name).cloned();
            // A listed value has a line of its own.
            for (line, own) in [(&mut change.old_line, &here.old_line), (&mut change.new_line, &here.new_line)] {
                if line.file.is_empty() {
                    line.clone_from(own);
                }
            }
            let edit = change.example.clone().map_or(Edit::Anything, Edit::Text);
            self.note(pair, child, change, route, edit);
        }
    }

    fn renamed_type(&self, types: [TypeId; 2], origins: [&Origin; 2]) -> Option<Change> {
        let [old, new] = [&self.signatures[0].get(&types[0])?.name, &self.signatures[1].get(&types[1])?.name];
        let has_own_names = [0, 1].iter().all(|side| self.grammars[*side].type_name(types[*side]).is_some());
        let follows_element = self.grammars[0].type_name(types[0]).map(|name| name.local)
            == self.grammars[1].type_name(types[1]).map(|name| name.local);
        let change = Change::new("type-renamed", format!("the Rust type {old} is now {new}"), origins)
            .values(Some(old), Some(new))
            .code(true);
        (self.compares_rust_names && old != new && has_own_names && !follows_element).then_some(change)
    }

    fn compare_pair(&mut self, pair: usize) {
        let types = self.pairs[pair].types;
        let origins = self.origins(pair);
        let grammars = self.grammars;
        let [before, after] = [0, 1].map(|side| describe::kind(grammars[side], types[side]));
        let retyped = |kind| {
            Change::new(kind, format!("the content was {before}; is {after}"), origins)
                .values(Some(&before), Some(&after))
                .code(true)
        };
        let [old_text, new_text] = [0, 1].map(|side| grammars[side].text_type(types[side]));
        let [is_mixed, stays_mixed] =
            [0, 1].map(|side| grammars[side].complex(types[side]).is_some_and(|complex| complex.mixed_text.is_some()));
        match (types.map(|ty| ty == TypeId::ANY), old_text, new_text) {
            ([true, true], ..) => return,
            ([true, false], ..) => {
                return self.note_here(
                    pair,
                    None,
                    retyped("type-tightened").files(true),
                    Edit::ForeignAttribute("urn:example:other".into()),
                );
            }
            ([false, true], ..) => {
                let change = retyped("type-loosened").unsure(self.holds_a_new_global(types[0]));
                return self.note_here(pair, None, change, Edit::Anything);
            }
            (_, Some(old), Some(new)) => {
                let own = self.origins_of_simple([old, new], origins);
                self.compare_values(pair, None, [old, new], own, &self.route(pair, &[]));
            }
            (_, Some(_), None) => {
                self.note_here(pair, None, retyped("type-changed").files(!stays_mixed), Edit::Anything)
            }
            (_, None, Some(new)) => {
                let holds_children = grammars[0].complex(types[0]).is_some_and(|complex| complex.holds_children());
                self.note_here(
                    pair,
                    None,
                    retyped("type-changed").files(holds_children || grammars[1].simple_types.check(new, "").is_err()),
                    Edit::Anything,
                );
            }
            _ if is_mixed != stays_mixed => {
                let (kind, message) = if is_mixed {
                    ("mixed-removed", "text may no longer stand between its elements")
                } else {
                    ("mixed-added", "text may now stand between its elements")
                };
                self.note_here(pair, None, Change::new(kind, message, origins).files(is_mixed).code(true), Edit::Mixed);
            }
            _ => {}
        }
        self.renamed_type(types, origins)
            .into_iter()
            .for_each(|change| self.note_here(pair, None, change, Edit::Anything));
        self.compare_children(pair);
        self.compare_derived(pair);
    }
}

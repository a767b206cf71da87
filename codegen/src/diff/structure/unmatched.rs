//! Children that only one side has: moved if they are found nearby, and otherwise added or removed.

use kfm_interpreter::grammar::{Decl, DeclId, Grammar};

use super::{Unmatched, Walk};
use crate::diff::Change;
use crate::diff::matching::{children, have_like_types, hold_the_same, may_be_one};
use crate::diff::witness::Edit;

/// `id`, and the ways from it to its children and theirs.
fn ways_from(grammar: &Grammar, id: DeclId) -> Vec<Vec<DeclId>> {
    let onward = |way: &Vec<DeclId>| -> Vec<Vec<DeclId>> {
        children(grammar, grammar.decl(way[way.len() - 1]).ty)
            .into_iter()
            .map(|child| [way.as_slice(), &[child]].concat())
            .collect()
    };
    let near = onward(&vec![id]);
    let far: Vec<Vec<DeclId>> = near.iter().flat_map(onward).collect();
    [vec![id]].into_iter().chain(near).chain(far).collect()
}

impl Walk<'_> {
    /// Whether the one pair holds the other, or both are in a third.
    fn are_near(&self, a: usize, b: usize) -> bool {
        let around = |pair: usize| [pair].into_iter().chain(self.pairs[pair].holders.iter().map(|(holder, _)| *holder));
        a != b && around(a).any(|own| around(b).any(|other| own == other))
    }

    /// The ways down from an old child and a new one to declarations that are the same thing.
    fn moves(&self, old: Unmatched, new: Unmatched) -> Option<[Vec<DeclId>; 2]> {
        let is_same = |a: &[DeclId], b: &[DeclId]| {
            let [a, b] = self.decls([a[a.len() - 1], b[b.len() - 1]]);
            let is_renamed_too = old.pair == new.pair && hold_the_same(self.grammars, a, b);
            a.is_named()
                && (a.public == b.public || is_renamed_too)
                && may_be_one(self.grammars, a, b)
                && have_like_types(self.grammars, a, b)
        };
        let (from, to) = (vec![old.decl], vec![new.decl]);
        if old.pair != new.pair {
            return (is_same(&from, &to) && self.are_near(old.pair, new.pair)).then_some([from, to]);
        }
        let wrapped = ways_from(self.grammars[1], new.decl)
            .into_iter()
            .find(|way| is_same(&from, way))
            .map(|way| [from.clone(), way]);
        wrapped.or_else(|| {
            ways_from(self.grammars[0], old.decl).into_iter().find(|way| is_same(way, &to)).map(|way| [way, to.clone()])
        })
    }

    pub(super) fn find_moves(&mut self) {
        let [gone, come] = self.unmatched.clone();
        let mut moved: [Vec<(usize, Vec<DeclId>)>; 2] = Default::default();
        for (old, new) in gone.iter().flat_map(|old| come.iter().map(move |new| (*old, *new))) {
            if let Some(ways) = self.moves(old, new) {
                let keys = [(old.pair, ways[0].clone()), (new.pair, ways[1].clone())];
                if moved[0].contains(&keys[0]) || moved[1].contains(&keys[1]) {
                    continue;
                }
                self.report_move([old.pair, new.pair], &ways);
                moved.iter_mut().zip(keys).for_each(|(moved, key)| moved.push(key));
            }
        }
        for (side, grammar) in self.grammars.into_iter().enumerate() {
            // A wrapper that holds nothing but what has moved is part of that move.
            let has_moved = |pair: usize, way: Vec<DeclId>| {
                moved[side].iter().any(|(own, moved)| *own == pair && moved.starts_with(&way))
            };
            self.unmatched[side].retain(|child| {
                let inner = children(grammar, grammar.decl(child.decl).ty);
                let is_emptied =
                    !inner.is_empty() && inner.iter().all(|own| has_moved(child.pair, vec![child.decl, *own]));
                !is_emptied && !moved[side].contains(&(child.pair, vec![child.decl]))
            });
        }
    }

    fn report_move(&mut self, pairs: [usize; 2], ways: &[Vec<DeclId>; 2]) {
        let names = [0, 1].map(|side| {
            ways[side].iter().map(|id| self.grammars[side].decl(*id).public.as_str()).collect::<Vec<_>>().join("/")
        });
        let before = format!("{}/{}", self.paths(pairs[0], 1).concat(), names[0]);
        // A shared type has several places, of which the nearest is meant.
        let shared = |path: &String| path.bytes().zip(before.bytes()).take_while(|(a, b)| a == b).count();
        let home = self.paths(pairs[1], 20).into_iter().rev().max_by_key(shared).unwrap_or_default();
        let after = format!("{home}/{}", names[1]);
        let ids = ways.each_ref().map(|way| way[way.len() - 1]);
        let [a, b] = self.decls(ids);
        // A list that the manifest names has the same key with or without its wrapper.
        let keeps_key = pairs[0] == pairs[1]
            && self.grammars.iter().all(|grammar| grammar.definition.lists.iter().any(|(item, _)| *item == a.public));
        let change = Change::new(
            if a.is_attribute() { "attribute-moved" } else { "element-moved" },
            format!("it has moved to {after}"),
            [&a.notes.origin, &b.notes.origin],
        );
        let route = self.route(pairs[0], &ways[0]);
        self.note(
            pairs[0],
            Some(&names[0]),
            change.values(Some(before), Some(after)).files(true).code(!keeps_key),
            &route,
            Edit::Anything,
        );
        self.note_counterpart(pairs, &ways[0], &ways[1]);
        self.compare_child(pairs[0], &ways[0], ids[1]);
    }

    /// Whether a wildcard of `side` in `pair` takes what the other side declares as `id`.
    fn wildcard_takes(&self, side: usize, pair: usize, id: DeclId) -> bool {
        let (grammar, decl) = (self.grammars[side], self.grammars[1 - side].decl(id));
        let own = grammar
            .complex(self.pairs[pair].types[side])
            .map_or(0..0, |complex| complex.decls.clone())
            .map(|id| grammar.decl(id));
        own.filter(|own| own.is_attribute() == decl.is_attribute())
            .filter_map(Decl::wildcard)
            .any(|wildcard| wildcard.namespaces.allows(&decl.name.namespace))
    }

    pub(super) fn report_unmatched(&mut self) {
        let [gone, come] = std::mem::take(&mut self.unmatched);
        for Unmatched { pair, decl: id, .. } in gone {
            let decl = self.grammars[0].decl(id);
            if !decl.is_named() {
                self.compare_wildcards(pair, [Some(id), None]);
                continue;
            }
            let change = Change::new(
                if decl.is_attribute() { "attribute-removed" } else { "element-removed" },
                "it is removed",
                [&decl.notes.origin, self.origins(pair)[1]],
            );
            let change = change
                .values(Some(&decl.public), None::<&str>)
                .files(true)
                .unsure(self.wildcard_takes(1, pair, id))
                .code(true);
            self.note_here(pair, Some(&decl.public), change, Edit::Counts(vec![(id, 1)]));
        }
        for Unmatched { pair, decl: id, is_mandatory } in come {
            let decl = self.grammars[1].decl(id);
            if !decl.is_named() && !is_mandatory {
                self.compare_wildcards(pair, [None, Some(id)]);
                continue;
            }
            let message = if is_mandatory { "it is added, and is mandatory" } else { "it is added, and is optional" };
            let change = Change::new(
                if decl.is_attribute() { "attribute-added" } else { "element-added" },
                message,
                [self.origins(pair)[0], &decl.notes.origin],
            );
            let change = change
                .values(None::<&str>, Some(&decl.public))
                .files(is_mandatory)
                .unsure(!is_mandatory && self.wildcard_takes(0, pair, id));
            // A second root, or a first attribute on a plain value, gives Rust another type.
            let is_reshaped = self.grammars[0].complex(self.pairs[pair].types[0]).is_none()
                || (pair == 0 && self.grammars[0].only_root().is_some());
            self.note_here(
                pair,
                Some(&decl.public),
                change.code((is_mandatory && !decl.fillable) || is_reshaped),
                Edit::Anything,
            );
        }
    }
}

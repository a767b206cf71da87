//! Finding moves: children that are gone from one place and have appeared nearby.

use kfm_diagnostics::wording::folded;
use kfm_model::definition::TypeId;
use kfm_model::grammar::{DeclId, Grammar};

use super::{Unmatched, Walk};
use crate::diff::Change;
use crate::diff::matching::{children, have_like_types, hold_the_same, may_be_one};
use crate::diff::witness::Edit;

/// The routes from `id` to itself, its children and its grandchildren.
fn routes_from(grammar: &Grammar, id: DeclId) -> Vec<Vec<DeclId>> {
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
    /// Whether one pair is the other's parent, or they have a parent in common.
    fn are_near(&self, a: usize, b: usize) -> bool {
        let around = |pair: usize| [pair].into_iter().chain(self.pairs[pair].parents.iter().map(|(parent, _)| *parent));
        a != b && around(a).any(|own| around(b).any(|other| own == other))
    }

    /// The parents of `pair`, each once.
    pub(super) fn parents(&self, pair: usize) -> Vec<usize> {
        let mut parents: Vec<usize> = self.pairs[pair].parents.iter().map(|(parent, _)| *parent).collect();
        parents.sort_unstable();
        parents.dedup();
        parents
    }

    /// The parents of `pair` under which it is near `other`. For a shared type that may be only some of them.
    fn parents_near(&self, pair: usize, other: usize) -> Vec<usize> {
        let mut own = self.parents(pair);
        let theirs = self.parents(other);
        own.retain(|parent| pair == other || theirs.contains(&pair) || *parent == other || theirs.contains(parent));
        own
    }

    /// The parents of the child's pair under which `child` has not moved; `None` if it has not moved under any.
    pub(super) fn parents_left(&self, side: usize, child: Unmatched) -> Option<Vec<usize>> {
        let moved = self.moved_in[side].get(&(child.pair, child.decl))?;
        Some(self.parents(child.pair).into_iter().filter(|parent| !moved.contains(parent)).collect())
    }

    /// The route from the document to `pair`, through the first of `parents` if there is one.
    pub(super) fn route_in(&self, pair: usize, parents: &[usize]) -> Vec<(DeclId, TypeId)> {
        let old = self.grammars[0];
        let through = parents.first().and_then(|parent| {
            let mut inside = children(old, self.pairs[*parent].types[0]).into_iter();
            Some(self.route(*parent, &[inside.find(|id| old.decl(*id).ty == self.pairs[pair].types[0])?]))
        });
        through.unwrap_or_else(|| self.route(pair, &[]))
    }

    /// If a declaration has moved from `old` to `new`, the route down to it from each.
    fn moves(&self, old: Unmatched, new: Unmatched) -> Option<[Vec<DeclId>; 2]> {
        let is_same = |a: &[DeclId], b: &[DeclId]| {
            let [a, b] = self.decls([a[a.len() - 1], b[b.len() - 1]]);
            let is_renamed_too = old.pair == new.pair && hold_the_same(self.grammars, a, b);
            a.is_named()
                && (folded(&a.public) == folded(&b.public) || is_renamed_too)
                && may_be_one(self.grammars, a, b)
                && have_like_types(self.grammars, a, b)
        };
        let from = vec![old.decl];
        let to = vec![new.decl];
        if old.pair != new.pair {
            return (is_same(&from, &to) && self.are_near(old.pair, new.pair)).then_some([from, to]);
        }
        let wrapped = routes_from(self.grammars[1], new.decl)
            .into_iter()
            .find(|way| is_same(&from, way))
            .map(|way| [from.clone(), way]);
        wrapped.or_else(|| {
            routes_from(self.grammars[0], old.decl)
                .into_iter()
                .find(|way| is_same(way, &to))
                .map(|way| [way, to.clone()])
        })
    }

    pub(super) fn find_moves(&mut self) {
        let [gone, come] = self.unmatched.clone();
        let mut moved: [Vec<(usize, Vec<DeclId>)>; 2] = Default::default();
        for (old, new) in gone.iter().flat_map(|old| come.iter().map(move |new| (*old, *new))) {
            let Some(ways) = self.moves(old, new) else { continue };
            let near = [self.parents_near(old.pair, new.pair), self.parents_near(new.pair, old.pair)];
            let keys = [(old.pair, ways[0].clone()), (new.pair, ways[1].clone())];
            let is_taken = |side: usize, child: Unmatched| match self.parents_left(side, child) {
                Some(left) if ways[side].len() == 1 => near[side].iter().all(|parent| !left.contains(parent)),
                _ => moved[side].contains(&keys[side]),
            };
            if is_taken(0, old) || is_taken(1, new) {
                continue;
            }
            self.report_move([old.pair, new.pair], &ways, &near[0]);
            for (side, child) in [old, new].into_iter().enumerate().filter(|(side, _)| ways[*side].len() == 1) {
                self.moved_in[side].entry((child.pair, child.decl)).or_default().extend(&near[side]);
            }
            moved.iter_mut().zip(keys).for_each(|(moved, key)| moved.push(key));
        }
        for (side, grammar) in self.grammars.into_iter().enumerate() {
            // A wrapper that holds nothing but what has moved is part of that move.
            let has_moved = |pair: usize, way: Vec<DeclId>| {
                moved[side].iter().any(|(own, moved)| *own == pair && moved.starts_with(&way))
            };
            let mut unmatched = std::mem::take(&mut self.unmatched[side]);
            unmatched.retain(|child| {
                let inner = children(grammar, grammar.decl(child.decl).ty);
                let is_emptied =
                    !inner.is_empty() && inner.iter().all(|own| has_moved(child.pair, vec![child.decl, *own]));
                !is_emptied && self.parents_left(side, *child).is_none_or(|left| !left.is_empty())
            });
            self.unmatched[side] = unmatched;
        }
    }

    /// Reports a move that has happened under these `parents` of the old pair.
    fn report_move(&mut self, pairs: [usize; 2], ways: &[Vec<DeclId>; 2], parents: &[usize]) {
        let only_in = Some(parents).filter(|parents| parents.len() < self.parents(pairs[0]).len());
        let names = [0, 1].map(|side| {
            ways[side].iter().map(|id| self.grammars[side].decl(*id).public.as_str()).collect::<Vec<_>>().join("/")
        });
        let before = format!("{}/{}", self.paths(pairs[0], only_in, 1).concat(), names[0]);
        // A shared type is used in several places. Name the one nearest to the old place.
        let shared = |path: &String| path.bytes().zip(before.bytes()).take_while(|(a, b)| a == b).count();
        let home = self.paths(pairs[1], None, 20).into_iter().rev().max_by_key(shared).unwrap_or_default();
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
        let mut route = self.route_in(pairs[0], only_in.unwrap_or_default());
        route.extend(ways[0].iter().map(|id| (*id, self.grammars[0].decl(*id).ty)));
        self.note(
            pairs[0],
            Some(&names[0]),
            change.values(Some(before), Some(after)).files(true).code(!keeps_key),
            &route,
            Edit::Anything,
        );
        self.limit_latest(only_in.map(Vec::from));
        self.note_counterpart(pairs, &ways[0], &ways[1]);
        self.compare_child(pairs[0], &ways[0], ids[1]);
    }
}

//! Which child of the old type is which of the new: by name, and then by likeness.

use std::collections::HashSet;

use kfm_diagnostics::wording::{folded, ranked};
use kfm_model::definition::TypeId;
use kfm_model::grammar::{Decl, DeclId, DeclKind, Grammar};

/// How alike two names, or two sets of children, must be to suggest a rename.
pub const ALIKE: f64 = 0.6;

#[derive(Default)]
pub struct Matching {
    pub pairs: Vec<[DeclId; 2]>,
    /// The unmatched children of the old type, and those of the new.
    pub alone: [Vec<DeclId>; 2],
}

/// The attributes, elements and element wildcards of `ty` itself.
pub fn children(grammar: &Grammar, ty: TypeId) -> Vec<DeclId> {
    grammar
        .complex(ty)
        .map(|complex| complex.attributes.clone().chain(complex.elements.clone()).collect())
        .unwrap_or_default()
}

/// The names of the children of `decl`, folded so that spelling does not matter.
fn child_names(grammar: &Grammar, decl: &Decl) -> HashSet<String> {
    children(grammar, decl.ty).into_iter().map(|id| folded(&grammar.decl(id).public)).collect()
}

fn only_child<'g>(grammar: &'g Grammar, decl: &Decl) -> Option<&'g Decl> {
    if let [only] = children(grammar, decl.ty)[..] { Some(grammar.decl(only)) } else { None }
}

/// Whether one of them is a wrapper around something with the other's name, or around just what the other holds.
fn wraps(grammars @ [old, new]: [&Grammar; 2], a: &Decl, b: &Decl) -> bool {
    child_names(old, a).contains(&folded(&b.public))
        || child_names(new, b).contains(&folded(&a.public))
        || only_child(old, a).is_some_and(|inner| hold_the_same(grammars, inner, b))
        || only_child(new, b).is_some_and(|inner| hold_the_same(grammars, a, inner))
}

pub fn have_like_types([old, new]: [&Grammar; 2], a: &Decl, b: &Decl) -> bool {
    let primitive = |grammar: &Grammar, decl: &Decl| {
        grammar.simple(decl.ty).map(|simple| simple.model.builtin().map(|builtin| builtin.primitive()))
    };
    a.is_attribute() == b.is_attribute() && primitive(old, a) == primitive(new, b)
}

fn likeness_of_children([old, new]: [&Grammar; 2], a: &Decl, b: &Decl) -> f64 {
    let before = child_names(old, a);
    let after = child_names(new, b);
    2.0 * before.intersection(&after).count() as f64 / (before.len() + after.len()).max(1) as f64
}

/// Whether their children are so alike that they count as one element, whatever their names.
pub fn hold_the_same(grammars: [&Grammar; 2], a: &Decl, b: &Decl) -> bool {
    child_names(grammars[0], a).len() > 1 && likeness_of_children(grammars, a, b) >= ALIKE
}

/// A name may change, and so may a namespace. Both change only if the one namespace has taken the other's place.
pub fn may_be_one([old, new]: [&Grammar; 2], a: &Decl, b: &Decl) -> bool {
    let has = |grammar: &Grammar, namespace: &str| {
        grammar.global_elements.clone().any(|id| grammar.decl(id).name.namespace == namespace)
    };
    let before = &a.name.namespace;
    let after = &b.name.namespace;
    before == after || before.is_empty() || after.is_empty() || !has(new, before) || !has(old, after)
}

fn likeness(grammars @ [old, new]: [&Grammar; 2], a: &Decl, b: &Decl) -> f64 {
    let is_comparable = a.is_named()
        && a.kind == b.kind
        && may_be_one(grammars, a, b)
        && old.text_type(a.ty).is_some() == new.text_type(b.ty).is_some();
    if !is_comparable || wraps(grammars, a, b) {
        return 0.0;
    }
    let of_children = likeness_of_children(grammars, a, b);
    let of_names = ranked(&a.public, [b.name.local.as_str()]).first().map_or(0.0, |(_, likeness)| *likeness);
    of_names.max(of_children) + 0.01 * of_names
}

impl Matching {
    pub fn of(grammars @ [old, new]: [&Grammar; 2], types: [TypeId; 2]) -> Self {
        let all = [children(old, types[0]), children(new, types[1])];
        let mut matching = Self { pairs: Vec::new(), alone: all.clone() };
        let is_same_kind = |a: &Decl, b: &Decl| std::mem::discriminant(&a.kind) == std::mem::discriminant(&b.kind);
        matching.take(grammars, |a, b| is_same_kind(a, b) && a.public == b.public && a.name == b.name);
        // What a `[names]` table states goes before the names in the file, which may have changed places.
        let is_stated = |decl: &Decl| decl.is_named() && decl.public != decl.name.local;
        matching.take(grammars, |a, b| is_same_kind(a, b) && a.public == b.public && (is_stated(a) || is_stated(b)));
        matching.take(grammars, |a, b| is_same_kind(a, b) && a.is_named() && a.name == b.name);
        matching.take_repeated(grammars, &all);
        matching.take(grammars, |a, b| is_same_kind(a, b) && a.public == b.public);
        matching.take(grammars, |a, b| {
            is_same_kind(a, b) && a.name.local == b.name.local && !matches!(a.kind, DeclKind::Any(_))
        });
        matching.take_repeated(grammars, &all);
        let [gone, come] = &matching.alone;
        let mut scored: Vec<(f64, [DeclId; 2])> = gone
            .iter()
            .take(300)
            .flat_map(|a| come.iter().take(300).map(|b| (likeness(grammars, old.decl(*a), new.decl(*b)), [*a, *b])))
            .collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().take_while(|(score, _)| *score >= ALIKE).for_each(|(_, pair)| matching.join(pair));
        matching.take_in_same_place(grammars, &all);
        matching.pairs.sort_unstable();
        matching
    }

    fn join(&mut self, pair: [DeclId; 2]) {
        if self.alone.iter().zip(pair).all(|(alone, id)| alone.contains(&id)) {
            self.alone.iter_mut().zip(pair).for_each(|(alone, id)| alone.retain(|other| *other != id));
            self.pairs.push(pair);
        }
    }

    fn take(&mut self, [old, new]: [&Grammar; 2], is_same: impl Fn(&Decl, &Decl) -> bool) {
        for a in self.alone[0].clone() {
            if let Some(&b) = self.alone[1].iter().find(|b| is_same(old.decl(a), new.decl(**b))) {
                self.join([a, b]);
            }
        }
    }

    /// One name may stand in several branches, and in more of them on one side.
    fn take_repeated(&mut self, grammars: [&Grammar; 2], all: &[Vec<DeclId>; 2]) {
        for side in [0, 1] {
            for id in self.alone[side].clone() {
                let own = grammars[side].decl(id);
                let twin = all[side]
                    .iter()
                    .filter(|other| {
                        let other = grammars[side].decl(**other);
                        own.is_named() && other.name == own.name && other.kind == own.kind
                    })
                    .find_map(|other| self.pairs.iter().find(|pair| pair[side] == *other));
                if let Some(mut pair) = twin.copied() {
                    pair[side] = id;
                    self.alone[side].retain(|other| *other != id);
                    self.pairs.push(pair);
                }
            }
        }
    }

    /// If equally many children are removed and added between two neighbours, those of equal type count as renamed.
    fn take_in_same_place(&mut self, grammars @ [old, new]: [&Grammar; 2], all: &[Vec<DeclId>; 2]) {
        let neighbour = |side: usize, id: DeclId| {
            all[side]
                .iter()
                .rev()
                .filter(|other| **other < id)
                .find_map(|other| self.pairs.iter().position(|pair| pair[side] == *other))
        };
        let mut found = Vec::new();
        for gone in self.alone[0].chunk_by(|a, b| neighbour(0, *a) == neighbour(0, *b)) {
            let come: Vec<DeclId> =
                self.alone[1].iter().copied().filter(|id| neighbour(1, *id) == neighbour(0, gone[0])).collect();
            let is_alike = |[a, b]: &[DeclId; 2]| {
                let a = old.decl(*a);
                let b = new.decl(*b);
                let before = child_names(old, a);
                let after = child_names(new, b);
                let has_same_content = old.simple(a.ty).map(|simple| &simple.model)
                    == new.simple(b.ty).map(|simple| &simple.model)
                    && before.len() == after.len();
                a.is_named()
                    && a.kind == b.kind
                    && may_be_one(grammars, a, b)
                    && (a.min, a.max) == (b.min, b.max)
                    && has_same_content
                    && !wraps(grammars, a, b)
            };
            found.extend(
                gone.iter().zip(&come).map(|(a, b)| [*a, *b]).filter(|pair| gone.len() == come.len() && is_alike(pair)),
            );
        }
        found.into_iter().for_each(|pair| self.join(pair));
    }
}

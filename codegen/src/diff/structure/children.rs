//! The children of one pair of types: how often, in what order, and which wildcards.

use std::collections::HashMap;

use kfm_model::definition::TypeId;
use kfm_model::grammar::{DeclId, Field, FieldKind, Grammar};

use super::{Presence, Unmatched, Walk};
use crate::describe::multiplicity;
use crate::diff::Change;
use crate::diff::content::{Inclusion, Model, Occurs};
use crate::diff::declaration::wildcards;
use crate::diff::matching::Matching;
use crate::diff::witness::Edit;

/// The shape of a child in Rust: whether it is mandatory, a list, and in an enum.
fn rust_shape(grammar: &Grammar, ty: TypeId, id: DeclId) -> (bool, bool, bool) {
    let field = grammar.complex(ty).and_then(|complex| complex.fields.iter().find(|field| field.decls.contains(&id)));
    let is_variant =
        field.is_some_and(|field: &Field| matches!(field.kind, FieldKind::Choice(_) | FieldKind::Group(_)));
    (grammar.decl(id).mandatory, grammar.decl(id).repeats, is_variant)
}

/// A symbol for each child on each side, the same for those that are matched.
fn symbols(matching: &Matching) -> [HashMap<DeclId, usize>; 2] {
    let mut symbols: [HashMap<DeclId, usize>; 2] = Default::default();
    for (fresh, pair) in matching.pairs.iter().enumerate() {
        let symbol = symbols[0].get(&pair[0]).or(symbols[1].get(&pair[1])).copied().unwrap_or(fresh);
        [0, 1].into_iter().for_each(|side| symbols[side].extend([(pair[side], symbol)]));
    }
    let mut fresh = matching.pairs.len()..;
    [0, 1].into_iter().for_each(|side| symbols[side].extend(matching.alone[side].iter().copied().zip(&mut fresh)));
    symbols
}

fn exceeds(a: Occurs, b: Occurs) -> (bool, bool) {
    (a.0 < b.0, a.1.unwrap_or(u32::MAX) > b.1.unwrap_or(u32::MAX))
}

impl Walk<'_> {
    pub(super) fn compare_children(&mut self, pair: usize) {
        let grammars = self.grammars;
        let tables = self.tables;
        let types = self.pairs[pair].types;
        let matching = Matching::of(grammars, types);
        let symbols = symbols(&matching);
        let models = [0, 1].map(|side| {
            Some(Model {
                grammar: grammars[side],
                ty: types[side],
                complex: grammars[side].complex(types[side])?,
                automaton: &tables[side].complex(types[side])?.content,
                symbols: &symbols[side],
            })
        });
        let occurs = |side: usize, id: DeclId| {
            models[side].as_ref().map_or((0, Some(0)), |model| model.occurs(symbols[side][&id]))
        };
        // Whether what has been reported already shows that some children are lost, or gained.
        let mut is_shown =
            [0, 1].map(|side| matching.alone[side].iter().any(|id| !grammars[side].decl(*id).is_attribute()));
        let added = matching.alone[1].iter().copied().filter(|id| occurs(1, *id).0 == 0);
        let choices = models[1].as_ref().map(|model| model.mandatory_choices(added.collect())).unwrap_or_default();
        for (side, id) in [0, 1].into_iter().flat_map(|side| matching.alone[side].iter().map(move |id| (side, *id))) {
            let choice = choices.iter().position(|choice| side == 1 && choice.contains(&id));
            let presence = if occurs(side, id).0 > 0 {
                Presence::Mandatory
            } else {
                choice.map_or(Presence::Optional, Presence::OneOf)
            };
            is_shown[1 - side] |= presence != Presence::Optional && !grammars[side].decl(id).is_attribute();
            self.unmatched[side].push(Unmatched { pair, decl: id, presence });
        }
        for &ids in &matching.pairs {
            let ([a, _], before, after) = (self.decls(ids), occurs(0, ids[0]), occurs(1, ids[1]));
            self.note_counterpart([pair; 2], &ids[..1], &ids[1..]);
            self.compare_occurs(pair, ids, before, after);
            for (side, (fewer, more)) in [exceeds(before, after), exceeds(after, before)].into_iter().enumerate() {
                is_shown[side] |= (fewer || more) && !a.is_attribute();
            }
            if a.is_named() {
                self.compare_child(pair, &ids[..1], ids[1])
            } else {
                self.compare_wildcards(pair, ids.map(Some))
            }
        }
        self.compare_wildcards(pair, models.each_ref().map(|model| model.as_ref()?.complex.any_attribute));
        if let [Some(old), Some(new)] = &models {
            let is_reordered = self.compare_order(pair, &matching, [old, new]);
            self.compare_content(pair, &matching, [old, new], is_shown.map(|is_shown| is_shown || is_reordered));
        }
    }

    fn shapes(&self, pair: usize, ids: [DeclId; 2]) -> [(bool, bool, bool); 2] {
        [0, 1].map(|side| rust_shape(self.grammars[side], self.pairs[pair].types[side], ids[side]))
    }

    fn compare_occurs(&mut self, pair: usize, ids: [DeclId; 2], before: Occurs, after: Occurs) {
        let ([a, b], (too_few, too_many), shapes) = (self.decls(ids), exceeds(before, after), self.shapes(pair, ids));
        let kind = match (too_few || too_many, exceeds(after, before) != (false, false)) {
            (false, false) => return,
            (true, false) => "multiplicity-tightened",
            (false, true) => "multiplicity-loosened",
            (true, true) => "multiplicity-changed",
        };
        let [was, is] = [before, after].map(|(least, most)| multiplicity(least, most));
        let change =
            Change::new(kind, format!("the multiplicity was {was}; is {is}"), [&a.notes.origin, &b.notes.origin])
                .values(Some(was), Some(is));
        let count = if too_few { before.0 } else { after.1.unwrap_or(0).saturating_add(1) };
        self.note_here(
            pair,
            Some(&a.public),
            change.files(too_few || too_many).code(shapes[0] != shapes[1]),
            Edit::Counts(vec![(ids[0], count)]),
        );
    }

    pub(super) fn compare_wildcards(&mut self, pair: usize, ids: [Option<DeclId>; 2]) {
        let found = [0, 1].map(|side| self.grammars[side].decl(ids[side]?).wildcard());
        let origins =
            [0, 1].map(|side| found[side].map_or(self.origins(pair)[side], |wildcard| &wildcard.notes.origin));
        let same = |old: &str| self.other_namespace(0, old).to_owned();
        let Some((change, namespace)) = wildcards(found, origins, &same) else { return };
        let element = ids[0].filter(|id| !self.grammars[0].decl(*id).is_attribute());
        let edit = element.map_or(Edit::ForeignAttribute(namespace.clone()), |id| Edit::ForeignElement(id, namespace));
        self.note_here(pair, None, change, edit);
    }

    /// Reports two elements that have swapped places, and says whether there were any.
    fn compare_order(&mut self, pair: usize, matching: &Matching, [old, new]: [&Model<'_>; 2]) -> bool {
        let elements: Vec<[DeclId; 2]> =
            matching.pairs.iter().copied().filter(|ids| !self.grammars[0].decl(ids[0]).is_attribute()).collect();
        if elements.is_sorted_by_key(|ids| ids[1]) {
            return false;
        }
        let before = old.orders();
        let after = new.orders();
        let swapped = before
            .iter()
            .filter(|((a, b), _)| a != b && !after.contains_key(&(*a, *b)) && after.contains_key(&(*b, *a)));
        // The constructor takes the mandatory fields in order.
        let breaks_code =
            !elements.iter().filter(|ids| self.grammars[0].decl(ids[0]).mandatory).is_sorted_by_key(|ids| ids[1]);
        let origins = self.origins(pair);
        let swapped: Vec<(DeclId, DeclId)> = swapped.map(|(_, decls)| *decls).collect();
        let Some(&(first, second)) = swapped.iter().min() else {
            let change = Change::new(
                "elements-reordered",
                "its fields are declared in another order, which no file depends on",
                origins,
            )
            .code(true);
            breaks_code.then(|| self.note_here(pair, None, change, Edit::Anything));
            return false;
        };
        let name = |id: DeclId| self.grammars[0].decl(id).public.as_str();
        let mut moved: Vec<[DeclId; 2]> =
            elements.iter().copied().filter(|ids| swapped.iter().any(|(a, b)| [*a, *b].contains(&ids[0]))).collect();
        let [was, is] = [0, 1].map(|side| {
            moved.sort_by_key(|ids| ids[side]);
            moved.iter().map(|ids| name(ids[0])).collect::<Vec<_>>().join(", ")
        });
        let a = name(first);
        let b = name(second);
        let change = if moved.len() > 2 {
            Change::new("elements-reordered", format!("{b} now comes before {a}, and the order is {is}"), origins)
                .values(Some(was), Some(is))
        } else {
            Change::new("elements-reordered", format!("{b} now comes before {a}"), origins)
                .values(Some(format!("{a}, {b}")), Some(format!("{b}, {a}")))
        };
        let edit = match old.within(new) {
            Inclusion::Fails(children) if old.complex.unordered.is_some() => Edit::Children(children),
            _ => Edit::Counts(vec![(first, 1), (second, 1)]),
        };
        self.note_here(pair, None, change.files(true).code(breaks_code), edit);
        true
    }

    /// Changes other than to counts and order, such as a choice that has become a sequence.
    fn compare_content(&mut self, pair: usize, matching: &Matching, [old, new]: [&Model<'_>; 2], is_shown: [bool; 2]) {
        let [lost, gained] = [(old, new, is_shown[0]), (new, old, is_shown[1])]
            .map(|(own, other, is_shown)| if is_shown { Inclusion::Holds } else { own.within(other) });
        let listed = |side: usize, children: &[DeclId]| {
            let names: Vec<&str> =
                children.iter().take(12).map(|id| self.grammars[side].decl(*id).public.as_str()).collect();
            if names.is_empty() {
                "no children".into()
            } else {
                format!("the children {}{}", names.join(", "), if children.len() > 12 { ", …" } else { "" })
            }
        };
        let elements = matching.pairs.iter().filter(|ids| !self.grammars[0].decl(ids[0]).is_attribute());
        let stays_unmixed = old.complex.mixed_text.or(new.complex.mixed_text).is_none();
        let is_reshaped =
            stays_unmixed && elements.map(|ids| self.shapes(pair, *ids)).any(|shapes| shapes[0] != shapes[1]);
        let (kind, message, edit) = match (&lost, &gained) {
            (Inclusion::Fails(children), _) => (
                "content-tightened",
                format!("it may no longer have {}", listed(0, children)),
                Edit::Children(children.clone()),
            ),
            (Inclusion::Undecided, _) => {
                ("content-changed", "its groups have changed, and are too large to compare".into(), Edit::Anything)
            }
            (_, Inclusion::Fails(children)) => {
                ("content-loosened", format!("it may now have {}", listed(1, children)), Edit::Anything)
            }
            (_, Inclusion::Undecided) => {
                ("content-loosened", "it allows all that it did, and perhaps more".into(), Edit::Anything)
            }
            _ if is_reshaped && is_shown == [false; 2] => {
                ("content-changed", "it allows the same children, grouped in another way".into(), Edit::Anything)
            }
            _ => return,
        };
        let change = Change::new(kind, message, self.origins(pair))
            .files(!matches!(lost, Inclusion::Holds))
            .unsure(matches!(lost, Inclusion::Undecided));
        self.note_here(pair, None, change.code(is_reshaped), edit);
    }
}

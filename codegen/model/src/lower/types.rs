//! The table of types.

use std::ops::Range;

use kfm_codec::table::{self, Automaton, Edge, FieldId, Key, MANY, Type, TypeId, Unordered};
use kfm_wire::xml::XS_NAMESPACE;

use super::Lowering;
use crate::definition::{Blocked, Preset, Variety};
use crate::grammar::{Complex, Field, FieldKind, base_of, derives};
use crate::simple::Simple;

impl<'a> Lowering<'a> {
    pub(super) fn types(self) -> &'a [Type<'a>] {
        let grammar = self.linked;
        let right_aligned = self.right_aligned_types();
        self.slice((0..).map(TypeId).zip(self.substitutes()).map(|(ty, substitutes)| {
            let (namespace, local) = self.name(ty).unwrap_or_default();
            Type {
                namespace,
                local,
                substitutes: self.slice(substitutes),
                text: grammar.text_type(ty),
                simple: grammar.simple_types.get(ty).map(|simple| table::Simple {
                    is_right_aligned: right_aligned.contains(&ty),
                    ..self.simple(ty, simple)
                }),
                complex: grammar.complex(ty).map(|complex| self.complex(complex)),
            }
        }))
    }

    fn name(self, ty: TypeId) -> Option<(&'a str, &'a str)> {
        match ty.builtin() {
            Some(builtin) => Some((XS_NAMESPACE, builtin.name())),
            None if ty == TypeId::ANY => Some((XS_NAMESPACE, "anyType")),
            None => {
                self.linked.definition.get(ty)?.name.as_ref().map(|name| (name.namespace.as_str(), name.local.as_str()))
            }
        }
    }

    /// For each type, the others that `xsi:type` may name in its place.
    fn substitutes(self) -> Vec<Vec<TypeId>> {
        let grammar = self.linked;
        let definition = &self.linked.definition;
        let all = || (0..=grammar.document_type().0).map(TypeId);
        let is_union = |ty: &TypeId| {
            grammar.simple_types.get(*ty).is_some_and(|simple| matches!(simple.model.variety, Variety::Union(_)))
        };
        let (unions, mut substitutes): (Vec<TypeId>, Vec<Vec<TypeId>>) =
            (all().filter(is_union).collect(), all().map(|_| Vec::new()).collect());
        for ty in all().filter(|ty| self.name(*ty).is_some()) {
            let ancestors = std::iter::successors(Some(ty), |ty| Some(base_of(definition, *ty)?.0));
            for other in ancestors.filter(|ancestor| !is_union(ancestor)).chain(unions.iter().copied()) {
                let blocked = grammar.complex(other).map_or(Blocked::default(), |complex| complex.blocked);
                substitutes[other.index()]
                    .extend((other != ty && derives(definition, ty, other, blocked)).then_some(ty));
            }
        }
        substitutes
    }

    fn simple(self, ty: TypeId, simple: &'a Simple) -> table::Simple<'a> {
        table::Simple {
            form: simple.form(),
            white_space: simple.white_space,
            patterns: self.slice(simple.patterns.iter().map(|pattern| pattern.matcher())),
            decimals: simple.model.fraction_digits,
            is_right_aligned: false,
            listed: self.slice(simple.model.enumeration.iter().map(|listed| listed.value.as_str())),
            respellings: self.slice(self.linked.respellings(ty).map(|(wire, public)| (wire.as_str(), public.as_str()))),
        }
    }

    fn complex(self, complex: &'a Complex) -> table::Complex<'a> {
        let or_none = |fields: &Range<FieldId>| if fields.is_empty() { 0..0 } else { fields.clone() };
        let is_implied = |id: &FieldId| {
            let decl = self.linked.decl(*id);
            (decl.implied || matches!(decl.preset, Some(Preset::Fixed(_)))) && decl.mandatory && !decl.repeats
        };
        table::Complex {
            attributes: or_none(&complex.attributes),
            any_attribute: complex.any_attribute,
            elements: or_none(&complex.elements),
            mixed_text: complex.mixed_text,
            content: self.automaton(complex),
            unordered: complex
                .unordered
                .as_ref()
                .map(|group| Unordered { may_be_empty: group.may_be_empty, members: &group.members }),
            is_abstract: complex.is_abstract,
            implied: self.slice(complex.attributes.clone().chain(complex.elements.clone()).filter(is_implied)),
            keys: self.slice(self.keys(&complex.fields, &[])),
        }
    }

    fn automaton(self, Complex { automaton, elements, .. }: &'a Complex) -> Automaton<'a> {
        let positions = automaton.positions.iter().map(|position| {
            let runs = position.edges.chunk_by(|a, b| (a.to + 1, a.keep, a.bump) == (b.to, b.keep, b.bump));
            let edges = runs.map(|run| {
                let first = elements.start + run[0].to - 1;
                Edge { first, last: first + run.len() as u32 - 1, keep: run[0].keep, bump: run[0].bump }
            });
            let counters = self.slice(position.counters.iter().map(|(min, max)| (*min, max.unwrap_or(MANY))));
            table::Position { next: self.slice(edges), is_end: position.is_end, counters }
        });
        Automaton { positions: self.slice(positions), first_field: elements.start, is_plain: automaton.is_plain }
    }

    /// `rivals` are the other branches of the choices that `fields` are in.
    fn keys(self, fields: &'a [Field], rivals: &[Range<FieldId>]) -> Vec<Key<'a>> {
        let mut keys = Vec::new();
        for field in fields {
            let FieldKind::Choice(branches) = &field.kind else {
                keys.push(self.key(field, rivals));
                continue;
            };
            for (branch, (first, last)) in
                branches.iter().filter_map(|branch| Some((branch, branch.first().zip(branch.last())?)))
            {
                let others = [field.decls.start..first.decls.start, last.decls.end..field.decls.end];
                let rivals: Vec<Range<FieldId>> =
                    rivals.iter().cloned().chain(others).filter(|some| !some.is_empty()).collect();
                keys.extend(self.keys(branch, &rivals));
            }
        }
        keys
    }

    fn key(self, field: &'a Field, rivals: &[Range<FieldId>]) -> Key<'a> {
        let item = if let FieldKind::Wrapper { item } = field.kind { Some(item) } else { None };
        Key {
            name: &field.key,
            fields: field.decls.clone(),
            is_list: field.count.is_list() || item.is_some(),
            is_mandatory: field.count.is_mandatory(),
            item,
            group: if let FieldKind::Group(fields) = &field.kind { self.slice(self.keys(fields, &[])) } else { &[] },
            rivals: self.slice(rivals.iter().cloned()),
            lists_handlingar: field.lists_handlingar(self.linked),
        }
    }
}

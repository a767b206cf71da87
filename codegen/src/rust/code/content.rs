//! What a complex type may hold, as a constant: its content automaton and its JSON keys.

use kfm_codec::table::{Automaton, Complex, Edge, Key, Position, Unordered};
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::rows::count;
use super::tokens::{StructUpdate, number, slice, tuple};

impl Emitter<'_> {
    pub fn content(&self, complex: &Complex<'_>) -> TokenStream {
        let has_automaton = !complex.elements.is_empty() || !complex.content.positions[0].is_end;
        let value = StructUpdate::default()
            .when(!complex.attributes.is_empty(), "attributes", || self.fields(&complex.attributes))
            .some("any_attribute", complex.any_attribute, |id| self.field(id))
            .when(!complex.elements.is_empty(), "elements", || self.fields(&complex.elements))
            .some("mixed_text", complex.mixed_text, |id| self.field(id))
            .when(has_automaton, "content", || self.automaton(&complex.content))
            .some("unordered", complex.unordered, |group| self.unordered(group))
            .flag("is_abstract", complex.is_abstract)
            .list("implied", complex.implied, |id| self.field(*id))
            .list("keys", complex.keys, |key| self.key(key))
            .on(quote!(Complex), quote!(EMPTY));
        quote!(pub const CONTENT: Complex = #value;)
    }

    fn unordered(&self, Unordered { may_be_empty, members }: Unordered<'_>) -> TokenStream {
        let members = slice(members, |(fields, is_mandatory)| tuple!(self.fields(fields), is_mandatory));
        quote!(Unordered { may_be_empty: #may_be_empty, members: #members })
    }

    fn automaton(&self, Automaton { positions, first_field, is_plain }: &Automaton<'_>) -> TokenStream {
        let first_field = self.field(*first_field);
        let positions = slice(*positions, |position| self.position(position));
        quote!(Automaton { first_field: #first_field, is_plain: #is_plain, positions: #positions })
    }

    fn position(&self, position: &Position<'_>) -> TokenStream {
        let edges = slice(position.next, |edge| self.edge(edge));
        let base = if position.is_end { quote!(end_or(#edges)) } else { quote!(then(#edges)) };
        let counter = |&(min, max): &(u32, u32)| tuple!(number(min), count(max));
        StructUpdate::default().list("counters", position.counters, counter).on(quote!(Position), base)
    }

    fn edge(&self, edge: &Edge) -> TokenStream {
        let first = self.field(edge.first);
        let last = self.field(edge.last);
        StructUpdate::default()
            .when(edge.keep > 0, "keep", || number(edge.keep))
            .flag("bump", edge.bump)
            .on(quote!(Edge), quote!(to(#first, #last)))
    }

    fn key(&self, key: &Key<'_>) -> TokenStream {
        let name = key.name;
        let field = self.field(key.fields.start);
        StructUpdate::default()
            .when(key.fields.len() != 1, "fields", || self.fields(&key.fields))
            .flag("is_list", key.is_list)
            .flag("is_mandatory", key.is_mandatory)
            .some("item", key.item, |id| self.field(id))
            .list("group", key.group, |key| self.key(key))
            .list("rivals", key.rivals, |fields| self.fields(fields))
            .flag("lists_handlingar", key.lists_handlingar)
            .on(quote!(Key), quote!(key(#name, #field)))
    }
}

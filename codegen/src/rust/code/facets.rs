//! The validator of each simple type: a line for each facet.

use kfm_codec::table::TypeId;
use kfm_model::simple::{Facet, Simple};
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::tokens::{call, number, slice, texts, variant};
use crate::rust::print::Source;

pub fn lengths(least: u64, most: u64) -> TokenStream {
    let least = number(least);
    let most = if most == u64::MAX { quote!(u64::MAX) } else { number(most) };
    quote!(#least..=#most)
}

impl Emitter<'_> {
    pub fn validator(&self, ty: TypeId) -> TokenStream {
        let name = &self.type_names[ty.index()].snake;
        quote!(valid::#name)
    }

    pub fn add_facets(&self, source: &mut Source) {
        let mut arms = Vec::new();
        let head = quote! {
            /// The validator of each simple type.
            mod valid
        };
        source.add_module(head, |source| {
            source.add(quote!(
                use super::*;
            ));
            for (id, name) in (0..).map(TypeId).zip(&self.type_names) {
                let Some(simple) = self.linked.simple_types.get(id) else { continue };
                let name = &name.snake;
                let mut checks: Vec<TokenStream> =
                    simple.facets.iter().map(|facet| self.facet(simple, facet)).collect();
                let last = checks.pop().map_or_else(|| quote!(Ok(())), |check| quote!(value.#check));
                source.add(quote!(pub fn #name(value: &mut ValueCheck<'_>) -> Checked { #(value.#checks?;)* #last }));
                let ty = self.ty(id);
                arms.push(quote!(#ty => valid::#name(value),));
            }
        });
        source.add(quote! {
            impl Facets for Code {
                fn check_facets(&self, ty: TypeId, value: &mut ValueCheck<'_>) -> Checked {
                    match ty { #(#arms)* _ => Ok(()), }
                }
            }
        });
    }

    /// The call of the `ValueCheck` method for `facet`.
    fn facet(&self, simple: &Simple, facet: &Facet) -> TokenStream {
        match facet {
            Facet::Is(builtin) => {
                let builtin = variant(builtin);
                quote!(is(Builtin::#builtin))
            }
            Facet::ListOf(item) => call!(is_list_of, self.ty(*item)),
            Facet::AnyOf(members) => call!(is_any_of, slice(members, |ty| self.ty(*ty))),
            Facet::Length(least, most) => call!(length, lengths(*least, *most)),
            Facet::Decimals(most) => call!(decimals, number(*most)),
            Facet::Digits(most) => call!(digits, number(*most)),
            Facet::Compares(comparison, limit) => call!(compares, variant(comparison), number(*limit)),
            Facet::ComparesAsWritten(comparison, limit) => {
                call!(compares_as_written, variant(comparison), quote!(&#limit))
            }
            Facet::Matches(index) => call!(matches, self.pattern(simple.patterns[*index].matcher())),
            Facet::OneOf(values) if values.is_empty() => quote!(is_one_of(&[""; 0])),
            Facet::OneOf(values) => call!(is_one_of, texts(values)),
        }
    }
}

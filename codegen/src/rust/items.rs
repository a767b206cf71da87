//! The public face of each type: its declaration, constructor and setters.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::shape::{Item, JsonForm, Kind, Member, Plan, Ty};
use super::{docs, ident};

/// The most parameters that clippy lets pass without a word.
const USUAL_PARAMETERS: usize = 7;

pub fn item(plan: &Plan, item: &Item) -> TokenStream {
    let name = ident(&item.name);
    let doc = docs(&item.docs);
    if let Some(shared) = item.same_as.map(|index| ident(&plan.items[index].name)) {
        return quote!(#doc #[allow(unused_imports)] pub use self::#shared as #name;);
    }
    let member_docs: Vec<TokenStream> = item.members.iter().map(|member| docs(&member.docs)).collect();
    let names: Vec<_> = item.members.iter().map(|member| ident(&member.name)).collect();
    let types: Vec<TokenStream> = item.members.iter().map(|member| plan.tokens(&member.ty)).collect();
    match &item.kind {
        Kind::Struct(_) => {
            let default = item
                .members
                .iter()
                .all(|member| !member.is_required && !matches!(member.ty, Ty::Amend(_)))
                .then(|| quote!(Default,));
            let functions = functions(plan, item, default.is_some());
            quote! {
                #doc
                #[derive(Debug, Clone, #default PartialEq)]
                #[non_exhaustive]
                pub struct #name { #(#member_docs pub #names: #types,)* }
                #functions
            }
        }
        Kind::Newtype => quote! {
            #doc
            #[derive(Debug, Clone, PartialEq)]
            pub struct #name(#(#member_docs pub #types),*);
        },
        Kind::Values => values(item, &member_docs),
        Kind::Choice | Kind::Derived => {
            let conversions = item.members.iter().filter(|member| is_convertible(plan, item, member)).map(|member| {
                let variant = ident(&member.name);
                let ty = plan.tokens(&member.ty);
                quote!(impl From<#ty> for #name { fn from(value: #ty) -> Self { Self::#variant(value) } })
            });
            quote! {
                #doc
                #[derive(Debug, Clone, PartialEq)]
                #[non_exhaustive]
                #[allow(clippy::large_enum_variant, clippy::enum_variant_names, clippy::upper_case_acronyms)]
                pub enum #name { #(#member_docs #names(#types),)* }
                #(#conversions)*
            }
        }
    }
}

/// Whether a variant's type alone tells which variant is meant.
fn is_convertible(plan: &Plan, item: &Item, member: &Member) -> bool {
    matches!(member.ty, Ty::Item(index) if matches!(plan.items[index].kind, Kind::Struct(_)))
        && item.members.iter().filter(|other| other.ty == member.ty).count() == 1
}

fn values(item: &Item, member_docs: &[TokenStream]) -> TokenStream {
    let name = ident(&item.name);
    let doc = docs(&item.docs);
    let names: Vec<_> = item.members.iter().map(|member| ident(&member.name)).collect();
    let texts = item
        .members
        .iter()
        .filter_map(|member| if let JsonForm::Text(text) = &member.json { Some(text) } else { None });
    quote! {
        #doc
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        #[allow(clippy::enum_variant_names, clippy::upper_case_acronyms)]
        pub enum #name { #(#member_docs #names,)* }
        impl #name {
            /// Every value, in the order of the schema.
            pub const ALL: &'static [Self] = &[#(Self::#names),*];
            /// The value as JSON has it.
            pub fn as_str(self) -> &'static str {
                match self { #(Self::#names => #texts,)* }
            }
        }
    }
}

/// The type that a caller gives for a field of type `ty`, and how `name` then becomes the field.
fn parameter(plan: &Plan, ty: &Ty, name: &TokenStream) -> (TokenStream, TokenStream) {
    let own = plan.tokens(ty);
    match ty {
        Ty::Option(inner) => {
            let (given, value) = parameter(plan, inner, name);
            (given, quote!(Some(#value)))
        }
        Ty::Vec(inner) => {
            let inner = plan.tokens(inner);
            (quote!(impl IntoIterator<Item = #inner>), quote!(#name.into_iter().collect()))
        }
        Ty::Boxed(inner) => (plan.tokens(inner), quote!(Box::new(#name))),
        Ty::Plain("String" | "rt::Date" | "rt::DateTime" | "rt::Time" | "rt::Base64" | "rt::Hex") | Ty::Nillable(_) => {
            (quote!(impl Into<#own>), quote!(#name.into()))
        }
        Ty::Item(index) if matches!(plan.items[*index].kind, Kind::Choice | Kind::Derived) => {
            (quote!(impl Into<#own>), quote!(#name.into()))
        }
        _ => (own, name.clone()),
    }
}

fn functions(plan: &Plan, item: &Item, has_default: bool) -> TokenStream {
    let mut parameters = Vec::new();
    let mut fields = Vec::new();
    let mut setters = Vec::new();
    for member in &item.members {
        let field = ident(&member.name);
        if member.is_required {
            let (given, value) = parameter(plan, &member.ty, &quote!(#field));
            parameters.push(quote!(#field: #given));
            fields.push(if field == value.to_string() { value } else { quote!(#field: #value) });
            continue;
        }
        fields.push(match member.ty {
            Ty::Option(_) => quote!(#field: None),
            Ty::Amend(_) => quote!(#field: rt::Amend::Unchanged),
            _ => quote!(#field: Default::default()),
        });
        let setter = format_ident!("with_{}", member.name.trim_end_matches('_'));
        let doc = docs(&[format!("Sets `{field}`.")]);
        let (given, value) = parameter(plan, &member.ty, &quote!(value));
        setters.push(quote! {
            #doc
            #[must_use]
            pub fn #setter(mut self, value: #given) -> Self {
                self.#field = #value;
                self
            }
        });
    }
    let name = ident(&item.name);
    let many = (parameters.len() > USUAL_PARAMETERS).then(|| quote!(, clippy::too_many_arguments));
    let no_default = (parameters.is_empty() && !has_default).then(|| quote!(, clippy::new_without_default));
    quote! {
        #[allow(dead_code, clippy::disallowed_names #many #no_default)]
        impl #name {
            /// Takes the fields that are mandatory and cannot be computed.
            pub fn new(#(#parameters),*) -> Self {
                Self { #(#fields),* }
            }
            #(#setters)*
        }
    }
}

//! The code that takes the public types straight to and from a draft, and that lets each be validated.

use std::collections::{HashMap, HashSet};

use kfm_codec::table::{DOCUMENT, FieldId, TypeId};
use kfm_model::grammar::Grammar;
use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::Emitter;
use super::line_records::LineRecord;
use super::tokens::slice;
use crate::rust::ident;
use crate::rust::print::Source;
use crate::rust::shape::{Item, JsonForm, Kind, Member, Placement, Plan, Ty};

/// Which types go straight to and from a draft. The rest, such as mixed content and wildcards, go by way of JSON.
pub struct DirectTypes {
    pub items: Vec<bool>,
    /// Whether the document is direct, and so is every type between it and its handlingar.
    pub document: bool,
    /// The members that lead from the document to its handlingar, if it always has just one list of them.
    pub only_list: Option<Vec<String>>,
    /// The fields that have a handling somewhere inside.
    around_handlingar: HashSet<FieldId>,
}

/// The item that `ty` holds, unless something in between needs the JSON form.
fn item_in(ty: &Ty) -> Option<usize> {
    match ty {
        Ty::Item(index) => Some(*index),
        Ty::Vec(inner) | Ty::Option(inner) | Ty::Boxed(inner) => item_in(inner),
        Ty::Plain(_) | Ty::Amend(_) | Ty::Nillable(_) => None,
    }
}

fn has_fields(plan: &Plan, item: &Item) -> bool {
    let is_direct = |member: &Member| match member.placement {
        Placement::One | Placement::List | Placement::Handlingar => true,
        Placement::Inline => item_in(&member.ty).is_some_and(|inner| has_fields(plan, plan.declared(inner))),
        Placement::None => false,
    };
    matches!(item.kind, Kind::Struct(_) | Kind::Choice)
        && !item.has_many_places
        && !item.members.is_empty()
        && item.members.iter().all(is_direct)
}

impl DirectTypes {
    pub fn of(plan: &Plan, grammar: &Grammar) -> Self {
        let items = (0..plan.items.len()).map(|index| has_fields(plan, plan.declared(index))).collect();
        let reachable = grammar.reachable();
        let mut direct = Self { items, document: true, only_list: None, around_handlingar: HashSet::new() };
        loop {
            let leads_on = |id: FieldId| grammar.decl(id).handling || direct.around_handlingar.contains(&id);
            let around: HashSet<FieldId> =
                reachable.iter().copied().filter(|id| grammar.members(grammar.decl(*id).ty).any(leads_on)).collect();
            if std::mem::replace(&mut direct.around_handlingar, around).len() == direct.around_handlingar.len() {
                break;
            }
        }
        direct.document = direct.reaches_handlingar(plan, plan.document, &mut HashSet::new());
        direct.only_list = plan.handling.as_ref().and_then(|_| direct.members_to_list(plan, plan.document));
        direct
    }

    fn members_to_list(&self, plan: &Plan, index: usize) -> Option<Vec<String>> {
        let item = Some(&plan.items[index]).filter(|item| self.document && matches!(item.kind, Kind::Struct(_)))?;
        let leads_on = |member: &&Member| {
            matches!(member.placement, Placement::Handlingar | Placement::Inline)
                || member.fields.clone().any(|field| self.around_handlingar.contains(&field))
        };
        let [member] = Vec::from_iter(item.members.iter().filter(leads_on))[..] else { return None };
        let rest = match (member.placement, &member.ty) {
            (Placement::Handlingar, Ty::Vec(item)) if Some(&**item) == plan.handling.as_ref() => Vec::new(),
            (Placement::One, Ty::Item(inner)) => self.members_to_list(plan, *inner)?,
            _ => return None,
        };
        Some([vec![member.name.clone()], rest].concat())
    }

    fn reaches_handlingar(&self, plan: &Plan, index: usize, passed: &mut HashSet<usize>) -> bool {
        let is_on_the_way = |member: &&Member| match member.placement {
            Placement::One | Placement::List => self.around_handlingar.contains(&member.fields.start),
            Placement::Handlingar => false,
            Placement::Inline | Placement::None => true,
        };
        !passed.insert(index)
            || self.items[index]
                && plan.items[index]
                    .members
                    .iter()
                    .filter(is_on_the_way)
                    .all(|member| item_in(&member.ty).is_some_and(|inner| self.reaches_handlingar(plan, inner, passed)))
    }
}

impl Emitter<'_> {
    pub fn add_typed(&self, source: &mut Source, plan: &Plan, direct: &DirectTypes, lines: &[LineRecord<'_>]) {
        let head = quote! {
            /// How the public types go to and from a draft.
            mod typed
        };
        source.add_module(head, |source| {
            source.add(quote! {
                use super::*;
                use ::kfm_runtime::bind::{Bind, Decoder, Encoder, Fields};
                use super::super as public;
                type Place = (&'static ::kfm_runtime::Format, &'static [FieldId]);
            });
            for (item, is_direct) in plan.items.iter().zip(&direct.items) {
                if *is_direct && item.same_as.is_none() {
                    source.add(self.fields_impl(item, lines));
                }
            }
            self.add_validate_impls(source, plan, direct);
        });
    }

    /// `Validate` for each struct and choice that has no handling inside.
    fn add_validate_impls(&self, source: &mut Source, plan: &Plan, direct: &DirectTypes) {
        let routes = self.first_routes();
        for (index, ty) in &plan.by_type {
            let item = &plan.items[*index];
            if item.kind != Kind::Values
                && item.same_as.is_none()
                && let Some(route) = routes.get(ty)
                && route.last().is_some_and(|last| !direct.around_handlingar.contains(last))
            {
                let name = ident(&item.name);
                let route = slice(route, |id| self.field(*id));
                source.add(quote! {
                    impl ::kfm_runtime::Validate for public::#name { const PLACE: Place = (&public::FORMAT, #route); }
                });
            }
        }
    }

    /// The shortest route from the file to an element of each type.
    fn first_routes(&self) -> HashMap<TypeId, Vec<FieldId>> {
        let mut routes = HashMap::from([(self.tables.field(DOCUMENT).ty, Vec::new())]);
        for ty in self.linked.reachable().into_iter().map(|id| self.tables.field(id).ty) {
            for member in self.linked.members(ty) {
                let route = [routes[&ty].as_slice(), &[member]].concat();
                routes.entry(self.tables.field(member).ty).or_insert(route);
            }
        }
        routes
    }

    fn fields_impl(&self, item: &Item, lines: &[LineRecord<'_>]) -> TokenStream {
        let members = &item.members;
        let names: Vec<_> = members.iter().map(|member| ident(&member.name)).collect();
        let decoded = members.iter().map(|member| self.decode(member));
        let (encode, decode) = if item.kind == Kind::Choice {
            let encoded = members.iter().map(|member| self.encode(member, quote!(value)));
            let fields = members.iter().map(|member| self.fields(&member.fields));
            (
                quote!(match self { #(Self::#names(value) => #encoded,)* }),
                quote!(match from { #(_ if from.has(#fields) => #decoded.map(Self::#names),)* _ => None, }),
            )
        } else {
            let encoded = members.iter().zip(&names).map(|(member, name)| self.encode(member, quote!(&self.#name)));
            (quote!(#(#encoded;)*), quote!(Some(Self { #(#names: #decoded?),* })))
        };
        let name = ident(&item.name);
        let encode_line = self.encode_line(item, lines);
        quote! {
            impl Fields for public::#name {
                fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>) { #encode }
                fn decode(from: &Decoder<'_>) -> Option<Self> { #decode }
                #encode_line
            }
        }
    }

    /// `value` is a reference to the member.
    fn encode(&self, member: &Member, value: TokenStream) -> TokenStream {
        let field = self.field(member.fields.start);
        match (member.placement, &member.ty) {
            (Placement::List | Placement::Handlingar, Ty::Option(_)) => quote!(to.list(#field, Option::as_ref(#value))),
            (Placement::List | Placement::Handlingar, _) if matches!(member.json, JsonForm::Items(_)) => {
                quote!(to.items(#field, #value))
            }
            (Placement::List | Placement::Handlingar, _) => quote!(to.list(#field, Some(#value))),
            (Placement::Inline, Ty::Option(_)) => quote!(to.choice(#value)),
            (Placement::Inline, _) => quote!(Fields::encode(#value, to)),
            (Placement::One | Placement::None, _) => quote!(to.one(#field, #value)),
        }
    }

    fn decode(&self, member: &Member) -> TokenStream {
        let field = self.field(member.fields.start);
        match (member.placement, &member.ty) {
            (Placement::List | Placement::Handlingar, Ty::Option(_)) => quote!(from.list(#field)),
            (Placement::List | Placement::Handlingar, _) => quote!(from.items(#field)),
            (Placement::Inline, Ty::Option(_)) => {
                let fields = self.fields(&member.fields);
                quote!(from.choice(#fields))
            }
            (Placement::Inline, _) => quote!(Fields::decode(from)),
            (Placement::One | Placement::None, _) => quote!(from.one(#field)),
        }
    }
}

//! The code that takes each type to and from the runtime's values.

use proc_macro2::TokenStream;
use quote::quote;

use super::code::DirectTypes;
use super::ident;
use super::shape::{Item, JsonForm, Kind, Member, Plan, Ty};

pub fn document(plan: &Plan, direct: &DirectTypes) -> TokenStream {
    let name = ident(&plan.items[plan.document].name);
    let is_direct = direct.document.then(|| {
        quote!(
            const IS_DIRECT: bool = true;
        )
    });
    let read = direct.only_list.as_ref().map(|members| {
        let members = members.iter().map(|name| ident(name));
        quote! {
            fn read_from(input: &mut dyn ::std::io::Read) -> Result<Self, rt::Error> {
                rt::generated::read_typed::<Self>(input, |file| &mut file #(.#members)*)
            }
        }
    });
    let handling = plan.handling.iter().map(|ty| plan.tokens(ty));
    quote! {
        impl rt::Document for #name { #is_direct fn format() -> &'static rt::Format { &FORMAT } #read }
        #(impl rt::HasHandlingar for #name { type Handling = #handling; })*
    }
}

/// The conversions of `item`. With `has_fields`, they use its `Fields` impl to skip the JSON form.
pub fn item(plan: &Plan, item: &Item, has_fields: bool) -> TokenStream {
    let name = ident(&item.name);
    let way = ident(if has_fields { "fields" } else { "object" });
    let members = |put: TokenStream, take: TokenStream| {
        let object = if put.is_empty() { quote!(_) } else { quote!(object) };
        let source = if take.to_string().contains("object") { quote!(object) } else { quote!(_) };
        quote! {
            impl rt::bind::Members for #name {
                fn put(&self, #object: &mut rt::bind::Object) { #put }
                fn take(#source: &mut rt::bind::Object) -> rt::bind::Bound<Self> { #take }
            }
            rt::bind_type!(#way #name);
        }
    };
    let bind = |to_value: TokenStream, pattern: TokenStream, from_value: TokenStream| {
        quote! {
            impl rt::bind::Bind for #name {
                fn to_value(&self) -> rt::Value { #to_value }
                fn from_value(#pattern: rt::Value) -> rt::bind::Bound<Self> { #from_value }
            }
            rt::bind_type!(#name);
        }
    };
    match &item.kind {
        Kind::Struct(constants) => {
            let (put, take) = of_struct(item, constants);
            members(put, take)
        }
        Kind::Choice => {
            let (put, take) = of_choice(item);
            members(put, take)
        }
        Kind::Derived => {
            let (to_value, from_value) = of_derived(item);
            bind(to_value, quote!(mut value), from_value)
        }
        Kind::Values => quote!(rt::bind_values!(#name);),
        Kind::Newtype => {
            let inner = plan.tokens(&item.members[0].ty);
            bind(
                quote!(rt::bind::Bind::to_value(&self.0)),
                quote!(value),
                quote!(<#inner as rt::bind::Bind>::from_value(value).map(Self)),
            )
        }
    }
}

/// `field` is a reference to the member.
fn put(member: &Member, field: &TokenStream) -> TokenStream {
    match (&member.json, &member.ty) {
        (JsonForm::Items(key), _) => quote!(object.put_items(#key, #field)),
        (JsonForm::Key(key), _) => quote!(object.put(#key, #field)),
        (_, Ty::Option(_)) => quote!(object.put_choice(#field)),
        _ => quote!(rt::bind::Members::put(#field, object)),
    }
}

/// An expression for the member, as a `Bound`.
fn take(member: &Member) -> TokenStream {
    match (&member.json, &member.ty) {
        (JsonForm::Key(key) | JsonForm::Items(key), _) => quote!(object.take(#key)),
        (JsonForm::Inline(keys), Ty::Option(_)) => {
            let nil_keys = &member.nil_keys;
            quote!(object.take_choice(&[#(#keys),*], &[#(#nil_keys),*]))
        }
        _ => quote!(rt::bind::Members::take(object)),
    }
}

fn of_struct(item: &Item, constants: &[(String, String)]) -> (TokenStream, TokenStream) {
    let names: Vec<_> = item.members.iter().map(|member| ident(&member.name)).collect();
    let puts = item.members.iter().zip(&names).map(|(member, name)| put(member, &quote!(&self.#name)));
    let takes = item.members.iter().map(take);
    let constants = constants.iter().map(|(key, value)| quote!(object.take_constant(#key, #value)?;));
    (quote!(#(#puts;)*), quote!(#(#constants)* Ok(Self { #(#names: #takes?),* })))
}

fn of_choice(item: &Item) -> (TokenStream, TokenStream) {
    let names: Vec<_> = item.members.iter().map(|member| ident(&member.name)).collect();
    let keys: Vec<Vec<&String>> = item
        .members
        .iter()
        .map(|member| match &member.json {
            JsonForm::Inline(keys) => keys.iter().collect(),
            JsonForm::Key(key) | JsonForm::Items(key) | JsonForm::Text(key) => vec![key],
            JsonForm::Untagged => Vec::new(),
        })
        .collect();
    let puts = item.members.iter().map(|member| put(member, &quote!(value)));
    let takes = item.members.iter().map(take);
    let all = keys.iter().flatten();
    let put = if names.is_empty() { quote!() } else { quote!(match self { #(Self::#names(value) => #puts,)* }) };
    let nil_keys = item.members.iter().map(|member| &member.nil_keys);
    let branches = quote!(#(if object.has(&[#(#keys),*], &[#(#nil_keys),*]) { return #takes.map(Self::#names); })*);
    (put, quote!(#branches Err(object.lacks(&[#(#all),*]))))
}

fn of_derived(item: &Item) -> (TokenStream, TokenStream) {
    let mut to_values = Vec::new();
    let mut from_values = Vec::new();
    let mut tags = Vec::new();
    for member in &item.members {
        let name = ident(&member.name);
        let (to_value, pattern) = if let JsonForm::Text(tag) = &member.json {
            let index = proc_macro2::Literal::usize_unsuffixed(tags.len());
            tags.push(tag);
            (quote!(rt::bind::tagged(#tag, value)), quote!(Some(#index)))
        } else {
            (quote!(rt::bind::Bind::to_value(value)), quote!(None))
        };
        to_values.push(quote!(Self::#name(value) => #to_value,));
        from_values.push(quote!(#pattern => rt::bind::Bind::from_value(value).map(Self::#name),));
    }
    if item.members.is_empty() {
        return (
            quote!(match *self {}),
            quote!(rt::bind::take_tag(&mut value, &[]).and(Err(rt::bind::untagged(&value)))),
        );
    }
    (
        quote!(match self { #(#to_values)* }),
        quote!(match rt::bind::take_tag(&mut value, &[#(#tags),*])? { #(#from_values)* _ => Err(rt::bind::untagged(&value)), }),
    )
}

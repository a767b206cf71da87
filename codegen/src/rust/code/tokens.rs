//! Tokens for plain values and for the shapes of code that recur.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// `call!(Sum, a, b)` is `quote!(Sum(#a, #b))`, where `a` and `b` may be any expressions that give tokens.
macro_rules! call {
    ($($function:ident)::+, $($argument:expr),+) => {{
        let arguments = $crate::rust::code::tokens::tuple!($($argument),+);
        quote::quote!($($function)::+ #arguments)
    }};
}

/// As [`call`], for a tuple.
macro_rules! tuple {
    ($($item:expr),+) => {{
        let items = [$(quote::ToTokens::into_token_stream($item)),+];
        quote::quote!((#(#items),*))
    }};
}

/// As [`call`], for a struct with named fields.
macro_rules! structure {
    ($name:ident { $($field:ident: $value:expr),+ $(,)? }) => {{
        let fields = [$(quote::quote!($field)),+];
        let values = [$(quote::ToTokens::into_token_stream($value)),+];
        quote::quote!($name { #(#fields: #values),* })
    }};
}

pub(super) use {call, structure, tuple};

/// An integer without the suffix that `quote!` would give it.
pub fn number(value: impl TryInto<i128, Error: Debug>) -> TokenStream {
    Literal::i128_unsuffixed(value.try_into().expect("a spec's integers fit in i128")).into_token_stream()
}

pub fn range(range: &RangeInclusive<usize>) -> TokenStream {
    let start = number(*range.start());
    let end = number(*range.end());
    quote!(#start..=#end)
}

/// The name of an enum's variant that has no fields.
pub fn variant(value: impl Debug) -> Ident {
    format_ident!("{}", format!("{value:?}"))
}

pub fn slice<T, U: ToTokens>(items: impl IntoIterator<Item = T>, each: impl FnMut(T) -> U) -> TokenStream {
    let items = items.into_iter().map(each);
    quote!(&[#(#items),*])
}

pub fn texts(items: &[impl AsRef<str>]) -> TokenStream {
    slice(items, AsRef::as_ref)
}

pub fn option<T, U: ToTokens>(value: Option<T>, each: impl FnOnce(T) -> U) -> TokenStream {
    match value.map(each) {
        Some(value) => quote!(Some(#value)),
        None => quote!(None),
    }
}

/// A module that sees all that its parent does.
pub fn module(name: &Ident, items: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let items = items.into_iter();
    quote!(mod #name { use super::*; #(#items)* })
}

/// A struct in update syntax: the fields that differ from a base, and then the base.
#[derive(Default)]
pub struct StructUpdate(Vec<TokenStream>);

impl StructUpdate {
    pub fn when<T: ToTokens>(mut self, differs: bool, field: &str, value: impl FnOnce() -> T) -> Self {
        if differs {
            let field = format_ident!("{field}");
            let value = value();
            self.0.push(quote!(#field: #value));
        }
        self
    }

    pub fn flag(self, field: &str, value: bool) -> Self {
        self.when(value, field, || true)
    }

    pub fn text(self, field: &str, text: &str) -> Self {
        self.when(!text.is_empty(), field, || text)
    }

    pub fn some<T, U: ToTokens>(self, field: &str, value: Option<T>, each: impl FnOnce(T) -> U) -> Self {
        self.when(value.is_some(), field, || option(value, each))
    }

    pub fn list<'a, T, U: ToTokens>(self, field: &str, items: &'a [T], each: impl FnMut(&'a T) -> U) -> Self {
        self.when(!items.is_empty(), field, || slice(items, each))
    }

    /// The struct `name`, or just `base` if no field differs.
    pub fn on(self, name: TokenStream, base: TokenStream) -> TokenStream {
        let fields = self.0;
        if fields.is_empty() { base } else { quote!(#name { #(#fields,)* ..#base }) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_has_no_suffix() {
        assert_eq!(number(u64::MAX).to_string(), "18446744073709551615");
        assert_eq!(number(-5_i64).to_string(), quote!(-5).to_string());
    }

    #[test]
    fn a_text_among_the_arguments_stays_a_text() {
        assert_eq!(call!(a::f, "x), y(", true).to_string(), quote!(a::f("x), y(", true)).to_string());
    }

    #[test]
    fn a_struct_update_names_only_the_fields_that_differ() {
        let row = |is_set| StructUpdate::default().flag("a", is_set).text("b", "").on(quote!(Row), quote!(BASE));
        assert_eq!(row(false).to_string(), "BASE");
        assert_eq!(row(true).to_string(), quote!(Row { a: true, ..BASE }).to_string());
    }
}

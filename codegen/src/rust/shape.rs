//! The Rust types that a spec becomes, as plain data.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use kfm_codec::table::{FieldId, TypeId};
use proc_macro2::TokenStream;
use quote::quote;

use super::ident;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Ty {
    /// A type of Rust or of the runtime, as written.
    Plain(&'static str),
    Item(usize),
    Vec(Box<Ty>),
    Option(Box<Ty>),
    Amend(Box<Ty>),
    Nillable(Box<Ty>),
    Boxed(Box<Ty>),
}

impl Ty {
    /// The item that this type holds by value, not behind a `Vec` or a `Box`.
    pub fn inline_item(&self) -> Option<usize> {
        match self {
            Self::Item(index) => Some(*index),
            Self::Option(inner) | Self::Amend(inner) | Self::Nillable(inner) => inner.inline_item(),
            Self::Plain(_) | Self::Vec(_) | Self::Boxed(_) => None,
        }
    }

    pub fn box_item(&mut self) {
        match self {
            Self::Option(inner) | Self::Amend(inner) | Self::Nillable(inner) => inner.box_item(),
            _ => *self = Self::Boxed(Box::new(self.clone())),
        }
    }
}

/// How a member appears in JSON.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum JsonForm {
    Key(String),
    /// A list that is left out when it is empty.
    Items(String),
    /// Flattened into its owner's object, under some of these keys.
    Inline(Vec<String>),
    /// A value of an enumeration, or the name of a derived type.
    Text(String),
    /// The declared type among those derived from it.
    Untagged,
}

/// How a member maps to the children of an element.
#[derive(Debug, Clone, Copy)]
pub enum Placement {
    One,
    List,
    Handlingar,
    Inline,
    /// There is no direct mapping, so the member goes by way of JSON.
    None,
}

/// A field or a variant.
#[derive(Debug, Clone)]
pub struct Member {
    pub name: String,
    pub ty: Ty,
    pub json: JsonForm,
    pub placement: Placement,
    pub fields: Range<FieldId>,
    pub docs: Vec<String>,
    /// The constructor takes it.
    pub is_required: bool,
    /// Of a choice or a branch: the keys for which `null` is nil, and so makes the choice.
    pub nil_keys: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Kind {
    /// With the keys and values of constants, which have no field.
    Struct(Vec<(String, String)>),
    Choice,
    Values,
    Derived,
    /// A root whose type is not one of the module's own.
    Newtype,
}

#[derive(Debug, Clone)]
pub struct Item {
    pub name: String,
    pub docs: Vec<String>,
    pub kind: Kind,
    pub members: Vec<Member>,
    /// Whether the item is the enum of a substitution group.
    pub is_substitution: bool,
    /// The item that this one is an alias of.
    pub same_as: Option<usize>,
    /// The item is shared by different fields, so it cannot be encoded with fixed field ids.
    pub has_many_places: bool,
}

pub struct Plan {
    pub items: Vec<Item>,
    pub document: usize,
    pub handling: Option<Ty>,
    /// The item that each type becomes, in the order of the items.
    pub by_type: Vec<(usize, TypeId)>,
}

impl Plan {
    pub fn tokens(&self, ty: &Ty) -> TokenStream {
        let around = |outer: TokenStream, inner: &Ty| {
            let inner = self.tokens(inner);
            quote!(#outer<#inner>)
        };
        match ty {
            Ty::Plain(text) => text.parse().unwrap_or_default(),
            Ty::Item(index) => quote::ToTokens::into_token_stream(ident(&self.items[*index].name)),
            Ty::Vec(inner) => around(quote!(Vec), inner),
            Ty::Option(inner) => around(quote!(Option), inner),
            Ty::Amend(inner) => around(quote!(rt::Amend), inner),
            Ty::Nillable(inner) => around(quote!(rt::Nillable), inner),
            Ty::Boxed(inner) => around(quote!(Box), inner),
        }
    }

    /// Lets the references to one substitution group share an enum. Each keeps its own name for that.
    pub fn share_substitutions(&mut self) {
        let own_types: HashSet<usize> = self.by_type.iter().map(|(index, _)| *index).collect();
        let mut firsts = HashMap::new();
        for index in 0..self.items.len() {
            let item = &self.items[index];
            if !item.is_substitution || self.handling == Some(Ty::Item(index)) {
                continue;
            }
            let variants: Vec<(String, Ty, JsonForm)> = item
                .members
                .iter()
                .map(|member| (member.name.clone(), member.ty.clone(), member.json.clone()))
                .collect();
            let place = |item: &Item| item.members.first().map(|member| member.fields.start);
            // An enum that is a whole type implements `Validate`, so it is shared only among the same fields.
            let first = *firsts.entry((variants, own_types.contains(&index).then(|| place(item)))).or_insert(index);
            if first != index {
                self.items[first].has_many_places |= place(&self.items[first]) != place(&self.items[index]);
                self.items[index].same_as = Some(first);
            }
        }
    }

    /// The item that has the code for item `index`.
    pub fn declared(&self, index: usize) -> &Item {
        &self.items[self.items[index].same_as.unwrap_or(index)]
    }

    /// Boxes each member through which a type would hold itself.
    pub fn box_recursion(&mut self) {
        for owner in 0..self.items.len() {
            for index in 0..self.items[owner].members.len() {
                if self.items[owner].members[index].ty.inline_item().is_some_and(|start| self.leads_to(start, owner)) {
                    self.items[owner].members[index].ty.box_item();
                }
            }
        }
    }

    fn leads_to(&self, start: usize, goal: usize) -> bool {
        let mut seen = HashSet::from([start]);
        let mut waiting = vec![start];
        while let Some(next) = waiting.pop().filter(|_| !seen.contains(&goal)) {
            waiting.extend(
                self.items[next]
                    .members
                    .iter()
                    .filter_map(|member| member.ty.inline_item())
                    .filter(|item| seen.insert(*item)),
            );
        }
        seen.contains(&goal)
    }
}

//! Listed values that files spell in one way, and Rust, JSON and the rules in another.

use std::borrow::Cow;

use kfm_wire::lexical::normalized;

use super::Grammar;
use crate::definition::TypeId;

impl Grammar {
    pub(crate) fn respellings(&self, ty: TypeId) -> impl Iterator<Item = &(String, String)> {
        let lists = move |wire: &str| {
            self.simple(ty).is_some_and(|simple| simple.model.enumeration.iter().any(|listed| listed.value == wire))
        };
        self.definition.values.iter().filter(move |(wire, _)| lists(wire))
    }

    pub fn public_value<'a>(&'a self, ty: TypeId, text: &'a str) -> &'a str {
        self.respellings(ty).find(|(wire, _)| wire == text).map_or(text, |(_, public)| public)
    }

    pub fn wire_value<'a>(&'a self, ty: TypeId, text: &'a str) -> &'a str {
        self.respellings(ty).find(|(_, public)| public == text).map_or(text, |(wire, _)| wire)
    }

    /// The values that `ty` lists, as JSON has them.
    pub fn public_values(&self, ty: TypeId) -> impl Iterator<Item = Cow<'_, str>> {
        self.simple(ty).into_iter().flat_map(move |simple| {
            let values = simple.model.enumeration.iter();
            values.map(move |listed| normalized(self.public_value(ty, &listed.value), simple.white_space))
        })
    }
}

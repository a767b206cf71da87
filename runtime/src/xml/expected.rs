//! What is known of each element beforehand, so that the usual tag is matched without being parsed.

use crate::grammar::{DeclId, DeclKind, Grammar};
use crate::model::{Builtin, WhiteSpace};

/// Bytes of a name and its `>` that are compared at once. Longer names take the general path.
pub const WIDTH: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// Elements, in an order that one step at a time can follow.
    Elements,
    /// Any text of up to this many bytes is valid as it stands.
    FreeText(usize),
    /// One value, to be checked at once.
    Value,
    /// One value that only rules depend on, so that it may be checked along with them.
    PlainValue,
    Other,
}

pub struct Expected {
    /// The name and `>`, and ones under them.
    bytes: [u128; 2],
    mask: [u128; 2],
    pub length: usize,
    /// The same for the same namespace.
    pub namespace: usize,
    pub content: Content,
}

#[inline]
fn words(bytes: &[u8; WIDTH]) -> [u128; 2] {
    let (halves, _) = bytes.as_chunks::<16>();
    [u128::from_ne_bytes(halves[0]), u128::from_ne_bytes(halves[1])]
}

fn content(grammar: &Grammar, id: DeclId) -> Content {
    let decl = grammar.decl(id);
    let simple = match (grammar.complex(decl.ty), grammar.simple(decl.ty)) {
        (Some(complex), _)
            if complex.is_abstract || complex.attributes.clone().any(|id| grammar.decl(id).mandatory) =>
        {
            return Content::Other;
        }
        (_, Some(simple)) if !grammar.holds_qnames(decl.ty) => simple,
        (Some(complex), None) if complex.holds_children() => return Content::Elements,
        _ => return Content::Other,
    };
    let model = &simple.model;
    let is_free =
        model.builtin() == Some(Builtin::String) && simple.white_space == WhiteSpace::Preserve && decl.preset.is_none();
    if is_free && model.patterns.is_empty() && model.enumeration.is_empty() && model.min_length.is_none() {
        Content::FreeText(model.max_length.and_then(|most| most.try_into().ok()).unwrap_or(usize::MAX))
    } else if grammar.constraints.is_empty()
        && model
            .builtin()
            .is_some_and(|builtin| !matches!(builtin, Builtin::Base64Binary | Builtin::Id | Builtin::IdRef))
    {
        Content::PlainValue
    } else {
        Content::Value
    }
}

impl Expected {
    /// One for each declaration. That of a handling, a wildcard or an unusual name matches nothing.
    pub fn table(grammar: &Grammar) -> Vec<Self> {
        let mut namespaces: Vec<&str> = Vec::new();
        let each = (0..).zip(&grammar.decls).map(|(id, decl)| {
            let (name, own) =
                (decl.name.local.as_bytes(), if grammar.definition.any_namespace { "" } else { &decl.name.namespace });
            let namespace = namespaces.iter().position(|known| *known == own).unwrap_or_else(|| {
                namespaces.push(own);
                namespaces.len() - 1
            });
            let (mut bytes, mut mask) = ([1; WIDTH], [0; WIDTH]);
            if decl.kind == DeclKind::Element && !decl.handling && name.is_ascii() && (1..WIDTH).contains(&name.len()) {
                bytes =
                    std::array::from_fn(|at| name.get(at).copied().unwrap_or(if at == name.len() { b'>' } else { 0 }));
                mask[..=name.len()].fill(0xff);
            }
            Self {
                bytes: words(&bytes),
                mask: words(&mask),
                length: name.len() + 1,
                namespace,
                content: content(grammar, id),
            }
        });
        each.collect()
    }

    /// Whether `bytes` start with the name and `>`.
    #[inline]
    pub fn starts(&self, bytes: &[u8; WIDTH]) -> bool {
        let found = words(bytes);
        found[0] & self.mask[0] == self.bytes[0] && found[1] & self.mask[1] == self.bytes[1]
    }
}

//! Simple types and their facets.

pub use kfm_wire::lexical::{Builtin, WhiteSpace};

use super::{Notes, TypeId};

impl SimpleType {
    pub fn of(builtin: Builtin) -> SimpleType {
        let list = |item: Builtin| SimpleType { min_length: Some(1), ..simple(Variety::List(item.into())) };
        match builtin {
            Builtin::NmTokens => list(Builtin::NmToken),
            Builtin::IdRefs => list(Builtin::IdRef),
            _ => simple(builtin),
        }
    }
}

/// A simple type with the facets of every restriction step merged.
#[derive(Debug, Clone, PartialEq)]
pub struct SimpleType {
    pub variety: Variety,
    pub min_length: Option<u64>,
    pub max_length: Option<u64>,
    /// One for each restriction step; all must match.
    pub patterns: Vec<String>,
    pub enumeration: Vec<Enumerated>,
    pub bounds: Vec<Bound>,
    pub total_digits: Option<u32>,
    pub fraction_digits: Option<u32>,
    /// `None` is the built-in type's own.
    pub white_space: Option<WhiteSpace>,
}

impl SimpleType {
    pub fn builtin(&self) -> Option<Builtin> {
        match self.variety {
            Variety::Atomic(builtin) => Some(builtin),
            _ => None,
        }
    }

    pub fn effective_white_space(&self) -> WhiteSpace {
        self.white_space.unwrap_or(match self.variety {
            // A union leaves it to each member.
            Variety::Atomic(Builtin::String | Builtin::AnySimple) | Variety::Union(_) => WhiteSpace::Preserve,
            Variety::Atomic(Builtin::NormalizedString) => WhiteSpace::Replace,
            _ => WhiteSpace::Collapse,
        })
    }
}

pub fn simple(variety: impl Into<Variety>) -> SimpleType {
    SimpleType {
        variety: variety.into(),
        min_length: None,
        max_length: None,
        patterns: Vec::new(),
        enumeration: Vec::new(),
        bounds: Vec::new(),
        total_digits: None,
        fraction_digits: None,
        white_space: None,
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Variety {
    Atomic(Builtin),
    List(TypeId),
    Union(Vec<TypeId>),
}

impl From<Builtin> for Variety {
    fn from(builtin: Builtin) -> Self {
        Self::Atomic(builtin)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Enumerated {
    pub value: String,
    pub notes: Notes,
}

pub fn enumeration(values: &[&str]) -> Vec<Enumerated> {
    values.iter().map(|value| Enumerated { value: (*value).into(), notes: Notes::default() }).collect()
}

/// A limit on a value: `value comparison limit` must hold.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bound {
    pub comparison: super::Comparison,
    pub limit: String,
}

pub fn bound(comparison: super::Comparison, limit: &str) -> Bound {
    Bound { comparison, limit: limit.into() }
}

//! Which step of a decoder or encoder suits each field. The interpreter takes the step, and the generator prints it.

use kfm_codec::table::{Complex, FieldId, FieldKind, Tables, TypeId};
use kfm_wire::lexical::{Builtin, WhiteSpace};
use kfm_wire::records::record::Positions;

use crate::definition::{Cell, CellKind};
use crate::grammar::Grammar;
use crate::linked::Linked;
use crate::simple::{Facet, Simple};

#[derive(Clone, Copy)]
pub enum XmlStep {
    /// With its least and greatest length.
    Text(u64, u64),
    Value,
    AnyValue,
    Element,
    /// A handling, or an element with attributes or mixed content. The reader must take it, and all that follow here.
    OtherElement,
    Attribute,
    Foreign,
    ForeignAttribute,
    MixedText,
}

impl XmlStep {
    pub fn of(linked: &Linked, tables: &Tables<'_>, field: FieldId) -> Self {
        let field = tables.field(field);
        let holds_only_children = |complex: &Complex<'_>| {
            complex.holds_children()
                && complex.is_plain()
                && complex.attributes.is_empty()
                && complex.any_attribute.is_none()
                && !complex.is_abstract
        };
        let is_verbatim = |simple: &&Simple| field.default.is_none() && simple.white_space == WhiteSpace::Preserve;
        let facets = linked.simple_types.get(field.ty).filter(is_verbatim).map(|simple| simple.facets.as_slice());
        match tables.complex(field.ty) {
            _ if field.kind == FieldKind::Attribute => Self::Attribute,
            _ if field.kind == FieldKind::Text => Self::MixedText,
            _ if let FieldKind::Any(_) = field.kind => Self::Foreign,
            _ if let FieldKind::AnyAttribute(_) = field.kind => Self::ForeignAttribute,
            // Decoders count columns in bytes.
            _ if !field.is_named() || field.is_handling || !field.local.is_ascii() => Self::OtherElement,
            None if let Some([Facet::Is(Builtin::String)]) = facets => Self::Text(0, u64::MAX),
            None if let Some([Facet::Is(Builtin::String), Facet::Length(least, most)]) = facets => {
                Self::Text(*least, *most)
            }
            None if tables.holds_qnames(field.ty) => Self::OtherElement,
            None if field.default.is_none() && tables.simple(field.ty).is_some_and(|ty| ty.is_ordinary()) => {
                Self::Value
            }
            None => Self::AnyValue,
            Some(complex) if holds_only_children(complex) => Self::Element,
            _ => Self::OtherElement,
        }
    }
}

/// One kind of record, and the field of each of its cells. That of a filler is not used.
pub struct RecordSteps<'g> {
    pub field: FieldId,
    pub ty: TypeId,
    pub cells: Vec<(&'g Cell, FieldId)>,
    /// The constants that tell it from the others, and where they stand.
    pub tags: Vec<(Positions, &'g str)>,
}

impl<'g> RecordSteps<'g> {
    /// In the order that lines are tried against them: the one with the most tags first.
    pub fn all(grammar: &'g Grammar) -> Vec<Self> {
        let mut all = Vec::from_iter(grammar.records().map(|(field, record)| {
            let ty = grammar.decl(field).ty;
            let field_of = |cell: &Cell| grammar.members(ty).find(|id| grammar.decl(*id).name.local == cell.name);
            let tag = |cell: &'g Cell| match &cell.kind {
                CellKind::Tag(tag) => Some((cell.first..=cell.last, tag.as_str())),
                _ => None,
            };
            Self {
                field,
                ty,
                tags: record.cells.iter().filter_map(tag).collect(),
                cells: record.cells.iter().map(|cell| (cell, field_of(cell).unwrap_or_default())).collect(),
            }
        }));
        all.sort_by_key(|record| std::cmp::Reverse(record.tags.len()));
        all
    }
}

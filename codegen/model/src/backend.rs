//! The back end that walks a linked model, and takes the same steps that generated code spells out.

use bumpalo::Bump;
use kfm_codec::facets::{Checked, Facets, ValueCheck};
use kfm_codec::path::Path;
use kfm_codec::records::{DecodeRecords, EncodeRecords, RecordDecoder, RecordEncoder};
use kfm_codec::table::{FieldId, Tables, TypeId};
use kfm_codec::xml::{DecodeXml, EncodeXml, XmlDecoder, XmlEncoder};
use kfm_runtime::backend::Backend;
use kfm_runtime::manifest::Manifest;
use kfm_runtime::rules::{Filters, Judge, Rules, Scope, Truth};
use kfm_wire::records::record::Record;
use self_cell::{MutBorrow, self_cell};

use crate::definition::{Blank, Cell, CellKind, Definition, SpecError};
use crate::judge::Walker;
use crate::linked::Linked;
use crate::lower::{Lowered, lower};
use crate::steps::XmlStep;

struct Owner {
    linked: Linked,
    arena: MutBorrow<Bump>,
}

self_cell!(
    struct OwnedTables {
        owner: Owner,
        #[covariant]
        dependent: Lowered,
    }
);

pub struct Interpreter(OwnedTables);

impl Interpreter {
    pub fn link(definition: Definition) -> Result<Self, Vec<SpecError>> {
        let owner = Owner { linked: Linked::new(definition)?, arena: MutBorrow::new(Bump::new()) };
        Ok(Self(OwnedTables::new(owner, |owner| lower(&owner.linked, owner.arena.borrow_mut()))))
    }

    pub fn linked(&self) -> &Linked {
        &self.0.borrow_owner().linked
    }

    pub fn tables(&self) -> &Tables<'_> {
        &self.manifest().tables
    }

    /// The paths of the rules, by their numbers.
    pub fn paths(&self) -> &[Path<'_>] {
        &self.0.borrow_dependent().paths
    }

    pub fn xml_step(&self, field: FieldId) -> XmlStep {
        self.0.borrow_dependent().xml_steps[field as usize]
    }

    fn walker(&self, index: usize) -> Walker<'_> {
        let instance = &self.linked().rules.instances[index];
        let parts = &self.0.borrow_dependent().parts[index];
        Walker { instance, parts, paths: self.paths() }
    }

    fn cells(&self, ty: TypeId) -> &[(&Cell, FieldId)] {
        self.0.borrow_dependent().records.iter().find(|record| record.ty == ty).map_or(&[], |record| &record.cells)
    }
}

// The arena is written only while the tables are made.
impl std::panic::RefUnwindSafe for Interpreter {}

impl std::fmt::Debug for Interpreter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Interpreter").finish_non_exhaustive()
    }
}

impl Backend for Interpreter {
    fn manifest(&self) -> &Manifest<'_> {
        &self.0.borrow_dependent().manifest
    }
}

impl Facets for Interpreter {
    fn check_facets(&self, ty: TypeId, value: &mut ValueCheck<'_>) -> Checked {
        self.linked().simple_types.check_facets(ty, value)
    }
}

impl DecodeXml for Interpreter {
    fn decode_xml(&self, ty: TypeId, xml: &mut XmlDecoder<'_, '_>) {
        for field in self.tables().complex(ty).map_or(0..0, |complex| complex.elements.clone()) {
            let row = self.tables().field(field);
            match self.xml_step(field) {
                XmlStep::Text(least, most) => xml.text(row.local, field, least..=most),
                XmlStep::Value => xml.value(row.local, field, ValueCheck::of_its_type),
                XmlStep::AnyValue => xml.any_value(row.local, field),
                XmlStep::Element => xml.element(row.local, field, &|xml| self.decode_xml(row.ty, xml)),
                _ => {}
            }
        }
    }
}

impl EncodeXml for Interpreter {
    fn encode_xml(&self, _: TypeId, field: FieldId, xml: &mut XmlEncoder<'_>) {
        let local = self.tables().field(field).local;
        match self.xml_step(field) {
            XmlStep::Text(..) | XmlStep::Value | XmlStep::AnyValue => xml.value(local),
            XmlStep::Element => xml.children(local),
            XmlStep::OtherElement => xml.element(local),
            XmlStep::Attribute => xml.attribute(local),
            XmlStep::Foreign => xml.foreign(),
            XmlStep::ForeignAttribute => xml.foreign_attribute(),
            XmlStep::MixedText => xml.text(),
        }
    }
}

impl DecodeRecords for Interpreter {
    fn identify_record(&self, line: &Record) -> Option<FieldId> {
        let mut records = self.0.borrow_dependent().records.iter();
        records.find(|record| record.tags.iter().all(|(at, tag)| line.has(at.clone(), tag))).map(|record| record.field)
    }

    fn decode_record(&self, ty: TypeId, record: &mut RecordDecoder<'_, '_>) {
        for &(cell, field) in self.cells(ty) {
            let at = cell.first..=cell.last;
            match cell.kind {
                CellKind::Tag(_) => record.tag(at, field),
                CellKind::Constant(_) => record.constant(at, field),
                CellKind::Text => record.text(at, field),
                CellKind::Digits => record.digits(at, field),
                CellKind::Amount(decimals) => record.amount(at, field, decimals as usize),
                CellKind::Date => record.date(at, field),
                CellKind::Codes(_) => record.code(at, field),
                CellKind::Spelt(ref spelling) => record.spelt(at, field, spelling),
                CellKind::Padding => record.padding(at, field),
                CellKind::Filler => record.filler(at),
            }
        }
    }
}

impl EncodeRecords for Interpreter {
    fn encode_record(&self, ty: TypeId, record: &mut RecordEncoder<'_>) {
        for &(cell, field) in self.cells(ty) {
            let at = cell.first..=cell.last;
            match &cell.kind {
                CellKind::Tag(text) | CellKind::Constant(text) => record.constant(at, field, text),
                CellKind::Text => record.text(at, field),
                CellKind::Digits => record.digits(at, field),
                CellKind::Amount(decimals) => record.amount(at, field, *decimals as usize),
                CellKind::Date => record.date(at, field),
                CellKind::Codes(_) => record.code(at, field),
                CellKind::Spelt(spelling) => record.spelt(at, field, spelling),
                CellKind::Padding => record.padding(at, field),
                CellKind::Filler if cell.blank == Blank::Zeros => record.zeros(at),
                CellKind::Filler => record.filler(at),
            }
        }
    }
}

impl Rules for Interpreter {
    fn judge(&self, field: FieldId, it: &mut Judge<'_, '_>) {
        self.linked().rules.by_decl[field as usize].judged.iter().for_each(|index| self.walker(*index).judge(it));
    }

    fn fill(&self, field: FieldId, it: &mut Judge<'_, '_>) {
        self.linked().rules.by_decl[field as usize].filled.iter().for_each(|index| self.walker(*index).fill(it));
    }
}

impl Filters for Interpreter {
    fn admits(&self, filter: u32, field: FieldId, it: Scope<'_>) -> Truth {
        let found = self.0.borrow_dependent().filters[filter as usize].iter().find(|(subject, _)| *subject == field);
        found.map_or(Ok(true), |(_, condition)| condition.truth(it))
    }
}

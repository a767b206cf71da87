//! The table of fields.

use hashbrown::HashMap;
use kfm_codec::table::{Field, FieldId, FieldKind, MANY, Type, Wildcard};

use super::Lowering;
use crate::definition::{self, Cell, CellKind, Condition, Namespaces, Preset, Statement};
use crate::grammar::DeclKind;
use crate::steps::RecordSteps;

impl<'a> Lowering<'a> {
    pub(super) fn fields(self, types: &[Type<'a>]) -> &'a [Field<'a>] {
        let linked = self.linked;
        let forbidden = self.forbidden_names();
        let cells = self.cell_numbers();
        let places = self.usual_places(types);
        self.slice((0..).zip(&linked.decls).zip(&linked.rules.by_decl).map(|((id, decl), attached)| {
            let substitutes = if decl.blocked.extension || decl.blocked.restriction {
                types[decl.ty.index()].substitutes
            } else {
                &[]
            };
            let (may_be_first, may_follow, may_be_last) = places[id as usize];
            Field {
                kind: self.kind(&decl.kind),
                namespace: &decl.name.namespace,
                local: &decl.name.local,
                name: &decl.public,
                ty: decl.ty,
                min: decl.min,
                max: decl.max.unwrap_or(MANY),
                repeats: decl.repeats,
                mandatory: decl.mandatory,
                nillable: decl.nillable,
                default: decl.preset.as_ref().map(Preset::value),
                is_fixed: matches!(decl.preset, Some(Preset::Fixed(_))),
                barred: self.slice(substitutes.iter().copied().filter(|ty| !linked.may_substitute(decl, *ty))),
                blank: decl.blank,
                may_be_first,
                may_follow,
                may_be_last,
                constraints: &decl.constraints,
                is_handling: decl.handling,
                fillable: decl.fillable,
                has_rules: !attached.judged.is_empty(),
                has_fills: !attached.filled.is_empty(),
                type_rule: attached.type_rule,
                is_person_id: linked.is_person_id(id),
                is_code: linked.rules.codes(id).is_some(),
                is_forbidden: forbidden.contains(&&decl.public),
                cell: cells.get(&id).copied(),
            }
        }))
    }

    fn kind(self, kind: &'a DeclKind) -> FieldKind<'a> {
        let wildcard = |definition::Wildcard { namespaces, process, .. }: &'a definition::Wildcard| {
            let (Namespaces::Only(listed) | Namespaces::Except(listed)) = namespaces;
            Wildcard {
                namespaces: self.texts(listed),
                excludes: matches!(namespaces, Namespaces::Except(_)),
                process: *process,
            }
        };
        match kind {
            DeclKind::Element => FieldKind::Element,
            DeclKind::Attribute => FieldKind::Attribute,
            DeclKind::Any(any) => FieldKind::Any(wildcard(any)),
            DeclKind::AnyAttribute(any) => FieldKind::AnyAttribute(wildcard(any)),
            DeclKind::Text => FieldKind::Text,
            DeclKind::Unknown => FieldKind::Unknown,
        }
    }

    /// For each field: whether it may come first, which it may follow, and whether it may come last.
    fn usual_places(self, types: &[Type<'a>]) -> Vec<(bool, u16, bool)> {
        let mut places = vec![(false, 0, false); self.linked.decls.len()];
        let of_xml = types.iter().flat_map(|ty| &ty.complex).filter(|_| self.linked.definition.layout.is_none());
        for complex in of_xml.filter(|complex| complex.is_plain() && complex.unordered.is_none()) {
            let content = &complex.content;
            for field in complex.elements.clone() {
                let own = content.after(field);
                let distances = (0..own.min(u16::BITS)).filter(|distance| content.allows(own - distance, field));
                let may_follow = distances.map(|distance| 1 << distance).sum();
                places[field as usize] = (content.allows(0, field), may_follow, content.positions[own as usize].is_end);
            }
        }
        places
    }

    fn forbidden_names(self) -> Vec<&'a String> {
        let forbidden = self.linked.definition.rules.iter().filter_map(|rule| match &rule.statement {
            Statement::Holds(Condition::Absent(fields)) if rule.when.is_none() => Some(&fields.0),
            _ => None,
        });
        forbidden.flatten().collect()
    }

    /// For each field of a record, the first one that is of its kind and in its place.
    fn cell_numbers(self) -> HashMap<FieldId, usize> {
        let cells = RecordSteps::all(self.linked).into_iter().flat_map(|record| record.cells);
        let cells: Vec<(&Cell, FieldId)> = cells.filter(|(cell, _)| cell.kind != CellKind::Filler).collect();
        let first_like = |own: &Cell| {
            cells.iter().position(|(cell, _)| (cell.first, cell.last, &cell.kind) == (own.first, own.last, &own.kind))
        };
        cells.iter().filter_map(|(cell, field)| Some((*field, first_like(cell)?))).collect()
    }
}

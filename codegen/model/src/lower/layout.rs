//! The table of a layout.

use kfm_codec::table::{self, FieldId, MANY, TypeId};

use super::Lowering;
use crate::definition::{CellKind, Layout, Member, Place, Spelling};
use crate::steps::RecordSteps;

impl<'a> Lowering<'a> {
    pub(super) fn layout(self, layout: &'a Layout) -> table::Layout<'a> {
        let grammar = self.linked;
        let first_tags = layout
            .records
            .iter()
            .filter_map(|record| record.cells.iter().find(|cell| matches!(cell.kind, CellKind::Tag(_))));
        let mut tags: Vec<&str> = first_tags.clone().filter_map(|cell| cell.kind.constant()).collect();
        tags.dedup();
        let at = |place: Place| grammar.records().find(|(_, record)| record.place == place).map(|(field, _)| field);
        let widths = grammar.records().map(|(field, record)| (grammar.decl(field).ty, record.width()));
        let body_start = grammar.roots().start + FieldId::from(at(Place::First).is_some());
        let body = (!layout.is_flat).then(|| (grammar.document_type(), self.members(layout, &layout.body, body_start)));
        let groups = layout.groups.iter().filter_map(|group| {
            let ty = self.type_of(&group.name)?;
            Some((ty, self.members(layout, &group.members, grammar.complex(ty)?.elements.start)))
        });
        table::Layout {
            width: layout.width,
            widths: self.slice(widths.filter(|(_, width)| *width != layout.width)),
            first: at(Place::First),
            last: at(Place::Last),
            tag_at: first_tags.map(|cell| cell.first..=cell.last).next(),
            tags: self.slice(tags),
            groups: self.slice(body.into_iter().chain(groups)),
            keeps_groups: grammar.rules.keeps_groups,
            framing: layout.framing,
        }
    }

    fn type_of(self, name: &str) -> Option<TypeId> {
        self.linked.type_named(&name.into())
    }

    /// The names in `members` are the fields from `first` on.
    fn members(self, layout: &'a Layout, members: &'a [Member], first: FieldId) -> &'a [table::Member<'a>] {
        let mut fields = first..;
        self.slice(members.iter().map(|member| {
            let mut starts = Vec::new();
            let mut holds = Vec::new();
            for (name, field) in member.names.iter().zip(&mut fields) {
                let with_field = |record: &str| Some((self.type_of(record)?, field));
                starts.extend(layout.starts(name).filter_map(with_field));
                holds.extend(layout.records_in(name).filter_map(with_field));
            }
            table::Member {
                min: member.min,
                max: member.max.unwrap_or(MANY),
                starts: self.slice(starts),
                holds: self.slice(holds),
            }
        }))
    }

    pub(super) fn right_aligned_types(self) -> Vec<TypeId> {
        let cells = RecordSteps::all(self.linked).into_iter().flat_map(|record| record.cells);
        cells
            .filter(|(cell, _)| cell.kind == CellKind::Spelt(Spelling::RightAligned))
            .map(|(_, field)| self.linked.decl(field).ty)
            .collect()
    }
}

//! The order of the records of a fixed-width format.

use std::ops::RangeInclusive;

use kfm_wire::records::framing::Framing;

use super::field::{FieldId, TypeId};

/// Where in the file a record belongs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    First,
    Body,
    Last,
}

#[derive(Debug, Clone)]
pub struct Layout<'s> {
    /// Characters in a record, but for those in `widths`.
    pub width: usize,
    pub widths: &'s [(TypeId, usize)],
    pub first: Option<FieldId>,
    pub last: Option<FieldId>,
    /// Where the first tag stands, and the values that it has.
    pub tag_at: Option<RangeInclusive<usize>>,
    pub tags: &'s [&'s str],
    /// The members of each group, and of the file between its first and last record. None if records come in any order.
    pub groups: &'s [(TypeId, &'s [Member<'s>])],
    /// Some rule needs a group around the handlingar after that has ended.
    pub keeps_groups: bool,
    pub framing: Framing,
}

/// One line of a group: a record or a group, or a choice of them.
#[derive(Debug, Clone, Copy)]
pub struct Member<'s> {
    pub min: u32,
    pub max: u32,
    /// The records that it can start with, each with the field that it then is.
    pub starts: &'s [(TypeId, FieldId)],
    /// Likewise for all records in it.
    pub holds: &'s [(TypeId, FieldId)],
}

impl<'s> Layout<'s> {
    #[inline]
    pub fn place(&self, field: FieldId) -> Place {
        match Some(field) {
            own if own == self.first => Place::First,
            own if own == self.last => Place::Last,
            _ => Place::Body,
        }
    }

    #[inline]
    pub fn width_of(&self, record: TypeId) -> usize {
        self.widths.iter().find(|(ty, _)| *ty == record).map_or(self.width, |(_, width)| *width)
    }

    pub fn widest(&self) -> usize {
        self.widths.iter().fold(self.width, |widest, (_, width)| widest.max(*width))
    }

    /// `None` for a record.
    #[inline]
    pub fn members(&self, ty: TypeId) -> Option<&'s [Member<'s>]> {
        self.groups.iter().find(|(group, _)| *group == ty).map(|(_, members)| *members)
    }
}

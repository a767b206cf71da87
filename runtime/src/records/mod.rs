//! Reading and writing fixed-width records.

mod cells;

pub mod reader;
pub mod writer;

use crate::model::{Cell, CellKind, Layout};

/// The tags of each record, padded to their fields; the record with the most tags first.
pub struct Tags(Vec<(usize, Vec<Tag>)>);

struct Tag {
    first: usize,
    last: usize,
    text: String,
}

impl Tags {
    pub fn of(layout: &Layout) -> Self {
        let tag = |cell: &Cell| {
            matches!(cell.kind, CellKind::Tag(_)).then(|| Tag {
                first: cell.first,
                last: cell.last,
                text: cells::encode(cell, None),
            })
        };
        let mut records: Vec<(usize, Vec<Tag>)> =
            layout.records.iter().map(|record| record.cells.iter().filter_map(tag).collect()).enumerate().collect();
        records.sort_by_key(|(_, tags)| std::cmp::Reverse(tags.len()));
        Self(records)
    }

    /// The index of the record whose tags a line has.
    #[inline]
    pub fn identify<'a>(&self, slice: impl Fn(usize, usize) -> &'a str) -> Option<usize> {
        let has = |tag: &Tag| slice(tag.first, tag.last).bytes().eq(tag.text.bytes());
        self.0.iter().find(|(_, tags)| tags.iter().all(has)).map(|(index, _)| *index)
    }
}

/// The characters of `line` from position `first` to `last`, as far as it has them.
pub fn slice(line: &str, first: usize, last: usize) -> &str {
    let offset = |characters: usize| line.char_indices().nth(characters).map_or(line.len(), |(offset, _)| offset);
    &line[offset(first - 1)..offset(last)]
}

//! Reading and writing fixed-width records.

mod cells;
mod lines;
pub mod reader;
pub mod writer;

use crate::model::{CellKind, Layout};

/// The index of the record whose tags `line` has. The record with the most tags wins.
pub fn identify<'a>(layout: &Layout, slice: impl Fn(usize, usize) -> &'a str) -> Option<usize> {
    let tags = |record: &crate::model::Record| {
        record.cells.iter().try_fold(0, |count, cell| match &cell.kind {
            CellKind::Tag(tag) => (slice(cell.first, cell.last).trim_end_matches(' ') == tag).then_some(count + 1),
            _ => Some(count),
        })
    };
    layout
        .records
        .iter()
        .enumerate()
        .filter_map(|(index, record)| Some((tags(record)?, index)))
        .max()
        .map(|(_, index)| index)
}

/// The characters of `line` from position `first` to `last`, as far as it has them.
pub fn slice(line: &str, first: usize, last: usize) -> &str {
    let offset = |characters: usize| line.char_indices().nth(characters).map_or(line.len(), |(offset, _)| offset);
    &line[offset(first - 1)..offset(last)]
}

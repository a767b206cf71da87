//! Ranges of cells, and which of them a row crosses.

use std::ops::RangeInclusive;

/// Rows count from 1, and columns from 0.
#[derive(Debug, Clone)]
pub struct Area {
    pub rows: RangeInclusive<u32>,
    pub columns: RangeInclusive<usize>,
}

/// The row and the column of a reference such as `B7`, which may lack either.
pub fn place(reference: &str) -> (Option<u32>, Option<usize>) {
    let reference = reference.trim_start_matches('$');
    let (letters, digits) =
        reference.split_at(reference.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(reference.len()));
    let add =
        |sum: usize, letter: u8| sum.checked_mul(26)?.checked_add(usize::from(letter.to_ascii_uppercase() - b'@'));
    let column = letters.bytes().try_fold(0, add).and_then(|column| column.checked_sub(1));
    (digits.trim_start_matches('$').parse().ok(), column)
}

impl Area {
    /// `B7`, `B7:C9` or `B:B`.
    pub fn parse(range: &str) -> Self {
        let (first, last) = range.split_once(':').unwrap_or((range, range));
        let (top, left) = place(first);
        let (bottom, right) = place(last);
        Self {
            rows: top.unwrap_or(1)..=bottom.unwrap_or(u32::MAX),
            columns: left.unwrap_or(0)..=right.unwrap_or(usize::MAX),
        }
    }
}

/// Areas with something in each, for rows that come from the top down.
pub struct Areas<T> {
    /// The one that begins first is last.
    waiting: Vec<(Area, T)>,
    /// Those that the current row crosses.
    pub open: Vec<(Area, T)>,
}

impl<T> Areas<T> {
    pub fn new(mut waiting: Vec<(Area, T)>) -> Self {
        waiting.sort_by_key(|(area, _)| *area.rows.start());
        waiting.reverse();
        Self { waiting, open: Vec::new() }
    }

    pub fn advance(&mut self, row: u32) {
        while let Some(begun) = self.waiting.pop_if(|(area, _)| *area.rows.start() <= row) {
            self.open.push(begun);
        }
        self.open.retain(|(area, _)| area.rows.contains(&row));
    }

    /// What is over `column` in the current row.
    pub fn at(&self, column: usize) -> impl Iterator<Item = &T> {
        self.open.iter().filter(move |(area, _)| area.columns.contains(&column)).map(|(_, inner)| inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reference_may_be_absolute_or_lack_its_row() {
        assert_eq!(place("$AB$7"), (Some(7), Some(27)));
        let columns = Area::parse("B:C");
        assert_eq!((columns.rows, columns.columns), (1..=u32::MAX, 1..=2));
    }
}

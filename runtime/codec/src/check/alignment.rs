//! The fewest changes that make a list of children fit its type, so that one fault gives one error.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::table::{Automaton, FieldId};

/// Children times positions, past which no search is made.
const MOST_CELLS: usize = 2_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    /// The child with this index does not belong where it is.
    Drop(usize),
    /// `field` should stand before the child with index `before`, after automaton position `after`.
    Add { field: FieldId, before: usize, after: u32 },
}

/// `fits(index, field)` says whether a child is one of `field`; `is_present`, whether any child is.
pub fn align(
    automaton: &Automaton<'_>,
    children: usize,
    fits: impl Fn(usize, FieldId) -> bool,
    is_present: impl Fn(FieldId) -> bool,
) -> Option<Vec<Edit>> {
    let width = automaton.positions.len();
    let cells = Some((children + 1) * width).filter(|cells| *cells <= MOST_CELLS)?;
    let mut best: Vec<(u32, usize, Option<Edit>)> = vec![(u32::MAX, 0, None); cells];
    best[0].0 = 0;
    let mut queue = BinaryHeap::from([(Reverse(0), 0)]);
    while let Some((Reverse(cost), cell)) = queue.pop() {
        let child = cell / width;
        let position = (cell % width) as u32;
        if cost > best[cell].0 {
            continue;
        }
        if child == children && automaton.positions[position as usize].is_end {
            let steps = std::iter::successors(Some(cell), |cell| (*cell != 0).then(|| best[*cell].1));
            return Some(steps.filter_map(|cell| best[cell].2).collect::<Vec<_>>().into_iter().rev().collect());
        }
        let mut reach = |child: usize, position: u32, extra: u32, edit: Option<Edit>| {
            let next = child * width + position as usize;
            if cost + extra < best[next].0 {
                best[next] = (cost + extra, cell, edit);
                queue.push((Reverse(cost + extra), next));
            }
        };
        for field in automaton.successors(position) {
            let to = automaton.after(field);
            if child < children && fits(child, field) {
                reach(child + 1, to, 0, None);
            }
            // Adding what is dropped elsewhere is one move, which should cost less than two drops.
            let cost = if is_present(field) { 1 } else { 2 };
            reach(child, to, cost, Some(Edit::Add { field, before: child, after: position }));
        }
        if child < children {
            reach(child + 1, position, 2, Some(Edit::Drop(child)));
        }
    }
    None
}

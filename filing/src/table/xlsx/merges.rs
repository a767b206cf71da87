//! Merged cells, which show the value of their first cell and no other.

use kfm_runtime::Position;

use super::area::{Area, Areas};
use crate::messages;
use crate::table::row::{Cell, DisplayIssue, Kind, Row};
use crate::table::rows::Rows;

/// Each area with its first cell, as a row of its own.
pub struct Merges(Areas<Row>);

impl Merges {
    /// Of those in `merged` that begin below the `header`.
    pub fn new(merged: &[Area], header: &Row) -> Self {
        let below = merged.iter().filter(|area| *area.rows.start() > header.number);
        Self(Areas::new(below.map(|area| (area.clone(), Row::default())).collect()))
    }

    /// Gives the rows below a merged cell its value, and takes away what lies under it.
    pub fn apply(&mut self, row: &mut Row, header: &Row, rows: &mut Rows) {
        self.0.advance(row.number);
        if row.filled().next().is_none() {
            return;
        }
        for (area, first) in &mut self.0.open {
            let left = *area.columns.start();
            let is_top = *area.rows.start() == row.number;
            if is_top {
                let cell = row.cell(left);
                let spans =
                    cell.kind == Kind::Number && header.filled().filter(|at| area.columns.contains(at)).count() > 1;
                *first = Row::of(0, [Cell { issue: cell.issue.or(spans.then_some(DisplayIssue::Spanning)), ..cell }]);
            }
            let inside: Vec<usize> = row.filled().filter(|column| area.columns.contains(column)).collect();
            for column in inside {
                if row.cell(column).text != first.cell(0).text {
                    let at = Position::new(row.number.into(), column as u64 + 1);
                    rows.doubt_if_used(at, messages::workbook::hidden_by_merge());
                }
                row.set(column, Cell::default());
            }
            if first.is_filled(0) {
                row.set(left, Cell { is_merged: !is_top, ..first.cell(0) });
            }
        }
    }
}

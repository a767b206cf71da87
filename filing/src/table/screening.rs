//! Checks on a cell that hold for any field: that it can be seen, and is not a word such as NULL.

use kfm_runtime::Position;

use super::row::{Cell, DisplayIssue, Kind, Row};
use super::spelling::{Doubt, leftovers};
use crate::messages;
use crate::rule_ids::{CELL_FORMAT, EXPORT_LEFTOVER, STRUCK_THROUGH};

fn doubt_of(issue: DisplayIssue) -> Doubt {
    let message = match issue {
        DisplayIssue::Struck => return Doubt::error(STRUCK_THROUGH, messages::workbook::struck_through()),
        DisplayIssue::Invisible => messages::workbook::invisible_cell(),
        DisplayIssue::Covered => messages::workbook::covered_cell(),
        DisplayIssue::Spanning => messages::workbook::merged_across_columns(),
        DisplayIssue::UnknownRule => messages::workbook::unknown_conditional_format(),
        DisplayIssue::UnknownFormat => messages::workbook::unknown_number_format(),
    };
    Doubt::warning(CELL_FORMAT, message)
}

/// Goes through the cells of `row` that are `used`, and adds to `doubts` one for each kind of display issue.
/// A word that stands for no value is taken out, unless it `is_code` in its column.
pub fn screen(
    row: &mut Row,
    used: &[usize],
    is_code: impl Fn(usize, &str) -> bool,
    doubts: &mut Vec<(Position, Doubt)>,
) {
    let mut reported = Vec::new();
    for &index in used {
        let at = Position::new(row.number.into(), index as u64 + 1);
        if let Some(issue) = row.issue(index).filter(|issue| !reported.contains(issue)) {
            reported.push(issue);
            doubts.push((at, doubt_of(issue)));
        }
        let text = row.text(index).trim();
        if leftovers::is_null(text) && row.cell(index).kind == Kind::Text && !is_code(index, text) {
            doubts.push((at, Doubt::warning(EXPORT_LEFTOVER, messages::cell::null_word(text))));
            row.set(index, Cell::default());
        }
    }
}

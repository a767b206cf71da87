//! Checks on a cell that hold for any field: that it can be seen, and is not a word such as NULL.

use kfm_runtime::Position;

use super::row::{Cell, Kind, Row, Veil};
use super::spelling::{Doubt, leftovers};
use crate::explain::{CELL_FORMAT, EXPORT_LEFTOVER, STRUCK_THROUGH};
use crate::messages;

fn doubt_of(veil: Veil) -> Doubt {
    let message = match veil {
        Veil::Struck => return Doubt::error(STRUCK_THROUGH, messages::workbook::struck_through()),
        Veil::Invisible => messages::workbook::invisible_cell(),
        Veil::Covered => messages::workbook::covered_cell(),
        Veil::Spanning => messages::workbook::merged_across_columns(),
        Veil::UnknownRule => messages::workbook::unknown_conditional_format(),
        Veil::UnknownFormat => messages::workbook::unknown_number_format(),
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
    let mut told = Vec::new();
    for &index in used {
        let at = Position::new(row.number.into(), index as u64 + 1);
        if let Some(veil) = row.veil(index).filter(|veil| !told.contains(veil)) {
            told.push(veil);
            doubts.push((at, doubt_of(veil)));
        }
        let text = row.text(index).trim();
        if leftovers::is_null(text) && row.cell(index).kind == Kind::Text && !is_code(index, text) {
            doubts.push((at, Doubt::warning(EXPORT_LEFTOVER, messages::cell::null_word(text))));
            row.set(index, Cell::default());
        }
    }
}

//! What holds for a cell whatever field it goes into: that it is not plainly seen, or stands for no value.

use kfm_runtime::Position;
use kfm_wire::wording::quoted;

use super::row::{Cell, Kind, Row, Veil};
use super::spelling::{Doubt, leftovers};
use crate::explain::{CELL_FORMAT, EXPORT_LEFTOVER, STRUCK_THROUGH};

fn doubt_of(veil: Veil) -> Doubt {
    let warning = |message: &str, mend: &str| Doubt::warning(CELL_FORMAT, message.into(), mend);
    match veil {
        Veil::Struck => Doubt::objection(
            STRUCK_THROUGH,
            "the cell is struck through, wholly or in part, so it may not be meant".into(),
            "Delete what is struck through, or take the line away.",
        ),
        Veil::Invisible => warning(
            "the cell is filed, but its colour or size keeps it from being seen",
            "Let it be seen, or empty it.",
        ),
        Veil::Covered => warning("the cell is filed, but lies under a picture or a shape", "Move that aside."),
        Veil::Spanning => warning(
            "the number is merged across several columns, and is filed under the first",
            "Unmerge the cells, and give each its own value.",
        ),
        Veil::UnknownRule => warning(
            "a conditional format may hide, strike or change what the cell shows, and what it holds is filed",
            "Clear the rule from these cells, and check them.",
        ),
        Veil::UnknownFormat => warning(
            "kfm cannot tell what the number format of the cell shows, and what it holds is filed",
            "Give the cell a plain format.",
        ),
    }
}

/// Goes through the cells of `row` that are `used`, and adds to `doubts` one for each kind of veil.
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
            let message =
                format!("{} is what an export writes for no value, so the cell is taken as empty", quoted(text));
            doubts.push((at, Doubt::warning(EXPORT_LEFTOVER, message, "Empty the cell, or let the export do so.")));
            row.set(index, Cell::default());
        }
    }
}

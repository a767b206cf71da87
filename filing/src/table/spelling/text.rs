//! A cell as text, whatever field it goes into.

use std::borrow::Cow;

use super::{leftovers, shown};
use crate::table::row::{Cell, Kind};

/// A space that does not break is a space, and one without width is nothing.
pub fn with_plain_spaces(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    text.replace(['\u{a0}', '\u{2007}', '\u{2009}', '\u{202f}'], " ")
        .replace(['\u{200b}', '\u{200e}', '\u{200f}', '\u{202a}', '\u{202c}', '\u{2060}', '\u{feff}', '\u{ad}'], "")
        .into()
}

/// Whether `text` is like `1,98204E+11`, or has more digits than a spreadsheet keeps.
pub fn is_destroyed(text: &str, kind: Kind) -> bool {
    leftovers::has_exponent(text) || (kind == Kind::Number && text.len() > 15 && !text.contains(['.', '-']))
}

/// A cell as it is compared with a code or a key; `None` if the spreadsheet has lost its value.
pub fn as_text(cell: Cell<'_>) -> Option<String> {
    let text = cell.text.trim();
    match cell.kind {
        Kind::Broken => None,
        _ if leftovers::is_error(text) || is_destroyed(text, cell.kind) => None,
        Kind::Date => Some(text.trim_end_matches("T00:00:00").replace('T', " ")),
        Kind::Number => Some(shown::code(cell).unwrap_or(text).into()),
        _ => Some(leftovers::unguarded(text).into()),
    }
}

//! Which texts in a receipt or a report may be shown when values are masked.

use std::collections::HashSet;
use std::sync::LazyLock;

use kfm_diagnostics::Argument;
use kfm_diagnostics::kinds::{Prose, Text, argument};
use kfm_diagnostics::wording::{folded, shortened};

use crate::facts::{RECEIPTS, SARA};

/// A longer number could be a personnummer.
const MOST_DIGITS: usize = 9;

/// Kronofogden's fixed texts and the names of the built-in formats' fields, folded.
static FIXED_TEXTS: LazyLock<HashSet<String>> = LazyLock::new(|| {
    let statuses =
        RECEIPTS.status.accepted.iter().chain(&RECEIPTS.status.format_errors).chain(&RECEIPTS.status.rejected);
    let descriptions = [&RECEIPTS.description.format_errors, &RECEIPTS.description.rejected];
    let of_sara = SARA.labels.kinds.iter().chain(SARA.messages.values().map(|entry| &entry.text));
    let fields = kfm_formats::all().iter().flat_map(|format| format.manifest().tables.fields);
    let field_names = fields.flat_map(|field| [field.name, field.local]);
    statuses.chain(descriptions).chain(of_sara).map(String::as_str).chain(field_names).map(folded).collect()
});

fn is_short_number(text: &str) -> bool {
    (1..=MOST_DIGITS).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` is an error code, one of Kronofogden's fixed texts, or names of fields as in `Delkrav/BELOPP`.
pub fn is_fixed(text: &str) -> bool {
    let is_known = |part: &str| FIXED_TEXTS.contains(&folded(part));
    let is_code = text.strip_prefix('M').is_some_and(is_short_number);
    text.is_empty() || is_code || is_known(text) || text.split(['/', ',']).all(is_known)
}

/// Whether `text` can only be a löpnummer.
pub fn is_serial_number(text: &str) -> bool {
    is_short_number(text)
}

/// A free text, which is masked unless it [`is_fixed`].
pub fn prose(text: &str) -> Argument {
    if is_fixed(text) { Argument::Name(text.into()) } else { argument::<Prose>(text) }
}

/// As [`prose`], for a name or a code, which is shortened if it is long.
pub fn word(text: &str) -> Argument {
    if is_fixed(text) { Argument::Name(shortened(text)) } else { argument::<Text>(text) }
}

/// What stands where a löpnummer should, which is masked if it is something else.
pub fn serial_number(text: &str) -> Argument {
    if is_serial_number(text) { Argument::Name(text.into()) } else { argument::<Text>(text) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_fixed_text_is_shown() {
        assert!(is_fixed("M30921"));
        assert!(is_fixed("Fil mottagen och godkänd"));
        assert!(is_fixed("Status/Beskrivning"));
        assert!(!is_fixed("Fil mottagen och godkänd för Anna Exempel"));
        assert!(!is_fixed("Status/Anna"));
        assert!(!is_fixed("M197501079292"));
    }

    #[test]
    fn a_personnummer_is_no_serial_number() {
        assert!(is_serial_number("0031"));
        assert!(!is_serial_number("7501079292"));
        assert!(!is_serial_number("31 Anna"));
    }
}

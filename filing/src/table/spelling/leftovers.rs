//! What the programs that a table has passed through leave in its cells.

use super::Doubt;
use crate::messages;
use crate::rule_ids::EXPORT_LEFTOVER;

/// A spreadsheet takes a cell that starts with one of these for a formula.
pub const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// What English and Swedish Excel and LibreOffice save in a CSV in place of a value.
const ERROR_VALUES: [&str; 18] = [
    "#N/A",
    "#REF!",
    "#VALUE!",
    "#DIV/0!",
    "#NAME?",
    "#NUM!",
    "#NULL!",
    "#SPILL!",
    "#CALC!",
    "#ERROR!",
    "#SAKNAS!",
    "#SAKNAS",
    "#REFERENS!",
    "#VÄRDEFEL!",
    "#DIVISION/0!",
    "#NAMN?",
    "#OGILTIGT!",
    "#SKÄRNING!",
];

/// What databases and programming languages write for no value. Nan and Null, spelt so, are names.
const NULLS: [&str; 17] = [
    "NULL",
    "null",
    "(null)",
    "(NULL)",
    "<null>",
    "<NULL>",
    "[NULL]",
    "\\N",
    "NaN",
    "nan",
    "NaT",
    "None",
    "nil",
    "<NA>",
    "N/A",
    "n/a",
    "undefined",
];

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn is_null(text: &str) -> bool {
    NULLS.contains(&text)
}

/// An error value, or the hashes of a column that was too narrow.
pub fn is_error(text: &str) -> bool {
    text.starts_with('#') && (ERROR_VALUES.contains(&text) || (text.len() > 2 && text.bytes().all(|byte| byte == b'#')))
}

/// Whether `text` is like `1,98204E+11`.
pub fn has_exponent(text: &str) -> bool {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let Some(digits) = digits.strip_suffix('+').filter(|_| digits.len() < text.len()) else { return false };
    digits.strip_suffix(['E', 'e']).is_some_and(|digits| is_digits(&digits.replacen([',', '.'], "", 1)))
}

/// The text of `="00123"`, which an export writes so that a spreadsheet keeps the zeros.
pub fn in_text_formula(text: &str) -> Option<&str> {
    text.strip_prefix("=\"")?.strip_suffix('"').filter(|inner| !inner.contains('"'))
}

/// `text` without what is only there to keep a spreadsheet from changing or running it.
pub fn unguarded(text: &str) -> &str {
    match text.trim_start().as_bytes() {
        [b'=', ..] => in_text_formula(text.trim()).unwrap_or(text),
        _ => text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(text),
    }
}

/// The digits of a whole number that is written as `104233.0`.
pub fn without_zero_decimals(text: &str) -> Option<&str> {
    let (whole, decimals) = text.split_once([',', '.'])?;
    (is_digits(whole) && matches!(decimals, "0" | "00")).then_some(whole)
}

/// Whether `name` is that of an entity in HTML, such as `amp`, `auml` or `#229`.
fn is_entity(name: &str) -> bool {
    let is_letter = || ["ring", "uml", "acute", "grave", "slash"].iter().any(|accent| name.get(1..) == Some(accent));
    match name.strip_prefix('#') {
        Some(number) => u32::from_str_radix(number.trim_start_matches(['x', 'X']), 16).is_ok(),
        None => ["amp", "lt", "gt", "quot", "apos", "nbsp", "ndash", "rsquo"].contains(&name) || is_letter(),
    }
}

fn has_escape(text: &str) -> bool {
    if !text.bytes().any(|byte| matches!(byte, b'&' | b'<' | b'_' | b'\\')) {
        return false;
    }
    let mut entities = text.split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0));
    let marks = ["<br>", "<br/>", "<br />", "<BR>", "_x000D_", "\\r\\n", "\\u00"];
    entities.any(is_entity) || marks.iter().any(|mark| text.contains(mark))
}

/// A doubt about a text that is filed as it is.
pub fn doubt(text: &str) -> Option<Doubt> {
    let message = match text {
        _ if has_escape(text) => messages::cell::escape(text),
        _ if without_zero_decimals(text).is_some() => messages::cell::added_decimals(text),
        _ if text.strip_prefix('\'').is_some_and(is_digits) => messages::cell::text_mark(text),
        _ if text.chars().all(|c| "-–—.?".contains(c)) => messages::cell::placeholder(text),
        _ => return None,
    };
    Some(Doubt::warning(EXPORT_LEFTOVER, message))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_real_escape_is_doubted() {
        for text in ["Prov &amp; Test", "&#197;sa", "&#xC5;sa", "M&auml;rta", "Box 1<br>Umeå", "4711.0", "'0123", "-"]
        {
            assert!(doubt(text).is_some(), "{text}");
        }
        for text in ["Prov & Test; filial", "H&M; Umeå", "R&D", "4711.01", "O'Test", "1.0.2", "a < b"] {
            assert!(doubt(text).is_none(), "{text}");
        }
    }
}

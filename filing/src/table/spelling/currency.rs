//! The currency that a cell shows.

use super::KRONOR;
use crate::table::row::Cell;

/// A sign, and whether a code may be written with it.
pub type Sign = (&'static str, fn(&str) -> bool);

/// The currency of an amount that names none.
pub const HOME: &str = "SEK";

const CROWNS: Sign = ("kr", |code| ["SEK", "NOK", "DKK", "ISK"].contains(&code));
const SIGNS: [Sign; 11] = [
    ("€", |code| code == "EUR"),
    ("£", |code| code == "GBP"),
    ("¥", |code| ["JPY", "CNY"].contains(&code)),
    ("EUR", |code| code == "EUR"),
    ("GBP", |code| code == "GBP"),
    ("USD", |code| code == "USD"),
    ("SEK", |code| code == "SEK"),
    ("NOK", |code| code == "NOK"),
    ("DKK", |code| code == "DKK"),
    ("$", |code| code.ends_with('D')),
    CROWNS,
];

pub fn shown_in(cell: Cell<'_>) -> Option<Sign> {
    if cell.format.is_empty() {
        return KRONOR.iter().any(|unit| cell.text.trim_end().ends_with(unit)).then_some(CROWNS);
    }
    // In a number format, `[$` only opens a sign or a language.
    let format = cell.format.replace("[$", "[").replace('\\', "");
    SIGNS.into_iter().find(|(sign, _)| format.contains(sign))
}

/// `text` as a sign or a code, if it is one.
pub fn spelt(text: &str) -> Option<String> {
    let is_crowns = KRONOR.contains(&text) || text.eq_ignore_ascii_case("kronor");
    let sign = if is_crowns { Some(CROWNS) } else { SIGNS.into_iter().find(|(sign, _)| *sign == text) };
    let is_code = text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_alphabetic());
    sign.map(|(sign, _)| sign.into()).or(is_code.then(|| text.to_ascii_uppercase()))
}

/// Whether a sign or a code may stand for the currency `code`.
pub fn means(named: &str, code: &str) -> bool {
    named == code || SIGNS.iter().any(|(sign, fits)| *sign == named && fits(code))
}

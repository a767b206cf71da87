//! The currency that a cell shows.

use std::borrow::Cow;

use crate::table::row::Cell;

/// The currency of an amount that names none.
pub const HOME: &str = "SEK";
pub const CROWNS: &str = "kr";

/// What may follow an amount in kronor.
pub const KRONOR: [&str; 7] = ["kr", "kr.", "Kr", "KR", ":-", ":–", ",-"];

/// Whether a code may be written with some sign.
type Fits = fn(&str) -> bool;

const SIGNS: [(&str, Fits); 5] = [
    ("€", |code| code == "EUR"),
    ("£", |code| code == "GBP"),
    ("¥", |code| ["JPY", "CNY"].contains(&code)),
    ("$", |code| code.ends_with('D')),
    (CROWNS, |code| ["SEK", "NOK", "DKK", "ISK"].contains(&code)),
];

/// `text` as a sign or a code, if it is one.
pub fn spelt(text: &str) -> Option<String> {
    let is_crowns = KRONOR.contains(&text) || text.eq_ignore_ascii_case("kronor");
    let sign = SIGNS.iter().map(|(sign, _)| *sign).find(|sign| *sign == if is_crowns { CROWNS } else { text });
    let is_code = text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_alphabetic());
    sign.map(String::from).or(is_code.then(|| text.to_ascii_uppercase()))
}

/// As [`spelt`], beside a number. There a word in small letters is more likely a unit, such as tkr.
fn beside_number(word: &str) -> Option<String> {
    let is_unit = |sign: &String| sign != CROWNS && sign != HOME && word.contains(char::is_lowercase);
    spelt(word).filter(|sign| !is_unit(sign))
}

/// An amount without the currency that stands before or after it, and that currency.
pub fn split(amount: &str) -> (Cow<'_, str>, Option<String>) {
    let amount = amount.trim();
    let unsigned = amount.trim_start_matches(['-', '−']);
    let is_digit = |c: char| c.is_ascii_digit();
    if unsigned.starts_with(is_digit) && amount.ends_with(is_digit) {
        return (amount.into(), None);
    }
    let end = amount.rfind(is_digit).or(amount.starts_with('-').then_some(0)).map_or(0, |last| last + 1);
    if let Some(sign) = beside_number(amount[end..].trim()) {
        return (amount[..end].into(), Some(sign));
    }
    let (word, digits) = unsigned.split_at(unsigned.find(|c: char| is_digit(c) || c == '-').unwrap_or(0));
    match beside_number(word.trim()) {
        Some(sign) => (format!("{}{digits}", &amount[..amount.len() - unsigned.len()]).into(), Some(sign)),
        None => (amount.into(), None),
    }
}

pub fn shown_in(cell: Cell<'_>) -> Option<String> {
    let seen = cell.shown.unwrap_or(cell.text);
    split(seen.trim_matches(['(', ')'])).1
}

/// The code that a sign most often stands for.
pub fn code_of(named: &str) -> &str {
    let usual = [HOME, "EUR", "GBP", "JPY", "USD"];
    usual.into_iter().find(|code| means(named, code)).unwrap_or(named)
}

/// Whether a sign or a code may stand for the currency `code`.
pub fn means(named: &str, code: &str) -> bool {
    named == code || SIGNS.iter().any(|(sign, fits)| *sign == named && fits(code))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_currency_stands_on_either_side() {
        let parts =
            |amount: &str| Some(split(amount)).map(|(digits, sign)| format!("{digits}|{}", sign.unwrap_or_default()));
        let cases = [("1 234,50 SEK", "1 234,50|SEK"), ("-€ 12", "-12|€"), ("kr -5", "-5|kr"), ("500,-", "500|kr")];
        for (amount, due) in cases.into_iter().chain([("12 tkr", "12 tkr|"), ("5 sek", "5|SEK"), ("kr", "|kr")]) {
            assert_eq!(parts(amount).unwrap(), due);
        }
    }

    #[test]
    fn a_sign_may_stand_for_several_currencies() {
        assert!(means("kr", "NOK") && means("$", "CAD") && !means("kr", "EUR"));
        assert_eq!(["kr", "€", "$", "CHF"].map(code_of), ["SEK", "EUR", "USD", "CHF"]);
    }
}

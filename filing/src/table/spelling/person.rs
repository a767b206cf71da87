//! Person- and organisationsnummer.

use kfm_runtime::jiff::civil::Date;
use kfm_wire::wording::quoted;

/// The prefix of an organisationsnummer, whose "month" is 20 or more.
const ORGANISATION: &str = "16";
/// What a samordningsnummer adds to the day.
const COORDINATION: i16 = 60;

/// Twelve digits for ten or twelve, with or without `-` or `+` before the last four, and a message if that takes a guess.
pub fn twelve_digits(text: &str, today: Date) -> Option<(String, Option<String>)> {
    let (first, last) = text.split_once(['-', '+', '–', ' ']).unwrap_or((text, ""));
    let digits = format!("{}{}", first.trim(), last.trim());
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) || ![0, 4].contains(&last.trim().len()) {
        return None;
    }
    if digits.len() != 10 {
        return (digits.len() == 12).then_some((digits, None));
    }
    let [year, month, day] = [0, 2, 4].map(|at| digits[at..at + 2].parse::<i16>().unwrap_or_default());
    if month >= 20 {
        return Some((format!("{ORGANISATION}{digits}"), None));
    }
    // The + comes in the year that a person turns a hundred; with a -, nobody is born after today.
    let is_to_come = (year, month, day % COORDINATION) > (today.year() % 100, today.month().into(), today.day().into());
    let century = today.year() / 100
        - if text.contains('+') { 1 + i16::from(year > today.year() % 100) } else { is_to_come.into() };
    let whole = format!("{century}{digits}");
    let guess = format!("is {}, so the century is guessed: {}", quoted(text), quoted(&whole));
    Some((whole, Some(guess)))
}

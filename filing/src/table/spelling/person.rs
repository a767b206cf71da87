//! Person- and organisationsnummer.

use kfm_runtime::jiff::civil::Date;

/// The prefix of an organisationsnummer, whose "month" is 20 or more.
const ORGANISATION: &str = "16";
/// What a samordningsnummer adds to the day.
const COORDINATION: i16 = 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Century {
    Known,
    Guessed,
}

/// The twelve-digit form of ten or twelve digits, which may have `-` or `+` before the last four.
pub fn twelve_digits(text: &str, today: Date) -> Option<(String, Century)> {
    let (first, last) = text.split_once(['-', '+', '–', ' ']).unwrap_or((text, ""));
    let digits = format!("{}{}", first.trim(), last.trim());
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) || ![0, 4].contains(&last.trim().len()) {
        return None;
    }
    if digits.len() != 10 {
        return (digits.len() == 12).then_some((digits, Century::Known));
    }
    let [year, month, day] = [0, 2, 4].map(|at| digits[at..at + 2].parse::<i16>().unwrap_or_default());
    if month >= 20 {
        return Some((format!("{ORGANISATION}{digits}"), Century::Known));
    }
    // The + comes in the year that a person turns a hundred; with a -, nobody is born after today.
    let is_to_come = (year, month, day % COORDINATION) > (today.year() % 100, today.month().into(), today.day().into());
    let century = today.year() / 100
        - if text.contains('+') { 1 + i16::from(year > today.year() % 100) } else { is_to_come.into() };
    Some((format!("{century}{digits}"), Century::Guessed))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TODAY: Date = Date::constant(2026, 9, 30);

    #[test]
    fn the_century_of_ten_digits_is_a_guess() {
        assert_eq!(twelve_digits("121212-1212", TODAY), Some(("201212121212".into(), Century::Guessed)));
        assert_eq!(twelve_digits("121212+1212", TODAY), Some(("191212121212".into(), Century::Guessed)));
        assert_eq!(twelve_digits("19121212-1212", TODAY), Some(("191212121212".into(), Century::Known)));
    }

    #[test]
    fn other_lengths_are_no_personnummer() {
        assert_eq!(twelve_digits("12121-1212", TODAY), None);
        assert_eq!(twelve_digits("1212121-212", TODAY), None);
    }
}

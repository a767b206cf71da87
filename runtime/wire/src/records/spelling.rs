//! The ways in which a record spells a value, beyond plain text, digits and dates.

use std::iter::repeat_n;

use jiff::civil;
use kfm_diagnostics::{Diagnostic, Fault, messages};

use crate::lexical::number;

/// `S` is the type of its texts: owned in a model, and constant in generated code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spelling<S> {
    /// Text with blanks before it.
    RightAligned,
    /// Text with zeros before it.
    ZeroPadded,
    /// A digit in every position, kept as text.
    DigitText,
    /// A date, a time or both. In `form`, each of `YMDhmsf` is a digit of that part, and all else is itself.
    /// Two digits of a year mean one of the hundred from `first_year`. `word` may stand in place of it all.
    Moment {
        form: S,
        first_year: i16,
        word: Option<S>,
    },
    Signed {
        decimals: u32,
        sign_is_last: bool,
    },
    /// The last digit also carries the sign: it is one of the ten characters of `plus` or of `minus`.
    Overpunched {
        decimals: u32,
        plus: S,
        minus: S,
    },
}

/// The letters of a form, in the order of the parts.
pub const PARTS: &str = "YMDhmsf";

pub fn has_date(form: &str) -> bool {
    form.contains('Y')
}

pub fn has_time(form: &str) -> bool {
    form.contains('h')
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

impl<S: AsRef<str>> Spelling<S> {
    /// Appends the value that `raw` spells, as XML would have it. `None` if it spells none.
    pub fn read(&self, raw: &str, out: &mut String) -> Option<()> {
        match self {
            Self::RightAligned => out.push_str(raw.trim_start_matches(' ')),
            Self::ZeroPadded if raw.ends_with(' ') => return None,
            Self::ZeroPadded => {
                out.push_str(Some(raw.trim_start_matches('0')).filter(|text| !text.is_empty()).unwrap_or("0"))
            }
            Self::DigitText => out.push_str(is_digits(raw).then_some(raw)?),
            Self::Moment { word: Some(word), .. } if raw.trim_end_matches(' ') == word.as_ref() => {
                out.push_str(word.as_ref())
            }
            Self::Moment { form, first_year, .. } => read_moment(raw, form.as_ref(), *first_year, out)?,
            Self::Signed { decimals, sign_is_last } => {
                let (head, tail) = raw.split_at_checked(if *sign_is_last { raw.len() - 1 } else { 1 })?;
                let (sign, digits) = if *sign_is_last { (tail, head) } else { (head, tail) };
                ["+", "-", " "].contains(&sign).then_some(())?;
                read_amount(sign == "-", digits, *decimals, out)?;
            }
            Self::Overpunched { decimals, plus, minus } => {
                let (at, last) = raw.char_indices().last()?;
                let among = |signs: &str| signs.chars().position(|sign| sign == last);
                let digit = among(minus.as_ref()).or(among(plus.as_ref())).or(among("0123456789"))?;
                read_amount(among(minus.as_ref()).is_some(), &format!("{}{digit}", &raw[..at]), *decimals, out)?;
            }
        }
        Some(())
    }

    /// Appends `value`, which its type has accepted, in `width` positions.
    pub fn write(&self, value: &str, width: usize, out: &mut String) {
        let room = width.saturating_sub(value.chars().count());
        match self {
            Self::RightAligned => out.extend(repeat_n(' ', room).chain(value.chars())),
            Self::ZeroPadded | Self::DigitText => out.extend(repeat_n('0', room).chain(value.chars())),
            Self::Moment { word: Some(word), .. } if value == word.as_ref() => {
                out.extend(value.chars().chain(repeat_n(' ', room)))
            }
            Self::Moment { form, .. } => write_moment(value.trim(), form.as_ref(), out),
            Self::Signed { decimals, sign_is_last } => {
                let (is_negative, digits) = digits_of(value, *decimals, width - 1);
                let sign = if is_negative { "-" } else { "+" };
                out.extend(if *sign_is_last { [&digits, sign] } else { [sign, &digits] });
            }
            Self::Overpunched { decimals, plus, minus } => {
                let (is_negative, mut digits) = digits_of(value, *decimals, width);
                let last = digits.pop().and_then(|digit| digit.to_digit(10)).unwrap_or(0);
                out.extend(
                    digits.chars().chain(if is_negative { minus } else { plus }.as_ref().chars().nth(last as usize)),
                );
            }
        }
    }

    /// Why `raw` cannot be read.
    pub fn malformed(&self, raw: &str) -> Diagnostic {
        let (fault, message) = match self {
            Self::Moment { form, word, .. } => {
                let word = word.as_ref().map(S::as_ref);
                (Fault::Date, messages::records::not_moment(raw, has_time(form.as_ref()), form.as_ref(), word))
            }
            Self::Signed { sign_is_last, .. } => (Fault::Decimal, messages::records::not_signed(raw, *sign_is_last)),
            Self::Overpunched { plus, minus, .. } => {
                (Fault::Decimal, messages::records::not_overpunched(raw, plus.as_ref(), minus.as_ref()))
            }
            Self::RightAligned | Self::ZeroPadded => (Fault::Value, messages::records::not_right_aligned(raw)),
            Self::DigitText => (Fault::Integer, messages::records::not_all_digits(raw)),
        };
        Diagnostic::new(fault, message.with_help(messages::records::help_shifted_field()))
    }
}

fn read_amount(is_negative: bool, digits: &str, decimals: u32, out: &mut String) -> Option<()> {
    let (whole, fraction) =
        is_digits(digits).then(|| digits.split_at_checked(digits.len().checked_sub(decimals as usize)?))??;
    let whole = Some(whole.trim_start_matches('0')).filter(|whole| !whole.is_empty()).unwrap_or("0");
    out.extend([if is_negative { "-" } else { "" }, whole, if fraction.is_empty() { "" } else { "." }, fraction]);
    Some(())
}

fn digits_of(value: &str, decimals: u32, width: usize) -> (bool, String) {
    let scaled = number::parse(value).ok().and_then(|number| number::scaled(number.abs(), decimals)).unwrap_or(0);
    (value.starts_with('-'), format!("{scaled:0width$}"))
}

fn read_moment(raw: &str, form: &str, first_year: i16, out: &mut String) -> Option<()> {
    let mut parts = [0_i16; 6];
    let mut fraction = String::new();
    for (c, letter) in raw.chars().zip(form.chars()) {
        match PARTS.find(letter) {
            None => (c == letter).then_some(())?,
            Some(6) => fraction.push(c.is_ascii_digit().then_some(c)?),
            Some(part) => parts[part] = parts[part] * 10 + c.to_digit(10)? as i16,
        }
    }
    let [year, month, day, hour, minute, second] = parts;
    if has_date(form) {
        let year = if form.contains("YYYY") { year } else { first_year + (year - first_year).rem_euclid(100) };
        out.push_str(&civil::Date::new(year, month as i8, day as i8).ok().filter(|_| year > 0)?.to_string());
        out.extend(has_time(form).then_some('T'));
    }
    if has_time(form) {
        out.push_str(&civil::Time::new(hour as i8, minute as i8, second as i8, 0).ok()?.to_string());
        out.extend((!fraction.is_empty()).then_some('.').into_iter().chain(fraction.chars()));
    }
    Some(())
}

fn write_moment(value: &str, form: &str, out: &mut String) {
    let absent = repeat_n("", if has_date(form) { 0 } else { 3 });
    let mut parts: Vec<_> = absent.chain(value.split(['-', 'T', ':', '.'])).map(str::chars).collect();
    if has_date(form) && !form.contains("YYYY") {
        parts[0].nth(1);
    }
    out.extend(form.chars().map(|letter| {
        PARTS.find(letter).map_or(letter, |part| parts.get_mut(part).and_then(Iterator::next).unwrap_or('0'))
    }));
}

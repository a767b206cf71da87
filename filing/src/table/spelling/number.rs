//! Numbers with a decimal comma or point, and with separators between thousands.

use kfm_codec::table::Simple;
use kfm_runtime::Decimal;
use kfm_wire::lexical::Builtin;
use kfm_wire::lexical::number;

use super::CellError;

/// Whether `text` has no separators, or they part it in thousands.
fn is_grouped(text: &str, is_separator: impl Fn(char) -> bool) -> bool {
    let Some((first, rest)) = text.split_once(&is_separator) else { return true };
    (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.split(is_separator).all(|group| group.len() == 3)
}

/// `1,234` is refused if its digits `may_be_whole`, and else has decimals.
pub fn read(text: &str, may_be_whole: &dyn Fn(&str) -> bool) -> Result<Decimal, CellError> {
    let (sign, digits) = text.strip_prefix(['-', '−']).map_or(("", text), |digits| ("-", digits.trim_start()));
    let (mut whole, mut fraction) = digits.split_at(digits.rfind([',', '.']).unwrap_or(digits.len()));
    let mark = fraction.chars().next().unwrap_or(' ');
    let mut separator = if mark == ',' { '.' } else { ',' };
    let is_digit_or_mark = |c: char| c.is_ascii_digit() || c == mark;
    if fraction.len() == 4 && is_grouped(digits, |c| c == mark) && digits.chars().all(is_digit_or_mark) {
        if whole.contains(mark) {
            (whole, fraction, separator) = (digits, "", mark);
        } else if may_be_whole(&digits.replace(mark, "")) {
            return Err(CellError::AmbiguousNumber(mark));
        }
    }
    let is_separator = |c: char| c.is_whitespace() || c == separator;
    let mut plain = String::with_capacity(text.len());
    plain.push_str(sign);
    plain.extend(whole.split(is_separator));
    let has_separator = plain.len() < sign.len() + whole.len();
    if let Some(decimals) = fraction.strip_prefix(mark) {
        plain.push('.');
        plain.push_str(decimals);
    }
    number::parse(&plain)
        .ok()
        .filter(|_| !has_separator || is_grouped(whole, is_separator))
        .ok_or(CellError::NotANumber)
}

/// The number in one spelling, so that the same table always gives the same file. Nothing is rounded.
pub fn plain(number: Decimal, simple: &Simple<'_>) -> String {
    let number = number.normalize();
    let decimals = if simple.builtin() == Some(Builtin::Decimal) { simple.decimals.unwrap_or(2).min(2) } else { 0 };
    let mut text = String::with_capacity(16);
    number::write(number, &mut text);
    text.extend((number.scale() == 0 && decimals > 0).then_some('.'));
    text.extend((number.scale()..decimals).map(|_| '0'));
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_must_part_thousands() {
        let read = |text: &str| read(text, &|_| true).ok().map(|number| number.to_string());
        for (text, due) in
            [("1 234,5", "1234.5"), ("1.234.567", "1234567"), ("1,234.50", "1234.50"), ("−0,125", "-0.125")]
        {
            assert_eq!(read(text).as_deref(), Some(due));
        }
        for text in ["1,234", "12 34", "1.23,4", "1,2,3", "0 123", "", "1,5 0"] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn three_decimals_are_ambiguous_only_where_the_number_could_be_whole() {
        assert_eq!(read("8.125", &|_| true), Err(CellError::AmbiguousNumber('.')));
        assert_eq!(read("8,125", &|_| false), Ok(Decimal::new(8125, 3)));
    }
}

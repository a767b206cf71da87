//! Taking code, row, field and value out of an error's text.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{take_until, take_while_m_n};
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};

use super::ReceiptError;
use crate::small_text::{Parsed, loosely, number, unwrapped};

pub const VALUE_START: &str = "Värde=\"";
pub const VALUE_END: &str = "\":";

/// `Valideringsfel (kod=M303)`, giving the code.
pub fn heading(input: &str) -> Parsed<'_, String> {
    let code = take_while_m_n(1, 60, |c: char| c != ')');
    preceded(take_while_m_n(1, 60, char::is_alphabetic), delimited(loosely("(kod="), code, loosely(")")))
        .map(|code: &str| code.split_whitespace().collect())
        .parse(input)
}

/// The field and the value, up to the message.
fn subject(input: &str) -> Parsed<'_, (&str, Option<&str>)> {
    let with_value = (take_until(VALUE_START), loosely(VALUE_START), take_until(VALUE_END), loosely(VALUE_END));
    let null = (take_until("=null"), loosely("=null:"));
    alt((with_value.map(|(field, (), value, ())| (field, Some(value))), null.map(|(field, ())| (field, None))))
        .parse(input)
        .and_then(|parsed @ (_, (field, _))| if field.contains(':') { Err(nom::Err::Error(())) } else { Ok(parsed) })
}

/// `code` is the one stated beside the text, perhaps as "Intern felkod: M308050".
pub fn error(code: Option<&str>, text: &str) -> ReceiptError {
    // Spaces within a quoted value are part of it, so only line ends are closed up.
    let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let text = lines.join(" ");
    let parts = (opt(heading), opt(preceded(loosely("Rad="), number)), opt(subject), opt(loosely(":"))).parse(&text);
    let (message, (own_code, row, subject, _)) = parts.unwrap_or((&text, (None, None, None, None)));
    let stated = code.and_then(|code| code.rsplit(':').next()).map(unwrapped).filter(|code| !code.is_empty());
    ReceiptError {
        code: stated.or(own_code).unwrap_or_default(),
        message: unwrapped(message),
        row,
        field: subject.map(|(field, _)| unwrapped(field)).filter(|field| !field.is_empty()),
        value: subject.and_then(|(_, value)| value).map(Into::into),
        text: text.clone(),
        ..ReceiptError::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrapped_error_is_taken_apart() {
        let error = error(None, "Valideringsfel (kod=M302) Rad=3 BELOPP\n Värde=\"1 a\": Får bara innehålla siffror");
        assert_eq!(error.code, "M302");
        assert_eq!(error.row, Some(3));
        assert_eq!(error.field.as_deref(), Some("BELOPP"));
        assert_eq!(error.value.as_deref(), Some("1 a"));
        assert_eq!(error.message, "Får bara innehålla siffror");
    }
}

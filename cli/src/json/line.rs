//! One value on one line.

use std::io::{self, Write};

use kfm_diagnostics::wording::is_unprintable;
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Escapes every character that a terminal would act on, or that a reader might end a line at.
struct Printable;

impl Formatter for Printable {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, mut text: &str) -> io::Result<()> {
        while let Some((at, c)) = text.char_indices().find(|(_, c)| is_unprintable(*c)) {
            out.write_all(&text.as_bytes()[..at])?;
            c.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(out, "\\u{unit:04x}"))?;
            text = &text[at + c.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}

/// The line is ended even if `value` fails halfway, so that the reason can have the next one.
pub fn write_line(value: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
    let written = value.serialize(&mut Serializer::with_formatter(&mut *out, Printable));
    out.write_all(b"\n")?;
    Ok(written?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_cannot_be_printed_is_escaped() {
        let mut line = Vec::new();
        write_line(&["å\u{9b}\u{202e}\"\n"], &mut line).unwrap();
        assert_eq!(String::from_utf8(line).unwrap(), "[\"å\\u009b\\u202e\\\"\\n\"]\n");
    }
}

//! Receipts and reports as text: decoding them, and matching labels that may wrap anywhere.

use std::io::Read;

use kfm_runtime::{Error, Finding, Message, Options, Position, Severity};
use kfm_wire::limits;
use kfm_wire::text::composed;
use kfm_wire::text::encoding::Charset;
use kfm_wire::text::source::Source;
use nom::bytes::complete::take_while;
use nom::character::complete::satisfy;
use nom::sequence::preceded;
use nom::{IResult, Parser};

use crate::messages;

pub type Parsed<'a, T> = IResult<&'a str, T, ()>;

/// White space within a label is short; a bound keeps a file of blanks from being scanned again and again.
const LONGEST_GAP: usize = 200;

/// An error about an input as a whole.
pub fn input_error(rule: &str, message: Message) -> Error {
    Finding::new(Severity::Error, rule, message, Position::default()).into()
}

pub fn bytes_of(input: &mut dyn Read) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    input.take(limits::SMALL_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limits::SMALL_FILE_BYTES {
        return Err(input_error("limit", messages::receipt::too_large(limits::SMALL_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}

/// Text in UTF-8, UTF-16, ISO-8859-1 or windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    let source = Source::open(bytes, true, |_| Charset::Utf8)?;
    source.into_text(2 * limits::SMALL_FILE_BYTES).map_err(|stop| Error::from_stop(stop, Options::new().style()))
}

/// As [`decode`], with LF for every kind of line end, and each letter with its accent as one character.
pub fn decode_lines(bytes: &[u8]) -> Result<String, Error> {
    let text = decode(bytes)?.replace("\r\r\n", "\n").replace("\r\n", "\n");
    Ok(composed(&text).replace(['\r', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'], "\n"))
}

pub fn space(input: &str) -> Parsed<'_, &str> {
    nom::bytes::complete::take_while_m_n(0, LONGEST_GAP, char::is_whitespace).parse(input)
}

/// `words` in any letter case, with white space anywhere in them.
pub fn loosely<'a>(words: &str) -> impl Fn(&'a str) -> Parsed<'a, ()> {
    move |input| {
        words.chars().filter(|c| *c != ' ').try_fold((input, ()), |(rest, ()), due| {
            let is_due = |c: char| c == due || c.to_lowercase().eq(due.to_lowercase());
            preceded(space, satisfy(is_due)).map(drop).parse(rest)
        })
    }
}

pub fn number(input: &str) -> Parsed<'_, u64> {
    preceded(take_while(char::is_whitespace), nom::character::complete::u64).parse(input)
}

/// `text` on one line, with single spaces.
pub fn unwrapped(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether the first character, after any byte-order mark and in UTF-16 too, opens JSON.
#[cfg(feature = "tables")]
pub fn is_json(start: &[u8]) -> bool {
    let mut marks = start.iter().filter(|byte| byte.is_ascii_graphic());
    match marks.next() {
        Some(b'{') => true,
        Some(b'[') => marks.next().is_none_or(|next| b"{[]".contains(next)),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_may_wrap_anywhere_and_change_case() {
        assert_eq!(loosely("Typ av fil")("TYP a\n v fil: x"), Ok((": x", ())));
        assert!(loosely("Typ av fil")("Typ av bil").is_err());
    }

    #[test]
    fn every_kind_of_line_end_becomes_a_line_feed() {
        assert_eq!(decode_lines(b"a\r\nb\r\r\nc\rd").unwrap(), "a\nb\nc\nd");
    }
}

//! The tokens of JSON, from a window on its text.

use std::io::Read;

use kfm_diagnostics::{Fault, Message, Position, Stop, messages};
use wide::u8x16;

use crate::limits;
use crate::runs::among;
use crate::text::source::Source;

pub struct Tokens<'a> {
    source: Source<&'a mut dyn Read>,
    window: String,
    at: usize,
    /// The offset of the window in the whole text.
    base: u64,
    line: u64,
    /// The offset of the line, moved on so that each character since counts as one byte.
    line_start: u64,
    /// Bytes that have been passed and are no longer held.
    pub released: u64,
    /// A string that has escapes, or is not all in one window.
    pieces: String,
}

pub fn broken(at: Position, why: Message) -> Stop {
    let message = why.in_context(messages::json::ill_formed()).with_help(messages::json::help_correct_here());
    Stop::new(at, Fault::Input, message)
}

pub fn too_much(at: Position) -> Stop {
    Stop::new(at, Fault::Limit, messages::json::too_much(limits::HELD_ELEMENTS, limits::HELD_BYTES >> 20))
}

/// How many leading bytes are ASCII that stands for itself in a string.
#[inline(always)]
fn plain_run(bytes: &[u8]) -> usize {
    let (blocks, rest) = bytes.as_chunks::<16>();
    for (index, block) in blocks.iter().enumerate() {
        let block = u8x16::from_array(*block);
        let others = (block | block.simd_lt(u8x16::splat(b' ')) | among(block, *b"\"\\")).to_bitmask();
        if others != 0 {
            return 16 * index + others.trailing_zeros() as usize;
        }
    }
    16 * blocks.len() + rest.iter().take_while(|byte| (b' '..0x80).contains(byte) && !b"\"\\".contains(byte)).count()
}

fn is_number(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let text = text.strip_prefix('-').unwrap_or(text);
    if is_digits(text) {
        return text == "0" || !text.starts_with('0');
    }
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, "0"));
    [whole, fraction, exponent.strip_prefix(['+', '-']).unwrap_or(exponent)].into_iter().all(is_digits)
        && is_number(whole)
}

impl<'a> Tokens<'a> {
    pub fn new(source: Source<&'a mut dyn Read>) -> Self {
        let (window, pieces) = Default::default();
        Self { source, window, at: 0, base: 0, line: 1, line_start: 0, released: 0, pieces }
    }

    #[inline]
    pub fn offset(&self) -> u64 {
        self.base + self.at as u64
    }

    #[inline]
    pub fn position(&self) -> Position {
        Position::new(self.line, self.offset() - self.line_start + 1)
    }

    #[cold]
    pub fn broken(&self, why: Message) -> Stop {
        broken(self.position(), why)
    }

    /// The byte `ahead` of the next, unless the text ends before it.
    #[inline(always)]
    fn byte(&mut self, ahead: usize) -> Result<Option<u8>, Stop> {
        match self.window.as_bytes().get(self.at + ahead) {
            Some(byte) => Ok(Some(*byte)),
            None => self.widen(ahead),
        }
    }

    #[cold]
    fn widen(&mut self, ahead: usize) -> Result<Option<u8>, Stop> {
        self.window.drain(..self.at);
        (self.base, self.at) = (self.offset(), 0);
        while self.window.len() <= ahead {
            match self.source.fill(&mut self.window) {
                _ if self.base + self.window.len() as u64 - self.released > limits::HELD_BYTES as u64 => {
                    return Err(too_much(self.position()));
                }
                Ok(true) => {}
                Ok(false) => return Ok(None),
                Err(Stop::Fault(_, diagnostic)) => return Err(Stop::Fault(self.position(), diagnostic)),
                Err(other) => return Err(other),
            }
        }
        Ok(Some(self.window.as_bytes()[ahead]))
    }

    /// The first byte of the next token.
    #[inline(always)]
    pub fn peek(&mut self) -> Result<Option<u8>, Stop> {
        match self.window.as_bytes().get(self.at) {
            Some(&byte) if byte > b' ' && byte != b'/' => Ok(Some(byte)),
            _ => self.skip_space(),
        }
    }

    fn skip_space(&mut self) -> Result<Option<u8>, Stop> {
        loop {
            match self.byte(0)? {
                Some(b' ' | b'\t') => self.at += 1,
                Some(b'\r') if matches!(self.byte(1), Ok(Some(b'\n'))) => self.at += 1,
                Some(b'\r' | b'\n') => {
                    self.at += 1;
                    (self.line, self.line_start) = (self.line + 1, self.offset());
                }
                Some(b'/') => return Err(self.broken(messages::json::comment())),
                other => return Ok(other),
            }
        }
    }

    /// Moves past the bracket, comma or colon that was peeked at.
    #[inline(always)]
    pub fn skip_mark(&mut self) {
        self.at += 1;
    }

    /// Whether a number or a word may end with this many bytes.
    #[inline]
    fn ends_after(&mut self, length: usize) -> Result<bool, Stop> {
        Ok(matches!(self.byte(length)?, None | Some(b',' | b']' | b'}' | b':' | b'/' | b' ' | b'\t' | b'\r' | b'\n')))
    }

    /// Moves past `word`, which must come next.
    pub fn word(&mut self, word: &str) -> Result<(), Stop> {
        if !(self.ends_after(word.len())? && self.window[self.at..].starts_with(word)) {
            return Err(self.broken(messages::json::no_value()));
        }
        self.at += word.len();
        Ok(())
    }

    /// The number that comes next, as it is written.
    pub fn number(&mut self) -> Result<&str, Stop> {
        let mut length = 0;
        while let Some(b'0'..=b'9' | b'+' | b'-' | b'.' | b'e' | b'E') = self.byte(length)? {
            length += 1;
        }
        if !is_number(&self.window[self.at..self.at + length]) {
            return Err(self.broken(messages::json::bad_number()));
        }
        let is_whole = self.ends_after(length)?;
        self.at += length;
        if is_whole {
            Ok(&self.window[self.at - length..self.at])
        } else {
            Err(self.broken(messages::json::bad_number()))
        }
    }

    /// The string whose quote was peeked at.
    #[inline(always)]
    pub fn string(&mut self) -> Result<&str, Stop> {
        let start = self.at + 1;
        let end = start + plain_run(&self.window.as_bytes()[start..]);
        if self.window.as_bytes().get(end) != Some(&b'"') {
            return self.string_in_pieces();
        }
        self.at = end + 1;
        Ok(&self.window[start..end])
    }

    fn string_in_pieces(&mut self) -> Result<&str, Stop> {
        self.pieces.clear();
        self.at += 1;
        loop {
            let end = self.at + plain_run(&self.window.as_bytes()[self.at..]);
            self.pieces.push_str(&self.window[std::mem::replace(&mut self.at, end)..end]);
            let c = match self.byte(0)? {
                None => return Err(self.broken(messages::json::ends_early())),
                Some(b'"') => break,
                Some(b'\\') => self.escape()?.ok_or_else(|| self.broken(messages::json::bad_escape()))?,
                Some(..b' ') => return Err(self.broken(messages::json::control_character())),
                Some(_) => {
                    let c = self.window[self.at..].chars().next().unwrap_or_default();
                    (self.at, self.line_start) = (self.at + c.len_utf8(), self.line_start + c.len_utf8() as u64 - 1);
                    c
                }
            };
            self.pieces.push(c);
        }
        self.at += 1;
        Ok(&self.pieces)
    }

    /// Takes the escape that comes next, if it is sound.
    fn escape(&mut self) -> Result<Option<char>, Stop> {
        let (c, length) = match self.byte(1)? {
            Some(byte @ (b'"' | b'\\' | b'/')) => (Some(byte.into()), 2),
            Some(b'b') => (Some('\u{8}'), 2),
            Some(b'f') => (Some('\u{c}'), 2),
            Some(b'n') => (Some('\n'), 2),
            Some(b'r') => (Some('\r'), 2),
            Some(b't') => (Some('\t'), 2),
            _ => match self.code_unit(0)? {
                Some(high @ 0xd800..0xdc00) => {
                    let pair = self.code_unit(6)?.and_then(|low| char::decode_utf16([high, low]).next()?.ok());
                    (pair, 12)
                }
                unit => (unit.and_then(|unit| char::from_u32(unit.into())), 6),
            },
        };
        self.at += if c.is_some() { length } else { 0 };
        Ok(c)
    }

    /// The value of the `\uXXXX` that starts `ahead` of the next byte.
    fn code_unit(&mut self, ahead: usize) -> Result<Option<u16>, Stop> {
        self.byte(ahead + 5)?;
        let digits = self.window.get(self.at + ahead..self.at + ahead + 6).and_then(|text| text.strip_prefix("\\u"));
        Ok(digits.filter(|digits| !digits.starts_with('+')).and_then(|digits| u16::from_str_radix(digits, 16).ok()))
    }
}

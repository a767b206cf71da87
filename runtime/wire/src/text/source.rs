//! Decoding a stream a piece at a time, and noticing when it is not in the encoding that it claims.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult};
use kfm_diagnostics::position::{Position, position_after};
use kfm_diagnostics::{Diagnostic, Fault, Stop, messages};

use super::encoding::Charset;
use crate::limits;

const PIECE: usize = 1 << 16;
const UNDEFINED_IN_WINDOWS_1252: [u8; 5] = [0x81, 0x8d, 0x8f, 0x90, 0x9d];

pub struct Source<R: ?Sized> {
    buffer: Vec<u8>,
    /// How much of `buffer` waits to be decoded.
    filled: usize,
    at_end: bool,
    pub bytes_read: u64,
    /// What the bytes have turned out to be so far.
    pub charset: Charset,
    /// The first bytes settled the charset.
    pub is_marked: bool,
    /// The bytes may overrule the charset, until the first that is not ASCII.
    may_guess: bool,
    undecided: bool,
    /// The place of the first character that is not ASCII.
    pub decided_at: Position,
    /// Whether the first bytes beyond ASCII look like UTF-8, where they may not overrule a western charset.
    pub resembles_utf_8: Option<bool>,
    decoder: Option<Decoder>,
    broken: Option<Diagnostic>,
    /// Last, so that the code that reads is compiled once, for `dyn Read`.
    reader: R,
}

impl<R: Read> Source<R> {
    /// Starts on `reader`. `claim` gives the charset from the first bytes, if no mark does.
    pub fn open(reader: R, may_guess: bool, claim: impl FnOnce(&[u8]) -> Charset) -> io::Result<Self> {
        let mut source = Self {
            reader,
            buffer: vec![0; PIECE],
            filled: 0,
            at_end: false,
            bytes_read: 0,
            charset: Charset::Utf8,
            is_marked: false,
            may_guess,
            undecided: false,
            decided_at: Position::START,
            resembles_utf_8: None,
            decoder: None,
            broken: None,
        };
        source.read_piece()?;
        let start = &source.buffer[..source.filled];
        let sniffed = Charset::sniff(start);
        source.charset = sniffed.map_or_else(|| claim(start), |(charset, _)| charset);
        source.is_marked = sniffed.is_some();
        source.undecided = may_guess && !source.is_marked;
        source.consume(sniffed.map_or(0, |(_, length)| length));
        Ok(source)
    }

    /// All the text that is left, for inputs that are small.
    pub fn into_text(mut self, most: usize) -> Result<String, Stop> {
        let mut text = String::new();
        loop {
            match self.fill(&mut text) {
                Ok(true) if text.len() > most => {
                    return Err(Stop::new(
                        Position::START,
                        Fault::Limit,
                        messages::input::too_large_to_hold(most >> 20),
                    ));
                }
                Ok(true) => {}
                Ok(false) => return Ok(text),
                Err(Stop::Fault(_, diagnostic)) => {
                    return Err(Stop::Fault(position_after(Position::START, &text), diagnostic));
                }
                Err(other) => return Err(other),
            }
        }
    }
}

impl<R: Read + ?Sized> Source<R> {
    /// True only if all that it has given is ASCII.
    pub fn has_been_ascii(&self) -> bool {
        self.undecided
    }

    /// Appends more text to `out`. False at the end. A fault, which has no place yet, comes after all the sound text.
    pub fn fill(&mut self, out: &mut String) -> Result<bool, Stop> {
        let before = out.len();
        while out.len() == before {
            if let Some(diagnostic) = self.broken.clone() {
                return Err(Stop::at(Position::default(), diagnostic));
            }
            self.read_piece()?;
            if self.filled == 0 {
                return Ok(false);
            }
            if self.bytes_read > limits::INPUT_BYTES {
                self.broken =
                    Some(Diagnostic::new(Fault::Limit, messages::input::too_large(limits::INPUT_BYTES >> 30)));
                continue;
            }
            let used = if self.undecided { self.decide(out) } else { self.decode(out) };
            self.consume(used);
        }
        Ok(true)
    }

    fn read_piece(&mut self) -> io::Result<()> {
        while self.filled < PIECE && !self.at_end {
            match self.reader.read(&mut self.buffer[self.filled..]) {
                Ok(count) => {
                    self.at_end = count == 0;
                    self.filled += count;
                    self.bytes_read += count as u64;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn consume(&mut self, count: usize) {
        self.buffer.copy_within(count..self.filled, 0);
        self.filled -= count;
    }

    /// Passes ASCII on. At the first other byte, a whole piece from there on decides.
    fn decide(&mut self, out: &mut String) -> usize {
        let bytes = &self.buffer[..self.filled];
        let ascii = if bytes.is_ascii() { bytes.len() } else { encoding_rs::Encoding::ascii_valid_up_to(bytes) };
        if ascii == bytes.len() && out.is_empty() {
            self.hand_over(out);
            return 0;
        }
        if ascii > 0 {
            let text = simdutf8::basic::from_utf8(&bytes[..ascii]).unwrap_or_default();
            self.decided_at = position_after(self.decided_at, text);
            out.push_str(text);
            return ascii;
        }
        self.undecided = false;
        let (valid, is_broken) = utf_8_prefix(bytes, self.at_end);
        match self.charset {
            Charset::Utf8 if valid.is_empty() => self.charset = Charset::Latin1,
            Charset::Utf8 => self.may_guess = false,
            _ if !is_broken && is_surely_utf_8(valid) => (self.charset, self.may_guess) = (Charset::Utf8, false),
            Charset::Ascii => self.charset = Charset::Latin1,
            _ => {}
        }
        0
    }

    /// Trades the buffer, which is all ASCII, for that of `out`. That is much quicker than a copy.
    fn hand_over(&mut self, out: &mut String) {
        let mut piece = std::mem::replace(&mut self.buffer, std::mem::take(out).into_bytes());
        piece.truncate(std::mem::take(&mut self.filled));
        self.buffer.resize(PIECE, 0);
        *out = String::from_utf8(piece).unwrap_or_default();
        self.decided_at = position_after(self.decided_at, out);
    }

    fn decode(&mut self, out: &mut String) -> usize {
        let mut bytes = &self.buffer[..self.filled];
        if self.may_guess && self.charset == Charset::Latin1 && bytes.iter().any(|byte| (0x80..0xa0).contains(byte)) {
            self.charset = Charset::WINDOWS_1252;
        }
        let is_western = matches!(self.charset, Charset::Latin1 | Charset::WINDOWS_1252);
        if is_western && !self.may_guess && self.resembles_utf_8.is_none() && !bytes.is_ascii() {
            let (valid, is_broken) = utf_8_prefix(bytes, self.at_end);
            self.resembles_utf_8 = Some(!is_broken && is_surely_utf_8(valid));
        }
        let mixed_at = (self.may_guess && is_western).then(|| swedish_utf_8(bytes)).flatten();
        let undefined_at = (self.charset == Charset::WINDOWS_1252)
            .then(|| bytes.iter().position(|byte| UNDEFINED_IN_WINDOWS_1252.contains(byte)));
        let end = mixed_at.into_iter().chain(undefined_at.flatten()).min();
        bytes = &bytes[..end.unwrap_or(bytes.len())];
        let (used, is_broken) = match self.charset {
            Charset::Utf8 => {
                let (valid, is_broken) = utf_8_prefix(bytes, self.at_end);
                out.push_str(valid);
                (valid.len(), is_broken)
            }
            Charset::Latin1 | Charset::Ascii => {
                let length = if self.charset == Charset::Ascii {
                    encoding_rs::Encoding::ascii_valid_up_to(bytes)
                } else {
                    bytes.len()
                };
                out.push_str(&encoding_rs::mem::decode_latin1(&bytes[..length]));
                (length, length < bytes.len())
            }
            Charset::Other(name) => decode_other(&mut self.decoder, name, bytes, self.at_end, out),
        };
        let name = self.charset.name();
        if end.is_some() && end == mixed_at {
            self.broken = Some(Diagnostic::new(Fault::Encoding, messages::encoding::mixed(name)));
        } else if is_broken || end.is_some() {
            let message = match self.charset {
                Charset::Utf8 => messages::encoding::not_utf_8(),
                _ => messages::encoding::undecodable(name),
            };
            self.broken = Some(Diagnostic::new(Fault::Encoding, message));
        }
        used
    }
}

fn decode_other(
    decoder: &mut Option<Decoder>,
    name: &str,
    bytes: &[u8],
    is_last: bool,
    out: &mut String,
) -> (usize, bool) {
    let Some(encoding) = encoding_rs::Encoding::for_label(name.as_bytes()) else { return (0, true) };
    let decoder = decoder.get_or_insert_with(|| encoding.new_decoder_without_bom_handling());
    out.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    let (result, used) = decoder.decode_to_string_without_replacement(bytes, out, is_last);
    (used, result != DecoderResult::InputEmpty)
}

/// The start of `bytes` that is UTF-8, and whether what follows can never be.
fn utf_8_prefix(bytes: &[u8], is_last: bool) -> (&str, bool) {
    match simdutf8::compat::from_utf8(bytes) {
        Ok(text) => (text, false),
        Err(error) => {
            let valid = simdutf8::basic::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or_default();
            (valid, is_last || error.error_len().is_some())
        }
    }
}

/// A Swedish capital before §, ”, » or a no-break space is valid UTF-8 by chance.
fn is_surely_utf_8(text: &str) -> bool {
    text.bytes().any(|byte| byte == 0xc3 || ((0x80..0xc0).contains(&byte) && ![0xa7, 0x94, 0xbb, 0xa0].contains(&byte)))
}

/// Where å, ä, ö or their capitals stand as UTF-8.
fn swedish_utf_8(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(0xc3, bytes)
        .find(|at| bytes.get(at + 1).is_some_and(|next| [0xa5, 0xa4, 0xb6, 0x85, 0x84, 0x96].contains(next)))
}

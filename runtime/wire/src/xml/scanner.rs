//! A window on the text of an XML file that keeps count of lines and columns.

use std::io::Read;

use kfm_diagnostics::position::{Position, position_after};
use kfm_diagnostics::wording::character;
use kfm_diagnostics::{Fault, Message, Stop, messages};
use memchr::memmem;

use super::plain::{PlainTags, Progress};
use crate::lexical::names::is_xml_char;
use crate::limits;
use crate::runs::{leading_blanks, plain_run};
use crate::text::source::Source;

/// The most bytes in a reference; leading zeros can make one long.
const REFERENCE_BYTES: usize = 1_024;

pub struct Scanner<R: ?Sized> {
    window: String,
    at: usize,
    /// The offset of the window in the whole text.
    base: u64,
    line: u64,
    /// The offset of the line, moved on so that each character since counts as one byte.
    line_start: u64,
    /// The offset just after the latest CR.
    after_cr: u64,
    /// Text from this offset on is kept.
    pinned: Option<u64>,
    /// Why the source gave out, to be reported when the text before it is used up.
    stopped: Option<Stop>,
    ended: bool,
    pub source: Source<R>,
}

impl<R: Read> Scanner<R> {
    pub fn new(source: Source<R>) -> Self {
        Self {
            source,
            window: String::new(),
            at: 0,
            base: 0,
            line: 1,
            line_start: 0,
            after_cr: u64::MAX,
            pinned: None,
            stopped: None,
            ended: false,
        }
    }
}

impl<R: Read + ?Sized> Scanner<R> {
    #[inline]
    pub fn offset(&self) -> u64 {
        self.base + self.at as u64
    }

    #[inline]
    pub fn position(&self) -> Position {
        Position::new(self.line, self.offset() - self.line_start + 1)
    }

    #[inline]
    pub fn rest(&self) -> &str {
        &self.window[self.at..]
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.window.as_bytes()[self.at..]
    }

    /// Moves past ASCII that holds no line end.
    #[inline]
    pub fn skip(&mut self, count: usize) {
        self.at += count;
    }

    /// The window from where it is now, unless the places in it could be too far on to be counted.
    pub fn plain_tags(&self) -> Option<PlainTags<'_>> {
        u32::try_from(self.base + self.window.len() as u64 + 1).ok()?;
        let before_line = self.line_start.wrapping_sub(self.base + 1) as u32;
        let progress = Progress { at: self.at, line: self.line as u32, before_line };
        Some(PlainTags { text: &self.window, progress })
    }

    /// Moves past what has been taken from [`Self::plain_tags`].
    pub fn move_to(&mut self, Progress { at, line, before_line }: Progress) {
        (self.at, self.line) = (at, line.into());
        self.line_start = self.offset() + 1 - u64::from((at as u32).wrapping_sub(before_line));
    }

    /// Widens the window. False if there is no more text.
    pub fn more(&mut self) -> bool {
        if self.ended {
            return false;
        }
        let spent = self.pinned.map_or(self.at, |offset| (offset - self.base) as usize);
        self.window.drain(..spent);
        (self.base, self.at) = (self.base + spent as u64, self.at - spent);
        let filled = if self.window.len() > limits::VALUE_BYTES {
            Err(self.too_long())
        } else {
            self.source.fill(&mut self.window)
        };
        self.ended = !matches!(filled, Ok(true));
        self.stopped = filled.err();
        !self.ended
    }

    /// Has at least `count` bytes in the window, if the text has that many.
    #[inline]
    pub fn look_ahead(&mut self, count: usize) {
        while self.window.len() - self.at < count && self.more() {}
    }

    pub fn pin(&mut self) {
        self.pinned = Some(self.offset());
    }

    pub fn unpin(&mut self) -> &str {
        let start = self.pinned.take().map_or(self.at, |offset| (offset - self.base) as usize);
        &self.window[start..self.at]
    }

    #[cold]
    pub fn ill_formed(&self, why: Message) -> Stop {
        Stop::new(self.position(), Fault::WellFormed, why.in_context(messages::xml::ill_formed()))
    }

    #[cold]
    fn too_long(&self) -> Stop {
        Stop::new(self.position(), Fault::Limit, messages::xml::value_too_long(limits::VALUE_BYTES >> 20))
    }

    /// Why the text ended, if it was not for the end of the file.
    pub fn take_stop(&mut self) -> Option<Stop> {
        self.stopped.take().map(|stop| match stop {
            Stop::Fault(_, diagnostic) => Stop::Fault(position_after(self.position(), self.rest()), diagnostic),
            other => other,
        })
    }

    #[cold]
    pub fn cut_short(&mut self, why: Message) -> Stop {
        self.take_stop().unwrap_or_else(|| self.ill_formed(why))
    }

    #[inline]
    fn note_line_end(&mut self, byte: u8) {
        let is_second_half = byte == b'\n' && self.after_cr == self.offset();
        self.at += 1;
        self.line += u64::from(!is_second_half);
        self.line_start = self.offset();
        if byte == b'\r' {
            self.after_cr = self.offset();
        }
    }

    #[inline]
    pub fn skip_space(&mut self) {
        if !self.bytes().starts_with(b"<") {
            self.skip_any_space();
        }
    }

    fn skip_any_space(&mut self) {
        loop {
            self.at += self.bytes().first_chunk().map_or(0, leading_blanks);
            match self.bytes().first().copied() {
                Some(byte @ (b'\n' | b'\r')) => self.note_line_end(byte),
                Some(b'\t' | b' ') => self.at += 1,
                None if self.more() => {}
                _ => return,
            }
        }
    }

    /// Moves on until `end` or a byte that means something to XML, which is given.
    #[inline]
    fn run(&mut self, end: usize) -> Result<Option<u8>, Stop> {
        loop {
            self.at += plain_run(&self.window.as_bytes()[self.at..end]);
            match &self.window.as_bytes()[self.at..end] {
                [] => return Ok(None),
                [byte @ (b'<' | b'&' | b']' | b'\r'), ..] => return Ok(Some(*byte)),
                [b'\n', ..] => self.note_line_end(b'\n'),
                [b'\t', ..] => self.at += 1,
                [0..0x20, ..] | [0xef, 0xbf, 0xbe | 0xbf, ..] => {
                    let found = self.rest().chars().next().map(character).unwrap_or_default();
                    return Err(self.ill_formed(messages::xml::forbidden_character(found)));
                }
                [first, ..] => {
                    let length = first.leading_ones() as usize;
                    self.at += length;
                    self.line_start += length as u64 - 1;
                }
            }
        }
    }

    /// Moves past `count` bytes of markup.
    pub fn pass(&mut self, count: usize) -> Result<(), Stop> {
        let end = self.at + count;
        while let Some(byte) = self.run(end)? {
            if byte == b'\r' { self.note_line_end(byte) } else { self.at += 1 }
        }
        Ok(())
    }

    /// Appends character data to `out`, up to the next `<` or the end. `out` held `first` bytes before the value.
    #[inline]
    pub fn text(&mut self, out: &mut String, first: usize) -> Result<(), Stop> {
        loop {
            let start = self.at;
            let special = self.run(self.window.len())?;
            out.push_str(&self.window[start..self.at]);
            if out.len() - first > limits::VALUE_BYTES {
                return Err(self.too_long());
            }
            match special {
                Some(b'<') => return Ok(()),
                Some(byte) => self.special(byte, out)?,
                None if self.more() => {}
                None => return Ok(()),
            }
        }
    }

    fn special(&mut self, byte: u8, out: &mut String) -> Result<(), Stop> {
        self.look_ahead(REFERENCE_BYTES);
        match self.bytes() {
            [b'&', ..] => out.push(self.reference()?),
            [b']', b']', b'>', ..] => return Err(self.ill_formed(messages::xml::cdata_end_in_text())),
            [b']', ..] => {
                out.push(']');
                self.at += 1;
            }
            [b'\r', b'\n', ..] => self.note_line_end(byte),
            _ => {
                out.push('\n');
                self.note_line_end(byte);
            }
        }
        Ok(())
    }

    fn reference(&mut self) -> Result<char, Stop> {
        let body = self
            .bytes()
            .iter()
            .skip(1)
            .take(REFERENCE_BYTES)
            .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'#')
            .count();
        if self.bytes().get(body + 1) != Some(&b';') {
            return Err(self.ill_formed(messages::xml::bare_ampersand()));
        }
        let name = &self.rest()[1..=body];
        let Some(c) = resolve(name) else {
            return Err(self.ill_formed(messages::xml::unknown_reference(name)));
        };
        self.at += body + 2;
        Ok(c)
    }

    /// Moves past the `terminator` of the kind of `markup`, appending what stands before it to `out`, if given.
    pub fn until(&mut self, terminator: &str, markup: &str, mut out: Option<(&mut String, usize)>) -> Result<(), Stop> {
        loop {
            let found = memmem::find(self.bytes(), terminator.as_bytes());
            let length = found
                .unwrap_or_else(|| self.rest().floor_char_boundary(self.rest().len().saturating_sub(terminator.len())));
            if let Some((out, first)) = &mut out {
                let text = &self.rest()[..length];
                let text = text.strip_prefix('\n').filter(|_| self.after_cr == self.offset()).unwrap_or(text);
                out.push_str(&text.replace("\r\n", "\n").replace('\r', "\n"));
                if out.len() - *first > limits::VALUE_BYTES {
                    return Err(self.too_long());
                }
            }
            self.pass(length)?;
            if found.is_some() {
                self.at += terminator.len();
                return Ok(());
            }
            if !self.more() {
                return Err(self.cut_short(messages::xml::ends_in_markup(markup)));
            }
        }
    }
}

/// The character that `&name;` stands for.
fn resolve(name: &str) -> Option<char> {
    let code = match name.strip_prefix('#') {
        Some(number) => {
            number.strip_prefix('x').map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16)).ok()?
        }
        None => return quick_xml::escape::resolve_xml_entity(name)?.chars().next(),
    };
    char::from_u32(code).filter(|c| is_xml_char(*c))
}

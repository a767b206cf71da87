//! The lines of a text, however long, in bounded memory.

use std::io::Read;

use super::framing::LineEnd;
use crate::fault::Stop;
use crate::position::Position;
use crate::text::source::Source;

/// Bytes of a line that are kept; the rest are only counted.
const KEPT: usize = 1 << 16;

pub struct Lines<R: ?Sized> {
    window: String,
    at: usize,
    /// The number of the latest line.
    pub number: u64,
    /// How it ended.
    pub ending: LineEnd,
    pub source: Source<R>,
}

impl<R: Read> Lines<R> {
    pub fn new(source: Source<R>) -> Self {
        Self { source, window: String::new(), at: 0, number: 0, ending: LineEnd::Unbroken }
    }
}

impl<R: Read + ?Sized> Lines<R> {
    fn next_window(&mut self) -> Result<bool, Stop> {
        self.at = 0;
        self.window.clear();
        self.source.fill(&mut self.window)
    }

    /// As [`Self::next`], where `width` characters make a line. A line end after the last is passed over.
    pub fn next_unbroken(&mut self, line: &mut String, width: usize) -> Result<Option<usize>, Stop> {
        line.clear();
        let mut length = 0;
        while length < width && (self.at < self.window.len() || self.next_window()?) {
            for c in self.window[self.at..].chars().take(width - length) {
                line.push(c);
                (length, self.at) = (length + 1, self.at + c.len_utf8());
            }
        }
        self.number += 1;
        Ok((!["", "\n", "\r\n"].contains(&line.as_str())).then_some(length))
    }

    /// Puts the start of the next line in `line`, and gives its length in characters.
    #[inline]
    pub fn next(&mut self, line: &mut String) -> Result<Option<usize>, Stop> {
        line.clear();
        let (mut dropped, mut has_end) = (0, false);
        loop {
            let rest = &self.window[self.at..];
            let end = memchr::memchr(b'\n', rest.as_bytes());
            let piece = &rest[..end.unwrap_or(rest.len())];
            if line.len() < KEPT {
                line.push_str(piece)
            } else {
                dropped += piece.chars().count()
            }
            if let Some(end) = end {
                self.at += end + 1;
                has_end = true;
                break;
            }
            match self.next_window() {
                Ok(true) => {}
                Ok(false) if line.is_empty() => return Ok(None),
                Ok(false) => break,
                Err(Stop::Fault(_, objection)) => {
                    return Err(Stop::Fault(
                        Position::new(self.number + 1, (line.chars().count() + dropped) as u64 + 1),
                        objection,
                    ));
                }
                Err(other) => return Err(other),
            }
        }
        self.ending = if has_end { LineEnd::Lf } else { LineEnd::Unbroken };
        if line.ends_with('\r') {
            line.pop();
            self.ending = if has_end { LineEnd::CrLf } else { self.ending };
        }
        self.number += 1;
        Ok(Some(if line.is_ascii() { line.len() } else { line.chars().count() } + dropped))
    }
}

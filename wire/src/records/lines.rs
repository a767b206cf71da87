//! The lines of a text, however long, in bounded memory.

use std::io::Read;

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
    pub source: Source<R>,
}

impl<R: Read> Lines<R> {
    pub fn new(source: Source<R>) -> Self {
        Self { source, window: String::new(), at: 0, number: 0 }
    }
}

impl<R: Read + ?Sized> Lines<R> {
    fn next_window(&mut self) -> Result<bool, Stop> {
        self.at = 0;
        self.window.clear();
        self.source.fill(&mut self.window)
    }

    /// Puts the start of the next line in `line`, and gives its length in characters.
    #[inline]
    pub fn next(&mut self, line: &mut String) -> Result<Option<usize>, Stop> {
        line.clear();
        let mut dropped = 0;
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
        if line.ends_with('\r') {
            line.pop();
        }
        self.number += 1;
        Ok(Some(if line.is_ascii() { line.len() } else { line.chars().count() } + dropped))
    }
}

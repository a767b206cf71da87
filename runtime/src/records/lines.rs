//! The lines of a text, however long, in bounded memory.

use std::io::Read;

use super::sieve::{SoundLine, Window};
use super::sifting::Sifting;
use crate::finding::Position;
use crate::text::Stop;
use crate::text::source::Source;

/// Bytes of a line that are kept; the rest are only counted.
const KEPT: usize = 1 << 16;

pub struct Lines<'g, R> {
    pub source: Source<R>,
    pub sifting: Option<Sifting<'g>>,
    window: Window,
    at: usize,
    /// How many of the window's sound lines are behind.
    sound_behind: usize,
    /// The number of the latest line.
    pub number: u64,
}

impl<R: Read> Lines<'_, R> {
    pub fn new(source: Source<R>) -> Self {
        Self { source, sifting: None, window: Window::default(), at: 0, sound_behind: 0, number: 0 }
    }

    /// Passes over the next lines for as long as they are sound and `takes` them, given their keys and numbers.
    #[inline]
    pub fn skip_sound(&mut self, mut takes: impl FnMut(&SoundLine, &[u8], u64) -> bool) {
        for line in &self.window.sound[self.sound_behind..] {
            if line.span.start == self.at && takes(line, &self.window.keys[line.key.clone()], self.number + 1) {
                (self.at, self.number) = (line.span.end, self.number + 1);
            } else if line.span.start >= self.at {
                break;
            }
            self.sound_behind += 1;
        }
    }

    fn next_window(&mut self) -> Result<bool, Stop> {
        (self.at, self.sound_behind) = (0, 0);
        self.window.text.clear();
        match &mut self.sifting {
            Some(sifting) => sifting.next(&mut self.source, &mut self.window),
            None => self.source.fill(&mut self.window.text),
        }
    }

    /// Puts the start of the next line in `line`, and gives its length in characters.
    #[inline]
    pub fn next(&mut self, line: &mut String) -> Result<Option<usize>, Stop> {
        line.clear();
        let mut dropped = 0;
        loop {
            let rest = &self.window.text[self.at..];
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

//! The lines of a text, however long, in bounded memory.

use std::io::Read;

use kfm_diagnostics::{Position, Stop};

use super::framing::LineEnd;
use crate::runs::line_length;
use crate::text::source::Source;

/// Bytes of a line that are kept; the rest are only counted.
const KEPT: usize = 1 << 16;

#[derive(Default)]
pub struct Lines {
    window: String,
    at: usize,
    /// All of the window is, so that no line in it needs counting.
    is_ascii: bool,
    /// The number of the latest line.
    pub number: u64,
    /// How it ended.
    pub ending: LineEnd,
}

type Text<'a, 'r> = &'a mut Source<dyn Read + 'r>;

impl Lines {
    fn next_window(&mut self, source: Text<'_, '_>) -> Result<bool, Stop> {
        self.at = 0;
        self.window.clear();
        let has_more = source.fill(&mut self.window);
        self.is_ascii = source.has_been_ascii() || self.window.is_ascii();
        has_more
    }

    /// As [`Self::next`], where `width` characters make a line. A line end after the last is passed over.
    pub fn next_unbroken(
        &mut self,
        source: Text<'_, '_>,
        line: &mut String,
        width: usize,
    ) -> Result<Option<usize>, Stop> {
        line.clear();
        let mut length = 0;
        while length < width && (self.at < self.window.len() || self.next_window(source)?) {
            for c in self.window[self.at..].chars().take(width - length) {
                line.push(c);
                (length, self.at) = (length + 1, self.at + c.len_utf8());
            }
        }
        (self.number, self.ending) = (self.number + 1, LineEnd::Unbroken);
        Ok((!["", "\n", "\r\n"].contains(&line.as_str())).then_some(length))
    }

    /// Puts the start of the next line in `line`, and gives its length in characters.
    #[inline(always)]
    pub fn next(&mut self, source: Text<'_, '_>, line: &mut String) -> Result<Option<usize>, Stop> {
        line.clear();
        let end = if self.is_ascii { line_length(&self.window.as_bytes()[self.at..]) } else { None };
        let Some(end) = end else { return self.next_in_pieces(source, line) };
        line.push_str(&self.window[self.at..self.at + end]);
        self.at += end + 1;
        self.end_line(line, true);
        Ok(Some(line.len()))
    }

    fn next_in_pieces(&mut self, source: Text<'_, '_>, line: &mut String) -> Result<Option<usize>, Stop> {
        let mut dropped = 0;
        let mut has_end = false;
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
            match self.next_window(source) {
                Ok(true) => {}
                Ok(false) if line.is_empty() => return Ok(None),
                Ok(false) => break,
                Err(Stop::Fault(_, diagnostic)) => {
                    return Err(Stop::Fault(
                        Position::new(self.number + 1, (line.chars().count() + dropped) as u64 + 1),
                        diagnostic,
                    ));
                }
                Err(other) => return Err(other),
            }
        }
        self.end_line(line, has_end);
        Ok(Some(line.chars().count() + dropped))
    }

    #[inline(always)]
    fn end_line(&mut self, line: &mut String, has_end: bool) {
        let has_cr = line.ends_with('\r');
        if has_cr {
            line.pop();
        }
        self.ending = match (has_end, has_cr) {
            (true, true) => LineEnd::CrLf,
            (true, false) => LineEnd::Lf,
            (false, _) => LineEnd::Unbroken,
        };
        self.number += 1;
    }
}

//! Tags without attributes or blanks, and values without references, which is how nearly all are written.
//!
//! A reader that expects a certain name compares it as bytes. Where these give up, no tag has been taken.

use crate::position::Position;
use crate::runs::{leading_blanks, leading_plain, leading_same, same};

/// What follows a `<`, as far as a name that can be compared here. It starts one byte before the local name of an
/// end tag, and at that of a start tag.
pub type TagStart = [u8; 65];

/// Stands for anything but a tag.
pub const NO_TAG: &TagStart = &[0; 65];

/// How far a text has been read.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub(super) at: usize,
    pub(super) line: u32,
    /// What gives the column when it is taken from `at`. It may wrap.
    pub(super) before_line: u32,
}

/// The text that a scanner has in its window.
pub struct PlainTags<'w> {
    pub(super) text: &'w str,
    /// The one that all these tags have, with its colon.
    pub prefix: &'w str,
    /// The byte before the local name of an end tag.
    pub(super) end_mark: u8,
    pub progress: Progress,
}

/// Whether `tag` is just `name`.
#[inline(always)]
pub fn is_named(tag: &[u8], name: &str) -> bool {
    tag.get(name.len()) == Some(&b'>') && same(&tag[..name.len()], name.as_bytes())
}

impl<'w> PlainTags<'w> {
    #[inline(always)]
    pub fn is_end(&self, tag: &TagStart) -> bool {
        tag[0] == self.end_mark
    }

    /// Whether `end` is the end tag for `start`, whose local name has `length` bytes.
    #[inline(always)]
    pub fn closes(&self, end: &TagStart, start: &TagStart, length: usize) -> bool {
        let ([_, name @ ..], [start @ .., _]) = (end, start);
        self.is_end(end) && leading_same(name, start) > length
    }

    /// The tag that `bytes` start with, if it has the prefix.
    #[inline(always)]
    fn tag(&self, bytes: &'w [u8]) -> Option<&'w TagStart> {
        let [b'<', rest @ ..] = bytes else { return None };
        if self.prefix.is_empty() { rest.first_chunk() } else { self.prefixed_tag(rest) }
    }

    #[inline(always)]
    fn prefixed_tag(&self, rest: &'w [u8]) -> Option<&'w TagStart> {
        std::hint::cold_path();
        let (tag, is_end) = (rest.get(self.prefix.len()..)?.first_chunk()?, rest[0] == b'/');
        let prefix = &rest[usize::from(is_end)..][..self.prefix.len()];
        (self.is_end(tag) == is_end && same(prefix, self.prefix.as_bytes())).then_some(tag)
    }

    #[inline(always)]
    pub fn position(&self) -> Position {
        Position { line: self.progress.line, column: (self.progress.at as u32).wrapping_sub(self.progress.before_line) }
    }

    /// Moves past a line end and an indentation, if a tag comes after them, and shows that.
    #[inline(always)]
    pub fn peek(&mut self) -> &'w TagStart {
        self.move_to_tag().unwrap_or(NO_TAG)
    }

    #[inline(always)]
    fn move_to_tag(&mut self) -> Option<&'w TagStart> {
        let ahead = self.ahead(self.progress.at)?;
        let line_end = if ahead[0] == b'\n' { 1 } else { 2 * usize::from(ahead.starts_with(b"\r\n")) };
        let space = line_end + leading_blanks(ahead[line_end..].first_chunk()?);
        let tag = self.tag(&ahead[space..])?;
        if line_end > 0 {
            self.progress.line += 1;
            self.progress.before_line = (self.progress.at + line_end - 1) as u32;
        }
        self.progress.at += space;
        Some(tag)
    }

    /// Enough for an indentation and a tag, so that one check of the bounds does.
    #[inline(always)]
    fn ahead(&self, at: usize) -> Option<&'w [u8; 128]> {
        self.text.as_bytes().get(at..)?.first_chunk()
    }

    /// Moves past the tag that was peeked at, which is ASCII and has `length` bytes beside `<`, prefix and `>`. Peeks again.
    #[inline(always)]
    pub fn take_tag(&mut self, length: usize) -> &'w TagStart {
        self.progress.at += self.prefix.len() + length + 2;
        self.peek()
    }

    /// Takes all of the element whose start `tag` was peeked at, if it holds plain text, and gives that.
    #[inline(always)]
    pub fn take_value(&mut self, tag: &TagStart, length: usize) -> Option<&'w str> {
        let start = self.progress.at + self.prefix.len() + length + 2;
        let (mut end, mut wide) = (start, 0);
        let end_tag = loop {
            let ahead = self.ahead(end)?;
            let run = leading_plain(ahead.first_chunk()?);
            end += run;
            match &ahead[run..] {
                tag @ [b'<', ..] => break self.tag(tag)?,
                _ if run == 16 => {}
                // Such as å, which has two bytes and one column.
                [0xc2..=0xdf, ..] => (end, wide) = (end + 2, wide + 1),
                _ => return None,
            }
        };
        if !self.closes(end_tag, tag, length) {
            return None;
        }
        let text = self.text.split_at_checked(end)?.0.split_at_checked(start)?.1;
        self.progress.at = end + self.prefix.len() + length + 3;
        self.progress.before_line = self.progress.before_line.wrapping_add(wide);
        Some(text)
    }
}

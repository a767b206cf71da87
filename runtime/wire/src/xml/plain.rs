//! Tags without attributes or blanks, and values without references, which is how nearly all are written.
//!
//! A reader that expects a certain name compares it as bytes. Where these give up, no tag has been taken.

use kfm_diagnostics::Position;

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
    pub progress: Progress,
}

/// Whether `tag` is just `name`.
#[inline(always)]
pub fn is_named(tag: &[u8], name: &str) -> bool {
    tag.get(name.len()) == Some(&b'>') && same(&tag[..name.len()], name.as_bytes())
}

/// The prefix of some tags, with its colon. It is passed to each step, so that the code for none can be shorter.
#[derive(Clone, Copy)]
pub struct Prefix<'w>(pub &'w str);

impl Prefix<'_> {
    pub const NONE: Self = Self("");

    #[inline(always)]
    pub fn is_end(self, tag: &TagStart) -> bool {
        tag[0] == if self.0.is_empty() { b'/' } else { b':' }
    }

    /// Whether `end` is the end tag for `start`, whose local name has `length` bytes.
    #[inline(always)]
    pub fn closes(self, end: &TagStart, start: &TagStart, length: usize) -> bool {
        let ([_, name @ ..], [start @ .., _]) = (end, start);
        self.is_end(end) && leading_same(name, start) > length
    }

    /// The tag that `bytes` start with, if it has this prefix.
    #[inline(always)]
    fn tag(self, bytes: &[u8]) -> Option<&TagStart> {
        let [b'<', rest @ ..] = bytes else { return None };
        let tag = rest.get(self.0.len()..)?.first_chunk()?;
        let is_end = rest[0] == b'/';
        let own = &rest[usize::from(is_end)..][..self.0.len()];
        (self.0.is_empty() || (self.is_end(tag) == is_end && same(own, self.0.as_bytes()))).then_some(tag)
    }
}

impl<'w> PlainTags<'w> {
    #[inline(always)]
    pub fn position(&self) -> Position {
        Position { line: self.progress.line, column: (self.progress.at as u32).wrapping_sub(self.progress.before_line) }
    }

    /// Moves past a line end and an indentation, if a tag comes after them, and shows that.
    #[inline(always)]
    pub fn peek(&mut self, prefix: Prefix<'_>) -> &'w TagStart {
        self.move_to_tag(prefix).unwrap_or(NO_TAG)
    }

    #[inline(always)]
    fn move_to_tag(&mut self, prefix: Prefix<'_>) -> Option<&'w TagStart> {
        let ahead = self.ahead(self.progress.at)?;
        let line_end = if ahead[0] == b'\n' { 1 } else { 2 * usize::from(ahead.starts_with(b"\r\n")) };
        let space = line_end + leading_blanks(ahead[line_end..].first_chunk()?);
        let tag = prefix.tag(&ahead[space..])?;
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
    pub fn take_tag(&mut self, prefix: Prefix<'_>, length: usize) -> &'w TagStart {
        self.progress.at += prefix.0.len() + length + 2;
        self.peek(prefix)
    }

    /// Takes all of the element whose start `tag` was peeked at, if it holds plain text, and gives that.
    #[inline(always)]
    pub fn take_value(&mut self, prefix: Prefix<'_>, tag: &TagStart, length: usize) -> Option<&'w str> {
        let start = self.progress.at + prefix.0.len() + length + 2;
        let mut end = start;
        let mut wide = 0;
        let end_tag = loop {
            let ahead = self.ahead(end)?;
            let run = leading_plain(ahead.first_chunk()?);
            end += run;
            match &ahead[run..] {
                tag @ [b'<', ..] => break prefix.tag(tag)?,
                _ if run == 16 => {}
                // Such as å, which has two bytes and one column.
                [0xc2..=0xdf, ..] => (end, wide) = (end + 2, wide + 1),
                _ => return None,
            }
        };
        if !prefix.closes(end_tag, tag, length) {
            return None;
        }
        let text = self.text.split_at_checked(end)?.0.split_at_checked(start)?.1;
        self.progress.at = end + prefix.0.len() + length + 3;
        self.progress.before_line = self.progress.before_line.wrapping_add(wide);
        Some(text)
    }
}

//! Tags without prefix, attributes or blanks, and values without references, which is how nearly all are written.
//!
//! A reader that expects a certain name compares it as bytes. Where these give up, no tag has been taken.

use crate::position::Position;
use crate::runs::{leading_blanks, leading_plain, same};

/// What follows a `<`, as far as a name that can be compared here.
pub type TagStart = [u8; 64];

/// Stands for anything but a tag.
pub const NO_TAG: &TagStart = &[0; 64];

/// How far a text has been read.
#[derive(Debug, Clone, Copy, Default)]
pub struct Progress {
    pub(super) at: usize,
    pub(super) line: u64,
    /// What gives the column when it is taken from `at`. It may wrap.
    pub(super) before_line: u64,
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

impl<'w> PlainTags<'w> {
    #[inline(always)]
    pub fn position(&self) -> Position {
        Position::new(self.progress.line, (self.progress.at as u64).wrapping_sub(self.progress.before_line))
    }

    /// Moves past a line end and an indentation, if a tag comes after them, and shows that.
    #[inline(always)]
    pub fn peek(&mut self) -> &'w TagStart {
        self.move_to_tag().unwrap_or(NO_TAG)
    }

    #[inline(always)]
    fn move_to_tag(&mut self) -> Option<&'w TagStart> {
        let ahead: &[u8; 128] = self.text.as_bytes().get(self.progress.at..)?.first_chunk()?;
        let line_end = match ahead {
            [b'\n', ..] => 1,
            [b'\r', b'\n', ..] => 2,
            _ => 0,
        };
        let space = line_end + leading_blanks(ahead[line_end..].first_chunk()?);
        let [b'<', tag @ ..] = ahead[space..].first_chunk::<65>()? else { return None };
        if line_end > 0 {
            self.progress.line += 1;
            self.progress.before_line = (self.progress.at + line_end - 1) as u64;
        }
        self.progress.at += space;
        Some(tag)
    }

    /// Moves past the tag that was peeked at, which is ASCII and has `length` bytes between `<` and `>`. Peeks again.
    #[inline(always)]
    pub fn take_tag(&mut self, length: usize) -> &'w TagStart {
        self.progress.at += length + 2;
        self.peek()
    }

    /// Takes all of the element `name` that was peeked at, if it holds plain text, and gives that.
    #[inline(always)]
    pub fn take_value(&mut self, name: &str) -> Option<&'w str> {
        let (bytes, start) = (self.text.as_bytes(), self.progress.at + name.len() + 2);
        let (mut end, mut wide) = (start, 0);
        loop {
            let block = bytes.get(end..)?.first_chunk()?;
            let run = leading_plain(block);
            end += run;
            match block.get(run) {
                None => {}
                Some(b'<') => break,
                // Such as å, which has two bytes and one column.
                Some(0xc2..=0xdf) => (end, wide) = (end + 2, wide + 1),
                Some(_) => return None,
            }
        }
        if !matches!(bytes.get(end + 1..)?, [b'/', tag @ ..] if is_named(tag, name)) {
            return None;
        }
        let text = self.text.get(start..end)?;
        self.progress.at = end + name.len() + 3;
        self.progress.before_line = self.progress.before_line.wrapping_add(wide);
        Some(text)
    }
}

//! Quick steps through the text that is already in the scanner's window. None of them reports anything.

use wide::{u8x16, u8x32};

use super::cursor::Tag;
use super::expected::WIDTH;
use crate::finding::Position;

/// Bytes of text that are looked at together.
const BLOCK: usize = 16;

/// A place in the window.
#[derive(Clone, Copy)]
pub struct Place {
    pub at: usize,
    pub line: u64,
    /// As the scanner's, but from the start of the window, so it wraps if the line began earlier.
    pub line_start: u64,
}

/// A copy of the scanner's place, which a loop can keep in registers.
#[derive(Clone, Copy)]
pub struct Stretch<'w> {
    window: &'w str,
    pub place: Place,
}

impl<'w> Stretch<'w> {
    #[inline]
    pub fn new(window: &'w str, place: Place) -> Self {
        Self { window, place }
    }

    /// The `N` bytes that start `offset` ahead; `None` near the end of the window.
    #[inline(always)]
    fn ahead<const N: usize>(&self, offset: usize) -> Option<&'w [u8; N]> {
        self.window.as_bytes().get(self.place.at + offset..)?.first_chunk()
    }

    #[inline(always)]
    pub fn position(&self) -> Position {
        Position::new(self.place.line, (self.place.at as u64).wrapping_sub(self.place.line_start) + 1)
    }

    /// Moves past ASCII that holds no line end.
    #[inline(always)]
    pub fn skip(&mut self, count: usize) {
        self.place.at += count;
    }

    #[inline(always)]
    fn skip_line_end(&mut self, length: usize) {
        self.place.at += length;
        self.place.line += 1;
        self.place.line_start = self.place.at as u64;
    }

    /// Moves past white space, and says what kind of tag seems to start there.
    #[inline(always)]
    pub fn skip_to_tag(&mut self) -> Option<Tag> {
        loop {
            match self.ahead(0)? {
                [b'<', b'/'] => return Some(Tag::End),
                [b'<', _] => return Some(Tag::Start),
                [b'\n', _] => self.skip_line_end(1),
                [b'\r', b'\n'] => self.skip_line_end(2),
                [b' ' | b'\t', _] => self.skip(1),
                _ => return None,
            }
            self.skip(leading_blanks(self.ahead(0)?));
        }
    }

    /// The bytes after `prefix`, if that stands `offset` ahead.
    #[inline(always)]
    pub fn name(&self, offset: usize, prefix: &[u8]) -> Option<&'w [u8; WIDTH]> {
        if !prefix.is_empty() && !self.window.as_bytes().get(self.place.at + offset..)?.starts_with(prefix) {
            return None;
        }
        self.ahead(offset + prefix.len())
    }

    /// Takes the text before an end tag, unless it has a reference, a line end or a character that XML may forbid.
    #[inline(always)]
    pub fn text_before_end_tag(&mut self) -> Option<&'w str> {
        let start = self.place.at;
        loop {
            let count = leading_plain(self.ahead(0)?);
            self.skip(count);
            match self.ahead(0)? {
                [b'<', b'/'] => return self.window.get(start..self.place.at),
                _ if count == BLOCK => {}
                [first @ 0x80..0xef, _] => {
                    self.skip(first.leading_ones() as usize);
                    self.place.line_start = self.place.line_start.wrapping_add(u64::from(first.leading_ones()) - 1);
                }
                _ => return None,
            }
        }
    }
}

/// How many leading bytes are printable ASCII other than `<`, `&` and `]`.
#[inline(always)]
fn leading_plain(block: &[u8; BLOCK]) -> usize {
    let bytes = u8x16::from_array(*block);
    let equal = |byte: u8| bytes.simd_eq(u8x16::splat(byte));
    let unprintable = (bytes - u8x16::splat(0x20)).simd_gt(u8x16::splat(0x5f));
    ((unprintable | equal(b'<') | equal(b'&') | equal(b']')).to_bitmask() | 1 << BLOCK).trailing_zeros() as usize
}

/// As [`leading_plain`], for any length.
#[inline]
pub fn plain_run(bytes: &[u8]) -> usize {
    let (blocks, rest) = bytes.as_chunks::<BLOCK>();
    for (index, block) in blocks.iter().enumerate() {
        let count = leading_plain(block);
        if count < BLOCK {
            return index * BLOCK + count;
        }
    }
    let mut last = [0; BLOCK];
    last[..rest.len()].copy_from_slice(rest);
    blocks.len() * BLOCK + leading_plain(&last)
}

#[inline(always)]
pub fn leading_blanks(block: &[u8; 32]) -> usize {
    u8x32::from_array(*block).simd_eq(u8x32::splat(b' ')).to_bitmask().trailing_ones() as usize
}

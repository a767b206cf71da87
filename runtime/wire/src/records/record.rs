//! One record, addressed by the positions that the documents use: characters, counted from 1.

use std::ops::RangeInclusive;

use crate::lexical::number::eight_digits;
use crate::runs::same;

pub type Positions = RangeInclusive<usize>;

#[derive(Debug, Default)]
pub struct Record {
    pub text: String,
    /// For a text that is not ASCII: the offset of each character, and the text with `?` for those beyond ASCII.
    offsets: Vec<usize>,
    narrowed: String,
}

impl Record {
    /// Makes the text, which has `length` characters, addressable up to `width`.
    #[inline(always)]
    pub fn pad(&mut self, length: usize, width: usize) {
        self.offsets.clear();
        if length < width || self.text.len() != length {
            self.pad_and_index(length, width);
        }
    }

    fn pad_and_index(&mut self, length: usize, width: usize) {
        self.text.extend(std::iter::repeat_n(' ', width.saturating_sub(length)));
        if self.text.len() != length.max(width) {
            let offsets = self.text.char_indices().map(|(offset, _)| offset).chain([self.text.len()]);
            self.offsets.extend(offsets.take(width + 1));
            self.narrowed.clear();
            self.narrowed.extend(self.text.chars().take(width).map(|c| if c.is_ascii() { c } else { '?' }));
        }
    }

    #[inline(always)]
    pub fn is_ascii(&self) -> bool {
        self.offsets.is_empty()
    }

    /// The text with one byte for each position, which is all that blanks and digits need.
    #[inline(always)]
    pub fn narrow(&self) -> &str {
        if self.is_ascii() { &self.text } else { &self.narrowed }
    }

    #[inline(always)]
    pub fn get(&self, at: &Positions) -> &str {
        let start = *at.start() - 1;
        let end = *at.end();
        if self.is_ascii() { &self.text[start..end] } else { &self.text[self.offsets[start]..self.offsets[end]] }
    }

    /// Whether it has `tag`, padded with blanks, at these positions.
    #[inline(always)]
    pub fn has(&self, at: Positions, tag: &str) -> bool {
        if !self.is_ascii() {
            return self.has_beyond_ascii(*at.start(), *at.end(), tag);
        }
        is_padded(&self.text.as_bytes()[*at.start() - 1..*at.end()], tag)
    }

    #[cold]
    fn has_beyond_ascii(&self, first: usize, last: usize, tag: &str) -> bool {
        is_padded(self.get(&(first..=last)).as_bytes(), tag)
    }
}

#[inline(always)]
fn is_padded(found: &[u8], tag: &str) -> bool {
    found
        .split_at_checked(tag.len())
        .is_some_and(|(start, rest)| same(start, tag.as_bytes()) && (rest.is_empty() || is_all(rest, b' ')))
}

#[inline(always)]
pub fn is_all(bytes: &[u8], byte: u8) -> bool {
    match bytes.last_chunk::<8>() {
        Some(last) => *last == [byte; 8] && bytes.as_chunks::<8>().0.iter().all(|word| *word == [byte; 8]),
        None => *bytes == [byte; 8][..bytes.len()],
    }
}

/// If `bytes` are digits: how many zeros they start with and, if they are at most 16, their value.
#[inline(always)]
pub fn digits(bytes: &[u8]) -> Option<(usize, Option<u64>)> {
    const ZEROS: [u8; 16] = [b'0'; 16];
    let Some(padding) = ZEROS.len().checked_sub(bytes.len()) else {
        let zeros = bytes.iter().take_while(|byte| **byte == b'0').count();
        return bytes.iter().all(u8::is_ascii_digit).then_some((zeros, None));
    };
    let mut padded = ZEROS;
    padded[padding..].copy_from_slice(bytes);
    let padded = u128::from_le_bytes(padded);
    let value = eight_digits(padded as u64)? * 100_000_000 + eight_digits((padded >> 64) as u64)?;
    Some(((padded ^ u128::from_le_bytes(ZEROS)).trailing_zeros() as usize / 8 - padding, Some(value)))
}

/// `text` without the blanks that pad it.
#[inline(always)]
pub fn unpadded(text: &str) -> &str {
    let mut bytes = text.as_bytes();
    while let Some((rest, last)) = bytes.split_last_chunk() {
        let blanks = (u64::from_le_bytes(*last) ^ u64::from_le_bytes([b' '; 8])).leading_zeros() as usize / 8;
        if blanks < 8 {
            return &text[..bytes.len() - blanks];
        }
        bytes = rest;
    }
    &text[..bytes.iter().rposition(|byte| *byte != b' ').map_or(0, |last| last + 1)]
}

#[inline(always)]
pub fn is_filler(cells: &[u8]) -> bool {
    is_all(cells, b' ') || is_all(cells, b'0')
}

#[inline(always)]
pub fn push_blanks(line: &mut String, count: usize) {
    push_run(line, "                                ", count);
}

#[inline(always)]
pub fn push_zeros(line: &mut String, count: usize) {
    push_run(line, "00000000000000000000000000000000", count);
}

#[inline(always)]
fn push_run(line: &mut String, run: &str, count: usize) {
    // Copying all of the run and cutting it is quicker than copying a part.
    let end = line.len() + count;
    while line.len() < end {
        line.push_str(run);
    }
    line.truncate(end);
}

/// Appends `number` with zeros before it, and says whether it fits in `width`.
#[inline]
pub fn push_digits(line: &mut String, number: impl itoa::Integer, width: usize) -> bool {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number);
    push_zeros(line, width.saturating_sub(digits.len()));
    line.push_str(digits);
    digits.len() <= width
}

//! One record, addressed by the positions that the documents use: characters, counted from 1.

use std::ops::RangeInclusive;

pub type Positions = RangeInclusive<usize>;

#[derive(Debug, Default)]
pub struct Record {
    pub text: String,
    /// The offset of each character, for a text that is not ASCII.
    offsets: Vec<usize>,
}

impl Record {
    /// Makes the text, which has `length` characters, addressable up to `width`.
    pub fn pad(&mut self, length: usize, width: usize) {
        self.text.extend(std::iter::repeat_n(' ', width.saturating_sub(length)));
        self.offsets.clear();
        if self.text.len() != length.max(width) {
            let offsets = self.text.char_indices().map(|(offset, _)| offset).chain([self.text.len()]);
            self.offsets.extend(offsets.take(width + 1));
        }
    }

    #[inline]
    pub fn get(&self, at: &Positions) -> &str {
        let (start, end) = (*at.start() - 1, *at.end());
        if self.offsets.is_empty() {
            &self.text[start..end]
        } else {
            &self.text[self.offsets[start]..self.offsets[end]]
        }
    }

    /// Whether it has `tag`, padded with blanks, at these positions.
    #[inline]
    pub fn has(&self, at: Positions, tag: &str) -> bool {
        self.get(&at).strip_prefix(tag).is_some_and(|rest| is_all(rest, b' '))
    }
}

#[inline]
pub fn is_all(text: &str, byte: u8) -> bool {
    run_of(text.as_bytes(), byte) == text.len()
}

/// How many times `bytes` start with `byte`, eight at a time.
#[inline]
pub fn run_of(bytes: &[u8], byte: u8) -> usize {
    let words = bytes.as_chunks::<8>().0.iter().take_while(|word| **word == [byte; 8]).count();
    8 * words + bytes[8 * words..].iter().take_while(|one| **one == byte).count()
}

/// `text` without the blanks that pad it.
#[inline]
pub fn unpadded(text: &str) -> &str {
    let mut bytes = text.as_bytes();
    while let Some((rest, b"        ")) = bytes.split_last_chunk() {
        bytes = rest;
    }
    &text[..bytes.iter().rposition(|byte| *byte != b' ').map_or(0, |last| last + 1)]
}

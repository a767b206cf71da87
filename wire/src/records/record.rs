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
    #[inline]
    pub fn pad(&mut self, length: usize, width: usize) {
        self.text.extend(std::iter::repeat_n(' ', width.saturating_sub(length)));
        self.offsets.clear();
        if self.text.len() != length.max(width) {
            let offsets = self.text.char_indices().map(|(offset, _)| offset).chain([self.text.len()]);
            self.offsets.extend(offsets.take(width + 1));
        }
    }

    #[inline(always)]
    pub fn get(&self, at: &Positions) -> &str {
        let (start, end) = (*at.start() - 1, *at.end());
        if self.offsets.is_empty() {
            &self.text[start..end]
        } else {
            &self.text[self.offsets[start]..self.offsets[end]]
        }
    }

    /// Whether it has `tag`, padded with blanks, at these positions.
    #[inline(always)]
    pub fn has(&self, at: Positions, tag: &str) -> bool {
        self.get(&at).as_bytes().strip_prefix(tag.as_bytes()).is_some_and(|rest| rest.iter().all(|byte| *byte == b' '))
    }
}

#[inline(always)]
pub fn is_all(text: &str, byte: u8) -> bool {
    let bytes = text.as_bytes();
    match bytes.last_chunk::<8>() {
        Some(last) => *last == [byte; 8] && bytes.as_chunks::<8>().0.iter().all(|word| *word == [byte; 8]),
        None => bytes.iter().all(|one| *one == byte),
    }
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

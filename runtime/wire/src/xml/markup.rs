//! Indentation and tags that are made once and written many times.

use crate::runs::push_start;

const BLOCK: usize = 48;

/// A short piece of ASCII.
#[derive(Clone, Copy)]
pub struct Markup {
    block: [u8; BLOCK],
    length: usize,
}

impl Markup {
    /// `None` if the `parts` are too long.
    pub fn new(parts: &[&str]) -> Option<Self> {
        let text = parts.concat();
        let mut block = [0; BLOCK];
        block.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Self { block, length: text.len() })
    }

    #[inline(always)]
    pub fn write(&self, out: &mut Vec<u8>) {
        push_start(out, &self.block, self.length);
    }
}

#[inline(always)]
pub fn write_blanks(out: &mut Vec<u8>, count: usize) {
    if count <= 32 { push_start(out, &[b' '; 32], count) } else { out.resize(out.len() + count, b' ') }
}

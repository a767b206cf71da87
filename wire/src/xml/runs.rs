//! Finding the end of a run of plain text or of blanks, many bytes at a time.

use wide::{u8x16, u8x32};

/// Bytes of text that are looked at together.
const BLOCK: usize = 16;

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

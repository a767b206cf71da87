//! Searching, testing and comparing text many bytes at a time.

use wide::{u8x16, u8x32};

/// Bytes of text that are looked at together.
const BLOCK: usize = 16;

/// How many leading bytes are printable ASCII other than `<`, `&` and `]`.
#[inline(always)]
pub fn leading_plain(block: &[u8; BLOCK]) -> usize {
    let bytes = u8x16::from_array(*block);
    let unprintable = (bytes - u8x16::splat(0x20)).simd_gt(u8x16::splat(0x5f));
    ((unprintable | among(bytes, *b"<&]")).to_bitmask() | 1 << BLOCK).trailing_zeros() as usize
}

/// As `leading_plain`, for any length.
#[inline(always)]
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

/// How many leading bytes are spaces or tabs.
#[inline(always)]
pub fn leading_blanks(block: &[u8; 32]) -> usize {
    let blanks = |half: &[u8; BLOCK]| among(u8x16::from_array(*half), *b" \t").to_bitmask().trailing_ones() as usize;
    let halves = block.as_chunks().0;
    match blanks(&halves[0]) {
        BLOCK => BLOCK + blanks(&halves[1]),
        count => count.min(BLOCK),
    }
}

/// How many leading bytes are the same.
#[inline(always)]
pub fn leading_same(a: &[u8; 64], b: &[u8; 64]) -> usize {
    for (index, (a, b)) in a.as_chunks().0.iter().zip(b.as_chunks().0).enumerate() {
        let same = u8x16::from_array(*a).simd_eq(u8x16::from_array(*b)).to_bitmask();
        if same != 0xffff {
            return index * BLOCK + same.trailing_ones() as usize;
        }
    }
    64
}

/// Whether two short texts are equal. A call of `memcmp` would take longer than the comparison.
#[inline(always)]
pub fn same(a: &[u8], b: &[u8]) -> bool {
    fn ends_are_same<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    match a.len() {
        length if length != b.len() => false,
        1..4 => (a[0], a[a.len() / 2], a.last()) == (b[0], b[a.len() / 2], b.last()),
        4..8 => ends_are_same::<4>(a, b),
        8..16 => ends_are_same::<8>(a, b),
        16..=32 => ends_are_same::<16>(a, b),
        33..=48 => ends_are_same::<16>(a, b) && a[16..32] == b[16..32],
        _ => a == b,
    }
}

/// Whether `text` is one of the `sorted` ones.
#[inline]
pub fn is_among(sorted: &[impl AsRef<str>], text: &str) -> bool {
    if sorted.len() > 8 {
        return sorted.binary_search_by(|one| one.as_ref().cmp(text)).is_ok();
    }
    sorted.iter().any(|one| same(one.as_ref().as_bytes(), text.as_bytes()))
}

/// How many leading bytes are printable ASCII.
pub fn printable_run(bytes: &[u8]) -> usize {
    let is_printable = |byte: &u8| (0x20..0x7f).contains(byte);
    let blocks = bytes
        .as_chunks::<BLOCK>()
        .0
        .iter()
        .take_while(|block| block.iter().fold(true, |all, byte| all & is_printable(byte)))
        .count();
    blocks * BLOCK + bytes[blocks * BLOCK..].iter().take_while(|byte| is_printable(byte)).count()
}

/// Marks the bytes that are one of `wanted`.
#[inline(always)]
pub fn among<const N: usize>(bytes: u8x16, wanted: [u8; N]) -> u8x16 {
    wanted.iter().fold(u8x16::splat(0), |found, byte| found | bytes.simd_eq(u8x16::splat(*byte)))
}

/// Whether `mark` sets the top bit for any byte of `text`. It may be shown a byte twice.
#[inline(always)]
pub fn has_any(text: &[u8], mark: impl Fn(u8x16) -> u8x16) -> bool {
    let block = if let Some(last) = text.last_chunk() {
        for block in text[..text.len() - 1].as_chunks().0 {
            if mark(u8x16::from_array(*block)).to_bitmask() != 0 {
                return true;
            }
        }
        *last
    } else {
        let (first, last) = match (text.first_chunk(), text.last_chunk()) {
            (Some(first), Some(last)) => (u64::from_ne_bytes(*first), u64::from_ne_bytes(*last)),
            _ if text.is_empty() => return false,
            _ => (repeated(text), repeated(text)),
        };
        (u128::from(first) << 64 | u128::from(last)).to_ne_bytes()
    };
    mark(u8x16::from_array(block)).to_bitmask() != 0
}

/// Eight bytes that are those of a shorter `text`, some of them more than once.
#[inline(always)]
fn repeated(text: &[u8]) -> u64 {
    match (text.first_chunk(), text.last_chunk()) {
        (Some(first), Some(last)) => u64::from(u32::from_ne_bytes(*first)) << 32 | u64::from(u32::from_ne_bytes(*last)),
        _ => {
            u64::from(u32::from_ne_bytes([text[0], text[0], text[text.len() / 2], text[text.len() - 1]]))
                * (1 << 32 | 1)
        }
    }
}

/// As `make_ascii_lowercase`, which takes a short text a byte at a time.
#[inline]
pub fn make_lowercase(text: &mut [u8]) {
    let lower = |block: &mut [u8; BLOCK]| {
        let bytes = u8x16::from_array(*block);
        *block = (bytes | (bytes - u8x16::splat(b'A')).simd_lt(u8x16::splat(26)) & u8x16::splat(0x20)).to_array();
    };
    match text.last_chunk_mut() {
        Some(last) => lower(last),
        None => text.make_ascii_lowercase(),
    }
    text.as_chunks_mut().0.iter_mut().for_each(lower);
}

/// As `is_ascii`, but quick for a short text too.
#[inline(always)]
pub fn is_ascii(text: &[u8]) -> bool {
    !has_any(text, |bytes| bytes)
}

#[inline(always)]
pub fn is_printable(text: &[u8]) -> bool {
    !has_any(text, |bytes| (bytes - u8x16::splat(0x20)).simd_gt(u8x16::splat(0x5e)))
}

/// Appends the first `length` bytes of `block`. Copying all of it and cutting is quicker than copying a part.
#[inline(always)]
pub fn push_start<const N: usize>(out: &mut Vec<u8>, block: &[u8; N], length: usize) {
    let end = out.len() + length;
    out.extend_from_slice(block);
    out.truncate(end);
}

/// Where the first LF is, unless that is in the last few bytes. A call of `memchr` would take as long as the search.
#[inline(always)]
pub fn line_length(text: &[u8]) -> Option<usize> {
    text.as_chunks().0.iter().enumerate().find_map(|(index, block)| {
        let ends = u8x32::from_array(*block).simd_eq(u8x32::splat(b'\n')).to_bitmask();
        (ends != 0).then(|| 32 * index + ends.trailing_zeros() as usize)
    })
}

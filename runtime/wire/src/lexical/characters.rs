//! Testing each character of a text against a class.

use std::cmp::Reverse;

use wide::u8x16;

use super::pattern::Pattern;
use crate::runs::has_any;

#[derive(Debug, Clone, Copy)]
pub struct Characters<'a> {
    pub class: &'a Pattern,
    /// The longest runs of ASCII in the class, each as its first byte and its length.
    pub runs: [(u8, u8); 4],
}

impl<'a> Characters<'a> {
    pub fn of(class: &'a Pattern) -> Self {
        let ascii = Vec::from_iter(0..0x80_u8);
        let mut runs = Vec::from_iter(ascii.split(|byte| !has(class, char::from(*byte))).filter(|run| !run.is_empty()));
        runs.sort_by_key(|run| Reverse(run.len()));
        Self {
            class,
            runs: std::array::from_fn(|index| runs.get(index).map_or((0, 0), |run| (run[0], run.len() as u8))),
        }
    }

    /// True for most ASCII texts in it, and for no text outside it.
    #[inline(always)]
    pub fn plainly_has(self, text: &[u8]) -> bool {
        !has_any(
            text,
            #[inline(always)]
            |bytes| {
                // Nothing is left of a run's length for a byte that is outside it.
                let left = |(first, length): (u8, u8)| u8x16::splat(length).saturating_sub(bytes - u8x16::splat(first));
                let [a, b, c, d] = self.runs;
                (left(a) | left(b) | left(c) | left(d)).simd_eq(u8x16::ZERO)
            },
        )
    }

    pub fn first_outside(self, text: &str) -> Option<char> {
        let is_in_run =
            |c: char| self.runs.iter().any(|&(first, length)| u32::from(c).wrapping_sub(first.into()) < length.into());
        text.chars().find(|c| !is_in_run(*c) && !has(self.class, *c))
    }
}

fn has(class: &Pattern, c: char) -> bool {
    class.matches(c.encode_utf8(&mut [0; 4]))
}

//! Taking tags whose names are known beforehand, and that have the prefix of the innermost open element.

use std::io::Read;

use super::{Cursor, Open};
use crate::limits;
use crate::xml::expected::{Expected, WIDTH};

impl<R: Read> Cursor<R> {
    /// Whether a tag in the text comes next, and one more element may be opened.
    #[inline]
    pub fn is_between_tags(&self) -> bool {
        !self.closes_itself && self.open.len() < limits::NESTING
    }

    /// The bytes after `mark` and the prefix, and how far ahead they are; `None` near the end of the window.
    #[inline(always)]
    pub fn name_ahead<const N: usize>(&self, mark: &[u8; N]) -> Option<(&[u8; WIDTH], usize)> {
        let (open, (first, rest)) = (self.open.last()?, self.scanner.bytes().split_first_chunk::<N>()?);
        let rest = match open.local - open.name {
            _ if first != mark => return None,
            0 => rest,
            _ => rest.strip_prefix(
                Some(&self.names.as_bytes()[open.name..open.local]).filter(|prefix| prefix.is_ascii())?,
            )?,
        };
        Some((rest.first_chunk()?, N + open.local - open.name))
    }

    /// Notes that the start tag just passed has opened an element called `local`.
    #[inline]
    pub fn open_as_expected(&mut self, local: &str) {
        let Some(&Open { name: prefix, local: prefix_end, binding, .. }) = self.open.last() else { return };
        let name = self.names.len();
        if prefix < prefix_end {
            self.names.extend_from_within(prefix..prefix_end);
        }
        self.open.push(Open { name, local: self.names.len(), binding, outer_bindings: self.bindings.len() });
        self.names.push_str(local);
        self.attributes.clear();
    }

    /// Takes the end tag of the innermost open element, which is `own`, if that comes next.
    #[inline]
    pub fn leave_as_expected(&mut self, own: &Expected) -> bool {
        let Some((_, offset)) = self.name_ahead(b"</").filter(|(name, _)| own.starts(name)) else { return false };
        self.scanner.skip(offset + own.length);
        self.close();
        true
    }
}

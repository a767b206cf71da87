//! What the reader needs to take tags itself, when they have the prefix of the innermost open element.

use std::io::Read;

use super::{Cursor, Open};
use crate::limits;

impl<R: Read> Cursor<R> {
    /// How many more elements may be opened, if a tag in the text comes next.
    #[inline]
    pub fn room_between_tags(&self) -> usize {
        if self.closes_itself { 0 } else { limits::NESTING.saturating_sub(self.open.len()) }
    }

    /// The prefix and colon of the innermost open element, if they are ASCII.
    #[inline]
    pub fn plain_prefix(&self) -> Option<&[u8]> {
        self.open.last().map(|open| &self.names.as_bytes()[open.name..open.local]).filter(|prefix| prefix.is_ascii())
    }

    /// Notes that a start tag that has been passed has opened an element called `local`.
    #[inline]
    pub fn open_as_expected(&mut self, local: &str) {
        let Some(&Open { name: prefix, local: prefix_end, binding, .. }) = self.open.last() else { return };
        let name = self.names.len();
        self.names.extend_from_within(prefix..prefix_end);
        self.open.push(Open { name, local: self.names.len(), binding, outer_bindings: self.bindings.len() });
        self.names.push_str(local);
        self.attributes.clear();
    }
}

//! Tags without prefix, attributes or blanks, and values without references, which is how nearly all are written.
//!
//! A reader that expects a certain name compares it as bytes. Where these give up, nothing has been taken.

use std::io::Read;

use super::{Cursor, Open};
use crate::limits;
use crate::runs::{leading_ascii_until, plain_run, same};

/// What comes next.
pub enum Plain<'a> {
    /// A start tag, if this is a name that the reader knows. It is in the default namespace.
    Start(&'a [u8]),
    End,
    Other,
}

impl<R: Read + ?Sized> Cursor<R> {
    #[inline(always)]
    pub fn peek(&self) -> Plain<'_> {
        match self.scanner.bytes() {
            _ if self.closes_itself || self.open.len() >= limits::NESTING => Plain::Other,
            [b'<', b'/', ..] => Plain::End,
            [b'<', rest @ ..] if let Some(length) = leading_ascii_until(rest, b'>') => Plain::Start(&rest[..length]),
            _ => Plain::Other,
        }
    }

    #[inline]
    pub fn default_namespace(&self) -> &str {
        &self.bindings[self.default_binding()].1
    }

    #[inline(always)]
    fn default_binding(&self) -> usize {
        self.bindings.iter().rposition(|(prefix, _)| prefix.is_empty()).unwrap_or_default()
    }

    /// Takes the start tag that was peeked at, whose name has `length` bytes.
    #[inline(always)]
    pub fn enter_peeked(&mut self, length: usize) {
        let (name, binding) = (self.names.len(), self.default_binding());
        self.attributes.clear();
        self.names.push_str(&self.scanner.rest()[1..=length]);
        self.open.push(Open { name, local: name, is_ascii: true, binding, outer_bindings: self.bindings.len() });
        self.scanner.skip(length + 2);
    }

    /// Takes the end tag that was peeked at, if it is just the name of the open element.
    #[inline(always)]
    pub fn leave_peeked(&mut self) -> bool {
        let Some(open) = self.open.last().filter(|open| open.is_ascii) else { return false };
        let name = &self.names.as_bytes()[open.name..];
        let is_plain =
            matches!(self.scanner.bytes().get(2..name.len() + 3), Some([written @ .., b'>']) if same(written, name));
        if is_plain {
            self.scanner.skip(name.len() + 3);
            self.close();
        }
        is_plain
    }

    /// Takes all of the element that was peeked at, if it holds plain text, and gives that.
    #[inline(always)]
    pub fn take_peeked_value(&mut self, length: usize) -> Option<&str> {
        let (start, rest) = self.scanner.bytes().split_at_checked(length + 2)?;
        let (text, rest) = rest.split_at_checked(plain_run(rest))?;
        let (b"</", end) = rest.split_first_chunk()? else { return None };
        let (first, text) = (start.len(), text.len());
        same(end.get(..=length)?, &start[1..]).then(|| self.scanner.take(2 * first + text + 1, first..first + text))
    }
}

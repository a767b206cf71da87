//! A value as text, places and all, for the spool. The form never outlives the process.

use kfm_diagnostics::{MessagePacker, Position};

use super::{Data, Value};
use crate::runs::same;

/// Each value starts with its place, its key and one of these.
pub(super) mod tag {
    pub const NULL: u8 = b'0';
    pub const FALSE: u8 = b'f';
    pub const TRUE: u8 = b't';
    pub const NUMBER: u8 = b'n';
    pub const TEXT: u8 = b's';
    pub const LIST: u8 = b'[';
    pub const OBJECT: u8 = b'{';
    pub const HANDLINGAR: u8 = b'h';
    pub const UNREADABLE: u8 = b'u';
    /// Ends a list or an object, and has no place. No number starts with it.
    pub const END: u8 = 0x7f;
}

/// Five bits at a time, which keeps it ASCII.
#[inline(always)]
pub(super) fn put_number(mut number: usize, out: &mut String) {
    while number >= 0x20 {
        out.push(char::from(number as u8 & 0x1f | 0x20));
        number >>= 5;
    }
    out.push(char::from(number as u8 & 0x1f));
}

#[inline(always)]
pub(super) fn put_text(text: &str, out: &mut String) {
    put_number(text.len(), out);
    out.push_str(text);
}

#[inline(always)]
pub(super) fn put_head(at: Position, key: &str, out: &mut String) {
    put_number(at.line as usize, out);
    put_number(at.column as usize, out);
    put_text(key, out);
}

pub fn pack(value: &Value, packer: &mut MessagePacker, out: &mut String) {
    pack_member("", value, packer, out);
}

fn pack_member(key: &str, value: &Value, packer: &mut MessagePacker, out: &mut String) {
    let tag = match value.data {
        Data::Null => tag::NULL,
        Data::Bool(false) => tag::FALSE,
        Data::Bool(true) => tag::TRUE,
        Data::Number(_) => tag::NUMBER,
        Data::Text(_) => tag::TEXT,
        Data::List(_) => tag::LIST,
        Data::Object(_) => tag::OBJECT,
        Data::Handlingar(_) => tag::HANDLINGAR,
        Data::Unreadable(_) => tag::UNREADABLE,
    };
    put_head(value.at, key, out);
    out.push(tag.into());
    match &value.data {
        Data::Null | Data::Bool(_) => {}
        Data::Number(text) | Data::Text(text) => put_text(text, out),
        Data::Handlingar(list) => put_number(*list as usize, out),
        Data::Unreadable(why) => put_text(&packer.pack(why), out),
        Data::List(_) | Data::Object(_) => {
            value.items().iter().for_each(|item| pack(item, packer, out));
            value.members().iter().for_each(|(key, member)| pack_member(key, member, packer, out));
            out.push(tag::END.into());
        }
    }
}

/// Makes `value` what was packed. It keeps the room that it has, since one handling is much like the next.
pub fn unpack(packed: &str, packer: &MessagePacker, value: &mut Value) -> Option<()> {
    Unpacker { packed, packer, at: 0 }.member(&mut String::new(), value)
}

/// The most bytes that the place of a packed value takes: two numbers of 32 bits.
pub const HEAD_BYTES: u64 = 14;

/// The place of the value whose packed form starts with `head`.
pub fn packed_position(head: &[u8]) -> Option<Position> {
    let packed = head.utf8_chunks().next()?.valid();
    Unpacker { packed, packer: &MessagePacker::default(), at: 0 }.position()
}

struct Unpacker<'a> {
    packed: &'a str,
    packer: &'a MessagePacker,
    at: usize,
}

impl<'a> Unpacker<'a> {
    #[inline]
    fn byte(&mut self) -> Option<u8> {
        self.at += 1;
        self.packed.as_bytes().get(self.at - 1).copied()
    }

    #[inline]
    fn number(&mut self) -> Option<usize> {
        let mut number = 0;
        let mut shift = 0;
        loop {
            let byte = self.byte()?;
            number |= usize::from(byte & 0x1f).checked_shl(shift)?;
            if byte < 0x20 {
                return Some(number);
            }
            shift += 5;
        }
    }

    #[inline(always)]
    fn text(&mut self) -> Option<&'a str> {
        let length = self.number()?;
        let text = self.packed.get(self.at..self.at.checked_add(length)?)?;
        self.at += length;
        Some(text)
    }

    #[inline(always)]
    fn position(&mut self) -> Option<Position> {
        Some(Position { line: self.number()? as u32, column: self.number()? as u32 })
    }

    fn member(&mut self, key: &mut String, value: &mut Value) -> Option<()> {
        value.at = self.position()?;
        let own = self.text()?;
        if !same(key.as_bytes(), own.as_bytes()) {
            key.clear();
            key.push_str(own);
        }
        let tag = self.byte()?;
        if let (tag::TEXT, Data::Text(room)) | (tag::NUMBER, Data::Number(room)) = (tag, &mut value.data) {
            room.clear();
            room.push_str(self.text()?);
            return Some(());
        }
        value.data = match (tag, std::mem::take(&mut value.data)) {
            (tag::NULL, _) => Data::Null,
            (tag::FALSE | tag::TRUE, _) => Data::Bool(tag == tag::TRUE),
            (tag::NUMBER, _) => Data::Number(self.text()?.into()),
            (tag::TEXT, _) => Data::Text(self.text()?.into()),
            (tag::LIST, old) => {
                let room = if let Data::List(items) = old { items } else { Vec::new() };
                Data::List(self.all(room, |this, item| this.member(&mut String::new(), item))?)
            }
            (tag::OBJECT, old) => {
                let room = if let Data::Object(members) = old { members } else { Vec::new() };
                Data::Object(self.all(room, |this, (key, member)| this.member(key, member))?)
            }
            (tag::HANDLINGAR, _) => Data::Handlingar(self.number()? as u32),
            _ => Data::Unreadable(self.packer.unpack(self.text()?)?),
        };
        Some(())
    }

    fn all<T: Default>(&mut self, mut items: Vec<T>, each: impl Fn(&mut Self, &mut T) -> Option<()>) -> Option<Vec<T>> {
        let mut count = 0;
        while *self.packed.as_bytes().get(self.at)? != tag::END {
            if count == items.len() {
                items.push(T::default());
            }
            each(self, &mut items[count])?;
            count += 1;
        }
        self.at += 1;
        items.truncate(count);
        Some(items)
    }
}

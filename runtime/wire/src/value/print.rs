//! Writing a value as JSON.

use std::io::{self, Write};

use kfm_diagnostics::wording::is_unprintable;

use super::{Data, Value};
use crate::spool::Outline;

/// Writes `value` on one line, with a hole for each run of handlingar.
pub fn write_json(value: &Value, out: &mut Outline) {
    match &value.data {
        Data::Null | Data::Unreadable(_) => out.bytes.extend_from_slice(b"null"),
        Data::Bool(_) | Data::Number(_) => out.bytes.extend_from_slice(value.as_str().unwrap_or_default().as_bytes()),
        Data::Text(text) => write_string(text, &mut out.bytes),
        Data::Handlingar(list) => out.leave_hole(*list),
        Data::List(items) => write_all(items, *b"[]", out, write_json),
        Data::Object(members) => write_all(members, *b"{}", out, |(key, value), out| {
            write_string(key, &mut out.bytes);
            out.bytes.push(b':');
            write_json(value, out);
        }),
    }
}

fn write_all<T>(items: &[T], [open, close]: [u8; 2], out: &mut Outline, write: impl Fn(&T, &mut Outline)) {
    out.bytes.push(open);
    for (index, item) in items.iter().enumerate() {
        out.bytes.extend((index > 0).then_some(b','));
        write(item, out);
    }
    out.bytes.push(close);
}

/// Escapes more than JSON demands: all that a terminal would act on.
fn write_string(text: &str, out: &mut Vec<u8>) {
    out.push(b'"');
    if text.bytes().fold(true, |plain, byte| plain & (0x20..0x7f).contains(&byte) & (byte != b'"') & (byte != b'\\')) {
        out.extend_from_slice(text.as_bytes());
    } else {
        for c in text.chars() {
            let _ = match c {
                '"' | '\\' | '\n' | '\r' | '\t' => write!(out, "{}", c.escape_default()),
                _ if is_unprintable(c) => write!(out, "\\u{:04x}", u32::from(c)),
                _ => out.write_all(c.encode_utf8(&mut [0; 4]).as_bytes()),
            };
        }
    }
    out.push(b'"');
}

/// Spreads one-line JSON over indented lines as it passes.
pub struct Indenter<W> {
    out: W,
    buffer: Vec<u8>,
    depth: usize,
    in_string: bool,
    escaped: bool,
    /// The latest byte opened a list or an object.
    just_opened: bool,
}

impl<W: Write> Indenter<W> {
    pub fn new(out: W) -> Self {
        Self { out, buffer: Vec::new(), depth: 0, in_string: false, escaped: false, just_opened: false }
    }

    fn new_line(&mut self) {
        self.buffer.push(b'\n');
        self.buffer.resize(self.buffer.len() + 2 * self.depth, b' ');
    }

    fn structure(&mut self, byte: u8) {
        let closes = matches!(byte, b'}' | b']');
        self.depth = self.depth.saturating_sub(closes.into());
        if std::mem::take(&mut self.just_opened) != closes {
            self.new_line();
        }
        self.buffer.push(byte);
        match byte {
            b'{' | b'[' => (self.depth, self.just_opened) = (self.depth + 1, true),
            b',' => self.new_line(),
            b':' => self.buffer.push(b' '),
            b'"' => self.in_string = true,
            _ => {}
        }
    }
}

impl<W: Write> Write for Indenter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = bytes;
        while let Some(&byte) = rest.first() {
            let mut length = 1;
            if !self.in_string {
                self.structure(byte);
            } else {
                if !std::mem::take(&mut self.escaped) {
                    length = memchr::memchr2(b'"', b'\\', rest).map_or(rest.len(), |at| at + 1);
                    (self.in_string, self.escaped) = (rest[length - 1] != b'"', rest[length - 1] == b'\\');
                }
                self.buffer.extend_from_slice(&rest[..length]);
            }
            rest = &rest[length..];
        }
        self.out.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

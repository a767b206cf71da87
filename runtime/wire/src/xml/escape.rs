//! Writing text so that XML reads it back the same.

use std::io::Write;

use wide::u8x16;

use crate::runs::{among, has_any, is_ascii};
use crate::text::encoding::Encoding;

const fn reference(c: u8, in_attribute: bool) -> Option<&'static str> {
    Some(match c {
        b'<' => "&lt;",
        b'>' => "&gt;",
        b'&' => "&amp;",
        b'\r' => "&#13;",
        b'"' if in_attribute => "&quot;",
        b'\n' if in_attribute => "&#10;",
        b'\t' if in_attribute => "&#9;",
        _ => return None,
    })
}

/// Whether `text` is ASCII that stands for itself anywhere.
#[inline(always)]
pub fn is_verbatim(text: &[u8]) -> bool {
    !has_any(text, |bytes| bytes | specials(bytes))
}

#[inline(always)]
fn specials(bytes: u8x16) -> u8x16 {
    bytes.simd_lt(u8x16::splat(b' ')) | among(bytes, *b"<>&\"")
}

pub fn write_text(out: &mut Vec<u8>, text: &str, encoding: Encoding, in_attribute: bool) {
    if has_any(text.as_bytes(), specials) {
        write_escaped(out, text, encoding, in_attribute)
    } else {
        write_markup(out, text, encoding)
    }
}

fn write_escaped(out: &mut Vec<u8>, text: &str, encoding: Encoding, in_attribute: bool) {
    let mut done = 0;
    for (at, byte) in text.bytes().enumerate().filter(|(_, byte)| *byte <= b'>') {
        if let Some(reference) = reference(byte, in_attribute) {
            write_markup(out, &text[done..at], encoding);
            out.extend_from_slice(reference.as_bytes());
            done = at + 1;
        }
    }
    write_markup(out, &text[done..], encoding);
}

/// Writes `text` as it is, but for characters that `encoding` lacks, which become references.
#[inline(always)]
pub fn write_markup(out: &mut Vec<u8>, text: &str, encoding: Encoding) {
    if encoding == Encoding::Utf8 || is_ascii(text.as_bytes()) {
        out.extend_from_slice(text.as_bytes());
    } else {
        write_encoded(out, text, encoding);
    }
}

fn write_encoded(out: &mut Vec<u8>, text: &str, encoding: Encoding) {
    for c in text.chars() {
        // Two bytes that read as one UTF-8 character would make the file look wrongly declared.
        let mimics_utf_8 = |byte: &u8| (0x80..0xc0).contains(byte) && out.last().is_some_and(|last| *last >= 0xc2);
        match encoding.byte(c).filter(|byte| !mimics_utf_8(byte)) {
            Some(byte) => out.push(byte),
            None => drop(write!(out, "&#{};", u32::from(c))),
        }
    }
}

/// ` name="value"`.
pub fn attribute(name: &str, value: &str) -> String {
    let mut escaped = Vec::new();
    write_text(&mut escaped, value, Encoding::Utf8, true);
    format!(" {name}=\"{}\"", String::from_utf8_lossy(&escaped))
}

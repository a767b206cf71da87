//! What the base64 of an attachment says that it is, without decoding all of it at once.

use memchr::memmem;

use crate::lexical::binary;

/// Base64 characters decoded at a time; a multiple of four.
const CHUNK: usize = 1 << 16;
/// How far each chunk reaches into the next, so that a claim on the border is seen whole.
const OVERLAP: usize = 512;

pub fn is_pdf(base64: &[u8]) -> bool {
    binary::decode_base64(&base64[..base64.len().min(8)]).is_some_and(|start| start.starts_with(b"%PDF-"))
}

/// PDF/A-1 forbids compressing the metadata, so the claim stands in the bytes as plain XMP.
pub fn claims_pdf_a_1a(base64: &[u8]) -> bool {
    let finder = memmem::Finder::new("pdfaid:");
    let mut part = false;
    let mut conformance = false;
    for start in (0..base64.len()).step_by(CHUNK) {
        let Some(bytes) = binary::decode_base64(&base64[start..base64.len().min(start + CHUNK + OVERLAP)]) else {
            return false;
        };
        for property in finder.find_iter(&bytes).map(|at| &bytes[at + finder.needle().len()..]) {
            part |= has_value(property, b"part", b'1');
            conformance |= has_value(property, b"conformance", b'A');
        }
        if part && conformance {
            return true;
        }
    }
    false
}

/// Whether `xmp` starts with `name` and the one-letter `value`, as an attribute or an element.
fn has_value(xmp: &[u8], name: &[u8], value: u8) -> bool {
    let Some(rest) = xmp.strip_prefix(name) else { return false };
    // An element may declare its own prefix.
    let declares = rest.trim_ascii_start().starts_with(b"xmlns");
    let rest = rest.iter().take(256).position(|byte| declares && *byte == b'>').map_or(rest, |end| &rest[end..]);
    let mut marks = rest.iter().take(64).skip_while(|byte| byte.is_ascii_whitespace() || b"=\"'>".contains(byte));
    marks.next() == Some(&value) && marks.next().is_some_and(|next| !next.is_ascii_alphanumeric())
}

//! `xs:base64Binary` and `xs:hexBinary`.

use base64_simd::STANDARD;

/// The number of bytes in base64 that has no white space.
pub fn base64_length(text: &str) -> Option<usize> {
    STANDARD.check(text.as_bytes()).ok()?;
    STANDARD.decoded_length(text.as_bytes()).ok()
}

pub fn decode_base64(text: &[u8]) -> Option<Vec<u8>> {
    STANDARD.decode_to_vec(text).ok()
}

pub fn encode_base64(bytes: &[u8]) -> String {
    STANDARD.encode_to_string(bytes)
}

/// Takes the white space out of `text[start..]`, in place since attachments are large.
pub fn remove_space(text: &mut String, start: usize) {
    let tail = &text.as_bytes()[start..];
    if memchr::memchr3(b' ', b'\n', b'\t', tail).is_none() && memchr::memchr(b'\r', tail).is_none() {
        return;
    }
    let mut bytes = std::mem::take(text).into_bytes();
    let mut read = start;
    let mut written = start;
    while read < bytes.len() {
        let rest = &bytes[read..];
        let run = memchr::memchr3(b' ', b'\n', b'\t', rest).unwrap_or(rest.len());
        bytes.copy_within(read..read + run, written);
        (read, written) = (read + run + 1, written + run);
    }
    bytes.truncate(written);
    if memchr::memchr(b'\r', &bytes[start..]).is_some() {
        let mut tail = bytes.split_off(start);
        tail.retain(|byte| *byte != b'\r');
        bytes.append(&mut tail);
    }
    // Only ASCII was taken out, so this cannot fail.
    *text = String::from_utf8(bytes).unwrap_or_default();
}

pub fn decode_hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    text.as_bytes().chunks(2).map(|pair| Some(digit(pair[0])? << 4 | digit(*pair.get(1)?)?)).collect()
}

pub fn encode_hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

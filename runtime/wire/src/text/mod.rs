//! Between bytes and text, without loss in either direction.

pub mod encoding;
pub mod source;

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::runs;

/// `text` with each letter and its accents as one character, where there is one. macOS writes å as two.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.nfc().collect::<String>().into() }
}

/// False for most texts that do not look garbled: each mark of that has one of these bytes, and Swedish letters have none.
#[inline(always)]
pub fn may_be_garbled(text: &[u8]) -> bool {
    runs::has_any(text, |bytes| runs::among(bytes, [b'?', 0x82, 0x83, 0xc2, 0xe2, 0xef]))
}

/// Whether `text` bears the marks of having been decoded in the wrong encoding at some earlier stage.
pub fn looks_garbled(text: &str) -> bool {
    if !may_be_garbled(text.as_bytes()) {
        return false;
    }
    let continues_utf_8 = |c: char| {
        matches!(c, '\u{80}'..='\u{bf}') || matches!(encoding::Encoding::Windows1252.byte(c), Some(0x80..=0xbf))
    };
    let mut before = [' '; 2];
    text.chars().any(|c| {
        let is_mark = match (before, c) {
            (_, '\u{fffd}' | '\u{80}'..='\u{84}' | '\u{86}'..='\u{9f}') | ([_, 'â'], '€') | (['ï', '¿'], '½') => {
                true
            }
            ([_, 'Ã' | 'Â'], _) => continues_utf_8(c),
            // UTF-8 read as Mac Roman or as a DOS code page.
            ([_, '√' | '├'], _) => !c.is_ascii(),
            // A letter that an export could not write; an address on the web has question marks of its own.
            ([letter, '?'], _) => letter.is_alphabetic() && c.is_lowercase() && !text.contains(['=', '/']),
            _ => false,
        };
        before = [before[1], c];
        is_mark
    })
}

//! Between bytes and text, without loss in either direction.

pub mod encoding;
pub mod source;

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// `text` with each letter and its accents as one character, where there is one. macOS writes å as two.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.nfc().collect::<String>().into() }
}

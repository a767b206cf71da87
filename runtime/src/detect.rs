//! Telling a file's format from how it starts.

use kfm_codec::sniff::Start;
pub use kfm_codec::sniff::{START_BYTES, root_of};

use crate::file_name::FileKind;
use crate::format::Format;

/// The first of `formats` that fits `start` best or, failing that, the file's `name`.
pub fn detect<'f>(formats: &[&'f Format], start: &[u8], name: Option<&str>) -> Option<&'f Format> {
    let start = Start::new(start);
    let fit = |format: &'f Format| Some((start.fit(&format.manifest().tables, format.backend())?, format));
    let best = formats.iter().copied().filter_map(fit).min_by(|a, b| a.0.cmp(&b.0));
    let is_named = |format: &&Format| {
        name.and_then(|name| format.parse_file_name(name)).is_some_and(|parts| parts.kind == FileKind::Transaction)
    };
    best.map(|(_, format)| format).or_else(|| formats.iter().copied().find(is_named))
}

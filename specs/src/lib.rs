//! The spec files of Kronofogden's formats, for the other kfm crates. It has no API of its own.

/// Each file by its path, which starts with `specs/`.
#[doc(hidden)]
pub static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// The id of every rule in these files, sorted.
#[doc(hidden)]
pub static RULE_IDS: &[&str] = include!(concat!(env!("OUT_DIR"), "/rule_ids.rs"));

/// The text of `specs/<path>`.
#[doc(hidden)]
pub fn text(path: &str) -> Option<&'static str> {
    FILES
        .iter()
        .find(|(own, _)| own.strip_prefix("specs/") == Some(path))
        .and_then(|(_, bytes)| str::from_utf8(bytes).ok())
}

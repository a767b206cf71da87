//! The id of a change: its kind, its place, and what it was and is. No line number or other change bears on it.

use std::collections::HashMap;

use super::Change;

/// A longer value is replaced by its digest.
const LONGEST_VALUE: usize = 48;

/// FNV-1a, which is the same in every release and on every machine.
fn digest(text: &str) -> String {
    let hash = text.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{hash:08x}")
}

/// `text` itself if it is short, and can stand in a file of ids and on a command line.
fn word(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "-_.,:/+".contains(c));
    if is_plain && (1..=LONGEST_VALUE).contains(&text.chars().count()) { text.into() } else { digest(text) }
}

/// The path without its root, which is the same for all.
fn place(change: &Change, has_one_root: bool) -> String {
    if let Some(name) = &change.shared_type {
        return name.clone();
    }
    let path = change.path.trim_start_matches('/');
    let below_root = path.split_once('/').filter(|_| has_one_root && change.path.starts_with('/'));
    let place = below_root.map_or(path, |(_, rest)| rest);
    if place.is_empty() { "/".into() } else { place.replace(|c: char| c.is_whitespace() || c == '#', "_") }
}

fn detail(change: &Change) -> Option<String> {
    if let Some([old, new]) = &change.id_values {
        return Some(format!("{old}-to-{new}"));
    }
    let is_own_name = |value: &String| change.path.rsplit('/').next() == Some(value);
    let in_words =
        |value: &Option<String>| value.as_deref().map_or("none".into(), |value| word(&value.replace(", ", ",")));
    match (&change.old, &change.new) {
        (None, None) => Some(digest(&change.message)),
        // Accepting an optional addition must not also accept a mandatory one, so their ids differ.
        (None, Some(name)) if is_own_name(name) => {
            (change.breaks_files && !change.undecided).then(|| "mandatory".into())
        }
        (Some(name), None) if is_own_name(name) => None,
        (Some(value), None) | (None, Some(value))
            if change.kind.ends_with("-added") || change.kind.ends_with("-removed") =>
        {
            Some(word(value))
        }
        (old, new) => Some(format!("{}-to-{}", in_words(old), in_words(new))),
    }
}

pub fn give(changes: &mut [Change], has_one_root: bool) {
    let mut counts: HashMap<String, u32> = HashMap::new();
    for change in changes {
        let parts = [Some(change.kind.into()), Some(place(change, has_one_root)), detail(change)];
        let id = parts.into_iter().flatten().collect::<Vec<_>>().join(":");
        let count = counts.entry(id.clone()).and_modify(|count| *count += 1).or_insert(1);
        change.id = if *count == 1 { id } else { format!("{id}:{count}") };
    }
}

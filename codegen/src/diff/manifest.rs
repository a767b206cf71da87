//! Changes to what a manifest says: encodings, size limits, file names and the fields that it points out.

use kfm_model::definition::{Definition, Framing, LineEnd, Origin, SizeLimit};

use super::{Change, or_none};
use crate::{Spec, describe};

/// The line of the manifest that starts with `key`, at or after the table that it is in.
fn origin(spec: &Spec, path: &str) -> Origin {
    let text = spec.files.first().map(|(_, bytes)| String::from_utf8_lossy(bytes)).unwrap_or_default();
    let starts = |line: &str, key: &str| {
        line.trim_start_matches(['[', ' '])
            .strip_prefix(key)
            .is_some_and(|rest| rest.trim_start().starts_with(['=', ']']))
    };
    let line = path
        .split('.')
        .fold(0, |from, key| text.lines().skip(from).position(|line| starts(line, key)).map_or(from, |at| from + at));
    Origin { line: line as u32 + 1, ..spec.definition().notes.origin.clone() }
}

fn listed(items: &[String]) -> Option<String> {
    (!items.is_empty()).then(|| items.join(", "))
}

fn sizes(limit: Option<SizeLimit>) -> Option<String> {
    limit.map(|SizeLimit { build, safe, most }| format!("{most} bytes (warning above {safe}, built up to {build})"))
}

/// The keys that no file's validity depends on: their kind of change, whether Rust follows them, and their values.
fn plain_keys(definition: &Definition) -> [(&'static str, &'static str, bool, Option<String>); 10] {
    let names = &definition.file_names;
    let header = &definition.header;
    let is_flat = definition.layout.as_ref().is_some_and(|layout| layout.is_flat);
    let lists: Vec<String> = definition.lists.iter().map(|(item, key)| format!("{item} in {key}")).collect();
    [
        ("file_names.file", "file-name-changed", false, listed(&names.file)),
        ("file_names.receipt", "file-name-changed", false, listed(&names.receipt)),
        ("file_names.report", "file-name-changed", false, listed(&names.report)),
        ("handling", "manifest-changed", true, listed(&definition.handling).filter(|_| !is_flat)),
        ("lists", "manifest-changed", true, listed(&lists)),
        ("reference", "manifest-changed", false, definition.reference.clone()),
        ("key", "manifest-changed", false, listed(&definition.key)),
        ("header.filer", "manifest-changed", false, header.filer.clone()),
        ("header.number", "manifest-changed", false, header.number.clone()),
        ("header.time", "manifest-changed", false, header.time.clone()),
    ]
}

/// For each key of [`describe::framing`], whether a change to it refuses some file.
fn framing_rejects(was: &Framing, is: &Framing) -> [bool; 5] {
    [
        is.is_only_line_end || was.line_end == LineEnd::Unbroken,
        is.last_line_end.is_some(),
        (was.tolerates_empty_lines && !is.tolerates_empty_lines) || (was.tolerates_trimming && !is.tolerates_trimming),
        was.filler.is_some(),
        is.block.is_some_and(|block| !was.block.unwrap_or(1).is_multiple_of(block)),
    ]
}

pub fn compare(old: &Spec, new: &Spec) -> Vec<Change> {
    let a = old.definition();
    let b = new.definition();
    let change = |key: &str, kind: &'static str, before: Option<String>, after: Option<String>| {
        let message = format!("was {}; is {}", or_none(&before), or_none(&after));
        (before != after)
            .then(|| Change::new(kind, message, [&origin(old, key), &origin(new, key)]).values(before, after).at(key))
    };
    let loses_encoding = !b.encodings.is_empty()
        && (a.encodings.is_empty() || a.encodings.iter().any(|name| !b.encodings.contains(name)));
    let kind = if loses_encoding { "encodings-tightened" } else { "encodings-loosened" };
    let is_reordered = !loses_encoding && a.encodings.len() == b.encodings.len();
    let encodings = change(
        "encodings",
        if is_reordered { "manifest-changed" } else { kind },
        listed(&a.encodings),
        listed(&b.encodings),
    );
    let mut changes = Vec::from_iter(encodings.map(|change| change.files(loses_encoding)));
    for (key, before, after) in
        [("limits.file", a.file_size, b.file_size), ("limits.handling", a.handling_size, b.handling_size)]
    {
        let [most, now] = [before, after].map(|limit| limit.map_or(u64::MAX, |limit| limit.most));
        let kind =
            ["size-limit-tightened", "manifest-changed", "size-limit-loosened"][(now.cmp(&most) as i8 + 1) as usize];
        changes.extend(change(key, kind, sizes(before), sizes(after)).map(|change| change.files(now < most)));
    }
    if let Some([was, is]) = a.layout.as_ref().zip(b.layout.as_ref()).map(|(a, b)| [a.framing, b.framing]) {
        let stated = describe::framing(&was).into_iter().zip(describe::framing(&is));
        for (((key, before), (_, after)), rejects) in stated.zip(framing_rejects(&was, &is)) {
            let kind = if rejects { "framing-tightened" } else { "framing-loosened" };
            changes.extend(change(&format!("framing.{key}"), kind, before, after).map(|change| change.files(rejects)));
        }
    }
    for ((key, kind, breaks_code, before), (.., after)) in plain_keys(a).into_iter().zip(plain_keys(b)) {
        changes.extend(change(key, kind, before, after).map(|change| change.code(breaks_code)));
    }
    changes
}

//! Listed values that have been respelt or renamed.

use kfm_diagnostics::wording::{folded, ranked};
use kfm_model::definition::{Definition, Origin};

use super::matching::ALIKE;
use super::{Change, Rename};

fn public<'a>(definition: &'a Definition, wire: &'a str) -> &'a str {
    definition.values.iter().find(|(own, _)| own == wire).map_or(wire, |(_, public)| public)
}

/// Each new value that seems to stand for a removed one. A value that `new` maps already breaks no code.
pub fn renamed(changes: &mut [Change], old: &Definition, new: &Definition) -> Vec<Rename> {
    let mut candidates = Vec::new();
    let mut kept = Vec::new();
    let mut mapped = Vec::new();
    for (index, removal) in changes.iter().enumerate().filter(|(_, change)| change.kind == "enum-value-removed") {
        let Some(wire) = &removal.old else { continue };
        let gone = public(old, wire);
        let additions =
            changes.iter().filter(|change| change.kind == "enum-value-added" && change.path == removal.path);
        let added: Vec<(&String, &Change)> =
            additions.filter_map(|change| Some((change.new.as_ref()?, change))).collect();
        if let Some((value, _)) = added.iter().find(|(value, _)| public(new, value) == gone) {
            kept.push(index);
            mapped.push(*value);
            continue;
        }
        for (value, addition) in added {
            let likeness = ranked(value, [gone, wire])[0].1;
            let is_certain = !folded(value).is_empty() && [gone, wire].iter().any(|name| folded(name) == folded(value));
            let origin = Origin { file: addition.new_line.file.as_str().into(), line: addition.new_line.line };
            let rename = Rename { wire: value.clone(), public: gone.into(), is_certain, origin };
            candidates.extend((likeness >= ALIKE).then_some((likeness, index, rename)));
        }
    }
    candidates.retain(|(.., rename)| !mapped.contains(&&rename.wire));
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut found: Vec<(usize, Rename)> = Vec::new();
    for (_, index, rename) in candidates {
        match found.iter_mut().find(|(own, known)| *own == index || known.wire == rename.wire) {
            // If two candidates are spelt alike, the match is ambiguous.
            Some((_, known)) => {
                known.is_certain &= !rename.is_certain || known.public == rename.public && known.wire == rename.wire
            }
            None => found.push((index, rename)),
        }
    }
    kept.into_iter().for_each(|index| changes[index].breaks_code = false);
    found.sort_by_key(|(index, _)| *index);
    found.into_iter().map(|(_, rename)| rename).collect()
}

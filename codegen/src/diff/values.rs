//! Listed values that have only been respelt.

use kfm_interpreter::model::Definition;
use kfm_wire::wording::folded;

use super::Change;

/// Each new value that seems to stand for a removed one, and that one. A value that `new` maps already breaks no code.
pub fn respelt(changes: &mut [Change], old: &Definition, new: &Definition) -> Vec<(String, String)> {
    let public = |definition: &Definition, wire: &str| {
        definition.values.iter().find(|(own, _)| own == wire).map_or(wire, |(_, public)| public).to_owned()
    };
    let of_kind = |changes: &[Change], kind: &str, path: &str| -> Vec<String> {
        let own = changes.iter().filter(|change| change.kind == kind && change.path == path);
        own.filter_map(|change| change.old.clone().or(change.new.clone())).collect()
    };
    let mut pairs = Vec::new();
    for index in 0..changes.len() {
        let Some(gone) = changes[index].old.as_ref().filter(|_| changes[index].kind == "enum-value-removed") else {
            continue;
        };
        let (gone, added) = (public(old, gone), of_kind(changes, "enum-value-added", &changes[index].path));
        if added.iter().any(|value| public(new, value) == gone) {
            changes[index].breaks_code = false;
        } else if let Some(value) = added.into_iter().find(|value| folded(value) == folded(&gone)) {
            pairs.extend(pairs.iter().all(|(known, _)| *known != value).then_some((value, gone)));
        }
    }
    pairs
}

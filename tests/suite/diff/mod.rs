//! What `kfm diff` finds.

mod gate;
mod schema_changes;
mod shapes;
mod short_xsd;
mod soundness;
mod spec_changes;

use crate::support::*;

/// The kinds, each with F if it breaks files, ? if that is undecided, and C if it breaks code.
fn summary(old: &Spec, new: &Spec) -> String {
    let kinds = old
        .diff(new)
        .changes()
        .iter()
        .map(|change| {
            let marks = [(change.breaks_files, "F"), (change.undecided, "?"), (change.breaks_code, "C")];
            format!(
                "{} {}",
                change.kind,
                marks.iter().filter(|(is_so, _)| *is_so).map(|(_, mark)| *mark).collect::<String>()
            )
            .trim()
            .to_owned()
        })
        .collect::<Vec<_>>();
    kinds.join(", ")
}

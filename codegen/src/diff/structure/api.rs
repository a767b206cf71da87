//! Changes to the generated types that follow from no single change to the schema.

use kfm_model::definition::TypeId;

use super::Walk;
use crate::diff::Change;
use crate::diff::witness::Edit;
use crate::rust::{MemberSignature, Signature};

/// Why code written for `old` breaks or changes meaning with `new`. Members that only one has are ignored.
fn incompatibility(old: &Signature, new: &Signature) -> Option<String> {
    if old.is_enum != new.is_enum {
        let [was, is] = [old, new].map(|signature| if signature.is_enum { "an enum" } else { "a struct" });
        return Some(format!("the Rust type was {was}; is {is}"));
    }
    let place = |own: &MemberSignature| new.members.iter().position(|other| other.json == own.json);
    let pairs = || old.members.iter().filter_map(|own| place(own).map(|at| (own, &new.members[at], at)));
    let changed = pairs().find_map(|(a, b, _)| match (a.name == b.name, a.is_boxed == b.is_boxed) {
        (false, _) => Some(format!("{} is now {} in Rust", a.name, b.name)),
        (_, false) => Some(format!("{} is {} a Box in Rust", a.name, if b.is_boxed { "now" } else { "no longer" })),
        _ => None,
    });
    let parameters = pairs().filter(|(a, b, _)| !old.is_enum && a.is_required && b.is_required);
    changed.or_else(|| {
        (!parameters.is_sorted_by_key(|(.., at)| at))
            .then(|| "the constructor takes its values in another order".into())
    })
}

impl Walk<'_> {
    pub(super) fn rust_incompatibility(&self, types: [TypeId; 2]) -> Option<String> {
        let is_complex = [0, 1].iter().all(|side| self.grammars[*side].complex(types[*side]).is_some());
        // A bare XSD has no `[lists]`, which is no change to the schema.
        let is_named_list = |side: usize| {
            let grammar = self.grammars[side];
            let is_listed = |id| {
                self.grammars
                    .iter()
                    .flat_map(|own| &own.definition.lists)
                    .any(|(item, _)| *item == grammar.decl(id).public)
            };
            grammar.members(types[side]).count() == 1 && grammar.members(types[side]).all(is_listed)
        };
        match [0, 1].map(|side| self.signatures[side].get(&types[side])) {
            [Some(old), Some(new)] => incompatibility(old, new),
            _ if self.has_bare_side && is_named_list(0) && is_named_list(1) => None,
            [None, Some(_)] if is_complex => Some("it is no longer only a list in Rust".into()),
            [Some(_), None] if is_complex => Some("it is now only a list in Rust".into()),
            _ => None,
        }
    }

    /// Reports each changed Rust type that is not reported yet: with the addition that caused it, or else by itself.
    pub(super) fn report_rust_incompatibilities(&mut self) {
        for pair in 0..self.pairs.len() {
            let Some(message) = self.rust_incompatibility(self.pairs[pair].types) else { continue };
            let mut own: Vec<&mut Change> =
                self.found.iter_mut().filter(|found| found.pair == pair).map(|found| &mut found.change).collect();
            if own.iter().any(|change| change.breaks_code) {
                continue;
            }
            match own.iter_mut().find(|change| change.kind.ends_with("-added") || change.kind.ends_with("-loosened")) {
                Some(cause) => (cause.breaks_code, cause.message) = (true, format!("{}, so {message}", cause.message)),
                None => {
                    let change = Change::new("type-changed", message, self.origins(pair)).code(true);
                    self.note_here(pair, None, change, Edit::Anything);
                }
            }
        }
    }
}

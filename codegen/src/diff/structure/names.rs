//! The `[names]` table that would give the new spec the old names.

use kfm_diagnostics::wording::folded;
use kfm_model::definition::TypeId;
use kfm_model::grammar::{DeclId, Field, FieldKind, Grammar};

use super::Walk;
use crate::diff::Rename;

/// The item, if `id` in `ty` is only a wrapper around a list.
fn wrapped(grammar: &Grammar, ty: TypeId, id: DeclId) -> Option<DeclId> {
    let fields = Field::keyed(&grammar.complex(ty)?.fields);
    let FieldKind::Wrapper { item } = fields.iter().find(|field| field.decls == (id..id + 1))?.kind else {
        return None;
    };
    Some(item)
}

impl Walk<'_> {
    /// A name that the new schema also uses for something else is given with its parent.
    pub(super) fn names(&self) -> Vec<Rename> {
        let [old, new] = self.grammars;
        let reachable = new.reachable();
        let mut names: Vec<Rename> = Vec::new();
        for &(pair, id, old_id) in &self.old_names {
            let decl = new.decl(id);
            let before = old.decl(old_id);
            if decl.public == before.public {
                continue;
            }
            let is_renamed_too = |other: &DeclId| {
                self.old_names.iter().any(|(_, id, old_id)| id == other && old.decl(*old_id).public == before.public)
            };
            let is_clear = reachable
                .iter()
                .filter(|other| new.decl(**other).name.local == decl.name.local && new.decl(**other).kind == decl.kind)
                .all(is_renamed_too);
            let [old_type, new_type] = self.pairs[pair].types;
            let parent = new.type_name(new_type).unwrap_or(new.decl(self.pairs[pair].decls[1]).name.clone()).local;
            let wire = format!("{}{}", if decl.is_attribute() { "@" } else { "" }, decl.name.local);
            let wire = if is_clear || parent.is_empty() { wire } else { format!("{parent}/{wire}") };
            let items = wrapped(old, old_type, old_id).zip(wrapped(new, new_type, id));
            let is_certain =
                [&before.public, &before.name.local].iter().any(|name| folded(name) == folded(&decl.name.local))
                    || items.is_some_and(|items| self.old_names.iter().any(|(_, new, old)| (*old, *new) == items));
            let origin = decl.notes.origin.clone();
            match names.iter_mut().find(|known| known.wire == wire) {
                Some(known) => known.is_certain &= is_certain,
                None => names.push(Rename { wire, public: before.public.clone(), is_certain, origin }),
            }
        }
        names
    }
}

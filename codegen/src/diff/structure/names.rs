//! The `[names]` table that would give the new spec the old names.

use kfm_interpreter::grammar::DeclId;

use super::Walk;

impl Walk<'_> {
    /// A name that the new schema also uses for something else is given with its parent.
    pub(super) fn names(&self) -> Vec<(String, String)> {
        let (new, mut names) = (self.grammars[1], Vec::new());
        let reachable = new.reachable();
        for &(pair, id, old) in self.old_names.iter().filter(|(_, id, old)| new.decl(*id).public != *old) {
            let decl = new.decl(id);
            let is_renamed_too =
                |other: &DeclId| self.old_names.iter().any(|(_, id, name)| id == other && *name == old);
            let is_clear = reachable
                .iter()
                .filter(|other| new.decl(**other).name.local == decl.name.local && new.decl(**other).kind == decl.kind)
                .all(is_renamed_too);
            let parent = new
                .type_name(self.pairs[pair].types[1])
                .unwrap_or(new.decl(self.pairs[pair].decls[1]).name.clone())
                .local;
            let wire = format!("{}{}", if decl.is_attribute() { "@" } else { "" }, decl.name.local);
            let entry = (if is_clear || parent.is_empty() { wire } else { format!("{parent}/{wire}") }, old.to_owned());
            names.extend(names.iter().all(|(known, _)| *known != entry.0).then_some(entry));
        }
        names
    }
}

//! Children that only one side has, and that have not moved: added or removed.

use kfm_diagnostics::wording::alternatives;
use kfm_model::grammar::{Decl, DeclId};

use super::{Presence, Unmatched, Walk};
use crate::diff::Change;
use crate::diff::witness::Edit;

impl Walk<'_> {
    /// Whether a wildcard of `side` in `pair` takes what the other side declares as `id`.
    fn wildcard_takes(&self, side: usize, pair: usize, id: DeclId) -> bool {
        let grammar = self.grammars[side];
        let decl = self.grammars[1 - side].decl(id);
        // A file that is moved to the other namespace takes its elements along.
        let namespace = match decl.name.namespace.as_str() {
            "" if decl.is_attribute() => "",
            own => self.other_namespace(1 - side, own),
        };
        let own = grammar
            .complex(self.pairs[pair].types[side])
            .map_or(0..0, |complex| complex.decls.clone())
            .map(|id| grammar.decl(id));
        own.filter(|own| own.is_attribute() == decl.is_attribute())
            .filter_map(Decl::wildcard)
            .any(|wildcard| wildcard.namespaces.allows(namespace))
    }

    fn note_unmatched(&mut self, side: usize, child: Unmatched, change: Change, edit: Edit) {
        let parents = self.parents_left(side, child);
        let route = self.route_in(child.pair, parents.as_deref().unwrap_or_default());
        self.note(child.pair, Some(&self.grammars[side].decl(child.decl).public), change, &route, edit);
        self.limit_latest(parents);
    }

    fn report_removed(&mut self, child @ Unmatched { pair, decl: id, .. }: Unmatched) {
        let decl = self.grammars[0].decl(id);
        if !decl.is_named() {
            return self.compare_wildcards(pair, [Some(id), None]);
        }
        let kind = if decl.is_attribute() { "attribute-removed" } else { "element-removed" };
        let change = Change::new(kind, "it is removed", [&decl.notes.origin, self.origins(pair)[1]])
            .values(Some(&decl.public), None::<&str>)
            .files(true)
            .unsure(self.wildcard_takes(1, pair, id))
            .code(true);
        self.note_unmatched(0, child, change, Edit::Counts(vec![(id, 1)]));
    }

    fn report_added(&mut self, child @ Unmatched { pair, decl: id, presence }: Unmatched, all: &[Unmatched]) {
        let new = self.grammars[1];
        let is_needed = presence != Presence::Optional;
        let decl = new.decl(id);
        if !decl.is_named() && !is_needed {
            return self.compare_wildcards(pair, [None, Some(id)]);
        }
        let message = match presence {
            Presence::Optional => "it is added, and is optional".into(),
            Presence::Mandatory => "it is added, and is mandatory".into(),
            Presence::OneOf(_) => {
                let branches = all.iter().filter(|other| other.pair == pair && other.presence == presence);
                let names = alternatives(branches.map(|other| &new.decl(other.decl).public));
                format!("it is added in a choice that is mandatory: {names}")
            }
        };
        // A second root, or a first attribute on a plain value, gives Rust another type.
        let is_reshaped = self.grammars[0].complex(self.pairs[pair].types[0]).is_none()
            || (pair == 0 && self.grammars[0].only_root().is_some());
        let kind = if decl.is_attribute() { "attribute-added" } else { "element-added" };
        let change = Change::new(kind, message, [self.origins(pair)[0], &decl.notes.origin])
            .values(None::<&str>, Some(&decl.public))
            .files(is_needed)
            .unsure(!is_needed && self.wildcard_takes(0, pair, id))
            .code((is_needed && !decl.fillable) || is_reshaped);
        self.note_unmatched(1, child, change, Edit::Anything);
    }

    pub(super) fn report_unmatched(&mut self) {
        let [gone, come] = std::mem::take(&mut self.unmatched);
        gone.iter().for_each(|child| self.report_removed(*child));
        come.iter().for_each(|child| self.report_added(*child, &come));
    }
}

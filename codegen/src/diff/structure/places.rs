//! Giving each change the places that it reaches, and reporting a shared one once.

use std::collections::{HashMap, VecDeque};

use super::{PendingChange, Walk};
use crate::diff::Change;

const MOST_PLACES: usize = 20;
const MOST_STEPS: usize = 5_000;

impl Walk<'_> {
    /// Up to `most` paths from the document to `pair`, the shortest first. `only_in` limits them to some parents.
    pub(super) fn paths(&self, pair: usize, only_in: Option<&[usize]>, most: usize) -> Vec<String> {
        let mut paths = Vec::new();
        let mut waiting = VecDeque::from([(String::new(), vec![pair])]);
        for _ in 0..MOST_STEPS {
            let Some((path, through)) = waiting.pop_front().filter(|_| paths.len() < most) else { break };
            let parents = &self.pairs[through[through.len() - 1]].parents;
            paths.extend((parents.is_empty() && !paths.contains(&path)).then(|| path.clone()));
            let is_open = |parent: &usize| through.len() > 1 || only_in.is_none_or(|only| only.contains(parent));
            for (parent, name) in parents.iter().filter(|(parent, _)| !through.contains(parent) && is_open(parent)) {
                waiting.push_back((
                    name.as_ref().map_or(path.clone(), |name| format!("/{name}{path}")),
                    [through.as_slice(), &[*parent]].concat(),
                ));
            }
        }
        if paths.is_empty() {
            paths.push(
                self.pairs[pair].route[1..]
                    .iter()
                    .map(|(id, _)| format!("/{}", self.grammars[0].decl(*id).public))
                    .collect(),
            );
        }
        paths
    }

    pub(super) fn placed_changes(&mut self) -> Vec<Change> {
        let mut changes: Vec<Change> = Vec::new();
        let mut known = HashMap::new();
        let mut paths = HashMap::new();
        let mut found = std::mem::take(&mut self.found);
        found.sort_by_key(|found| found.pair);
        for PendingChange { pair, child, change, only_in } in found {
            let own = paths
                .entry((pair, only_in.clone()))
                .or_insert_with(|| self.paths(pair, only_in.as_deref(), MOST_PLACES));
            let places = own.iter().map(|path| {
                child
                    .as_ref()
                    .map_or(if path.is_empty() { "/".into() } else { path.clone() }, |name| format!("{path}/{name}"))
            });
            // Inherited content and groups have the same spec line in every type, so their changes merge here.
            let is_added = change.kind.ends_with("-added");
            let old_line = Some(change.old_line.clone()).filter(|_| !is_added);
            let new_line = Some(change.new_line.clone()).filter(|_| !change.kind.ends_with("-removed"));
            let index = *known
                .entry((
                    change.kind,
                    change.message.clone(),
                    change.old.clone(),
                    change.new.clone(),
                    old_line,
                    new_line,
                ))
                .or_insert(changes.len());
            if index == changes.len() {
                changes.push(change);
            }
            let change = &mut changes[index];
            change.locations.push(self.counterparts.location(self.grammars, self.pairs[pair].types, child.as_deref()));
            for place in places {
                if change.places.len() < MOST_PLACES && !change.places.contains(&place) {
                    change.places.push(place);
                }
            }
            change.path.clone_from(&change.places[0]);
        }
        changes
    }
}

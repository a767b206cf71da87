//! Where each declaration of the old spec has gone in the new.

use std::collections::HashMap;

use kfm_model::definition::TypeId;
use kfm_model::grammar::{DeclId, Grammar};

/// The route from an old element down to a declaration, and the route from a new element to its counterpart.
#[derive(Debug)]
pub struct Counterpart {
    pub old: Vec<DeclId>,
    /// The type of the new element. After a move, that element is not the old element's counterpart.
    pub home: TypeId,
    pub new: Vec<DeclId>,
}

/// Keyed by the old and the new type of the element where the old route starts, and by the route's first step.
#[derive(Debug, Default)]
pub struct Counterparts(HashMap<([TypeId; 2], DeclId), Vec<Counterpart>>);

/// What a change is about: a pair of types, or one child of each.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Location {
    pub types: [TypeId; 2],
    pub old: Option<DeclId>,
    pub new: Option<DeclId>,
}

impl Counterparts {
    pub fn add(&mut self, types: [TypeId; 2], old: &[DeclId], home: TypeId, new: &[DeclId]) {
        self.0.entry((types, old[0])).or_default().push(Counterpart { old: old.into(), home, new: new.into() });
    }

    pub fn starting_at(&self, types: [TypeId; 2], first: DeclId) -> &[Counterpart] {
        self.0.get(&(types, first)).map_or(&[], Vec::as_slice)
    }

    pub fn all(&self) -> impl Iterator<Item = &Counterpart> {
        self.0.values().flatten()
    }

    /// `child` is the name or path of an old child, or else of a new one.
    pub fn location(&self, grammars: [&Grammar; 2], types: [TypeId; 2], child: Option<&str>) -> Location {
        let named = |side: usize, name: &str| {
            grammars[side].members(types[side]).find(|id| grammars[side].decl(*id).public == name)
        };
        let Some(path) = child else { return Location { types, old: None, new: None } };
        let first = path.split('/').next().unwrap_or(path);
        let last = path.rsplit('/').next().unwrap_or(path);
        let Some(old) = named(0, first) else { return Location { types, old: None, new: named(1, path) } };
        let found =
            self.starting_at(types, old).iter().find(|one| grammars[0].decl(one.old[one.old.len() - 1]).public == last);
        Location { types, old: Some(old), new: found.and_then(|one| one.new.last().copied()) }
    }
}

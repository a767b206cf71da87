//! Which root a sample gets, where a schema has several.

use std::collections::HashSet;
use std::io;

use fastrand::Rng;
use kfm_diagnostics::wording::{nearest_few, printable};
use kfm_model::grammar::{DeclId, Grammar};

/// The root of that name, or else one that no other contains. `None` leaves it to the handlingar.
pub fn choose(grammar: &Grammar, name: Option<&str>, seed: u64) -> io::Result<Option<DeclId>> {
    let roots = || grammar.roots().filter(|_| grammar.definition.layout.is_none());
    let Some(name) = name else {
        let outermost = outermost(grammar, roots().filter(|_| grammar.definition.handling.is_empty()).collect());
        // The main file is read first, and a library that it imports may have elements that nothing uses.
        let file = |id: DeclId| &grammar.decl(id).notes.origin.file;
        let in_first_file: Vec<DeclId> =
            outermost.iter().copied().filter(|id| file(*id) == file(outermost[0])).collect();
        return Ok(Rng::with_seed(seed).choice(in_first_file));
    };
    let found = roots().find(|id| grammar.decl(*id).public == name || grammar.decl(*id).name.to_string() == name);
    found.map(Some).ok_or_else(|| {
        let nearest = nearest_few(name, roots().map(|id| grammar.decl(id).public.as_str()));
        let hint = if roots().next().is_some() { format!("the nearest are {nearest}") } else { "it has none".into() };
        io::Error::new(
            io::ErrorKind::InvalidInput,
            format!("the format has no root element {}: {hint}", printable(name)),
        )
    })
}

fn outermost(grammar: &Grammar, roots: Vec<DeclId>) -> Vec<DeclId> {
    let mut contained = HashSet::new();
    let mut seen = HashSet::new();
    for root in roots.iter().map(|id| grammar.decl(*id)) {
        let mut waiting = vec![root.ty];
        while let Some(ty) = waiting.pop() {
            for inner in seen.insert(ty).then(|| grammar.members(ty)).into_iter().flatten().map(|id| grammar.decl(id)) {
                contained.extend((inner.name != root.name).then_some((&inner.name, inner.ty)));
                waiting.push(inner.ty);
            }
        }
    }
    let free: Vec<DeclId> = roots
        .iter()
        .copied()
        .filter(|id| !contained.contains(&(&grammar.decl(*id).name, grammar.decl(*id).ty)))
        .collect();
    if free.is_empty() { roots } else { free }
}

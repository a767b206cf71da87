//! Content models in which an element could be two different particles, or have two types.

use std::collections::{HashMap, HashSet};

use kfm_model::definition::{Name, Namespaces, SpecError};
use kfm_model::grammar::{Complex, Decl, DeclKind, Edge, Grammar, Position};

use crate::load::xsd::attributes::both;

pub fn faults(grammar: &Grammar) -> Vec<SpecError> {
    let mut seen = HashSet::new();
    let types = grammar.complex_types().filter(|complex| seen.insert(complex.elements.clone()));
    types.flat_map(|complex| [two_types(grammar, complex), two_particles(grammar, complex)]).flatten().collect()
}

fn two_types(grammar: &Grammar, complex: &Complex) -> Option<SpecError> {
    let mut first: HashMap<&Name, &Decl> = HashMap::new();
    let mut elements = complex.elements.clone().map(|id| grammar.decl(id)).filter(|decl| decl.is_named());
    let second = elements.find(|decl| first.entry(&decl.name).or_insert(decl).ty != decl.ty)?;
    let message = format!(
        "{} has another type than at {}, in the same content",
        second.name.local, first[&second.name].notes.origin
    );
    Some(SpecError::new(&second.notes.origin, message, "Give both the same named type, or rename one."))
}

fn two_particles(grammar: &Grammar, complex: &Complex) -> Option<SpecError> {
    if complex.automaton.is_plain {
        return None;
    }
    let decl = |edge: &Edge| grammar.decl(complex.elements.start + edge.to - 1);
    complex.automaton.positions.iter().find_map(|position| {
        // Sorted by name, with the wildcards first, so that a rival is one of those or a neighbour.
        let mut edges: Vec<&Edge> = position.edges.iter().collect();
        edges.sort_by_key(|edge| &decl(edge).name);
        let (a, b) = edges.iter().enumerate().find_map(|(index, a)| {
            let mut near =
                edges[index + 1..].iter().take_while(|b| !decl(a).is_named() || decl(b).name == decl(a).name);
            near.find(|b| a.to != b.to && overlap(decl(a), decl(b)) && !are_exclusive(position, a, b))
                .map(|b| (decl(a), decl(b)))
        })?;
        let message =
            format!("the content is ambiguous: {} could be this particle or the one at {}", b.public, a.notes.origin);
        Some(SpecError::new(
            &b.notes.origin,
            message,
            "Regroup them, so that what comes next always tells which is meant.",
        ))
    })
}

fn overlap(a: &Decl, b: &Decl) -> bool {
    match (&a.kind, &b.kind) {
        (DeclKind::Any(a), DeclKind::Any(b)) => {
            both(a.namespaces.clone(), b.namespaces.clone()) != Namespaces::Only(Vec::new())
        }
        (DeclKind::Any(wildcard), _) => wildcard.namespaces.allows(&b.name.namespace),
        _ => a.name == b.name,
    }
}

/// Whether one edge repeats a particle with an exact count and the other leaves it, so that only one can apply.
fn are_exclusive(position: &Position, a: &Edge, b: &Edge) -> bool {
    let (inner, outer) = if a.keep > b.keep { (a, b) } else { (b, a) };
    inner.bump
        && outer.keep < inner.keep
        && matches!(position.counters[usize::from(inner.keep) - 1], (min, Some(max)) if min == max)
}

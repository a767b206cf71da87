//! From a content model to its position automaton.
//!
//! Each element or wildcard is one position. A bound such as `maxOccurs="9999"` is a counter
//! instead of 9,999 copies, so the size follows that of the schema.

use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use hashbrown::HashMap;

use super::{Decl, DeclKind};
use crate::definition::{GroupKind, Particle, Term};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Edge {
    pub to: u32,
    /// How many of the enclosing counters, outermost first, run on.
    pub keep: u16,
    /// The innermost of those starts its next round.
    pub bump: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Position {
    pub edges: Vec<Edge>,
    pub is_end: bool,
    /// The least and most rounds of each counted particle around it, outermost first.
    pub counters: Vec<(u32, Option<u32>)>,
}

/// Position 0 is the start; position `n` follows the type's `n`th element.
#[derive(Debug, Clone)]
pub struct Automaton {
    /// Shared by the types whose content has the same shape.
    pub positions: Arc<[Position]>,
    /// No counters and never two ways on, so a state is one position.
    pub is_plain: bool,
}

struct Fragment {
    first: Vec<u32>,
    last: Vec<u32>,
    may_be_empty: bool,
}

/// The positions that have been made, by the shape of their content.
#[derive(Default)]
pub(super) struct Automata(HashMap<Vec<Shape>, Arc<[Position]>>);

/// A particle without its name: its least and most rounds, and what it is.
#[derive(PartialEq, Eq, Hash)]
struct Shape(u32, Option<u32>, Kind);

#[derive(PartialEq, Eq, Hash)]
enum Kind {
    Element,
    Wildcard,
    Group(Discriminant<GroupKind>, Vec<Shape>),
}

fn shapes(particles: &[Particle]) -> Vec<Shape> {
    let kind = |term: &Term| match term {
        Term::Element(_) => Kind::Element,
        Term::Any(_) => Kind::Wildcard,
        Term::Group(group) => Kind::Group(discriminant(&group.kind), shapes(&group.items)),
    };
    particles.iter().map(|particle| Shape(particle.min, particle.max, kind(&particle.term))).collect()
}

impl Automata {
    /// `decls` are the elements and wildcards of `content`.
    pub fn of(&mut self, content: &[Particle], decls: &[Decl]) -> Automaton {
        let positions = self.0.entry(shapes(content)).or_insert_with(|| Builder::positions(content, decls)).clone();
        let may_overlap = overlap(&Vec::from_iter(decls));
        let is_plain = positions.iter().all(|position| {
            let has_twins = position.edges.windows(2).any(|pair| pair[0].to == pair[1].to);
            let next = || Vec::from_iter(position.edges.iter().map(|edge| &decls[edge.to as usize - 1]));
            position.counters.is_empty() && !has_twins && !(may_overlap && overlap(&next()))
        });
        Automaton { positions, is_plain }
    }
}

struct Builder {
    positions: Vec<Position>,
}

impl Builder {
    fn positions(content: &[Particle], decls: &[Decl]) -> Arc<[Position]> {
        let mut builder = Self { positions: vec![Position::default()] };
        let whole = builder.sequence(content, &mut Vec::new());
        builder.connect(&[0], &whole.first, 0, false);
        for end in whole.last.into_iter().chain(whole.may_be_empty.then_some(0)) {
            builder.positions[end as usize].is_end = true;
        }
        let is_wildcard = |edge: &Edge| decls[edge.to as usize - 1].kind != DeclKind::Element;
        for position in &mut builder.positions {
            // A named element wins over a wildcard that would take it too.
            position.edges.sort_by_key(|edge| (is_wildcard(edge), edge.to, edge.keep, edge.bump));
            position.edges.dedup();
        }
        builder.positions.into()
    }

    fn connect(&mut self, from: &[u32], to: &[u32], keep: usize, bump: bool) {
        for position in from {
            self.positions[*position as usize].edges.extend(to.iter().map(|to| Edge {
                to: *to,
                keep: keep as u16,
                bump,
            }));
        }
    }

    fn sequence(&mut self, items: &[Particle], counters: &mut Vec<(u32, Option<u32>)>) -> Fragment {
        let mut whole = Fragment { first: Vec::new(), last: Vec::new(), may_be_empty: true };
        for item in items {
            let part = self.particle(item, counters);
            self.connect(&whole.last, &part.first, counters.len(), false);
            if whole.may_be_empty {
                whole.first.extend(part.first);
            }
            if !part.may_be_empty {
                whole.last.clear();
            }
            whole.last.extend(part.last);
            whole.may_be_empty &= part.may_be_empty;
        }
        whole
    }

    fn particle(&mut self, particle: &Particle, counters: &mut Vec<(u32, Option<u32>)>) -> Fragment {
        let min = if particle.may_be_empty() { 0 } else { particle.min };
        let is_counted = min > 1 || particle.max.is_some_and(|max| max > 1);
        if is_counted {
            counters.push((min, particle.max));
        }
        // `xs:all` is any order here; how often each member came is counted afterwards.
        let is_all = matches!(&particle.term, Term::Group(group) if group.kind == GroupKind::All);
        let (first, last) = match &particle.term {
            Term::Group(group) if group.kind == GroupKind::Sequence => {
                let part = self.sequence(&group.items, counters);
                (part.first, part.last)
            }
            Term::Group(group) => {
                let parts: Vec<Fragment> = group.items.iter().map(|item| self.particle(item, counters)).collect();
                (
                    parts.iter().flat_map(|part| part.first.clone()).collect(),
                    parts.into_iter().flat_map(|part| part.last).collect(),
                )
            }
            Term::Element(_) | Term::Any(_) => {
                self.positions.push(Position { counters: counters.clone(), ..Position::default() });
                (vec![self.positions.len() as u32 - 1], vec![self.positions.len() as u32 - 1])
            }
        };
        if particle.repeats() || is_all {
            self.connect(&last, &first, counters.len(), is_counted);
        }
        if is_counted {
            counters.pop();
        }
        Fragment { first, last, may_be_empty: min == 0 || is_all }
    }
}

/// Whether one element could be two of `decls`.
fn overlap(decls: &[&Decl]) -> bool {
    let mut names: Vec<_> = decls.iter().filter(|decl| decl.is_named()).map(|decl| &decl.name).collect();
    names.sort();
    let takes_named = |decl: &&Decl| match &decl.kind {
        DeclKind::Any(wildcard) => names.iter().any(|name| wildcard.namespaces.allows(&name.namespace)),
        _ => false,
    };
    names.windows(2).any(|pair| pair[0] == pair[1]) || decls.len() - names.len() > 1 || decls.iter().any(takes_named)
}

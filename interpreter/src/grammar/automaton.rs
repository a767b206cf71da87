//! From a content model to its position automaton.
//!
//! Each element or wildcard is one position. A bound such as `maxOccurs="9999"` is a counter
//! instead of 9,999 copies, so the size follows that of the schema.

use super::{Decl, DeclId, DeclKind};
use crate::model::{GroupKind, Particle, Term};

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
    pub positions: Vec<Position>,
    /// No counters and never two ways on, so a state is one position.
    pub is_plain: bool,
}

struct Fragment {
    first: Vec<u32>,
    last: Vec<u32>,
    may_be_empty: bool,
}

impl Automaton {
    pub(super) fn new(content: &[Particle], first_decl: DeclId, decls: &[Decl]) -> Self {
        let mut automaton = Self { positions: vec![Position::default()], is_plain: false };
        let whole = automaton.sequence(content, &mut Vec::new());
        automaton.connect(&[0], &whole.first, 0, false);
        for end in whole.last.into_iter().chain(whole.may_be_empty.then_some(0)) {
            automaton.positions[end as usize].is_end = true;
        }
        let decl = |edge: &Edge| &decls[(first_decl + edge.to - 1) as usize];
        for position in &mut automaton.positions {
            // A named element wins over a wildcard that would take it too.
            position.edges.sort_by_key(|edge| (decl(edge).kind != DeclKind::Element, edge.to, edge.keep, edge.bump));
            position.edges.dedup();
        }
        automaton.is_plain = automaton.positions.iter().all(|position| {
            position.counters.is_empty() && !overlap(&position.edges.iter().map(decl).collect::<Vec<_>>())
        });
        automaton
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

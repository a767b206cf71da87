//! Which children a type takes, in what order: a position automaton with counters.
//!
//! Each element or wildcard is one position. A bound such as `maxOccurs="9999"` is a counter
//! instead of 9,999 copies, so the size follows that of the schema.

use super::{Decl, DeclId, DeclKind};
use crate::model::{GroupKind, Particle, Term};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Edge {
    to: u32,
    /// How many of the enclosing counters, outermost first, run on.
    keep: u16,
    /// The innermost of those starts its next round.
    bump: bool,
}

#[derive(Debug, Default)]
struct Position {
    edges: Vec<Edge>,
    is_end: bool,
    /// The least and most rounds of each counted particle around it, outermost first.
    counters: Vec<(u32, Option<u32>)>,
}

/// Position 0 is the start; position `n` follows the type's `n`th element.
#[derive(Debug)]
pub struct Automaton {
    positions: Vec<Position>,
    first_decl: DeclId,
    /// No counters and never two ways on, so a state is one position.
    is_plain: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Thread {
    at: u32,
    counts: Vec<u32>,
}

/// How far the children so far have led.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct State {
    at: u32,
    threads: Vec<Thread>,
}

struct Fragment {
    first: Vec<u32>,
    last: Vec<u32>,
    may_be_empty: bool,
}

impl Automaton {
    pub(super) fn new(content: &[Particle], first_decl: DeclId, decls: &[Decl]) -> Self {
        let mut automaton = Self { positions: vec![Position::default()], first_decl, is_plain: false };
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

    #[inline]
    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    pub fn position_count(&self) -> usize {
        self.positions.len()
    }

    #[inline]
    pub fn decl_at(&self, position: u32) -> DeclId {
        self.first_decl + position - 1
    }

    /// The positions that may follow `position`, leaving counts aside.
    #[inline]
    pub fn successors(&self, position: u32) -> impl Iterator<Item = u32> {
        self.positions[position as usize].edges.iter().map(|edge| edge.to)
    }

    /// Whether the children may end at `position`, leaving counts aside.
    #[inline]
    pub fn is_end(&self, position: u32) -> bool {
        self.positions[position as usize].is_end
    }

    /// Takes one child and says what it is. If it cannot come next, `state` stays as it was.
    #[inline]
    pub fn step(&self, state: &mut State, fits: impl Fn(DeclId) -> bool) -> Option<DeclId> {
        if self.is_plain {
            state.at = self.successors(state.at).find(|to| fits(self.decl_at(*to)))?;
            return Some(self.decl_at(state.at));
        }
        self.step_threads(state, &fits)
    }

    /// For a plain automaton: the latest child taken.
    #[inline]
    pub fn latest(&self, state: &State) -> Option<DeclId> {
        (state.at > 0).then(|| self.decl_at(state.at))
    }

    /// For a plain automaton: goes on from a child that has been found to fit.
    #[inline]
    pub fn resume_after(&self, state: &mut State, decl: DeclId) {
        state.at = decl - self.first_decl + 1;
    }

    fn step_threads(&self, state: &mut State, fits: &dyn Fn(DeclId) -> bool) -> Option<DeclId> {
        let start = [Thread { at: 0, counts: Vec::new() }];
        let mut next: Vec<Thread> = Vec::new();
        let mut taken = None;
        for thread in if state.threads.is_empty() { &start[..] } else { &state.threads } {
            let edges = self.positions[thread.at as usize].edges.iter().filter(|edge| fits(self.decl_at(edge.to)));
            for moved in edges.filter_map(|edge| self.follow(thread, edge)) {
                taken.get_or_insert(moved.at);
                if !next.iter().any(|kept| self.covers(kept, &moved)) {
                    next.retain(|kept| !self.covers(&moved, kept));
                    next.push(moved);
                }
            }
        }
        *state = State { at: taken?, threads: next };
        Some(self.decl_at(state.at))
    }

    fn follow(&self, thread: &Thread, edge: &Edge) -> Option<Thread> {
        let keep = usize::from(edge.keep);
        if !self.has_enough(thread, keep) {
            return None;
        }
        let mut counts = thread.counts[..keep].to_vec();
        if edge.bump {
            let count = &mut counts[keep - 1];
            *count = match self.positions[thread.at as usize].counters[keep - 1] {
                (_, Some(max)) => (*count < max).then(|| *count + 1)?,
                (min, None) => count.saturating_add(1).min(min),
            };
        }
        counts.resize(self.positions[edge.to as usize].counters.len(), 1);
        Some(Thread { at: edge.to, counts })
    }

    /// Whether the counters from `depth` inwards have reached their least.
    fn has_enough(&self, thread: &Thread, depth: usize) -> bool {
        let counters = &self.positions[thread.at as usize].counters;
        thread.counts.iter().zip(counters).skip(depth).all(|(count, (min, _))| count >= min)
    }

    /// Whether `a` can do all that `b` can, which keeps the set of threads small.
    fn covers(&self, a: &Thread, b: &Thread) -> bool {
        let counters = &self.positions[a.at as usize].counters;
        a.at == b.at
            && a.counts.iter().zip(&b.counts).zip(counters).all(|((a, b), (min, _))| a == b || (a >= min && a < b))
    }

    /// Whether the children may end here.
    #[inline]
    pub fn accepts(&self, state: &State) -> bool {
        if state.threads.is_empty() {
            return self.is_end(state.at);
        }
        state.threads.iter().any(|thread| self.is_end(thread.at) && self.has_enough(thread, 0))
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

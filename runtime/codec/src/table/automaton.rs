//! Which children a type takes, in what order: a position automaton with counters.
//!
//! A bound such as `maxOccurs="9999"` is a counter instead of 9,999 copies, so the size follows that of the schema.

use super::field::{FieldId, MANY};

/// Any of the fields from `first` to `last` may come next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Edge {
    pub first: FieldId,
    pub last: FieldId,
    /// How many of the enclosing counters, outermost first, run on.
    pub keep: u16,
    /// The innermost of those starts its next round.
    pub bump: bool,
}

pub const fn to(first: FieldId, last: FieldId) -> Edge {
    Edge { first, last, keep: 0, bump: false }
}

#[derive(Debug, Clone, Copy)]
pub struct Position<'s> {
    pub next: &'s [Edge],
    pub is_end: bool,
    /// The least and most rounds of each counted particle around it, outermost first.
    pub counters: &'s [(u32, u32)],
}

pub const fn then(next: &[Edge]) -> Position<'_> {
    Position { next, is_end: false, counters: &[] }
}

pub const fn end_or(next: &[Edge]) -> Position<'_> {
    Position { next, is_end: true, counters: &[] }
}

/// Position 0 is the start; position `n` follows the type's `n`th element.
#[derive(Debug, Clone, Copy)]
pub struct Automaton<'s> {
    pub positions: &'s [Position<'s>],
    pub first_field: FieldId,
    /// No counters and never two ways on, so a state is one position.
    pub is_plain: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Thread {
    at: u32,
    counts: Vec<u32>,
}

/// How far the children so far have led.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct State {
    pub(crate) at: u32,
    threads: Vec<Thread>,
}

impl State {
    pub(crate) fn at(position: u32) -> Self {
        Self { at: position, threads: Vec::new() }
    }
}

impl Automaton<'_> {
    /// The position that follows `field`.
    #[inline]
    pub fn after(&self, field: FieldId) -> u32 {
        field - self.first_field + 1
    }

    /// The fields that may follow `position`, leaving counts aside.
    #[inline]
    pub fn successors(&self, position: u32) -> impl Iterator<Item = FieldId> {
        self.positions[position as usize].next.iter().flat_map(|edge| edge.first..edge.last + 1)
    }

    /// Takes one child and says what it is. If it cannot come next, `state` stays as it was.
    pub fn step(&self, state: &mut State, fits: impl Fn(FieldId) -> bool) -> Option<FieldId> {
        if !self.is_plain {
            return self.step_threads(state, &fits);
        }
        let field = self.successors(state.at).find(|field| fits(*field))?;
        state.at = self.after(field);
        Some(field)
    }

    /// Whether `field` is among the successors of `position`.
    #[inline(always)]
    pub fn allows(&self, position: u32, field: FieldId) -> bool {
        self.positions[position as usize].next.iter().any(|edge| (edge.first..=edge.last).contains(&field))
    }

    /// True for most runs of children that it takes, and for no other.
    #[inline(always)]
    pub fn plainly_accepts(&self, fields: impl Iterator<Item = FieldId>) -> bool {
        let mut position = 0;
        for field in fields {
            if !self.allows(position, field) {
                return false;
            }
            position = self.after(field);
        }
        self.is_plain && self.positions[position as usize].is_end
    }

    fn step_threads(&self, state: &mut State, fits: &dyn Fn(FieldId) -> bool) -> Option<FieldId> {
        let start = [Thread { at: 0, counts: Vec::new() }];
        let (mut next, mut taken): (Vec<Thread>, _) = (Vec::new(), None);
        for thread in if state.threads.is_empty() { &start[..] } else { &state.threads } {
            for edge in self.positions[thread.at as usize].next {
                for field in (edge.first..=edge.last).filter(|field| fits(*field)) {
                    let Some(moved) = self.follow(thread, edge, self.after(field)) else { continue };
                    taken.get_or_insert(field);
                    if !next.iter().any(|kept| self.covers(kept, &moved)) {
                        next.retain(|kept| !self.covers(&moved, kept));
                        next.push(moved);
                    }
                }
            }
        }
        *state = State { at: self.after(taken?), threads: next };
        taken
    }

    fn follow(&self, thread: &Thread, edge: &Edge, at: u32) -> Option<Thread> {
        let keep = usize::from(edge.keep);
        if !self.has_enough(thread, keep) {
            return None;
        }
        let mut counts = thread.counts[..keep].to_vec();
        if edge.bump {
            let count = &mut counts[keep - 1];
            *count = match self.positions[thread.at as usize].counters[keep - 1] {
                (min, MANY) => count.saturating_add(1).min(min),
                (_, max) => (*count < max).then(|| *count + 1)?,
            };
        }
        counts.resize(self.positions[at as usize].counters.len(), 1);
        Some(Thread { at, counts })
    }

    /// Whether the counters from `depth` inwards have reached their least.
    fn has_enough(&self, thread: &Thread, depth: usize) -> bool {
        let counters = self.positions[thread.at as usize].counters;
        thread.counts.iter().zip(counters).skip(depth).all(|(count, (min, _))| count >= min)
    }

    /// Whether `a` can do all that `b` can, which keeps the set of threads small.
    fn covers(&self, a: &Thread, b: &Thread) -> bool {
        let counters = self.positions[a.at as usize].counters;
        a.at == b.at
            && a.counts.iter().zip(&b.counts).zip(counters).all(|((a, b), (min, _))| a == b || (a >= min && a < b))
    }

    /// Whether the children may end here.
    #[inline]
    pub fn accepts(&self, state: &State) -> bool {
        if state.threads.is_empty() {
            return self.positions[state.at as usize].is_end;
        }
        state.threads.iter().any(|thread| self.positions[thread.at as usize].is_end && self.has_enough(thread, 0))
    }
}

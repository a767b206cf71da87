//! Comparing content models: how often each child may come, in what order, and with which others.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};

use kfm_codec::table::{Automaton, State};
use kfm_model::definition::{GroupKind, Particle, Term, TypeId};
use kfm_model::grammar::{Complex, DeclId, Grammar};

use crate::instance::sketch::numbered;

const MOST_STATES: usize = 50_000;

/// The least and the most, `None` being unbounded.
pub type Occurs = (u32, Option<u32>);

/// One complex type, with its children known by symbols that the other side shares.
pub struct Model<'a> {
    pub grammar: &'a Grammar,
    pub ty: TypeId,
    pub complex: &'a Complex,
    pub automaton: &'a Automaton<'a>,
    pub symbols: &'a HashMap<DeclId, usize>,
}

/// The automaton's state after some children, and the members of an `xs:all` that they have used.
type Progress = (State, BTreeSet<usize>);

pub enum Inclusion {
    Holds,
    /// These children are allowed by the first model only.
    Fails(Vec<DeclId>),
    Undecided,
}

impl Model<'_> {
    fn symbol(&self, decl: DeclId) -> Option<usize> {
        self.symbols.get(&decl).copied()
    }

    /// How often `symbol` may come in all, whatever groups it is in.
    pub fn occurs(&self, symbol: usize) -> Occurs {
        if let Some(attribute) = self.complex.attributes.clone().find(|id| self.symbol(*id) == Some(symbol)) {
            return (self.grammar.decl(attribute).min, Some(1));
        }
        self.sum(&self.grammar.content(self.ty), self.complex.elements.start, symbol)
    }

    fn sum(&self, items: &[Particle], first: DeclId, symbol: usize) -> Occurs {
        let each = numbered(items, first).map(|(item, first)| self.occurs_in(item, first, symbol));
        each.fold((0, Some(0)), |a, b| (a.0.saturating_add(b.0), a.1.zip(b.1).map(|(a, b)| a.saturating_add(b))))
    }

    fn occurs_in(&self, particle: &Particle, first: DeclId, symbol: usize) -> Occurs {
        let (least, most) = match &particle.term {
            Term::Group(group) if group.kind == GroupKind::Choice => {
                let each = numbered(&group.items, first).map(|(item, first)| self.occurs_in(item, first, symbol));
                each.reduce(|a, b| (a.0.min(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b)))).unwrap_or((0, Some(0)))
            }
            Term::Group(group) => self.sum(&group.items, first, symbol),
            _ if self.symbol(first) == Some(symbol) => (1, Some(1)),
            _ => (0, Some(0)),
        };
        (
            least.saturating_mul(particle.min),
            if most == Some(0) { most } else { most.zip(particle.max).map(|(a, b)| a.saturating_mul(b)) },
        )
    }

    /// The sets among `optional` of which at least one element must be there.
    pub fn mandatory_choices(&self, mut optional: Vec<DeclId>) -> Vec<Vec<DeclId>> {
        let needs_one_of = |set: &[DeclId]| {
            let symbols = set.iter().map(|id| (*id, 0)).collect();
            let elements = &self.complex.elements;
            Model { symbols: &symbols, ..*self }.sum(&self.grammar.content(self.ty), elements.start, 0).0 > 0
        };
        let mut choices = Vec::new();
        while needs_one_of(&optional) {
            let mut choice = optional.clone();
            for id in optional.iter().rev() {
                let rest: Vec<DeclId> = choice.iter().copied().filter(|other| other != id).collect();
                if needs_one_of(&rest) {
                    choice = rest;
                }
            }
            optional.retain(|id| !choice.contains(id));
            choices.push(choice);
        }
        choices
    }

    /// The pairs of symbols of which the first may come before the second, with their declarations.
    pub fn orders(&self) -> HashMap<(usize, usize), (DeclId, DeclId)> {
        let automaton = self.automaton;
        let mut orders = HashMap::new();
        for start in self.complex.elements.clone() {
            let mut seen = HashSet::new();
            let mut waiting = vec![start];
            while let Some(decl) = waiting.pop() {
                waiting.extend(automaton.successors(automaton.after(decl)).filter(|next| seen.insert(*next)));
            }
            for decls in seen.into_iter().map(|later| (start, later)) {
                orders.extend(self.symbol(decls.0).zip(self.symbol(decls.1)).map(|symbols| (symbols, decls)));
            }
        }
        orders
    }

    /// With `counts_all`, a second of any member of an `xs:all` is refused, and not only of a mandatory one.
    fn step(&self, (state, used): &Progress, symbol: usize, counts_all: bool) -> Option<(Progress, DeclId)> {
        let mut state = state.clone();
        let mut used = used.clone();
        let decl = self.automaton.step(&mut state, |decl| self.symbol(decl) == Some(symbol))?;
        if let Some(group) = &self.complex.unordered {
            let member = group
                .members
                .iter()
                .position(|(decls, is_mandatory)| decls.contains(&decl) && (counts_all || *is_mandatory));
            member.is_none_or(|member| used.insert(member)).then_some(())?;
        }
        Some(((state, used), decl))
    }

    fn accepts(&self, (state, used): &Progress) -> bool {
        self.complex.unordered.as_ref().map_or(self.automaton.accepts(state), |group| {
            (group.may_be_empty && *state == State::default())
                || group.members.iter().enumerate().all(|(at, (_, is_mandatory))| !is_mandatory || used.contains(&at))
        })
    }

    /// Whether `other` is the same tree of groups with limits no tighter, and perhaps more that is optional.
    fn is_plainly_within(
        &self,
        own: &[(&Particle, DeclId)],
        other: &Self,
        due: &[(&Particle, DeclId)],
        kind: GroupKind,
    ) -> bool {
        let fits = |(a, first): &(&Particle, DeclId), (b, second): &(&Particle, DeclId)| {
            a.min >= b.min
                && a.max.unwrap_or(u32::MAX) <= b.max.unwrap_or(u32::MAX)
                && match (&a.term, &b.term) {
                    (Term::Group(a), Term::Group(b)) => {
                        let [own, due] = [(a, first), (b, second)]
                            .map(|(group, first)| numbered(&group.items, *first).collect::<Vec<_>>());
                        a.kind == b.kind && self.is_plainly_within(&own, other, &due, a.kind)
                    }
                    (Term::Group(_), _) | (_, Term::Group(_)) => false,
                    _ => self.symbol(*first).is_some_and(|symbol| other.symbol(*second) == Some(symbol)),
                }
        };
        if kind == GroupKind::Sequence {
            let mut own = own.iter().peekable();
            return due.iter().all(|b| own.next_if(|a| fits(a, b)).is_some() || b.0.may_be_empty())
                && own.next().is_none();
        }
        own.iter().all(|a| due.iter().any(|b| fits(a, b)))
            && (kind == GroupKind::Choice || due.iter().all(|b| b.0.may_be_empty() || own.iter().any(|a| fits(a, b))))
    }

    /// Whether `other` allows every run of children that this does.
    pub fn within(&self, other: &Self) -> Inclusion {
        let contents = [self, other].map(|model| model.grammar.content(model.ty));
        let [own, due] = [(0, self), (1, other)]
            .map(|(at, model)| numbered(&contents[at], model.complex.elements.start).collect::<Vec<_>>());
        if self.is_plainly_within(&own, other, &due, GroupKind::Sequence) {
            return Inclusion::Holds;
        }
        let symbols: BTreeSet<usize> = self.complex.elements.clone().filter_map(|decl| self.symbol(decl)).collect();
        let start: (Progress, Option<Progress>) = (Progress::default(), Some(Progress::default()));
        let mut steps = vec![(0, 0)];
        let mut seen = HashSet::from([start.clone()]);
        let mut waiting = VecDeque::from([(start, 0)]);
        // Once `other` has refused, any valid ending gives a counterexample, so those states are tried first.
        while let Some(((own, due), index)) = waiting.pop_front() {
            if self.accepts(&own) && due.as_ref().is_none_or(|due| !other.accepts(due)) {
                let back = std::iter::successors(Some(index), |at: &usize| Some(steps[*at].0)).take_while(|at| *at > 0);
                return Inclusion::Fails(
                    back.map(|at| steps[at].1).collect::<Vec<DeclId>>().into_iter().rev().collect(),
                );
            }
            for (symbol, (moved, decl)) in
                symbols.iter().filter_map(|symbol| Some((*symbol, self.step(&own, *symbol, true)?)))
            {
                let next = (moved, due.as_ref().and_then(|due| other.step(due, symbol, false)).map(|(due, _)| due));
                if seen.insert(next.clone()) {
                    steps.push((index, decl));
                    if next.1.is_none() {
                        waiting.push_front((next, steps.len() - 1))
                    } else {
                        waiting.push_back((next, steps.len() - 1))
                    }
                }
            }
            if steps.len() > MOST_STATES {
                return Inclusion::Undecided;
            }
        }
        Inclusion::Holds
    }
}

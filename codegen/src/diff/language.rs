//! Deciding with automata whether every text that some patterns allow is allowed by others.
//!
//! Characters that no pattern tells apart are one symbol, which keeps the automata small.

use std::collections::{BTreeSet, HashSet};
use std::ops::RangeInclusive;

use kfm_model::pattern::Pattern;
use kfm_wire::lexical::names::is_xml_char;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, HirKind, Repetition};

use crate::instance::pattern::{READABLE, holds, ranges, syntax_of};

const MOST_STATES: usize = 300_000;
const MOST_BYTES: usize = 8 << 20;
/// How many candidate texts are validated before the search gives up.
const MOST_CANDIDATES: usize = 2_000;

/// The texts that match all `patterns`, in XSD's dialect, and have one of these lengths.
pub struct Language {
    pub patterns: Vec<String>,
    pub lengths: RangeInclusive<u64>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Verdict {
    /// The second language has every text of the first.
    Within,
    /// This text is in the first language only.
    Outside(String),
    Undecided,
}

fn classes(syntax: &Hir, found: &mut BTreeSet<Vec<(char, char)>>) {
    match syntax.kind() {
        HirKind::Literal(literal) => found.extend(String::from_utf8_lossy(&literal.0).chars().map(|c| vec![(c, c)])),
        HirKind::Class(class) => found.extend([ranges(class)]),
        kind => kind.subs().iter().for_each(|part| classes(part, found)),
    }
}

/// One character for each set that the patterns treat alike, the most readable first.
fn alphabet(syntaxes: &[Hir]) -> Vec<char> {
    let mut sets = BTreeSet::new();
    syntaxes.iter().for_each(|syntax| classes(syntax, &mut sets));
    let after = |c: char| (c..=char::MAX).nth(1);
    let borders: BTreeSet<char> =
        sets.iter().flatten().flat_map(|(first, last)| [Some(*first), after(*last)]).flatten().collect();
    let mut seen = HashSet::new();
    let candidates = READABLE.chars().chain(borders).chain(['\t', '\n', '\r', '\u{10000}']).filter(|c| is_xml_char(*c));
    candidates.filter(|c| seen.insert(sets.iter().map(|set| holds(set, *c)).collect::<Vec<bool>>())).collect()
}

/// `syntax` over the indices of `alphabet`.
fn recoded(syntax: &Hir, alphabet: &[char]) -> Hir {
    let symbols = |set: &[(char, char)]| {
        let held = (0..=u8::MAX).zip(alphabet).filter(|(_, c)| holds(set, **c));
        Hir::class(Class::Bytes(ClassBytes::new(held.map(|(symbol, _)| ClassBytesRange::new(symbol, symbol)))))
    };
    let parts = || syntax.kind().subs().iter().map(|part| recoded(part, alphabet)).collect();
    match syntax.kind() {
        HirKind::Literal(literal) => {
            Hir::concat(String::from_utf8_lossy(&literal.0).chars().map(|c| symbols(&[(c, c)])).collect())
        }
        HirKind::Class(class) => symbols(&ranges(class)),
        HirKind::Repetition(repeat) => {
            Hir::repetition(Repetition { sub: recoded(&repeat.sub, alphabet).into(), ..repeat.clone() })
        }
        HirKind::Alternation(_) => Hir::alternation(parts()),
        _ => Hir::concat(parts()),
    }
}

fn automaton(syntax: &Hir) -> Option<dense::DFA<Vec<u32>>> {
    let nfa = thompson::Config::new()
        .utf8(false)
        .which_captures(thompson::WhichCaptures::None)
        .nfa_size_limit(Some(MOST_BYTES));
    let dfa = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored).accelerate(false);
    let dfa = dfa.dfa_size_limit(Some(MOST_BYTES)).determinize_size_limit(Some(MOST_BYTES));
    dense::Builder::new()
        .configure(dfa)
        .build_from_nfa(&thompson::Compiler::new().configure(nfa).build_from_hir(syntax).ok()?)
        .ok()
}

/// Looks for the shortest text in `inner` and not in `outer` that `is_real` confirms.
/// An unconfirmed text gives `Undecided`, since other facets then limit the values too.
pub fn search(inner: &Language, outer: &Language, is_real: &dyn Fn(&str) -> bool) -> Verdict {
    let syntaxes: Option<Vec<Hir>> =
        inner.patterns.iter().chain(&outer.patterns).map(|source| syntax_of(&Pattern::new(source).ok()?)).collect();
    let found = syntaxes.and_then(|syntaxes| {
        let alphabet = Some(alphabet(&syntaxes)).filter(|alphabet| alphabet.len() <= 256)?;
        let automata: Vec<_> =
            syntaxes.iter().map(|syntax| automaton(&recoded(syntax, &alphabet))).collect::<Option<_>>()?;
        walk(&automata, &alphabet, inner, outer, is_real)
    });
    found.unwrap_or(Verdict::Undecided)
}

fn walk(
    automata: &[dense::DFA<Vec<u32>>],
    alphabet: &[char],
    inner: &Language,
    outer: &Language,
    is_real: &dyn Fn(&str) -> bool,
) -> Option<Verdict> {
    let config = start::Config::new().anchored(Anchored::Yes);
    let start: Vec<StateID> = automata.iter().map(|dfa| dfa.start_state(&config).ok()).collect::<Option<_>>()?;
    // Beyond this, a longer text is never better placed than a shorter one in the same state.
    let past_outer = Some(*outer.lengths.end()).filter(|most| most < inner.lengths.end()).map_or(0, |most| most + 1);
    let telling = past_outer.max(*inner.lengths.start()).max(*outer.lengths.start());
    let mut steps: Vec<(Vec<StateID>, u64, usize, char)> = vec![(start.clone(), 0, 0, ' ')];
    let mut seen = HashSet::from([(start, 0)]);
    let mut candidates = 0;
    let mut next = 0;
    while let Some((states, length, ..)) = steps.get(next).cloned() {
        let matches: Vec<bool> =
            automata.iter().zip(&states).map(|(dfa, state)| dfa.is_match_state(dfa.next_eoi_state(*state))).collect();
        let (own, other) = matches.split_at(inner.patterns.len());
        if !own.contains(&false)
            && inner.lengths.contains(&length)
            && (other.contains(&false) || !outer.lengths.contains(&length))
        {
            let back = std::iter::successors(Some(next), |at| Some(steps[*at].2)).take(length as usize);
            let text: String = back.map(|at| steps[at].3).collect::<Vec<char>>().into_iter().rev().collect();
            if is_real(&text) {
                return Some(Verdict::Outside(text));
            }
            candidates += 1;
        }
        for (symbol, c) in (0..=u8::MAX).zip(alphabet).filter(|_| length < *inner.lengths.end()) {
            let moved: Vec<StateID> =
                automata.iter().zip(&states).map(|(dfa, state)| dfa.next_state(*state, symbol)).collect();
            let is_dead = automata.iter().zip(&moved).take(own.len()).any(|(dfa, state)| dfa.is_dead_state(*state));
            if !is_dead && seen.insert((moved.clone(), (length + 1).min(telling))) {
                steps.push((moved, length + 1, next, *c));
            }
        }
        next += 1;
        (steps.len() < MOST_STATES && candidates < MOST_CANDIDATES).then_some(())?;
    }
    (candidates == 0).then_some(Verdict::Within)
}

//! Matching a value against a pattern that the generator has translated.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::meta::Regex;
use regex_automata::nfa::thompson;
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, util};

use crate::limits;

/// The most bytes in a table of states.
const TABLE_BYTES: usize = 16 << 10;

#[derive(Debug)]
pub enum Matcher {
    /// A table and its first state. On a short value, setting up a search would take longer than the search.
    Table(Box<dense::DFA<Vec<u32>>>, StateID),
    Search(Regex),
}

impl Matcher {
    fn new(regex: &str) -> Option<Self> {
        let table = || {
            let small =
                dense::Config::new().dfa_size_limit(Some(TABLE_BYTES)).determinize_size_limit(Some(TABLE_BYTES));
            let mut builder = dense::Builder::new();
            builder.configure(small.start_kind(StartKind::Anchored).accelerate(false));
            let table =
                builder.thompson(thompson::Config::new().nfa_size_limit(Some(TABLE_BYTES))).build(regex).ok()?;
            let first = table.start_state(&util::start::Config::new().anchored(Anchored::Yes)).ok()?;
            Some(Self::Table(table.into(), first))
        };
        let large = Regex::config().nfa_size_limit(Some(limits::PATTERN_BYTES));
        table().or_else(|| Regex::builder().configure(large).build(regex).ok().map(Self::Search))
    }

    #[inline]
    fn is_match(&self, text: &str) -> bool {
        match self {
            Self::Table(table, first) => {
                let last = text.bytes().fold(*first, |state, byte| table.next_state(state, byte));
                table.is_match_state(table.next_eoi_state(last))
            }
            Self::Search(regex) => regex.is_match(text),
        }
    }
}

/// A pattern that must match a whole value. It is compiled when first used.
#[derive(Debug)]
pub struct Pattern {
    /// As the spec has it.
    pub source: Cow<'static, str>,
    /// In the syntax of the regex crates, without anchors.
    pub regex: Cow<'static, str>,
    /// The characters allowed, in place of a count that would compile to too much.
    pub count: Option<RangeInclusive<usize>>,
    pub compiled: OnceLock<Option<Matcher>>,
}

impl Pattern {
    pub const fn new(source: &'static str, regex: &'static str, count: Option<RangeInclusive<usize>>) -> Self {
        Self { source: Cow::Borrowed(source), regex: Cow::Borrowed(regex), count, compiled: OnceLock::new() }
    }

    pub fn matches(&self, text: &str) -> bool {
        self.count.as_ref().is_none_or(|count| count.contains(&text.chars().count()))
            && self.compile().is_some_and(|regex| regex.is_match(text))
    }

    /// `None` if it is above the size limit. The generator refuses such a pattern.
    pub fn compile(&self) -> Option<&Matcher> {
        self.compiled.get_or_init(|| Matcher::new(&format!(r"\A(?:{})\z", self.regex))).as_ref()
    }
}

//! Matching a value against a pattern that the generator has translated.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use regex_automata::meta::Regex;

use crate::limits;

/// A pattern that must match a whole value. It is compiled when first used.
#[derive(Debug)]
pub struct Pattern {
    /// As the spec has it.
    pub source: Cow<'static, str>,
    /// In the syntax of the regex crates, without anchors.
    pub regex: Cow<'static, str>,
    /// The characters allowed, in place of a count that would compile to too much.
    pub count: Option<RangeInclusive<usize>>,
    pub compiled: OnceLock<Option<Regex>>,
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
    pub fn compile(&self) -> Option<&Regex> {
        let compile = || {
            let config = Regex::config().nfa_size_limit(Some(limits::PATTERN_BYTES));
            Regex::builder().configure(config).build(&format!(r"\A(?:{})\z", self.regex)).ok()
        };
        self.compiled.get_or_init(compile).as_ref()
    }
}

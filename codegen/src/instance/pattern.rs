//! Random texts that match a pattern.

use fastrand::Rng;
use kfm_model::pattern::Pattern;
use kfm_wire::lexical::names::is_xml_char;
use regex_syntax::hir::{Class, Hir, HirKind};

/// Characters that are easy to read, the plainest first.
pub const READABLE: &str = "abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-._:/+@,;=!?*()#%åäö ";
const MOST_BYTES: usize = 1 << 20;

pub fn syntax_of(pattern: &Pattern) -> Option<Hir> {
    regex_syntax::parse(pattern.translated()).ok()
}

pub fn ranges(class: &Class) -> Vec<(char, char)> {
    match class {
        Class::Unicode(class) => class.iter().map(|range| (range.start(), range.end())).collect(),
        Class::Bytes(class) => class.iter().map(|range| (range.start().into(), range.end().into())).collect(),
    }
}

pub fn holds(ranges: &[(char, char)], c: char) -> bool {
    ranges.get(ranges.partition_point(|(_, last)| *last < c)).is_some_and(|(first, _)| *first <= c)
}

/// Appends a match. An open repetition goes on for up to `spread` rounds beyond its least.
pub fn append_match(syntax: &Hir, spread: u32, rng: &mut Rng, out: &mut String) {
    match syntax.kind() {
        _ if out.len() > MOST_BYTES => {}
        HirKind::Literal(literal) => out.push_str(str::from_utf8(&literal.0).unwrap_or_default()),
        HirKind::Class(class) => {
            let ranges = ranges(class);
            let readable: Vec<char> = READABLE.chars().filter(|c| holds(&ranges, *c)).take(62).collect();
            let ends = ranges.iter().flat_map(|(first, last)| [*first, *last]).filter(|c| is_xml_char(*c));
            out.extend(rng.choice(readable).or_else(|| rng.choice(ends.collect::<Vec<_>>())));
        }
        HirKind::Repetition(repeat) => {
            let most = repeat.max.unwrap_or(u32::MAX).min(repeat.min.saturating_add(spread));
            (0..rng.u32(repeat.min..=most)).for_each(|_| append_match(&repeat.sub, spread, rng, out));
        }
        HirKind::Capture(group) => append_match(&group.sub, spread, rng, out),
        HirKind::Concat(parts) => parts.iter().for_each(|part| append_match(part, spread, rng, out)),
        HirKind::Alternation(parts) => {
            rng.choice(parts).into_iter().for_each(|part| append_match(part, spread, rng, out))
        }
        HirKind::Empty | HirKind::Look(_) => {}
    }
}

//! A pattern in the syntax that the regular expressions of JavaScript, Python, Java and .NET share.

use std::fmt::Write;

use kfm_model::pattern::Pattern;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

/// These engines disagree about the characters from here on.
const BEYOND_16_BITS: char = '\u{10000}';

/// `pattern` without anchors. A class with some characters beyond 16 bits takes all of them.
pub fn portable(pattern: &Pattern) -> Option<String> {
    regex_syntax::parse(pattern.translated()).ok().map(|hir| printed(&hir))
}

/// Whether `pattern` matches some text of these characters alone.
pub fn can_match_only(pattern: &Pattern, characters: &str) -> bool {
    regex_syntax::parse(pattern.translated()).ok().is_none_or(|hir| matches_only(&hir, characters))
}

fn matches_only(hir: &Hir, characters: &str) -> bool {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().all(|c| characters.contains(c)),
        HirKind::Class(class) => {
            let has = |c: char| unicode(class).iter().any(|range| (range.start()..=range.end()).contains(&c));
            characters.chars().any(has)
        }
        HirKind::Repetition(repetition) => repetition.min == 0 || matches_only(&repetition.sub, characters),
        HirKind::Capture(capture) => matches_only(&capture.sub, characters),
        HirKind::Concat(parts) => parts.iter().all(|part| matches_only(part, characters)),
        HirKind::Alternation(parts) => parts.iter().any(|part| matches_only(part, characters)),
    }
}

fn unicode(class: &Class) -> ClassUnicode {
    match class {
        Class::Unicode(class) => class.clone(),
        Class::Bytes(class) => class.to_unicode_class().unwrap_or_else(ClassUnicode::empty),
    }
}

fn printed(hir: &Hir) -> String {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => String::new(),
        HirKind::Literal(literal) => {
            String::from_utf8_lossy(&literal.0).chars().map(|c| escaped(c, r"\.?*+(){}[]|^$")).collect()
        }
        HirKind::Class(class) => printed_class(unicode(class)),
        HirKind::Capture(capture) => printed(&capture.sub),
        HirKind::Concat(parts) => parts.iter().map(printed).collect(),
        HirKind::Alternation(parts) => format!("(?:{})", parts.iter().map(printed).collect::<Vec<_>>().join("|")),
        HirKind::Repetition(repetition) => {
            let inner = printed(&repetition.sub);
            let is_one_piece = match repetition.sub.kind() {
                HirKind::Literal(literal) => literal.0.len() == 1,
                kind => matches!(kind, HirKind::Class(_) | HirKind::Alternation(_)),
            };
            let count = match (repetition.min, repetition.max) {
                (0, None) => "*".into(),
                (1, None) => "+".into(),
                (0, Some(1)) => "?".into(),
                (least, None) => format!("{{{least},}}"),
                (least, Some(most)) if least == most => format!("{{{least}}}"),
                (least, Some(most)) => format!("{{{least},{most}}}"),
            };
            if is_one_piece { inner + &count } else { format!("(?:{inner}){count}") }
        }
    }
}

fn printed_class(mut class: ClassUnicode) -> String {
    let is_negated = class.iter().any(|range| range.end() >= BEYOND_16_BITS);
    if is_negated {
        class.union(&ClassUnicode::new([ClassUnicodeRange::new(BEYOND_16_BITS, char::MAX)]));
        class.negate();
    }
    let mut items = String::new();
    for range in class.iter() {
        items += &escaped(range.start(), r"\[]^-");
        if range.len() > 1 {
            let _ = write!(items, "-{}", escaped(range.end(), r"\[]^-"));
        }
    }
    match (is_negated, items.is_empty()) {
        (true, true) => r"[\s\S]".into(),
        (false, true) => r"[^\s\S]".into(),
        (true, false) => format!("[^{items}]"),
        (false, false) => format!("[{items}]"),
    }
}

fn escaped(c: char, special: &str) -> String {
    match c {
        '\t' => r"\t".into(),
        '\n' => r"\n".into(),
        '\r' => r"\r".into(),
        _ if special.contains(c) => format!("\\{c}"),
        ' '..='~' | 'À'..='ÿ' | BEYOND_16_BITS.. => c.into(),
        _ => format!("\\u{:04X}", u32::from(c)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pattern(source: &str) -> Pattern {
        Pattern::new(source).unwrap()
    }

    #[test]
    fn what_is_xsd_s_own_is_written_out() {
        let cases = [
            ("[0-9]{3,4}-[0-9]{4}|[0-9]{7,8}", "(?:[0-9]{3,4}-[0-9]{4}|[0-9]{7,8})"),
            (r"^a$\.(bc)+", r"\^a\$\.(?:bc)+"),
            ("[a-z-[b-y]]?", "[az]?"),
            (r".\s", r"[^\n\r][\t-\n\r ]"),
            (r"\p{IsGreek}", r"[\u0370-\u03FF]"),
        ];
        for (source, expected) in cases {
            assert_eq!(portable(&pattern(source)).unwrap(), expected);
        }
    }

    #[test]
    fn an_address_is_never_a_number() {
        assert!(can_match_only(&pattern("(\\+|00?)[1-9][0-9]*"), "0123456789"));
        assert!(!can_match_only(&pattern(r".+@.+\..+"), "0123456789."));
    }
}

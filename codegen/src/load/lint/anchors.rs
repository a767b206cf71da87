//! Patterns that are written with `^` and `$`, which in XSD are characters like any other.

use kfm_diagnostics::wording::shortened;
use kfm_model::Linked;
use kfm_model::definition::{Condition, Origin, Part, SpecError, TypeId, TypeKind};

/// The first `^` that starts a branch of `pattern`, or `$` that ends one.
fn anchor_in(pattern: &str) -> Option<char> {
    let mut rest = pattern.chars().peekable();
    let mut class_depth = 0_u32;
    let mut starts_branch = true;
    // For each open group, whether it stands first in its branch.
    let mut groups = vec![true];
    while let Some(c) = rest.next() {
        match c {
            '\\' => drop(rest.next()),
            '[' => class_depth += 1,
            ']' => class_depth = class_depth.saturating_sub(1),
            _ if class_depth > 0 => {}
            '(' => groups.push(starts_branch),
            ')' => drop(groups.pop()),
            '^' if starts_branch => return Some(c),
            '$' => {
                let after = rest.clone().find(|next| *next != ')');
                let ends_branch = after.is_none() || (after == Some('|') && groups.last() == Some(&true));
                if ends_branch && !starts_branch {
                    return Some(c);
                }
            }
            _ => {}
        }
        starts_branch = class_depth == 0 && matches!(c, '(' | '|') && groups.last() == Some(&true);
    }
    None
}

fn error(pattern: &str, origin: &Origin) -> Option<SpecError> {
    let anchor = anchor_in(pattern)?;
    let message =
        format!("the pattern \"{}\" takes {anchor} as a character that the value must have", shortened(pattern));
    let mend =
        format!("A pattern of XSD always matches the whole value, so remove it. If it is meant, write [\\{anchor}].");
    Some(SpecError::new(origin, message, mend.replace("\\$", "$")))
}

pub fn find(grammar: &Linked) -> Vec<SpecError> {
    let definition = &grammar.definition;
    let patterns_of = |id: TypeId| match definition.get(id).map(|ty| &ty.kind) {
        Some(TypeKind::Simple(simple)) => &simple.patterns[..],
        _ => &[],
    };
    let mut found = Vec::new();
    for (id, ty) in (0..).map(TypeId::defined).zip(&definition.types) {
        let own = patterns_of(id).iter().skip(ty.base.map_or(0, |base| patterns_of(base).len()));
        found.extend(own.filter_map(|pattern| error(pattern, &ty.notes.origin)));
    }
    for rule in &definition.rules {
        let patterns = rule.gather(|part| match part {
            Part::Condition(Condition::Matches(_, pattern)) => Some(pattern.clone()),
            _ => None,
        });
        found.extend(patterns.iter().filter_map(|pattern| error(pattern, &rule.notes.origin)));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_ends_of_a_pattern_have_anchors() {
        for pattern in ["^[0-9]+", "[0-9]{4}$", "(^a|b)", "a|^b", "(a$)|(b)", "((a)$)"] {
            assert!(anchor_in(pattern).is_some(), "{pattern}");
        }
        for pattern in ["[^0$][0-9]", r"\^a", "a^b", "$[0-9]+", "a(^|-)b", "[a-z-[^b]]", "a[$]", "$|€", "a(b$|c)d"] {
            assert_eq!(anchor_in(pattern), None, "{pattern}");
        }
    }
}

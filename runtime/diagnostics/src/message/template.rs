//! The templates that messages are written in.
//!
//! | Template | Gives |
//! |---|---|
//! | `{name}` | The argument |
//! | `{name:one\|many}` | `one` if the argument is the count 1 or a list of one, and else `many` |
//! | `{name:a=this\|b=that}` | The branch whose key is the argument, which is a name |
//! | `{name?yes\|no}` | `no`, which may be left out, if the argument is absent, false, 0 or an empty list |
//! | `{@key:spelling}` | The front end's spelling of a setting, or else the one that is given, which is the library's |
//! | `{field}` | Needs no declaration: the name that [`Message::about`](crate::Message::about) gives later |
//! | `{message}` | In a context, the message that it is [added to](crate::Message::in_context) |
//! | `{{`, `}}` | A brace, outside branches |
//!
//! A branch may have placeholders of its own.

use super::argument::Argument;
use crate::style::Style;

#[derive(Debug, PartialEq, Eq)]
pub enum Piece<'t> {
    Literal(&'t str),
    Value(&'t str),
    /// By number or by name.
    Select(&'t str, Vec<&'t str>),
    Condition(&'t str, Vec<&'t str>),
    /// The key, and the library's spelling.
    Setting(&'t str, &'t str),
}

/// Splits `text` at each `separator` that is outside braces.
fn split_outside_braces(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut depth = 0_u32;
    text.split(move |c| {
        let is_separator = c == separator && depth == 0;
        depth = (depth + u32::from(c == '{')).saturating_sub(u32::from(c == '}'));
        is_separator
    })
}

fn placeholder(content: &str) -> Piece<'_> {
    let Some(mark) = content.find([':', '?']) else { return Piece::Value(content) };
    let name = &content[..mark];
    let rest = &content[mark + 1..];
    match name.strip_prefix('@') {
        Some(key) => Piece::Setting(key, rest),
        None if content[mark..].starts_with('?') => Piece::Condition(name, split_outside_braces(rest, '|').collect()),
        None => Piece::Select(name, split_outside_braces(rest, '|').collect()),
    }
}

pub fn pieces(mut rest: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let (piece, length) = match rest.as_bytes() {
            [] => return None,
            [b'{', b'{', ..] | [b'}', b'}', ..] => (Piece::Literal(&rest[..1]), 2),
            [b'{', ..] => {
                let content = split_outside_braces(&rest[1..], '}').next()?;
                (placeholder(content), content.len() + 2)
            }
            bytes => {
                let length = memchr::memchr2(b'{', b'}', bytes).map_or(bytes.len(), |brace| brace.max(1));
                (Piece::Literal(&rest[..length]), length)
            }
        };
        rest = rest.get(length..).unwrap_or_default();
        Some(piece)
    })
}

fn selected<'t>(argument: &Argument, branches: &[&'t str]) -> Option<&'t str> {
    let is_one = match argument {
        Argument::Name(key) => return branches.iter().find_map(|branch| branch.strip_prefix(key)?.strip_prefix('=')),
        Argument::List(_, items) => items.len() == 1,
        other => *other == Argument::Count(1),
    };
    branches.get(usize::from(!is_one)).copied()
}

fn is_set(argument: &Argument) -> bool {
    match argument {
        Argument::Absent | Argument::Flag(false) | Argument::Count(0) => false,
        Argument::List(_, items) => !items.is_empty(),
        _ => true,
    }
}

pub(super) fn render<'a>(template: &str, lookup: &dyn Fn(&str) -> &'a Argument, style: Style, out: &mut String) {
    for piece in pieces(template) {
        match piece {
            Piece::Literal(text) => out.push_str(text),
            Piece::Value(name) => out.push_str(&lookup(name).text(style)),
            Piece::Select(name, branches) => {
                render(selected(lookup(name), &branches).unwrap_or_default(), lookup, style, out);
            }
            Piece::Condition(name, branches) => {
                let branch = branches.get(usize::from(!is_set(lookup(name))));
                render(branch.copied().unwrap_or_default(), lookup, style, out);
            }
            Piece::Setting(key, in_library) => {
                let own = style.settings.iter().find(|(own, _)| *own == key);
                out.push_str(own.map_or(in_library, |(_, spelling)| spelling));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rendered(template: &str, argument: Argument) -> String {
        let style = Style { settings: &[("filer", "--filer")], ..Style::default() };
        let mut out = String::new();
        render(template, &|_| &argument, style, &mut out);
        out
    }

    #[test]
    fn a_count_chooses_its_noun() {
        assert_eq!(rendered("{n} {n:row|rows}", Argument::Count(1)), "1 row");
        assert_eq!(rendered("{n} {n:row|rows}", Argument::Count(0)), "0 rows");
    }

    #[test]
    fn a_name_chooses_its_branch() {
        assert_eq!(rendered("{c:at=on|at-most=up to}", Argument::Name("at-most".into())), "up to");
    }

    #[test]
    fn a_branch_has_placeholders_and_may_be_left_out() {
        assert_eq!(rendered("used{line? on line {line}}.", Argument::Count(7)), "used on line 7.");
        assert_eq!(rendered("used{line? on line {line}}.", Argument::Absent), "used.");
    }

    #[test]
    fn a_front_end_spells_the_settings_that_it_has() {
        assert_eq!(rendered("{@filer:with_filer}, {@number:with_number}", Argument::Absent), "--filer, with_number");
    }

    #[test]
    fn braces_in_an_argument_are_no_placeholders() {
        assert_eq!(rendered("{{{key}}}", Argument::Text("{key}\n".into())), "{{key}\\n}");
    }
}

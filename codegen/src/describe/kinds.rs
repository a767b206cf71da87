//! The kinds of types and of a record's fields in words, for the reference page and the diff.

use kfm_model::definition::{Blank, CellKind, Framing, LineEnd, Spelling, TypeId, Variety};
use kfm_model::grammar::Grammar;
use kfm_wire::records::spelling::{has_date, has_time};

/// `string`, `list of int` or `union of date, token`.
pub fn kind(grammar: &Grammar, ty: TypeId) -> String {
    match grammar.simple(ty).map(|simple| &simple.model.variety) {
        Some(Variety::Atomic(builtin)) => builtin.name().into(),
        Some(Variety::List(item)) => format!("list of {}", kind(grammar, *item)),
        Some(Variety::Union(_)) => format!("union of {}", member_kinds(grammar, ty).join(", ")),
        None if ty == TypeId::ANY => "anything".into(),
        None => "elements".into(),
    }
}

/// The kinds in a union and in the unions within it, each once.
fn member_kinds(grammar: &Grammar, ty: TypeId) -> Vec<String> {
    let Some(Variety::Union(members)) = grammar.simple(ty).map(|simple| &simple.model.variety) else {
        return vec![kind(grammar, ty)];
    };
    let mut seen = std::collections::HashSet::new();
    members.iter().flat_map(|member| member_kinds(grammar, *member)).filter(|kind| seen.insert(kind.clone())).collect()
}

/// A field's kind, as a layout file writes it.
pub fn cell_kind(kind: &CellKind) -> String {
    match kind {
        CellKind::Tag(tag) => format!("tag \"{tag}\""),
        CellKind::Constant(constant) => format!("constant \"{constant}\""),
        CellKind::Amount(decimals) => format!("amount({decimals})"),
        CellKind::Codes(codes) => format!("one of (\"{}\")", codes.join("\", \"")),
        CellKind::Spelt(spelling) => spelt(spelling),
        plain => format!("{plain:?}").to_lowercase(),
    }
}

fn spelt(spelling: &Spelling<String>) -> String {
    match spelling {
        Spelling::RightAligned => "text right".into(),
        Spelling::ZeroPadded => "text zero-padded".into(),
        Spelling::DigitText => "digits as text".into(),
        Spelling::Signed { decimals, sign_is_last } => {
            format!("amount({decimals}) sign {}", if *sign_is_last { "last" } else { "first" })
        }
        Spelling::Overpunched { decimals, plus, minus } => {
            format!("amount({decimals}) overpunched(\"{plus}\", \"{minus}\")")
        }
        Spelling::Moment { form, first_year, word } => {
            let noun = match (has_date(form), has_time(form)) {
                (true, true) => "timestamp",
                (true, false) => "date",
                (false, _) => "time",
            };
            let century = (has_date(form) && !form.contains("YYYY")).then(|| format!(" from {first_year}"));
            let word = word.as_ref().map(|word| format!(" or \"{word}\""));
            format!("{noun}({form}){}{}", century.unwrap_or_default(), word.unwrap_or_default())
        }
    }
}

/// What a framing says, by the keys of the manifest.
pub fn framing(framing: &Framing) -> [(&'static str, Option<String>); 5] {
    let line_end = match framing.line_end {
        end if framing.is_only_line_end => Some(end.name().into()),
        LineEnd::CrLf => Some("CRLF, LF".into()),
        _ => None,
    };
    let tolerated = [(framing.tolerates_empty_lines, "empty-lines"), (framing.tolerates_trimming, "trimmed-padding")];
    let tolerated = tolerated.into_iter().filter(|(is_so, _)| *is_so).map(|(_, word)| word.to_owned());
    [
        ("line_end", line_end),
        ("last_line_end", framing.last_line_end.map(|has| has.to_string())),
        ("tolerate", tolerated.reduce(|a, b| format!("{a}, {b}"))),
        ("filler_record", framing.filler.map(String::from)),
        ("block", framing.block.map(|block| block.to_string())),
    ]
}

/// What it means that a field is not filled in.
pub fn blank(blank: Blank) -> &'static str {
    match blank {
        Blank::Never => "mandatory",
        Blank::Absent => "blank if not given",
        Blank::Zeros => "zeros if not given",
        Blank::Unchanged => "blank if unchanged",
    }
}

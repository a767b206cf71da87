//! The model in words, for rustdoc, the reference page and the diff.

use kfm_model::definition::{
    Blank, Builtin, CellKind, Comparison, Framing, LineEnd, SimpleType, Spelling, TypeId, Variety,
};
use kfm_model::grammar::{Decl, Grammar};
use kfm_wire::records::spelling::{has_date, has_time};
use kfm_wire::wording::counted;

/// `0..1`, `1` or `1..n`.
pub fn multiplicity(min: u32, max: Option<u32>) -> String {
    match max {
        Some(max) if max == min => min.to_string(),
        Some(max) => format!("{min}..{max}"),
        None => format!("{min}..n"),
    }
}

/// What the spec says of a declaration, or else of its type.
pub fn meaning<'g>(grammar: &'g Grammar, decl: &'g Decl) -> &'g str {
    let of_type = grammar.definition.get(decl.ty).map_or("", |ty| &ty.notes.doc);
    if decl.notes.doc.is_empty() { of_type } else { &decl.notes.doc }
}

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

/// Each facet but the enumeration as a phrase. `code` sets a pattern off.
pub fn limits(model: &SimpleType, code: impl Fn(&str) -> String) -> Vec<String> {
    let (one, many) = match model.builtin() {
        Some(Builtin::Base64Binary | Builtin::HexBinary) => ("byte", "bytes"),
        Some(_) => ("character", "characters"),
        None => ("item", "items"),
    };
    let length = match (model.min_length, model.max_length) {
        (Some(least), Some(most)) if least == most => Some(format!("exactly {}", counted(most, one, many))),
        (Some(least), Some(most)) => Some(format!("{least} to {}", counted(most, one, many))),
        (None, Some(most)) => Some(format!("at most {}", counted(most, one, many))),
        (Some(least), None) => Some(format!("at least {}", counted(least, one, many))),
        (None, None) => None,
    };
    let bounds = model.bounds.iter().map(|bound| {
        let phrase = match bound.comparison {
            Comparison::AtLeast => "at least",
            Comparison::Greater => "above",
            Comparison::Less => "below",
            _ => "at most",
        };
        format!("{phrase} {}", bound.limit)
    });
    let digits = model.total_digits.map(|most| format!("at most {}", counted(most, "digit", "digits")));
    let decimals = model.fraction_digits.map(|most| format!("at most {}", counted(most, "decimal", "decimals")));
    length
        .into_iter()
        .chain(bounds)
        .chain(digits)
        .chain(decimals)
        .chain(model.patterns.iter().map(|pattern| format!("matches {}", code(pattern))))
        .collect()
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

/// `text` as Markdown that shows just that text, on one line.
pub fn markdown_text(text: &str) -> String {
    let text = kfm_wire::wording::printable(&text.split_whitespace().collect::<Vec<_>>().join(" "));
    let mut escaped = String::with_capacity(text.len());
    let mut starts_line = true;
    for (offset, c) in text.char_indices() {
        let marks_list = starts_line && "-+.)".contains(c) && text[offset + 1..].starts_with(' ');
        let starts_address = c == ':' && text[offset..].starts_with("://");
        if marks_list || starts_address || "\\`*_[]<>|#&~".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
        starts_line &= c.is_ascii_digit();
    }
    escaped
}

/// `text` as a Markdown code span.
pub fn markdown_code(text: &str) -> String {
    let text = kfm_wire::wording::printable(text);
    let fence = "`".repeat(1 + text.split(|c| c != '`').map(str::len).max().unwrap_or(0));
    if fence.len() > 1 || text.is_empty() { format!("{fence} {text} {fence}") } else { format!("`{text}`") }
}

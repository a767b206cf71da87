//! The model in words, for rustdoc, the reference page and the diff.

#[cfg(feature = "export")]
mod kinds;

use kfm_diagnostics::wording::counted;
use kfm_model::definition::{Builtin, Comparison, SimpleType};
use kfm_model::grammar::{Decl, Grammar};

#[cfg(feature = "export")]
pub use kinds::{blank, cell_kind, framing, kind};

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

/// `text` as Markdown that shows just that text, on one line.
pub fn markdown_text(text: &str) -> String {
    let text = kfm_diagnostics::wording::printable(&text.split_whitespace().collect::<Vec<_>>().join(" "));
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
    let text = kfm_diagnostics::wording::printable(text);
    let fence = "`".repeat(1 + text.split(|c| c != '`').map(str::len).max().unwrap_or(0));
    if fence.len() > 1 || text.is_empty() { format!("{fence} {text} {fence}") } else { format!("`{text}`") }
}

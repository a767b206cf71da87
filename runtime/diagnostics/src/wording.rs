//! Making text safe to show, finding similar names, and the English of messages for the authors of specs.

use std::fmt::{Display, Write};

const SHOWN_CHARACTERS: usize = 60;
// Values are fenced by two control characters until the message is final, so that they can be
// masked. No escaped value holds either.
const VALUE_START: char = '\u{1}';
const VALUE_END: char = '\u{2}';
/// What stands in place of a masked value.
pub const MASK: &str = "***";

/// Whether a terminal would act on `c`, or hide it, instead of showing it.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{61c}' | '\u{feff}')
}

/// `text` with control characters spelt out.
pub fn printable(text: &str) -> String {
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) {
            let _ = write!(shown, "{}", c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// The start of `text`, printable.
pub fn shortened(text: &str) -> String {
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}…", printable(&text[..end])),
        None => printable(text),
    }
}

/// A user's number or date, for a message.
pub fn shown(value: impl Display) -> String {
    format!("{VALUE_START}{}{VALUE_END}", shortened(&value.to_string()))
}

/// A user's text, for a message.
pub fn quoted(text: &str) -> String {
    format!("\"{VALUE_START}{}{VALUE_END}\"", shortened(text))
}

/// A character with its code point, for a message.
pub fn character(c: char) -> String {
    if is_unprintable(c) { format!("U+{:04X}", c as u32) } else { format!("'{c}' (U+{:04X})", c as u32) }
}

/// The final form of a message, with its values shown or masked.
pub fn finished(message: &str, mask: bool) -> String {
    let mut parts = message.split(VALUE_START);
    let mut text = printable(parts.next().unwrap_or_default());
    for part in parts {
        let (value, rest) = part.split_once(VALUE_END).unwrap_or((part, ""));
        text.push_str(if mask { MASK } else { value });
        text.push_str(&printable(rest));
    }
    text
}

/// "a, b or c", cut short if there are many.
pub fn alternatives<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    const MOST: usize = 12;
    let items: Vec<T> = items.into_iter().collect();
    let words: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match words.as_slice() {
        [] => "nothing".into(),
        [only] => (*only).into(),
        _ if words.len() > MOST => format!("{} or {} more", words[..MOST].join(", "), words.len() - MOST),
        [first @ .., last] => format!("{} or {last}", first.join(", ")),
    }
}

/// "1 record" or "2 records".
pub fn counted(count: impl Display, one: &str, many: &str) -> String {
    let count = count.to_string();
    format!("{count} {}", if count == "1" { one } else { many })
}

/// `name` without case, accents and separators, so that spellings can be compared.
pub fn folded(name: &str) -> String {
    use unicode_normalization::UnicodeNormalization;
    name.nfd().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).take(200).collect()
}

/// `candidates`, the most like `name` first, each with its likeness from 0 to 1.
pub fn ranked<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<(&'a str, f64)> {
    let name = folded(name);
    let mut ranked: Vec<(&str, f64)> = candidates
        .into_iter()
        .map(|candidate| (candidate, strsim::normalized_damerau_levenshtein(&name, &folded(candidate))))
        .collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(b.0)));
    ranked.dedup_by_key(|entry| entry.0);
    ranked
}

/// The candidate that `name` is probably a misspelling of.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    ranked(name, candidates).first().filter(|(_, likeness)| *likeness >= 0.6).map(|(candidate, _)| *candidate)
}

/// The three candidates most like `name`.
pub fn nearest_three<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    ranked(name, candidates).iter().take(3).map(|(candidate, _)| *candidate).collect()
}

/// Those as "a, b or c".
pub fn nearest_few<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    alternatives(nearest_three(name, candidates))
}

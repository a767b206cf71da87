//! Making text safe to show, finding similar names, and the English of messages for the authors of specs.

use std::fmt::{Display, Write};

const SHOWN_CHARACTERS: usize = 60;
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

/// A character with its code point, for a message.
pub fn character(c: char) -> String {
    if is_unprintable(c) { format!("U+{:04X}", c as u32) } else { format!("'{c}' (U+{:04X})", c as u32) }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_terminal_would_act_on_is_spelt_out() {
        assert_eq!(printable("Åsa\u{1b}[2J\n\u{202e}"), "Åsa\\u{1b}[2J\\n\\u{202e}");
        assert_eq!(character('\u{7}'), "U+0007");
    }

    #[test]
    fn a_long_text_is_cut_between_characters() {
        assert_eq!(shortened(&"å".repeat(60)), "å".repeat(60));
        assert_eq!(shortened(&"å".repeat(61)), "å".repeat(60) + "…");
    }

    #[test]
    fn a_misspelling_finds_its_name_and_another_word_does_not() {
        assert_eq!(nearest("förfallo_dag", ["Belopp", "Forfallodag"]), Some("Forfallodag"));
        assert_eq!(nearest("Namn", ["Belopp", "Forfallodag"]), None);
    }
}

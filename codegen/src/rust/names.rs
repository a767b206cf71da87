//! From a schema's names to distinct Rust names.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
                        final fn for gen if impl in let loop macro match mod move mut override priv pub ref return \
                        self static struct super trait true try type typeof unsafe unsized use virtual where while \
                        yield";
/// Names that generated code, or a user's glob import of it, relies on.
const TAKEN_TYPES: &str = "Self Option Some None Result Ok Err String Vec Box Default From Into IntoIterator Iterator \
                           Clone Copy Debug Eq PartialEq Hash Send Sync Sized";

/// `name` in ASCII, with å, ä and ö folded.
fn folded(name: &str) -> String {
    let spelt = |c: char| match c {
        _ if c.is_ascii() => c.to_string(),
        'ø' => "o".into(),
        'Ø' => "O".into(),
        'æ' => "ae".into(),
        'Æ' => "Ae".into(),
        'ß' => "ss".into(),
        _ if c.is_alphanumeric() => format!("u{:x}", u32::from(c)),
        _ => " ".into(),
    };
    name.nfd().filter(|c| !is_combining_mark(*c)).map(spelt).collect()
}

pub fn field_name(name: &str) -> String {
    match folded(name).to_snake_case() {
        name if name.is_empty() => "value".into(),
        name if name.starts_with(|c: char| c.is_ascii_digit()) => format!("n{name}"),
        name if KEYWORDS.split_whitespace().any(|keyword| keyword == name) => name + "_",
        name => name,
    }
}

pub fn variant_name(name: &str) -> String {
    let marks = [
        ('+', "Plus"),
        ('-', "Minus"),
        ('*', "Star"),
        ('/', "Slash"),
        ('=', "Equal"),
        ('<', "Less"),
        ('>', "Greater"),
        ('%', "Percent"),
    ];
    match folded(name).to_upper_camel_case() {
        _ if name.is_empty() => "Empty".into(),
        camel if camel.is_empty() => {
            name.chars().map(|c| marks.iter().find(|(mark, _)| *mark == c).map_or("Mark", |(_, word)| word)).collect()
        }
        camel if camel.starts_with(|c: char| c.is_ascii_digit()) => format!("V{camel}"),
        camel if camel == "Self" => "SelfValue".into(),
        camel => camel,
    }
}

pub fn type_name(name: &str) -> String {
    match variant_name(name) {
        name if name == "SelfValue" => "SelfType".into(),
        name if TAKEN_TYPES.split_whitespace().any(|taken| taken == name) => name + "Type",
        name => name,
    }
}

/// Rust names for `sources`, numbered where they clash. A plain ASCII name keeps its own before an
/// attribute's or a folded one, so adding either later renames nothing.
pub fn distinct(sources: &[&str], convert: fn(&str) -> String) -> Vec<String> {
    let wishes: Vec<String> = sources.iter().map(|source| convert(source)).collect();
    let mut order: Vec<usize> = (0..sources.len()).collect();
    order.sort_by_key(|index| {
        (!sources[*index].chars().all(|c| c.is_ascii_alphanumeric()), !sources[*index].is_ascii())
    });
    let mut taken: HashSet<String> = HashSet::new();
    order.retain(|index| !taken.insert(wishes[*index].clone()));
    let mut names = wishes;
    for index in order {
        let stem = names[index].trim_end_matches('_').to_owned();
        let joint = if stem.starts_with(char::is_lowercase) {
            "_"
        } else if stem.ends_with(|c: char| c.is_ascii_digit()) {
            "V"
        } else {
            ""
        };
        names[index] = (2_usize..)
            .map(|number| format!("{stem}{joint}{number}"))
            .find(|name| taken.insert(name.clone()))
            .unwrap_or(stem);
    }
    names
}

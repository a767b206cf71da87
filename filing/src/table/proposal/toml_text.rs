//! Texts and keys as TOML writes them.

use kfm_diagnostics::wording::is_unprintable;

pub fn string(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if is_unprintable(c) => format!("\\u{:04X}", u32::from(c)),
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

pub fn key(name: &str) -> String {
    if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') { name.into() } else { string(name) }
}

pub fn list<'t>(texts: impl IntoIterator<Item = &'t str>) -> String {
    format!("[{}]", texts.into_iter().map(string).collect::<Vec<_>>().join(", "))
}

/// `lines` as a paragraph that is commented out.
pub fn in_doubt(lines: &[String]) -> String {
    "\n".to_owned() + &String::from_iter(lines.iter().map(|line| format!("# {line}\n")))
}

//! Other spellings of one value, for a type whose pattern demands a certain one.

use kfm_wire::lexical::Builtin;
use kfm_wire::lexical::number::{self, MOST_DIGITS};

/// The spellings of `text` with a sign, with more zeros at either end, or with an offset of zero written out.
pub fn spellings(text: &str, builtin: Builtin) -> Vec<String> {
    if builtin.is_moment() {
        return Vec::from_iter(text.strip_suffix('Z').map(|rest| format!("{rest}+00:00")));
    }
    let Some(value) = number::parse(text).ok().filter(|_| builtin == Builtin::Decimal) else { return Vec::new() };
    let digits = value.abs().normalize().to_string();
    let signs: &[&str] = if value.is_sign_negative() { &["-"] } else { &["", "+"] };
    let point = if digits.contains('.') { "" } else { "." };
    let endings = (0..10).map(|zeros| if zeros == 0 { String::new() } else { format!("{point}{}", "0".repeat(zeros)) });
    let endings: Vec<String> = endings.collect();
    let starts =
        (0..MOST_DIGITS).flat_map(|zeros| signs.iter().map(move |sign| format!("{sign}{}", "0".repeat(zeros))));
    starts
        .flat_map(|start| endings.iter().map(|ending| format!("{start}{digits}{ending}")).collect::<Vec<_>>())
        .collect()
}

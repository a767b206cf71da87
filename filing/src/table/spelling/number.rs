//! Numbers with a decimal comma or point, and with separators between thousands.

use kfm_codec::table::Simple;
use kfm_wire::lexical::Builtin;
use kfm_wire::lexical::number;

use super::Remark;
use crate::table::row::Kind;

/// `text` without its separators, if they part it in thousands.
fn ungrouped(text: &str, is_separator: impl Fn(char) -> bool) -> Option<String> {
    let groups: Vec<&str> = text.split(is_separator).collect();
    let (first, rest) = groups.split_first()?;
    let is_grouped =
        (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.iter().all(|group| group.len() == 3);
    (rest.is_empty() || is_grouped).then(|| groups.concat())
}

/// Digits with an optional point; `Ok(None)` if `text` is no number in any usual spelling.
fn with_point(text: &str, simple: &Simple<'_>, fits: &dyn Fn(&str) -> bool) -> Result<Option<String>, Remark> {
    let Some(at) = text.rfind([',', '.']) else { return Ok(ungrouped(text, char::is_whitespace)) };
    let (whole, mark, fraction) = (&text[..at], char::from(text.as_bytes()[at]), &text[at + 1..]);
    let as_thousands = ungrouped(text, |c| c == mark).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
    match as_thousands {
        Some(digits) if whole.contains(mark) => return Ok(Some(digits)),
        // A rate with three decimals is clear if no rate can be in the thousands.
        Some(digits) if simple.decimals.is_none_or(|most| most < 3) || fits(&digits) => {
            let mend = "Write thousands without a separator, or give other than three decimals: 1234,00 or 1,2340.";
            return Err((
                format!(
                    "which is ambiguous: the {} may part thousands or decimals",
                    if mark == ',' { "comma" } else { "point" }
                ),
                mend.into(),
            ));
        }
        _ => {}
    }
    let other = if mark == ',' { '.' } else { ',' };
    Ok(ungrouped(whole, |c| c.is_whitespace() || c == other).map(|whole| format!("{whole}.{fraction}")))
}

/// The number in one spelling, so that the same table always gives the same file. Nothing is rounded.
pub fn plain(text: &str, kind: Kind, simple: &Simple<'_>, fits: &dyn Fn(&str) -> bool) -> Result<String, Remark> {
    let (sign, digits) = text.strip_prefix(['-', '−']).map_or(("", text), |digits| ("-", digits));
    let digits = if kind == Kind::Number { Some(digits.into()) } else { with_point(digits, simple, fits)? };
    let Some(number) = digits.and_then(|digits| number::parse(&format!("{sign}{digits}")).ok()) else {
        return Err((
            "which is not a number".into(),
            "Write digits with a decimal comma or point, and no other unit than kr.".into(),
        ));
    };
    if !simple.patterns.is_empty() && fits(text) {
        return Ok(text.into());
    }
    let number = number.normalize();
    let decimals = if simple.builtin() == Some(Builtin::Decimal) { simple.decimals.unwrap_or(2).min(2) } else { 0 };
    Ok(format!("{number:.*}", number.scale().max(decimals) as usize))
}

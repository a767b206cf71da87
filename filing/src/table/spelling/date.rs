//! Dates and times. Only those that start with a four-digit year are beyond doubt.

use super::Remark;
use crate::table::row::Kind;

pub fn date(text: &str, kind: Kind) -> Result<String, Remark> {
    let midnights = ["T00:00:00", " 00:00:00", " 00:00:00.000", " 00:00"];
    let day = midnights.iter().find_map(|midnight| text.strip_suffix(midnight)).unwrap_or(text);
    let parts: Vec<&str> = day.split(['-', '/', '.', ' ']).collect();
    let refuse = |why: &str| Err((why.into(), "Write it as 2026-09-30.".into()));
    match parts[..] {
        _ if !parts.iter().all(|part| part.bytes().all(|byte| byte.is_ascii_digit())) => Ok(text.into()),
        [all] if all.len() == 8 => Ok(format!("{}-{}-{}", &all[..4], &all[4..6], &all[6..])),
        [year, month, day] if year.len() == 4 => Ok(format!("{year}-{month:0>2}-{day:0>2}")),
        [all] if all.len() == 5 || kind == Kind::Number => {
            refuse("which is a number, not a date; the cell may have lost its date format")
        }
        [_] | [_, _, _] => refuse("which is ambiguous: the order of day, month and year is in doubt"),
        _ => Ok(text.into()),
    }
}

pub fn date_time(text: &str) -> String {
    let text = text.replacen(' ', "T", 1);
    if text.matches(':').count() == 1 { text + ":00" } else { text }
}

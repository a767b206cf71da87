//! Dates and times. Only those that start with a four-digit year are beyond doubt.

use kfm_runtime::jiff::civil::{Date, Time};

use super::Remark;
use crate::table::row::{Cell, Kind};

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

/// The day of a cell that has a date, perhaps with a time.
pub fn day_of(cell: Cell<'_>) -> Result<Date, Remark> {
    let text = cell.text.trim();
    let with_time = text
        .split_once(['T', ' '])
        .filter(|(_, time)| time.contains(':') && time.trim_end_matches('Z').parse::<Time>().is_ok());
    let day = date(with_time.map_or(text, |(day, _)| day), cell.kind)?;
    day.parse().map_err(|_| ("which is no date".into(), "Write it as 2026-09-30.".into()))
}

pub fn date_time(text: &str) -> String {
    let text = text.replacen(' ', "T", 1);
    if text.matches(':').count() == 1 { text + ":00" } else { text }
}

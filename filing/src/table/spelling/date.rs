//! Dates and times. Only those that start with a four-digit year are beyond doubt.

use kfm_runtime::jiff::civil::Date;

use super::CellError;
use crate::table::row::{Cell, Kind};

/// Midnight in Sweden is at this hour or the next in UTC, which many systems export their dates in.
const LATE_HOUR: u8 = 22;

/// `text` without its time of day, and the hour of that.
fn without_time(text: &str) -> (&str, Option<u8>) {
    let parts = text.split_once(':').and_then(|(start, rest)| {
        let (day, hour) = start.rsplit_once(['T', ' '])?;
        let is_time = rest.trim_end_matches('Z').bytes().all(|byte| byte.is_ascii_digit() || b":.,".contains(&byte));
        Some((day, hour.parse().ok().filter(|hour| *hour < 24 && is_time)?))
    });
    parts.map_or((text, None), |(day, hour)| (day, Some(hour)))
}

fn day(text: &str, kind: Kind) -> Result<String, CellError> {
    let is_separator = |c: char| matches!(c, '-' | '/' | '.' | ' ');
    if let [_, _, _, _, b'-', _, _, b'-', _, _] = text.as_bytes() {
        return Ok(text.into());
    }
    let mut parts = text.split(is_separator);

    let padding = |part: &str| &"00"[part.len().min(2)..];
    match [parts.next(), parts.next(), parts.next(), parts.next()] {
        _ if !text.chars().all(|c| c.is_ascii_digit() || is_separator(c)) => Ok(text.into()),
        [Some(all), None, ..] if all.len() == 8 => Ok([&all[..4], &all[4..6], &all[6..]].join("-")),
        [Some(year), Some(month), Some(day), None] if year.len() == 4 => {
            Ok([year, "-", padding(month), month, "-", padding(day), day].concat())
        }
        [Some(all), None, ..] if all.len() == 5 || kind == Kind::Number => Err(CellError::NumberForDate),
        [_, None, ..] | [_, _, Some(_), None] => Err(CellError::AmbiguousDate),
        _ => Ok(text.into()),
    }
}

fn too_late(hour: Option<u8>) -> Option<CellError> {
    hour.filter(|hour| *hour >= LATE_HOUR).map(CellError::LateHour)
}

/// Why the day of `text` is in doubt, if its time is late in the evening.
pub fn late_hour(text: &str) -> Option<CellError> {
    too_late(without_time(text).1)
}

pub fn date(text: &str, kind: Kind) -> Result<String, CellError> {
    let (text, hour) = without_time(text);
    too_late(hour).map_or_else(|| day(text, kind), Err)
}

/// The day of a cell that has a date, perhaps with a time.
pub fn day_of(cell: Cell<'_>) -> Result<Date, CellError> {
    let day = day(without_time(cell.text.trim()).0, cell.kind)?;
    day.parse().map_err(|_| CellError::NotADate)
}

pub fn date_time(text: &str) -> String {
    let text = text.replacen(' ', "T", 1);
    if text.matches(':').count() == 1 { text + ":00" } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_that_starts_with_its_year_is_read() {
        for text in ["2026-09-03", "20260903", "2026/9/3", "2026.09.03", "2026-09-03 21:59", "2026-09-03T00:00:00Z"] {
            assert_eq!(date(text, Kind::Text).as_deref(), Ok("2026-09-03"), "{text}");
        }
    }

    #[test]
    fn a_date_that_could_be_another_is_refused() {
        assert_eq!(date("03/09/2026", Kind::Text), Err(CellError::AmbiguousDate));
        assert_eq!(date("260903", Kind::Text), Err(CellError::AmbiguousDate));
        assert_eq!(date("46268", Kind::Text), Err(CellError::NumberForDate));
        assert_eq!(date("2026-09-03T22:00:00", Kind::Date), Err(CellError::LateHour(22)));
    }

    #[test]
    fn a_day_must_exist() {
        assert_eq!(day_of(Cell::text("2028-02-29 23:30")), Ok(Date::constant(2028, 2, 29)));
        assert_eq!(day_of(Cell::text("2026-02-29")), Err(CellError::NotADate));
    }
}

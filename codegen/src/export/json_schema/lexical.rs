//! The written forms of XSD's built-in types, as patterns without anchors.

use kfm_model::definition::Builtin;

const YEAR: &str = "-?(?:[1-9][0-9]{3,}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])";
const MONTH: &str = "(?:0[1-9]|1[0-2])";
const DAY: &str = "(?:0[1-9]|[12][0-9]|3[01])";
/// Every month and day but 29 February.
const MONTH_AND_DAY: &str =
    "(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)";
const LEAP_YEAR: &str =
    "(?:[0-9]{2,}(?:0[48]|[2468][048]|[13579][26])|[0-9]*(?:0[48]|[2468][048]|[13579][26]|[1-9]0*00)00|-[0-9]{4,})";
const TIME: &str = r"(?:(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]+)?|24:00:00(?:\.0+)?)";
const OFFSET: &str = "(?:Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?";
const DURATION: &str = r"-?P(?:[0-9]+Y)?(?:[0-9]+M)?(?:[0-9]+D)?(?:T(?:[0-9]+H)?(?:[0-9]+M)?(?:[0-9.]+S)?)?";
const FLOAT: &str = r"(?:[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|-?INF|NaN)";

/// `None` for texts, names and decimal numbers.
pub fn form(builtin: Builtin) -> Option<String> {
    let date = format!("(?:{YEAR}-{MONTH_AND_DAY}|{LEAP_YEAR}-02-29)");
    Some(match builtin {
        Builtin::Date => format!("{date}{OFFSET}"),
        Builtin::DateTime => format!("{date}T{TIME}{OFFSET}"),
        Builtin::Time => format!("{TIME}{OFFSET}"),
        Builtin::GYearMonth => format!("{YEAR}-{MONTH}{OFFSET}"),
        Builtin::GYear => format!("{YEAR}{OFFSET}"),
        Builtin::GMonthDay => format!("--(?:{MONTH_AND_DAY}|02-29){OFFSET}"),
        Builtin::GMonth => format!("--{MONTH}{OFFSET}"),
        Builtin::GDay => format!("---{DAY}{OFFSET}"),
        Builtin::Duration => DURATION.into(),
        Builtin::Float | Builtin::Double => FLOAT.into(),
        Builtin::Boolean => "(?:true|false|1|0)".into(),
        Builtin::HexBinary => "(?:[0-9A-Fa-f]{2})*".into(),
        Builtin::Language => "[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*".into(),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use kfm_runtime::jiff::civil::Date;
    use regex_automata::meta::Regex;

    use super::*;

    #[test]
    fn a_date_is_one_that_the_calendar_has() {
        let regex = Regex::new(&format!("^{}$", form(Builtin::Date).unwrap())).unwrap();
        for year in [400, 1900, 1996, 2000, 2024, 2026, 2100] {
            for (month, day) in (0..14).flat_map(|month| (0..33).map(move |day| (month, day))) {
                let text = format!("{year:04}-{month:02}-{day:02}");
                assert_eq!(regex.is_match(&text), Date::new(year, month, day).is_ok(), "{text}");
            }
        }
        assert!(!regex.is_match("0000-01-01") && !regex.is_match("0000-02-29") && regex.is_match("10000-02-29"));
    }
}

//! Numbers and dates as each language writes them. Nothing is rounded.

use kfm_runtime::Language;
use kfm_runtime::jiff::civil::Date;

/// `plain` is digits with perhaps a sign and a decimal point, as in `-12500.10`.
pub fn number(plain: &str, language: Language) -> String {
    let (thousands, point, minus) = language.pick([(',', '.', "-"), ('\u{a0}', ',', "\u{2212}")]);
    let (sign, digits) = plain.strip_prefix('-').map_or(("", plain), |digits| (minus, digits));
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
    let mut written = String::from(sign);
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            written.push(thousands);
        }
        written.push(digit);
    }
    if !decimals.is_empty() {
        written.push(point);
        written.push_str(decimals);
    }
    written
}

pub fn percent(plain: &str, language: Language) -> String {
    number(plain, language) + language.pick(["%", "\u{a0}%"])
}

/// An `xs:date` or an `xs:dateTime`, in the time zone that it states. `None` if `text` starts with no date.
pub fn moment(text: &str, language: Language) -> Option<String> {
    let (date, rest) = text.split_at_checked("2026-09-15".len())?;
    let date: Date = date.parse().ok()?;
    let mut written = date.strftime(language.pick(["%-d %b %Y", "%Y-%m-%d"])).to_string();
    let (time, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    if !time.is_empty() {
        written = format!("{written} {}", time.strip_prefix('T')?);
    }
    Some(match zone {
        "" => written,
        "Z" => format!("{written} (UTC)"),
        offset => format!("{written} (UTC{offset})"),
    })
}

#[cfg(test)]
mod tests {
    use super::Language::{English, Swedish};
    use super::*;

    #[test]
    fn digits_are_grouped_in_threes() {
        assert_eq!(
            ["0.00", "999", "1000", "-1234567.891"].map(|plain| number(plain, English)),
            ["0.00", "999", "1,000", "-1,234,567.891"]
        );
        assert_eq!(number("-112500.10", Swedish), "\u{2212}112\u{a0}500,10");
    }

    #[test]
    fn a_moment_keeps_its_time_and_zone() {
        assert_eq!(moment("2026-09-05", English).unwrap(), "5 Sep 2026");
        assert_eq!(moment("2026-09-05T08:31:13+02:00", Swedish).unwrap(), "2026-09-05 08:31:13 (UTC+02:00)");
        assert_eq!(moment("2026-09-05Z", Swedish).unwrap(), "2026-09-05 (UTC)");
    }

    #[test]
    fn what_is_no_date_is_not_made_one() {
        for text in ["***", "2026-02-30", "2026-09-051", "15 september"] {
            assert_eq!(moment(text, English), None, "{text}");
        }
    }
}

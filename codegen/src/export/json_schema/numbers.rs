//! The facets of a decimal number as patterns without anchors, since amounts are strings.

use kfm_model::definition::Comparison;
use kfm_runtime::Decimal;

/// That a text must match a pattern, or must not.
pub struct Demand {
    pub pattern: String,
    pub must_match: bool,
}

fn digits_up_to(most: u32) -> String {
    match most {
        0 => String::new(),
        1 => "[0-9]?".into(),
        _ => format!("[0-9]{{0,{most}}}"),
    }
}

fn either(options: &[String]) -> String {
    if let [only] = options { only.clone() } else { format!("(?:{})", options.join("|")) }
}

/// A number with at most so many `decimals`, apart from zeros at the end.
pub fn form(is_integer: bool, decimals: Option<u32>) -> String {
    match decimals {
        _ if is_integer => "[+-]?[0-9]+".into(),
        None => r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)".into(),
        Some(0) => r"[+-]?(?:[0-9]+(?:\.0*)?|\.0+)".into(),
        Some(most) => format!(r"[+-]?(?:[0-9]+(?:\.[0-9]{{0,{most}}}0*)?|\.[0-9]{{1,{most}}}0*)"),
    }
}

/// The numbers with at most `total` digits that count, of which at most `decimals` are after the point.
pub fn total_digits(total: u32, decimals: u32) -> String {
    let split = |after: u32| format!(r"{}(?:\.{}0*)?", digits_up_to(total - after), digits_up_to(after));
    format!("[+-]?0*{}", either(&Vec::from_iter((0..=decimals.min(total)).map(split))))
}

/// The digits before the point without leading zeros, and those after it without trailing ones.
fn digits_of(number: Decimal) -> (String, String) {
    let text = number.abs().normalize().to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    (whole.trim_start_matches('0').into(), fraction.into())
}

fn same_size(number: Decimal) -> String {
    match digits_of(number) {
        (whole, fraction) if fraction.is_empty() => format!(r"{whole}(?:\.0*)?"),
        (whole, fraction) => format!(r"{whole}\.{fraction}0*"),
    }
}

/// Every spelling of these `numbers`.
pub fn one_of(numbers: &[Decimal]) -> String {
    let spelt = |number: &Decimal| {
        let sign = match number {
            _ if number.is_zero() => "[+-]?",
            _ if number.is_sign_negative() => "-",
            _ => r"\+?",
        };
        format!("{sign}0*{}", same_size(*number))
    };
    either(&Vec::from_iter(numbers.iter().map(spelt)))
}

/// The numbers without a sign that are less than the size of `limit`, or equal to it if it is `included`.
fn up_to(limit: Decimal, is_included: bool) -> String {
    let (whole, fraction) = digits_of(limit);
    let mut lesser_wholes = Vec::from_iter((!whole.is_empty()).then(|| digits_up_to(whole.len() as u32 - 1)));
    for (at, digit) in whole.bytes().map(|digit| digit - b'0').enumerate() {
        // One that begins with a zero is shorter, and is there already.
        if digit > u8::from(at == 0) {
            lesser_wholes.push(format!("{}[0-{}][0-9]{{{}}}", &whole[..at], digit - 1, whole.len() - at - 1));
        }
    }
    let mut options = Vec::from_iter((!whole.is_empty()).then(|| format!(r"{}(?:\.[0-9]*)?", either(&lesser_wholes))));
    for (at, digit) in fraction.bytes().map(|digit| digit - b'0').enumerate() {
        let lesser = if digit > 0 { format!("(?:[0-{}][0-9]*)?", digit - 1) } else { String::new() };
        options.push(format!(r"{whole}(?:\.{}{lesser})?", &fraction[..at]));
    }
    options.extend(is_included.then(|| same_size(limit)));
    format!("0*{}", either(&options))
}

/// What makes `number comparison limit` hold, of a text that is a number.
pub fn bound(comparison: Comparison, limit: Decimal) -> Demand {
    let is_upper = matches!(comparison, Comparison::Less | Comparison::AtMost);
    let is_included = matches!(comparison, Comparison::AtMost | Comparison::AtLeast);
    let lets_zero_in = if limit.is_zero() { is_included } else { limit.is_sign_positive() == is_upper };
    // A bound that keeps zero out is the opposite of one that lets it in.
    let (is_upper, is_included) = if lets_zero_in { (is_upper, is_included) } else { (!is_upper, !is_included) };
    let within = up_to(limit, is_included);
    let pattern = if is_upper { format!(r"(?:-[0-9.]+|\+?{within})") } else { format!(r"(?:\+?[0-9.]+|-{within})") };
    Demand { pattern, must_match: lets_zero_in }
}

#[cfg(test)]
mod tests {
    use kfm_wire::lexical::number;
    use regex_automata::meta::Regex;

    use super::*;

    fn spellings() -> Vec<(String, Decimal)> {
        let wholes = ["", "0", "00", "1", "9", "10", "019", "20", "99", "100", "204", "205", "206", "1000"];
        let fractions = ["", ".", ".0", ".04", ".05", ".050", ".051", ".1", ".5", ".50", ".999"];
        let unsigned = wholes.iter().flat_map(|whole| fractions.map(|fraction| format!("{whole}{fraction}")));
        let signed = unsigned.flat_map(|text| ["", "+", "-"].map(|sign| format!("{sign}{text}")));
        signed.filter_map(|text| Some((text.clone(), number::parse(&text).ok()?))).collect()
    }

    fn anchored(pattern: &str) -> Regex {
        Regex::new(&format!("^{pattern}$")).unwrap()
    }

    #[test]
    fn a_bound_holds_as_the_comparison_does() {
        for limit in ["0", "1", "100", "205", "-205", "0.05", "-0.05", "20.5", "-100"].map(|text| text.parse().unwrap())
        {
            for comparison in [Comparison::Less, Comparison::AtMost, Comparison::Greater, Comparison::AtLeast] {
                let demand = bound(comparison, limit);
                let regex = anchored(&demand.pattern);
                for (text, value) in spellings() {
                    let holds = regex.is_match(&text) == demand.must_match;
                    assert_eq!(holds, comparison.holds(value.cmp(&limit)), "{text} {comparison:?} {limit}");
                }
            }
        }
    }

    #[test]
    fn zeros_at_either_end_are_no_digits() {
        let listed: [Decimal; 2] = ["-20.5", "0"].map(|text| text.parse().unwrap());
        let [decimals, total, listing] =
            [form(false, Some(2)), total_digits(3, 3), one_of(&listed)].map(|one| anchored(&one));
        for (text, value) in spellings() {
            assert_eq!(decimals.is_match(&text), value.normalize().scale() <= 2, "{text}");
            assert_eq!(total.is_match(&text), number::total_digits(value) <= 3, "{text}");
            assert_eq!(listing.is_match(&text), listed.contains(&value), "{text}");
        }
    }
}

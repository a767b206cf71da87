//! What a number format shows. `ssf-rs` works that out, from a code that is first cleared of what it gets wrong.

use ssf_rs::Value;

/// The longest code that Excel takes.
const LONGEST: usize = 255;
/// The first eight colours of the palette.
const COLOURS: [&str; 8] = ["black", "white", "red", "green", "blue", "yellow", "magenta", "cyan"];
/// A colour is put in the code as a private character, this far from its number, so that it shows which section applies.
const COLOUR_MARKS: u32 = 0xe000;
const LAST_COLOUR: u32 = 63;

#[derive(Debug, Clone)]
pub struct NumberFormat {
    /// As the workbook has it. It is empty for General.
    pub code: String,
    /// As the library gets it; `None` if it is not understood.
    cleared: Option<String>,
    /// Its characters that are neither quoted, escaped nor in brackets, in small letters.
    symbols: String,
    /// It shows hours or minutes that may go past a day.
    pub is_duration: bool,
}

/// What a cell shows, with a decimal comma and a no-break space between thousands.
pub struct Shown {
    pub text: String,
    /// The number in the palette of the colour that the format gives it.
    pub colour: Option<usize>,
}

/// The code of a format that a workbook names only by number. Those that depend on the language are as in Swedish.
pub fn built_in(id: u32) -> Option<&'static str> {
    Some(match id {
        0 => "General",
        1 => "0",
        2 => "0.00",
        3 => "#,##0",
        4 => "#,##0.00",
        5 | 6 | 37 | 38 => "#,##0;-#,##0",
        7 | 8 | 39 | 40 => "#,##0.00;-#,##0.00",
        9 => "0%",
        10 => "0.00%",
        11 => "0.00E+00",
        12 => "# ?/?",
        13 => "# ??/??",
        14 => "yyyy-mm-dd",
        15 => "dd-mmm-yy",
        16 => "dd-mmm",
        17 => "mmm-yy",
        18 => "h:mm AM/PM",
        19 => "h:mm:ss AM/PM",
        20 => "hh:mm",
        21 => "hh:mm:ss",
        22 => "yyyy-mm-dd hh:mm",
        41 | 42 => "#,##0;-#,##0;\"-\";@",
        43 | 44 => "#,##0.00;-#,##0.00;\"-\";@",
        45 => "mm:ss",
        46 => "[h]:mm:ss",
        47 => "mm:ss.0",
        48 => "##0.0E+0",
        49 => "@",
        _ => return None,
    })
}

/// What the library gets for `[inside]`; `None` if that is not understood.
fn bracket(inside: &str) -> Option<String> {
    let word = inside.to_lowercase();
    let numbered = || word.strip_prefix("color")?.trim().parse::<u32>().ok()?.checked_add(7);
    let colour = COLOURS.iter().zip(8..).find(|(name, _)| **name == word).map(|(_, index)| index).or_else(numbered);
    if let Some(colour) = colour {
        return char::from_u32(COLOUR_MARKS + colour.min(LAST_COLOUR)).map(|mark| format!("\"{mark}\""));
    }
    match inside.split_at_checked(1)? {
        // A sign, and after a hyphen a language.
        ("$", rest) => Some(format!("\"{}\"", rest.split('-').next()?.replace('"', ""))),
        ("<" | ">" | "=", rest) => {
            let limit: f64 = rest.trim_start_matches(['>', '=']).trim().parse().ok()?;
            let operator: String = inside.chars().take_while(|c| "<>=".contains(*c)).collect();
            Some(format!("[{operator}{limit}]"))
        }
        _ => is_elapsed(&word).then(|| format!("[{word}]")),
    }
}

fn is_elapsed(word: &str) -> bool {
    ["h", "hh", "m", "mm", "s", "ss"].contains(&word)
}

impl NumberFormat {
    pub const GENERAL: Self =
        Self { code: String::new(), cleared: Some(String::new()), symbols: String::new(), is_duration: false };
    pub const UNKNOWN: Self = Self { code: String::new(), cleared: None, symbols: String::new(), is_duration: false };

    pub fn new(code: &str) -> Self {
        if ["", "general", "@"].contains(&code.trim().to_lowercase().as_str()) {
            return Self::GENERAL;
        }
        let mut format = Self { code: code.into(), ..Self::UNKNOWN };
        format.cleared = (code.chars().count() <= LONGEST).then(|| format.clear(code)).flatten();
        format
    }

    fn clear(&mut self, mut rest: &str) -> Option<String> {
        let mut cleared = String::new();
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '"' => rest[1..].find('"')? + 2,
                '[' => rest.find(']')? + 1,
                '\\' | '_' | '*' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
                _ if rest.get(..7).is_some_and(|word| word.eq_ignore_ascii_case("general")) => 7,
                _ => first.len_utf8(),
            };
            let (token, later) = rest.split_at(length);
            match first {
                '[' => {
                    self.is_duration |= is_elapsed(&token[1..length - 1].to_lowercase());
                    cleared += &bracket(&token[1..length - 1])?;
                }
                // The library passes over all that follows a General at the start of a section.
                'G' | 'g' if length == 7 => cleared += "\"\"General",
                // A digit that fills the cell looks like part of the number.
                '*' if token.ends_with(|c: char| c.is_ascii_digit()) => return None,
                '*' => {}
                '"' | '\\' | '_' => cleared += token,
                _ if !first.is_ascii() => cleared += &format!("\"{first}\""),
                _ => {
                    cleared.push(first);
                    self.symbols.push(first.to_ascii_lowercase());
                }
            }
            rest = later;
        }
        Some(cleared)
    }

    pub fn is_general(&self) -> bool {
        self.cleared.as_deref() == Some("")
    }

    /// Whether a number with it is a day or a time.
    pub fn is_date(&self) -> bool {
        self.is_duration || self.symbols.contains(['y', 'm', 'd', 'h', 's'])
    }

    /// Whether it has a year, a month and a day, for every number.
    pub fn has_whole_date(&self) -> bool {
        let before_time = self.symbols.split('h').next().unwrap_or_default();
        let has_day = before_time.split(|c: char| c != 'd').any(|run| matches!(run.len(), 1 | 2));
        let has_condition = self.cleared.as_ref().is_some_and(|code| code.contains('['));
        has_day && before_time.contains('y') && before_time.contains('m') && !has_condition
    }

    pub fn has_time(&self) -> bool {
        self.symbols.contains('h')
    }

    /// Whether it has a section of its own for zero.
    pub fn has_zero_section(&self) -> bool {
        self.symbols.split(';').nth(2).is_some_and(|section| !section.contains('@'))
    }

    fn show(&self, value: &Value, is_1904: bool) -> Option<Shown> {
        let text = ssf_rs::format(self.cleared.as_ref()?, value, is_1904).ok()?;
        let colour_of = |c: char| u32::from(c).checked_sub(COLOUR_MARKS).filter(|index| *index <= LAST_COLOUR);
        Some(Shown {
            colour: text.chars().find_map(colour_of).map(|index| index as usize),
            text: text.replace(|c: char| colour_of(c).is_some(), "").trim().into(),
        })
    }

    pub fn show_text(&self, text: &str) -> Option<Shown> {
        self.show(&Value::Text(text.into()), false)
    }

    pub fn show_number(&self, number: f64, is_1904: bool) -> Option<Shown> {
        let mut shown = self.show(&Value::Num(number), is_1904)?;
        for (english, swedish) in [(',', "\u{a0}"), ('.', ",")] {
            if self.symbols.contains(english) && !self.is_date() {
                shown.text = between_digits(&shown.text, english, swedish);
            }
        }
        Some(shown)
    }
}

/// `text` with `new` for each `old` that a digit follows.
fn between_digits(text: &str, old: char, new: &str) -> String {
    let mut parts = text.split(old);
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| {
        if part.starts_with(|c: char| c.is_ascii_digit()) { text + new + part } else { format!("{text}{old}{part}") }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_library_passes_over_is_shown() {
        let shown = |code: &str| NumberFormat::new(code).show_number(1234.5, false).map(|shown| shown.text);
        assert_eq!(shown("General\" EUR\"").unwrap(), "1234.5 EUR");
        assert_eq!(shown("[$-sv-SE]#,##0.00").unwrap(), "1\u{a0}234,50");
        assert_eq!(shown("0.00\\ [$kr.-41D]").unwrap(), "1234,50 kr.");
        assert_eq!(shown("[DBNum1]0"), None);
    }

    #[test]
    fn the_colour_is_that_of_the_section_that_applies() {
        let colour = |number: f64| NumberFormat::new("0;[Red]-0;[Color 2]0").show_number(number, false).unwrap().colour;
        assert_eq!([colour(1.0), colour(-1.0), colour(0.0)], [None, Some(10), Some(9)]);
    }
}

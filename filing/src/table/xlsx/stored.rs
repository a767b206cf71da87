//! What a cell holds.

use kfm_runtime::Error;
use kfm_runtime::jiff::civil::{DateTime, date};
use kfm_runtime::jiff::{SignedDuration, Unit};
use kfm_wire::lexical::number;

use super::book::{Book, Text, unescaped};
use super::element::Element;
use super::number_format::NumberFormat;
use super::styles::Font;
use crate::messages;
use crate::small_text::input_error;
use crate::table::row::Kind;

/// How far from a whole öre binary arithmetic may leave an amount.
const NOISE: f64 = 1e-6;

#[derive(Default)]
pub struct Stored {
    pub kind: Kind,
    pub text: String,
    /// What a number format is applied to.
    pub number: Option<f64>,
    /// Those of the runs of a text that has several.
    pub fonts: Vec<Option<Font>>,
    pub is_computed: bool,
}

/// A spreadsheet keeps 15 digits, and a difference of large amounts has noise even in those.
fn decimal(float: f64, is_computed: bool) -> Option<String> {
    let in_ore = (float * 100.0).round() / 100.0;
    let float = if (float - in_ore).abs() < if is_computed { NOISE } else { NOISE / 1e3 } { in_ore } else { float };
    let rounded: f64 = format!("{float:.14e}").parse().ok()?;
    Some(number::parse(&rounded.to_string()).ok()?.normalize().to_string())
}

fn moment(days: f64, is_1904: bool) -> Option<DateTime> {
    // A spreadsheet counts a 29 February 1900.
    let start = match days {
        _ if is_1904 => date(1904, 1, 1),
        ..61.0 => date(1899, 12, 31),
        _ => date(1899, 12, 30),
    };
    let since = SignedDuration::try_from_secs_f64(days * 86_400.0).ok().filter(|_| days >= 1.0)?;
    start.at(0, 0, 0, 0).checked_add(since).ok()?.round(Unit::Second).ok()
}

impl Stored {
    fn new(kind: Kind, text: String) -> Self {
        Self { kind, text, ..Self::default() }
    }

    fn of_text(Text { text, fonts }: Text) -> Self {
        Self { text, fonts, ..Self::default() }
    }

    fn of_number(float: f64, is_computed: bool, format: &NumberFormat, book: &Book) -> Self {
        if !format.is_date() {
            let Some(text) = decimal(float, is_computed) else { return Self::new(Kind::Broken, format!("{float:e}")) };
            return Self { number: text.parse().ok(), ..Self::new(Kind::Number, text) };
        }
        match moment(float, book.is_1904).filter(|_| !format.is_duration) {
            Some(moment) => Self { number: Some(float), ..Self::new(Kind::Date, moment.to_string()) },
            None => Self::new(Kind::Broken, format!("the time {float}")),
        }
    }

    /// `cell` is a `c`.
    pub fn read(cell: &Element, format: &NumberFormat, book: &Book) -> Result<Self, Error> {
        let formula = cell.child("f");
        let value = cell.child("v").map(|value| value.text.as_str());
        let stored = match (cell.get("t"), value) {
            (Some("inlineStr"), _) if let Some(text) = cell.child("is") => {
                Self::of_text(Text::of(text, &book.styles.palette))
            }
            (Some("str" | "inlineStr"), Some(text)) => Self::new(Kind::Text, unescaped(text)),
            (_, None | Some("")) => return Ok(formula.map(Self::uncalculated).unwrap_or_default()),
            (Some("s"), Some(index)) => {
                let text = index.trim().parse().ok().and_then(|index: usize| book.texts.get(index));
                Self::of_text(text.ok_or_else(|| input_error("input", messages::workbook::missing_text()))?.clone())
            }
            (Some("b"), Some(truth)) => Self::new(Kind::Boolean, matches!(truth, "1" | "true").to_string()),
            (Some("e"), Some(error)) => Self::new(Kind::Broken, error.into()),
            (Some("d"), Some(date)) => Self::new(Kind::Date, date.into()),
            (_, Some(text)) => match text.trim().parse() {
                Ok(float) => Self::of_number(float, formula.is_some(), format, book),
                Err(_) => Self::new(Kind::Text, text.into()),
            },
        };
        // A program that cannot work a formula out saves it with nothing or zero.
        let is_placeholder = ["", "0", "false"].contains(&stored.text.as_str()) || value == Some("0");
        Ok(match formula {
            Some(formula) if book.is_uncalculated && is_placeholder => Self::uncalculated(formula),
            _ => Self { is_computed: formula.is_some() && stored.kind != Kind::Broken, ..stored },
        })
    }

    fn uncalculated(formula: &Element) -> Self {
        Self::new(Kind::Broken, format!("={}", formula.text))
    }
}

//! What a person sees in a cell.

use super::book::Book;
use super::colour::Colour;
use super::conditional::Rule;
use super::number_format::{NumberFormat, Shown};
use super::stored::Stored;
use super::styles::Style;
use crate::table::row::{Cell, DisplayIssue, Kind};
use crate::table::spelling::day_of;

#[derive(Default, PartialEq)]
pub struct Appearance {
    /// As [`Cell::shown`].
    pub shown: Option<String>,
    pub issue: Option<DisplayIssue>,
    /// The code of the number format that shows it so.
    pub format: String,
}

/// What `format` makes of a value; `Some(None)` if it leaves it as it is, and `None` if that is not known.
fn formatted(stored: &Stored, format: &NumberFormat, book: &Book) -> Option<Option<Shown>> {
    match (stored.kind, stored.number) {
        _ if format.is_general() => Some(None),
        (_, Some(number)) => format.show_number(number, book.is_1904).map(Some),
        (Kind::Text, _) => format.show_text(&stored.text).map(Some),
        _ => Some(None),
    }
}

/// A date that is shown whole, in whatever order and language, is given as a table would spell it.
fn as_date(stored: &Stored, shown: String, format: &NumberFormat) -> Option<String> {
    let day = stored.text.split('T').next().unwrap_or_default();
    let starts_with_year = day.get(..4).is_some_and(|year| shown.starts_with(year));
    let in_digits = starts_with_year && !shown.contains(char::is_alphabetic);
    let is_other_day = in_digits && !day_of(Cell::text(&shown)).is_ok_and(|seen| seen.to_string() == day);
    if !format.has_whole_date() || is_other_day || !shown.contains(|c: char| c.is_ascii_digit()) {
        Some(shown)
    } else {
        (!format.has_time()).then(|| day.into())
    }
}

fn in_style(stored: &Stored, style: &Style, hides_zeros: bool, book: &Book) -> Appearance {
    let format = style.format.as_deref().unwrap_or(const { &NumberFormat::GENERAL });
    let Some(shown) = formatted(stored, format, book) else {
        return Appearance { shown: None, issue: Some(DisplayIssue::UnknownFormat), format: format.code.clone() };
    };
    let ink = shown.as_ref().and_then(|shown| book.styles.palette.indexed(shown.colour?));
    let whole = stored.fonts.is_empty().then_some(None);
    let mut fonts = stored.fonts.iter().copied().chain(whole).map(|font| font.unwrap_or(style.font));
    let is_faint =
        |colour: Option<Colour>| colour.unwrap_or(Colour::BLACK).is_like(style.fill.unwrap_or(Colour::WHITE));
    let issue = fonts.find_map(|font| match font {
        _ if font.is_tiny || is_faint(font.colour) || (ink.is_some() && is_faint(ink)) => Some(DisplayIssue::Invisible),
        _ if font.is_struck || style.is_crossed => Some(DisplayIssue::Struck),
        _ => None,
    });
    if hides_zeros && stored.number == Some(0.0) && !format.has_zero_section() {
        return Appearance { shown: Some(String::new()), issue, format: ";;".into() };
    }
    let shown = shown.and_then(|shown| match stored.kind {
        Kind::Date => as_date(stored, shown.text, format),
        _ => Some(shown.text).filter(|shown| shown != stored.text.trim()),
    });
    Appearance { shown, issue, format: format.code.clone() }
}

/// `rules` are the conditional formats over the cell.
pub fn of<'r>(
    stored: &Stored,
    style: &Style,
    rules: impl Iterator<Item = &'r Rule>,
    hides_zeros: bool,
    book: &Book,
) -> Appearance {
    let mut look = in_style(stored, style, hides_zeros, book);
    for rule in rules {
        let applies = rule.applies(Cell { kind: stored.kind, ..Cell::text(&stored.text) });
        if applies == Some(false) {
            continue;
        }
        let mut changed = in_style(stored, &style.with(&rule.change), hides_zeros, book);
        // What a rule does to the whole cell goes before the fonts of its runs.
        changed.issue = changed.issue.or(rule.change.font.is_struck.then_some(DisplayIssue::Struck));
        match applies {
            _ if (&changed.shown, changed.issue) == (&look.shown, look.issue) => {}
            Some(_) if look.issue.is_none() && look.format == in_code(style) => look = changed,
            _ => look.issue = look.issue.or(Some(DisplayIssue::UnknownRule)),
        }
    }
    look
}

fn in_code(style: &Style) -> &str {
    style.format.as_ref().map_or("", |format| &format.code)
}

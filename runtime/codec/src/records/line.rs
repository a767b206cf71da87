//! Between a line and the values of its record, with no draft in between.
//!
//! These steps report nothing. They give `None` at anything unusual, and the record is then drafted.

use kfm_wire::lexical::moment::date_of_digits;
use kfm_wire::lexical::number;
use kfm_wire::records::record::{Positions, Record, digits, is_filler, push_blanks, push_digits, unpadded};
use kfm_wire::runs::is_printable;

use crate::subject::{Cell, FieldValue};
use crate::table::Blank;

/// A line of the right length, whose tags have told which record it is.
#[derive(Clone, Copy)]
pub struct LineDecoder<'a> {
    line: &'a Record,
    /// See [`Record::narrow`].
    narrow: &'a str,
}

impl<'a> LineDecoder<'a> {
    #[inline(always)]
    pub fn new(line: &'a Record) -> Self {
        Self { line, narrow: line.narrow() }
    }

    #[inline(always)]
    pub fn text(self, at: Positions, blank: Blank) -> Option<Cell<'a>> {
        let is_filled = self.filled(&at, blank).is_some();
        Some(is_filled.then_some(FieldValue::Text(unpadded(self.line.get(&at)))))
    }

    #[inline(always)]
    pub fn constant(self, at: Positions, text: &'a str) -> Option<Cell<'a>> {
        self.line.has(at, text).then_some(Some(FieldValue::Text(text)))
    }

    #[inline(always)]
    pub fn number(self, at: Positions, decimals: u32, blank: Blank) -> Option<Cell<'a>> {
        let Some(cells) = self.filled(&at, blank) else { return Some(None) };
        Some(Some(FieldValue::Number(number::from_small(digits(cells)?.1?, decimals))))
    }

    #[inline(always)]
    pub fn date(self, at: Positions, blank: Blank) -> Option<Cell<'a>> {
        let Some(cells) = self.filled(&at, blank) else { return Some(None) };
        Some(Some(FieldValue::Date(date_of_digits(cells.try_into().ok()?)?)))
    }

    #[inline(always)]
    pub fn filler(self, at: Positions) -> Option<()> {
        is_filler(self.filled(&at, Blank::Never)?).then_some(())
    }

    #[inline(always)]
    fn filled(self, at: &Positions, blank: Blank) -> Option<&'a [u8]> {
        let cells = &self.narrow.as_bytes()[*at.start() - 1..*at.end()];
        if blank.is_left_out(cells) { None } else { Some(cells) }
    }
}

/// Writes only ASCII, and only what a [`LineDecoder`] gives back as it was.
pub struct LineEncoder<'a>(pub(super) &'a mut String);

impl LineEncoder<'_> {
    #[inline(always)]
    pub fn constant(&mut self, at: Positions, text: &str) -> Option<()> {
        self.text(at, Blank::Never, Some(FieldValue::Text(text)))
    }

    #[inline(always)]
    pub fn text(&mut self, at: Positions, blank: Blank, cell: Cell<'_>) -> Option<()> {
        let Some(FieldValue::Text(text)) = cell else { return self.left_out(at, blank, cell) };
        let room = at.count().checked_sub(text.len())?;
        (is_printable(text.as_bytes()) && !text.is_empty() && !text.ends_with(' ')).then(|| {
            self.0.push_str(text);
            push_blanks(self.0, room);
        })
    }

    #[inline(always)]
    pub fn number(&mut self, at: Positions, decimals: u32, blank: Blank, cell: Cell<'_>) -> Option<()> {
        let Some(FieldValue::Number(value)) = cell else { return self.left_out(at, blank, cell) };
        let digits = u64::try_from(number::scaled(value, decimals)?).ok().filter(|_| value.is_sign_positive())?;
        push_digits(self.0, digits, at.count()).then_some(())
    }

    #[inline(always)]
    pub fn date(&mut self, at: Positions, blank: Blank, cell: Cell<'_>) -> Option<()> {
        let Some(FieldValue::Date(date)) = cell else { return self.left_out(at, blank, cell) };
        let digits = u64::try_from(date.year()).ok()? * 10_000 + date.month() as u64 * 100 + date.day() as u64;
        push_digits(self.0, digits, at.count()).then_some(())
    }

    #[inline(always)]
    pub fn filler(&mut self, at: Positions, blank: Blank) {
        blank.write(self.0, at.count());
    }

    #[inline(always)]
    fn left_out(&mut self, at: Positions, blank: Blank, cell: Cell<'_>) -> Option<()> {
        (cell.is_none() && blank != Blank::Never).then(|| self.filler(at, blank))
    }
}

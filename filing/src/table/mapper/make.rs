//! Making one cell from a row of the table, by a recipe of the map.

use kfm_diagnostics::Message;
use kfm_runtime::Decimal;
use kfm_wire::lexical::number;

use crate::messages;
use crate::rule_ids::{EMPTY_PART, TABLE_DOUBT};
use crate::table::map::{ColumnMap, Piece, Recipe, Term, compared};
use crate::table::row::{Cell, Kind, Row};
use crate::table::spelling::{self, CellError, Doubt, as_text, currency, date, leftovers, shown};

pub enum Made<'a> {
    Cell(Cell<'a>),
    Text(String),
    /// With the currency that its terms show.
    Sum(Decimal, Option<String>),
}

impl Made<'_> {
    pub const NOTHING: Made<'static> = Made::Text(String::new());

    pub fn push_to(self, row: &mut Row) {
        match self {
            Self::Cell(cell) => row.push(cell),
            Self::Text(text) => row.push(Cell::text(&text)),
            Self::Sum(sum, sign) => {
                let shown = sign.map(|sign| format!("{sum} {sign}"));
                row.push(Cell { kind: Kind::Number, shown: shown.as_deref(), ..Cell::text(&sum.to_string()) });
            }
        }
    }
}

/// Reads one row of the table. The caller names the field in the messages that it gives.
pub struct Maker<'a> {
    pub map: &'a ColumnMap,
    /// The cell of each heading of the map.
    pub cells: &'a [usize],
    pub own: &'a Row,
    /// Each with the heading that it is about.
    pub doubts: Vec<(usize, Doubt)>,
}

fn is_zero(cell: Cell<'_>) -> bool {
    let is_dash = || ["-", "–"].contains(&currency::split(cell.text).0.trim());
    spelling::amount(cell, false).map_or_else(|_| is_dash(), |(amount, doubt)| amount.is_zero() && doubt.is_none())
}

impl<'a> Maker<'a> {
    /// The table's cell under `heading`, before any translation.
    pub fn untranslated(&self, heading: usize) -> Cell<'a> {
        let cell = self.own.cell(self.cells[heading]);
        if self.map.used[heading].is_empty_if_zero && is_zero(cell) { Cell::default() } else { cell }
    }

    fn cell(&mut self, heading: usize) -> Result<Cell<'a>, Message> {
        let cell = self.untranslated(heading);
        let translations = &self.map.used[heading].translations;
        let Some(code) = (!translations.is_empty()).then(|| as_text(cell)).flatten() else { return Ok(cell) };
        self.doubts.extend(shown::difference(cell).map(|doubt| (heading, doubt)));
        match translations.get(&compared(&code)) {
            Some(to) => Ok(Cell { is_merged: cell.is_merged, ..Cell::text(to) }),
            None if cell.is_empty() => Ok(cell),
            None => Err(messages::column_map::no_translation(&code)),
        }
    }

    /// The message for an `error` in the cell under `heading`, which is one part of the field.
    fn in_part(&self, heading: usize, error: CellError) -> Message {
        error.message(self.untranslated(heading).text.trim(), Some(&self.map.used[heading].name))
    }

    /// The cell under `heading` as it reads within a longer text.
    fn part(&mut self, heading: usize) -> Result<String, Message> {
        let cell = self.cell(heading)?;
        spelling::check_whole(cell, cell.text.trim()).map_err(|why| self.in_part(heading, why))?;
        let difference = match cell.kind {
            Kind::Number if shown::code(cell).is_none() && !shown::is_percentage(cell) => {
                shown::number(cell).and_then(|(_, doubt)| doubt)
            }
            _ => shown::difference(cell),
        };
        let late = shown::day(cell).and_then(|_| date::late_hour(cell.text));
        let late = late.map(|error| Doubt::warning(TABLE_DOUBT, self.in_part(heading, error)));
        self.doubts.extend(difference.or(late).map(|doubt| (heading, doubt)));
        Ok(shown::day(cell).map(String::from).or_else(|| as_text(cell)).unwrap_or_default())
    }

    /// The text of each piece, and the headings of those that are filled and of those that are empty.
    fn parts(&mut self, pieces: &[Piece]) -> Result<(String, Vec<usize>, Vec<usize>), Message> {
        let mut text = String::new();
        let mut filled = Vec::new();
        let mut empty = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Text(words) => text.push_str(words),
                Piece::Column(heading) => {
                    let part = self.part(*heading)?;
                    (if part.is_empty() { &mut empty } else { &mut filled }).push(*heading);
                    text.push_str(&part);
                }
            }
        }
        Ok((text, filled, empty))
    }

    fn doubt_empty(&mut self, heading: usize, text: &str) {
        self.doubts.push((heading, Doubt::warning(EMPTY_PART, messages::column_map::empty_part(text))));
    }

    fn text(&mut self, pieces: &[Piece], is_key: bool) -> Result<Made<'a>, Message> {
        let (text, filled, empty) = self.parts(pieces)?;
        for &heading in &filled {
            let part = self.cell(heading)?.text.trim();
            if part.ends_with(".0") {
                self.doubts.extend(leftovers::doubt(part).map(|doubt| (heading, doubt)));
            }
        }
        let Some(&missing) = empty.first() else { return Ok(Made::Text(text)) };
        if filled.is_empty() {
            return Ok(Made::NOTHING);
        }
        // A list of words, such as a name in two columns, may lack one.
        let is_gap = |piece: &Piece| matches!(piece, Piece::Text(words) if words.trim_matches([' ', ',']).is_empty());
        let is_list =
            pieces.iter().skip(1).step_by(2).all(is_gap) && pieces.len() == 2 * (filled.len() + empty.len()) - 1;
        let text = text.trim_matches([' ', ',']);
        if is_key || !is_list {
            self.doubt_empty(missing, text);
        }
        Ok(Made::Text(text.into()))
    }

    fn number(&mut self, pieces: &[Piece]) -> Result<Made<'a>, Message> {
        let (text, filled, empty) = self.parts(pieces)?;
        if let [first, second, ..] = filled[..] {
            return Err(messages::column_map::joined_numbers(
                &text,
                &self.map.used[first].name,
                &self.map.used[second].name,
            ));
        }
        let has_words = pieces.iter().any(|piece| matches!(piece, Piece::Text(words) if !words.trim().is_empty()));
        match (filled.first(), empty.first()) {
            (None, _) => return Ok(Made::NOTHING),
            (_, Some(&missing)) if has_words => self.doubt_empty(missing, &text),
            _ => {}
        }
        Ok(Made::Text(text))
    }

    fn with_decimals(&mut self, [whole, decimals]: [usize; 2], unit: &str, is_rate: bool) -> Result<Made<'a>, Message> {
        let kronor = self.part(whole)?;
        let ore = self.part(decimals)?;
        if !is_rate && ore.len() != 2 && !ore.trim_matches('0').is_empty() {
            return Err(self.in_part(decimals, CellError::OreDigits));
        }
        Ok(Made::Text(match (kronor.is_empty(), ore.is_empty()) {
            (true, true) => String::new(),
            (false, true) => kronor + unit,
            (true, false) => {
                self.doubt_empty(whole, &format!("0,{ore}"));
                format!("0,{ore}{unit}")
            }
            (false, false) => format!("{kronor},{ore}{unit}"),
        }))
    }

    fn sum(&mut self, terms: &[Term], is_rate: bool) -> Result<Made<'a>, Message> {
        let mut sum: Option<Decimal> = None;
        let mut signs: Vec<String> = Vec::new();
        let mut has_added = false;
        for &Term { heading, is_subtracted } in terms {
            let cell = self.cell(heading)?;
            if cell.is_empty() {
                continue;
            }
            let (amount, doubt) = spelling::amount(cell, is_rate).map_err(|why| self.in_part(heading, why))?;
            self.doubts.extend(doubt.map(|doubt| (heading, doubt)));
            // Many systems export a payment with a minus.
            if is_subtracted && amount < Decimal::ZERO {
                let message = self.in_part(heading, CellError::NegativeSubtracted);
                self.doubts.push((heading, Doubt::warning(TABLE_DOUBT, message)));
            }
            signs.extend(currency::shown_in(cell));
            has_added |= !is_subtracted || self.map.used[terms[0].heading].is_empty_if_zero;
            let next = number::add(sum.unwrap_or_default(), if is_subtracted { -amount } else { amount });
            sum = Some(next.ok_or_else(messages::column_map::sum_too_large)?);
        }
        let sign = signs.iter().find(|sign| *sign != currency::CROWNS).or(signs.first());
        match (sum, sign) {
            (_, Some(sign)) if let Some(other) = signs.iter().find(|other| !currency::means(other, sign)) => {
                Err(messages::column_map::sum_of_currencies(sign, other))
            }
            (Some(sum), _) if has_added => Ok(Made::Sum(sum, sign.cloned())),
            (Some(sum), _) if !sum.is_zero() => {
                Err(messages::column_map::nothing_to_subtract_from(&self.map.used[terms[0].heading].name))
            }
            _ => Ok(Made::NOTHING),
        }
    }

    pub fn make(&mut self, recipe: &'a Recipe, is_rate: bool, is_key: bool) -> Result<Made<'a>, Message> {
        match recipe {
            Recipe::Column(heading) => self.cell(*heading).map(Made::Cell),
            Recipe::Constant { text, is_number } => {
                Ok(Made::Cell(Cell { kind: if *is_number { Kind::Number } else { Kind::Text }, ..Cell::text(text) }))
            }
            Recipe::Text(pieces) => self.text(pieces, is_key),
            Recipe::Number(pieces) => self.number(pieces),
            Recipe::Decimals { whole, decimals, unit } => self.with_decimals([*whole, *decimals], unit, is_rate),
            Recipe::Sum(terms) => self.sum(terms, is_rate),
        }
    }
}

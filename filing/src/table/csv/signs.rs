//! Signs that a CSV file is not what was meant, though it can be read.

use kfm_runtime::Position;

use crate::messages;
use crate::table::row::Row;
use crate::table::rows::Rows;

/// Mac and DOS code pages decode without fault as windows-1252, but put these where å, ä and ö belong.
#[derive(Default)]
pub struct CodePageSigns {
    pub has_swedish: bool,
    pub first_odd: Option<Position>,
}

impl CodePageSigns {
    pub fn note(&mut self, row: &Row) {
        if row.all_text().is_ascii() {
            return;
        }
        for (index, cell) in row.filled_cells().filter(|(_, cell)| !cell.text.is_ascii()) {
            self.has_swedish |= cell.text.contains(['å', 'ä', 'ö', 'Å', 'Ä', 'Ö']);
            let letters: Vec<char> = cell.text.chars().take(1_000).collect();
            let is_unpaired = letters.iter().filter(|c| "”“„‚‘’".contains(**c)).count() % 2 == 1;
            let is_odd = letters.iter().enumerate().any(|(at, c)| {
                let [before, after] =
                    [at.wrapping_sub(1), at + 1].map(|at| letters.get(at).is_some_and(|c| c.is_alphabetic()));
                ("ŒŠš†„Ž".contains(*c) && (before || after))
                    || ("”‚".contains(*c) && before && (after || is_unpaired))
                    || ("€…™".contains(*c) && !before && after)
            });
            self.first_odd = self.first_odd.or(is_odd.then(|| Position::new(row.number.into(), index as u64 + 1)));
        }
    }
}

#[derive(Default, Clone, Copy, PartialEq, Eq)]
enum Quoting {
    #[default]
    CellStart,
    Bare,
    Quoted,
    AfterQuote,
    AfterBlank,
}

/// Finds text after a closing quote, which the csv crate takes for more of the cell.
#[derive(Default)]
pub struct QuoteCheck {
    state: Quoting,
    /// The lines that have ended, in all and before the latest opening quote.
    lines: u32,
    opened_after: u32,
    /// The lines where the first such cells open and close.
    pub faults: Vec<(u32, u32)>,
}

impl QuoteCheck {
    pub fn feed(&mut self, text: &str, separator: u8) {
        // Where there are no quotes, only the lines and the last byte matter.
        let is_bare = matches!(self.state, Quoting::CellStart | Quoting::Bare) && !text.contains('"');
        let (passed, rest) = text.as_bytes().split_at(if is_bare { text.len().saturating_sub(1) } else { 0 });
        self.lines = self.lines.saturating_add(passed.iter().filter(|byte| **byte == b'\n').count() as u32);
        for &byte in rest {
            self.state = match (self.state, byte) {
                (Quoting::Quoted, b'"') => Quoting::AfterQuote,
                (Quoting::Quoted, _) | (Quoting::AfterQuote, b'"') => Quoting::Quoted,
                _ if byte == separator || byte == b'\n' => Quoting::CellStart,
                (Quoting::CellStart, b'"') => {
                    self.opened_after = self.lines;
                    Quoting::Quoted
                }
                (Quoting::AfterQuote | Quoting::AfterBlank, b' ') => Quoting::AfterBlank,
                (Quoting::AfterQuote | Quoting::AfterBlank, _) if self.faults.len() < 1_000 => {
                    self.faults.push((self.opened_after + 1, self.lines + 1));
                    Quoting::Bare
                }
                _ => Quoting::Bare,
            };
            self.lines = self.lines.saturating_add(u32::from(byte == b'\n'));
        }
    }
}

/// A stray quote makes one cell of all up to the next, which then has the separators of whole rows.
pub fn swallowed_rows(row: &Row, header: &Row, separator: u8, rows: &mut Rows) {
    if !row.all_text().contains('\n') {
        return;
    }
    for (index, cell) in row.filled_cells().filter(|(_, cell)| cell.text.contains('\n')) {
        let count = |byte: u8| cell.text.bytes().filter(|one| *one == byte).count();
        let lines = cell.text.split('\n').filter(|line| !line.is_empty()).count().max(2) - 1;
        let separators = count(separator);
        let in_a_row = header.width().max(2) - 1;
        // Prose has commas too, so their number must be exactly that of whole rows.
        if separators == lines * in_a_row || (separator != b',' && separators >= in_a_row.min(4)) {
            rows.doubt(row.number, index + 1, messages::csv::swallowed_rows(row.number as usize + count(b'\n')));
        }
    }
}

/// `last` has no line end. It is in doubt if it is also shorter than the row before it, or lacks its decimals.
pub fn cut_short(last: &Row, before: &Row, rows: &mut Rows) {
    let Some(index) = last.width().checked_sub(1) else { return };
    let decimals = |text: &str| text.trim().rsplit_once([',', '.']).map_or(0, |(_, end)| end.len());
    let is_amount = |text: &str| {
        !text.is_empty() && text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || ",.".contains(c))
    };
    let [own, above] =
        [last, before].map(|row| Some(row.cell(index).text).filter(|text| is_amount(text)).map(decimals));
    if last.width() < before.width() || (above == Some(2) && own.is_some_and(|own| own < 2)) {
        rows.doubt(last.number, index + 1, messages::csv::cut_short());
    }
}

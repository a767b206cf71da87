//! Reading one field of many ASCII records, eight bytes at a time.

use super::{Tag, Tags, cells};
use crate::lexical::number::SMALL_ONE;
use crate::model::{Blank, Cell, CellKind};
use crate::rules::columns::{Column, ROWS, Rows, Unit};

/// How far past a record its reading may look.
pub const SLACK: usize = 8;
/// The widest number that is sure to fit.
const MOST_DIGITS: usize = 18;

const fn eight(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> u64 {
    bytes.get(at..at + 8).and_then(|word| word.try_into().ok()).map_or(0, u64::from_le_bytes)
}

/// Whether `line` is ASCII and has no control character below the blank.
#[inline(always)]
pub fn is_plain(line: &[u8]) -> bool {
    let is_plain = |bytes: &[u8]| bytes.iter().fold(true, |all, byte| all & (*byte as i8 >= b' ' as i8));
    match line.last_chunk::<16>() {
        Some(last) => line.as_chunks::<16>().0.iter().fold(is_plain(last), |all, chunk| all & is_plain(chunk)),
        None => is_plain(line),
    }
}

/// Up to eight bytes of a tag.
struct TagWord {
    offset: usize,
    mask: u64,
    due: u64,
}

/// The index and the tags of each record type; the one that wins a tie last.
pub struct TagWords(Vec<(usize, Vec<TagWord>)>);

impl TagWords {
    pub fn of(tags: &Tags) -> Self {
        let words = |tag: &Tag| -> Vec<TagWord> {
            let padded =
                |bytes: &[u8]| u64::from_le_bytes(std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0)));
            let parts = (tag.first - 1..tag.last).step_by(8).zip(tag.text.as_bytes().chunks(8));
            parts
                .map(|(offset, part)| TagWord { offset, mask: padded(&[0xff; 8][..part.len()]), due: padded(part) })
                .collect()
        };
        Self(tags.0.iter().rev().map(|(index, tags)| (*index, tags.iter().flat_map(words).collect())).collect())
    }

    /// The type of the record at `start`, or `usize::MAX`. The types come in no order, so this does not branch on them.
    #[inline(always)]
    pub fn identify(&self, bytes: &[u8], start: usize) -> usize {
        self.0.iter().fold(usize::MAX, |found, (index, words)| {
            let wrong = words
                .iter()
                .fold(0, |all, TagWord { offset, mask, due }| all | (word_at(bytes, start + offset) & mask) ^ due);
            std::hint::select_unpredictable(wrong == 0, *index, found)
        })
    }
}

/// What the bytes of a field are, if they are all of a kind.
struct Scan {
    is_blank: bool,
    is_digits: bool,
    /// Of the last digits, if there are too many.
    value: u64,
    is_zeros: bool,
}

#[inline(always)]
fn scan(bytes: &[u8], start: usize, width: usize) -> Scan {
    let (mut not_blank, mut not_zero, mut not_digit, mut value) = (0, 0, 0, 0_u64);
    // The first word is the short one, so that each later one adds eight digits.
    let (mut at, mut unused) = (start, 8 * (width.wrapping_neg() % 8));
    while at < start + width {
        let word = word_at(bytes, at);
        let digits = (word ^ eight(b'0')) << unused;
        not_blank |= (word ^ eight(b' ')) << unused;
        not_zero |= digits;
        not_digit |= digits.wrapping_add(eight(0x80 - 10)) & eight(0x80);
        let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        value = value.wrapping_mul(100_000_000).wrapping_add(fours.wrapping_mul(10_000 << 32 | 1) >> 32);
        (at, unused) = (at + 8 - unused / 8, 0);
    }
    Scan { is_blank: not_blank == 0, is_digits: not_digit == 0, value, is_zeros: not_zero == 0 }
}

fn is_date(digits: u64) -> bool {
    let (year, month, day) = (digits / 10_000, digits / 100 % 100, digits % 100);
    year > 0 && jiff::civil::Date::new(year as i16, month as i8, day as i8).is_ok()
}

/// The millionths in one unit of the field's last digit.
fn last_place(cell: &Cell) -> Option<u64> {
    let decimals = if let CellKind::Amount(decimals) = cell.kind { decimals } else { 0 };
    (decimals <= SMALL_ONE.ilog10() && cell.width() <= MOST_DIGITS).then(|| SMALL_ONE as u64 / 10_u64.pow(decimals))
}

/// An empty column for `cell`, which holds text if `is_text`. `None` if its values do not fit one.
pub fn column_for(cell: &Cell, is_text: bool) -> Option<Column> {
    let unit = match cell.kind {
        CellKind::Date => Unit::Date,
        _ if is_text => Unit::Text(cell.first - 1),
        CellKind::Amount(1..) => last_place(cell).map(|_| Unit::Amount)?,
        _ => last_place(cell).map(|_| Unit::Whole)?,
    };
    Some(Column { unit, present: 0, values: [0; ROWS] })
}

/// The rows whose filler is in order.
pub fn check_filler(cell: &Cell, text: &str, starts: &[usize]) -> Rows {
    let is_sound = |start: &usize| {
        let found = scan(text.as_bytes(), start + cell.first - 1, cell.width());
        found.is_blank | found.is_zeros
    };
    starts.iter().rev().fold(0, |rows, start| rows << 1 | Rows::from(is_sound(start)))
}

/// Fills `column` from the records at `starts`, and gives the rows where the field is surely in order.
pub fn read(cell: &Cell, text: &str, starts: &[usize], column: &mut Column) -> Rows {
    let (offset, width, may_be_blank) = (cell.first - 1, cell.width(), cell.blank != Blank::Never);
    let scanned = |start: usize| scan(text.as_bytes(), start + offset, width);
    match (column.unit, &cell.kind) {
        // A tag has been matched already.
        (Unit::Text(_), CellKind::Tag(tag)) => fill(column, starts, |_| (!tag.is_empty(), false, tag.len() as i64)),
        (Unit::Text(_), kind) => fill(column, starts, |start| {
            let found = cells::unpadded(&text[start + offset..][..width]);
            let is_value = !found.is_empty() && kind.constant().is_none_or(|constant| constant == found);
            (is_value, may_be_blank && found.is_empty(), found.len() as i64)
        }),
        (Unit::Whole | Unit::Amount, _) => {
            let place = last_place(cell).unwrap_or_default();
            let most = i64::MAX as u64 / place.max(1);
            fill(column, starts, |start| {
                let found = scanned(start);
                let is_value = found.is_digits & (found.value <= most);
                (is_value, may_be_blank & found.is_blank, found.value.wrapping_mul(place) as i64)
            })
        }
        (Unit::Date, _) => fill(column, starts, |start| {
            let found = scanned(start);
            let is_absent = may_be_blank & (found.is_blank | (cell.blank == Blank::Zeros) & found.is_zeros);
            (found.is_digits && is_date(found.value), is_absent, found.value as i64)
        }),
    }
}

/// `one` says whether a row has a sound value, whether it rightly has none, and the value.
#[inline(always)]
fn fill(column: &mut Column, starts: &[usize], one: impl Fn(usize) -> (bool, bool, i64)) -> Rows {
    let (mut present, mut absent) = (0, 0);
    for (start, slot) in starts.iter().zip(&mut column.values).rev() {
        let (is_value, is_absent, value) = one(*start);
        (present, absent, *slot) = (present << 1 | Rows::from(is_value), absent << 1 | Rows::from(is_absent), value);
    }
    column.present = present;
    present | absent
}

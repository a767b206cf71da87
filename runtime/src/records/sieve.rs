//! Finding the lines of a text that are sound records, without putting them in a tree.
//!
//! The lines are sorted by record type and checked a field at a time. One that is not surely in
//! order is left to the reader, so the findings are the same with and without a sieve.

use std::ops::Range;

use super::Tags;
use super::columns::{self, TagWords};
use crate::grammar::{DeclId, Grammar};
use crate::model::{Builtin, CellKind, Layout, Place, Record};
use crate::rules::columns::{ROWS, Rows, Table, Trace};

/// A record that breaks no rule by itself.
pub struct SoundLine {
    /// With its line ending.
    pub span: Range<usize>,
    /// The index of its type.
    pub record: usize,
    /// Its part of [`Window::keys`], and the number that must rise under that key.
    pub key: Range<usize>,
    pub rising: i64,
}

/// A piece of the input, and what a sieve has found in it.
#[derive(Default)]
pub struct Window {
    pub text: String,
    pub sound: Vec<SoundLine>,
    pub keys: Vec<u8>,
}

/// The lines in hand that are of one record type.
struct Pile<'g> {
    record: &'g Record,
    table: Table<'g>,
    trace: Trace,
    sound: Rows,
}

pub struct Sieve<'g> {
    width: usize,
    tags: TagWords,
    /// By record type; `None` for those that are always left to the reader.
    piles: Vec<Option<Pile<'g>>>,
    /// Where each line in hand ends, its pile, and its row there.
    lines: Vec<(usize, usize, usize)>,
}

impl<'g> Pile<'g> {
    fn new(grammar: &'g Grammar, record: &'g Record, decl: DeclId) -> Option<Self> {
        let fields = grammar.complex(grammar.decl(decl).ty).filter(|_| record.place == Place::Body)?.elements.clone();
        let is_text = |field: DeclId| grammar.builtin(grammar.decl(field).ty) == Some(Builtin::String);
        let cells = record.cells.iter().filter(|cell| cell.kind != CellKind::Filler);
        let columns = cells.zip(fields.clone()).map(|(cell, field)| columns::column_for(cell, is_text(field)));
        let columns = columns.collect::<Option<_>>()?;
        let table = Table { grammar, record: decl, fields, columns, starts: Vec::with_capacity(ROWS) };
        Some(Self { record, trace: table.trace()?, table, sound: 0 })
    }

    fn check(&mut self, text: &str) {
        let (starts, mut unread) = (&self.table.starts, self.table.columns.iter_mut());
        let in_form = self.record.cells.iter().fold(Rows::MAX, |rows, cell| {
            rows & match cell.kind {
                CellKind::Filler => columns::check_filler(cell, text, starts),
                _ => unread.next().map_or(0, |column| columns::read(cell, text, starts, column)),
            }
        });
        self.sound = self.table.sound(text, in_form, &self.trace).unwrap_or(0);
    }
}

impl<'g> Sieve<'g> {
    pub fn new(grammar: &'g Grammar, layout: &'g Layout) -> Self {
        let piles = layout.records.iter().zip(grammar.roots()).map(|(record, decl)| Pile::new(grammar, record, decl));
        Self { width: layout.width, tags: TagWords::of(&Tags::of(layout)), piles: piles.collect(), lines: Vec::new() }
    }

    /// What a sound record of each type leaves with the rules.
    pub fn traces(&self) -> Vec<Trace> {
        self.piles.iter().map(|pile| pile.as_ref().map(|pile| pile.trace.clone()).unwrap_or_default()).collect()
    }

    /// Lists the sound lines of `window`. Its first line may be the end of a longer one, and is not among them.
    pub fn sift(&mut self, window: &mut Window) {
        window.sound.clear();
        window.keys.clear();
        let mut next = memchr::memchr(b'\n', window.text.as_bytes()).map(|end| end + 1);
        while let Some(start) = next {
            next = self.pile_up(window.text.as_bytes(), start);
            self.piles.iter_mut().flatten().for_each(|pile| pile.check(&window.text));
            for (end, record, row) in self.lines.drain(..) {
                let Some(pile) = self.piles[record].as_ref().filter(|pile| pile.sound >> row & 1 == 1) else {
                    continue;
                };
                let key_start = window.keys.len();
                let rising = pile.table.key(&window.text, row, &pile.trace, &mut window.keys);
                let (span, key) = (pile.table.starts[row]..end, key_start..window.keys.len());
                window.sound.push(SoundLine { span, record, key, rising });
            }
        }
    }

    /// Sorts the ASCII records from `start` on. If a pile gets full, it says where to go on.
    #[inline(never)]
    fn pile_up(&mut self, bytes: &[u8], mut start: usize) -> Option<usize> {
        self.piles.iter_mut().flatten().for_each(|pile| pile.table.starts.clear());
        let ahead = &bytes[..bytes.len().saturating_sub(columns::SLACK)];
        loop {
            let rest = ahead.get(start..)?;
            let (line, after) = rest.split_at_checked(self.width)?;
            let length = match after {
                [b'\n', ..] if columns::is_plain(line) => self.width + 1,
                [b'\r', b'\n', ..] if columns::is_plain(line) => self.width + 2,
                _ => {
                    start += memchr::memchr(b'\n', rest)? + 1;
                    continue;
                }
            };
            let (record, end) = (self.tags.identify(bytes, start), start + length);
            if let Some(Some(pile)) = self.piles.get_mut(record) {
                self.lines.push((end, record, pile.table.starts.len()));
                pile.table.starts.push(start);
                if pile.table.starts.len() == ROWS {
                    return Some(end);
                }
            }
            start = end;
        }
    }
}

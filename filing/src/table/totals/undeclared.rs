//! Rows that look like totals, though no column map says that they are.

use std::collections::VecDeque;
use std::io;

use kfm_runtime::manifest::Role;
use kfm_runtime::{Decimal, Position};
use kfm_wire::lexical::number;

use crate::messages;
use crate::rule_ids::{TABLE_DOUBT, TOTAL_ROW};
use crate::table::cell_reader::CellReader;
use crate::table::header::Header;
use crate::table::row::{Cell, Row};
use crate::table::rows::Rows;
use crate::table::spelling::{self, Doubt};

const WORDS: [&str; 11] = [
    "summa",
    "sum",
    "s:a",
    "totalt",
    "total",
    "totalsumma",
    "slutsumma",
    "delsumma",
    "deltotal",
    "subtotal",
    "sammanlagt",
];
/// Words that a label may have beside one of those, and still surely mark a total.
const BESIDE: [&str; 9] = ["kr", "sek", "grand", "att", "betala", "alla", "ärende", "ärenden", "belopp"];
/// A total is of all the rows above it, or of at most this many.
const MOST_ROWS: usize = 1_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    /// It begins or ends with a word for a total.
    Loose,
    Sure,
}

fn label(text: &str) -> Option<Label> {
    if !text.bytes().any(|byte| byte.is_ascii_alphabetic()) {
        return None;
    }
    let words = || {
        let words = text.split(|c: char| !c.is_alphabetic() && c != ':').map(|word| word.trim_matches(':'));
        words.filter(|word| !word.is_empty())
    };
    let is_total = |word: &str| WORDS.iter().any(|known| known.eq_ignore_ascii_case(word));
    if !words().next().is_some_and(is_total) && !words().next_back().is_some_and(is_total) {
        return None;
    }
    let is_sure = words().all(|word| is_total(word) || BESIDE.contains(&word.to_lowercase().as_str()));
    Some(if is_sure { Label::Sure } else { Label::Loose })
}

/// Whether `text` can only be the word for a total.
pub fn says_total(text: &str) -> bool {
    label(text) == Some(Label::Sure)
}

struct Earlier {
    number: u32,
    amounts: Vec<Decimal>,
    filled: Vec<usize>,
}

/// The cells here are the table's own.
pub struct Undeclared {
    amounts: Vec<usize>,
    /// The cells of references, grounds and ids, where a word for a total can only be a label.
    label_cells: Vec<usize>,
    mapped_width: u32,
    /// The rows are read for their amounts only when a total is suspected, and then up to this index.
    read_to: usize,
    latest: VecDeque<Earlier>,
    /// The first row, how many there are, and their sums.
    all: (u32, usize, Vec<Decimal>),
}

impl Undeclared {
    pub fn new(header: &Header, reader: &CellReader<'_, '_>, mapped_width: u32) -> Self {
        let own_cells = |is_wanted: &dyn Fn(usize) -> bool| -> Vec<usize> {
            let cells = (0..header.columns.len()).filter(|at| header.columns[*at].iter().any(|own| is_wanted(*own)));
            cells.flat_map(|index| header.sources(index)).collect()
        };
        let columns = reader.columns;
        let manifest = reader.columns.manifest;
        let amounts = own_cells(&|column| reader.spellers[column].is_amount);
        let label_cells = own_cells(&|column| {
            manifest.reference == Some(columns.field(column).name)
                || [Role::Ground, Role::Id].iter().any(|role| manifest.has_role(columns.all[column].field(), *role))
        });
        let all = (0, 0, vec![Decimal::ZERO; amounts.len()]);
        Self { amounts, label_cells, mapped_width, read_to: 0, latest: VecDeque::new(), all }
    }

    fn amounts_in(&self, row: &Row) -> Vec<Decimal> {
        let amount =
            |index: &usize| spelling::amount(row.cell(*index), false).map_or(Decimal::ZERO, |(amount, _)| amount);
        self.amounts.iter().map(amount).collect()
    }

    fn read_up_to(&mut self, end: usize, left_out: &[usize], rows: &mut Rows) -> io::Result<()> {
        for index in (self.read_to..end).filter(|index| left_out.binary_search(index).is_err()) {
            let row = rows.get(index)?;
            let amounts = self.amounts_in(&row);
            let (first, count, sums) = &mut self.all;
            (*first, *count) = (if *count == 0 { row.number } else { *first }, *count + 1);
            sums.iter_mut().zip(&amounts).for_each(|(sum, amount)| *sum = number::add(*sum, *amount).unwrap_or(*sum));
            self.latest.truncate(MOST_ROWS - 1);
            self.latest.push_front(Earlier { number: row.number, amounts, filled: row.filled().collect() });
        }
        self.read_to = end;
        Ok(())
    }

    /// The first row and the length of a run of rows, just above, that adds up to one of the `stated` amounts.
    fn totalled(&self, stated: &[Decimal]) -> Option<(u32, usize)> {
        let in_column = |(column, stated): (usize, &Decimal)| {
            let mut sum = Decimal::ZERO;
            let recent = self.latest.iter().position(|earlier| {
                sum = number::add(sum, earlier.amounts[column]).unwrap_or(sum);
                sum == *stated
            });
            let (first, count, sums) = &self.all;
            recent.map(|at| (self.latest[at].number, at + 1)).or((sums[column] == *stated).then_some((*first, *count)))
        };
        let each = stated.iter().enumerate().filter(|(_, stated)| !stated.is_zero()).filter_map(in_column);
        each.max_by_key(|(_, count)| *count)
    }

    /// Whether `row` lacks a text that the one `above` has, and has none of its own but a label.
    fn is_bare(&self, row: &Row, above: &Row) -> bool {
        let is_news = |(index, cell): (usize, Cell<'_>)| {
            !self.amounts.contains(&index) && cell.text != above.cell(index).text && label(cell.text).is_none()
        };
        above.filled().any(|index| !row.is_filled(index) && !self.amounts.contains(&index))
            && !row.filled_cells().any(is_news)
    }

    /// Whether the latest `count` rows all have a text that `row` lacks.
    fn lacks_their_text(&self, row: &Row, count: usize) -> bool {
        let mut lacking = self.latest[0].filled.iter().filter(|at| !row.is_filled(**at) && !self.amounts.contains(at));
        lacking.any(|index| self.latest.iter().take(count).all(|earlier| earlier.filled.contains(index)))
    }

    /// Says whether `row`, which has this `index` among `rows`, is surely a total. One that may be is reported too.
    pub fn is_total(
        &mut self,
        (row, above): (&Row, &Row),
        (index, left_out): (usize, &[usize]),
        rows: &mut Rows,
        reader: &mut CellReader<'_, '_>,
    ) -> io::Result<bool> {
        let is_bare = self.is_bare(row, above);
        let labelled = row.filled().filter(|at| is_bare || self.label_cells.contains(at));
        let label = labelled.filter_map(|at| Some((label(row.text(at))?, at))).max();
        if above.width() == 0 || (label.is_none() && !is_bare) || !self.amounts.iter().any(|at| row.is_filled(*at)) {
            return Ok(false);
        }
        self.read_up_to(index, left_out, rows)?;
        let totalled = self.totalled(&self.amounts_in(row));
        let text = label.map_or("", |(_, at)| row.text(at).trim());
        let last = above.number;
        let range_start = |first: u32| (first != last).then_some(first);
        let doubt = match (label.map(|(label, _)| label), totalled) {
            (Some(Label::Sure), Some((first, _))) => {
                Doubt::warning(TOTAL_ROW, messages::table_rows::total_left_out(text, range_start(first), last))
            }
            (Some(Label::Sure), None) => Doubt::error(TABLE_DOUBT, messages::table_rows::total_without_sum(text)),
            (Some(Label::Loose), Some((first, 2..))) => {
                Doubt::error(TABLE_DOUBT, messages::table_rows::likely_total(text, range_start(first), last))
            }
            (None, Some((first, count @ 2..))) if self.lacks_their_text(row, count) => {
                Doubt::warning(TABLE_DOUBT, messages::table_rows::unlabelled_total(range_start(first), last))
            }
            _ => return Ok(false),
        };
        let is_total = doubt.rule == TOTAL_ROW;
        let column = label.map_or(0, |(_, at)| u64::from(self.mapped_width) + at as u64 + 1);
        reader.doubt(Position::new(row.number.into(), column), doubt);
        Ok(is_total)
    }
}

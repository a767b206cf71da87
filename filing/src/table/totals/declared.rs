//! Checking the total rows that a column map declares against the rows that they sum.

use std::collections::HashMap;

use kfm_runtime::Decimal;
use kfm_wire::lexical::number;

use crate::cases::in_ore;
use crate::messages;
use crate::rule_ids::{CONTROL_FIGURE, TABLE_DOUBT};
use crate::table::cell_reader::CellReader;
use crate::table::map::{Total, compared};
use crate::table::mapper::Mapper;
use crate::table::row::{Cell, Row};
use crate::table::spelling::{self, Level, as_text, leftovers};

/// The sum of each column over some rows, or the number of the row whose amount cannot be added.
#[derive(Clone)]
struct Sums {
    rows: u64,
    columns: Vec<Result<Decimal, u32>>,
}

/// The rows that have the same values in the columns under `per`.
struct Group {
    all: Sums,
    since_total: Sums,
}

/// A row that is a total, with the sums of its rows since the one before it.
struct Stated {
    row: Row,
    key: Vec<String>,
    since_total: Sums,
}

/// One `[[totals]]`.
struct Kind<'m> {
    total: &'m Total,
    /// The key of the latest row.
    key: Vec<String>,
    groups: HashMap<Vec<String>, Group>,
    stated: Vec<Stated>,
}

pub struct Declared<'m> {
    mapper: &'m Mapper,
    kinds: Vec<Kind<'m>>,
}

fn amount(cell: Cell<'_>) -> Option<Decimal> {
    let is_nothing = ["", "-", "–"].contains(&cell.text.trim()) || leftovers::is_null(cell.text.trim());
    if is_nothing { Some(Decimal::ZERO) } else { spelling::amount(cell, false).ok().map(|(amount, _)| amount) }
}

fn text_of(cell: Cell<'_>) -> String {
    compared(&as_text(cell).unwrap_or_default())
}

impl Sums {
    fn none(total: &Total) -> Self {
        Self { rows: 0, columns: vec![Ok(Decimal::ZERO); total.sums.len()] }
    }

    fn add(&mut self, amounts: &[Option<Decimal>], row: u32) {
        self.rows += 1;
        for (sum, amount) in self.columns.iter_mut().zip(amounts) {
            *sum = sum.and_then(|sum| amount.and_then(|amount| number::add(sum, amount)).ok_or(row));
        }
    }
}

impl Kind<'_> {
    /// The key of `row`. Where it has none, or the word for a total stands in its place, that of the row above holds.
    fn key_of(&self, row: &Row, cells: &[usize], label: Option<usize>) -> Vec<String> {
        let part = |(index, heading): (usize, &usize)| match text_of(row.cell(cells[*heading])) {
            own if own.is_empty() || label == Some(*heading) => self.key.get(index).cloned().unwrap_or_default(),
            own => own,
        };
        self.total.per.iter().enumerate().map(part).collect()
    }

    fn group(&mut self, key: Vec<String>) -> &mut Group {
        let none = || Sums::none(self.total);
        self.groups.entry(key).or_insert_with(|| Group { all: none(), since_total: none() })
    }

    fn amounts(&self, row: &Row, cells: &[usize]) -> Vec<Option<Decimal>> {
        self.total.sums.iter().map(|heading| amount(row.cell(cells[*heading]))).collect()
    }
}

impl<'m> Declared<'m> {
    pub fn new(mapper: &'m Mapper) -> Self {
        let kind = |total| Kind { total, key: Vec::new(), groups: HashMap::new(), stated: Vec::new() };
        Self { mapper, kinds: mapper.map.totals.iter().map(kind).collect() }
    }

    /// Says whether `row` is a total.
    pub fn take_total(&mut self, row: &Row) -> bool {
        let cells = &self.mapper.cells;
        let is_it = |kind: &&mut Kind<'_>| kind.total.is_marked_by(&text_of(row.cell(cells[kind.total.heading])));
        let Some(kind) = self.kinds.iter_mut().find(is_it) else { return false };
        let key = kind.key_of(row, cells, Some(kind.total.heading));
        let none = Sums::none(kind.total);
        let since_total = std::mem::replace(&mut kind.group(key.clone()).since_total, none);
        kind.stated.push(Stated { row: row.clone(), key, since_total });
        true
    }

    /// Adds a row that is no total.
    pub fn add(&mut self, row: &Row) {
        for kind in &mut self.kinds {
            kind.key = kind.key_of(row, &self.mapper.cells, None);
            let amounts = kind.amounts(row, &self.mapper.cells);
            let group = kind.group(kind.key.clone());
            group.all.add(&amounts, row.number);
            group.since_total.add(&amounts, row.number);
        }
    }

    /// A total is of all its rows or, if every row has a total below it, of those since the one before.
    pub fn check(self, reader: &mut CellReader<'_, '_>) {
        for kind in &self.kinds {
            for Stated { row, key, since_total } in &kind.stated {
                let group = &kind.groups[key];
                let stated = kind.amounts(row, &self.mapper.cells);
                let agrees = |sums: &Sums| sums.columns.iter().map(|sum| sum.ok()).eq(stated.iter().copied());
                let is_in_parts = group.since_total.rows == 0;
                let sums = if is_in_parts && !agrees(&group.all) { since_total } else { &group.all };
                for ((heading, stated), sum) in kind.total.sums.iter().zip(stated).zip(&sums.columns) {
                    self.compare((row, *heading), stated, (*sum, sums.rows), reader);
                }
            }
        }
    }

    fn compare(
        &self,
        (row, heading): (&Row, usize),
        stated: Option<Decimal>,
        (sum, rows): (Result<Decimal, u32>, u64),
        reader: &mut CellReader<'_, '_>,
    ) {
        let at = self.mapper.place(row.number, heading);
        match sum {
            Ok(sum) if Some(sum) == stated => {}
            Ok(sum) => {
                let stated = row.text(self.mapper.cells[heading]).trim();
                reader.report(
                    Level::Forbid,
                    CONTROL_FIGURE,
                    at,
                    messages::table_rows::wrong_total(stated, rows, in_ore(sum)),
                );
            }
            Err(faulty) => reader.warn(TABLE_DOUBT, at, messages::table_rows::unchecked_total(faulty)),
        }
    }
}

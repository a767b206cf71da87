//! Rules over many records at once, one field at a time.
//!
//! It only vouches for records that break no rule. Any other record, and any rule that has no form
//! here, is left to `words`, which makes every finding.

use std::ops::Range;

use super::condition::{Condition, TextTest};
use super::operand::Operand;
use super::words::push_key;
use super::{Instance, Path, RuleState, Statement};
use crate::grammar::{DeclId, Grammar};
use crate::lexical::number::SMALL_ONE;
use crate::model::Comparison;
use crate::tree::TOP;

/// One bit for each row.
pub type Rows = u64;
pub const ROWS: usize = Rows::BITS as usize;

/// What the values of a column are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// The lengths of texts, none of them empty, that start this far into their rows.
    Text(usize),
    /// Millionths, of numbers without and with decimals.
    Whole,
    Amount,
    /// YYYYMMDD.
    Date,
}

#[derive(Clone)]
pub struct Column {
    pub unit: Unit,
    pub present: Rows,
    pub values: [i64; ROWS],
}

/// Records of one type.
pub struct Table<'g> {
    pub grammar: &'g Grammar,
    pub record: DeclId,
    /// The declarations of the columns.
    pub fields: Range<DeclId>,
    pub columns: Vec<Column>,
    /// Where each row starts in the text that the table was read from.
    pub starts: Vec<usize>,
}

/// A rule that sets each record against earlier ones.
#[derive(Clone)]
pub struct Keyed {
    rule: usize,
    /// The columns that make the key.
    key: Vec<usize>,
    /// The column that must rise; without one, the key must be unique.
    rising: Option<usize>,
}

/// What a record adds to all that the rules remember.
#[derive(Clone, Default)]
pub struct Trace {
    keyed: Option<Keyed>,
    /// The totals that count it.
    counts: Vec<usize>,
}

fn each(rows: Rows) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(rows), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|rest| *rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

impl<'g> Table<'g> {
    #[inline]
    fn text<'t>(&self, text: &'t str, column: &Column, row: usize) -> Option<&'t str> {
        let Unit::Text(offset) = column.unit else { return None };
        let start = self.starts[row] + offset;
        text.get(start..start + column.values[row] as usize)
    }

    fn column_of(&self, decl: DeclId) -> Option<usize> {
        self.fields.contains(&decl).then(|| (decl - self.fields.start) as usize)
    }

    /// The column that `path` leads to from `context`.
    fn column_at(&self, path: &Path, context: DeclId) -> Option<usize> {
        self.column_of(path.chain.as_ref()?.last().copied().unwrap_or(context))
    }

    /// The rules of the record and of its fields, each with its context.
    fn instances(&self) -> impl Iterator<Item = (DeclId, &'g Instance)> + use<'g> {
        let rules = &self.grammar.rules;
        self.fields.clone().chain([self.record]).flat_map(move |context| {
            rules.by_decl[context as usize].judged.iter().map(move |(index, _)| (context, &rules.instances[*index]))
        })
    }

    /// `None` if a record of this type leaves more behind than some counts and one key of texts.
    pub fn trace(&self) -> Option<Trace> {
        let mut trace = Trace::default();
        for (context, instance) in self.instances() {
            let column = |path: &Path| self.column_at(path, context);
            let (key, rising): (Option<Vec<usize>>, _) = match &instance.statement {
                Statement::Holds(_) => continue,
                Statement::Unique { key, per, within: None, ignore_case: false } => {
                    (per.iter().chain([key]).map(column).collect(), None)
                }
                Statement::Rises { key, per } => (per.iter().map(column).collect(), Some(column(key)?)),
                _ => return None,
            };
            let (key, unit) = (key?, |column: usize| self.columns[column].unit);
            let fits = key.iter().all(|column| matches!(unit(*column), Unit::Text(_)))
                && rising.is_none_or(|column| unit(column) == Unit::Whole);
            let earlier = trace.keyed.replace(Keyed { rule: instance.rule, key, rising });
            if !fits || earlier.is_some() || instance.when.is_some() || context != self.record {
                return None;
            }
        }
        for (index, total) in self.grammar.rules.totals.iter().enumerate().filter(|(_, total)| total.carried) {
            match total.path.routes().filter(|route| route.contains(&self.record)).collect::<Vec<_>>()[..] {
                [] => {}
                [[_]] if !total.sums => trace.counts.push(index),
                _ => return None,
            }
        }
        Some(trace)
    }

    /// Those of `rows` that break no rule about a single record, and that have all that `trace` needs.
    pub fn sound(&self, text: &str, mut rows: Rows, trace: &Trace) -> Option<Rows> {
        for (context, instance) in self.instances() {
            let Statement::Holds(condition) = &instance.statement else { continue };
            let sight = Sight { table: self, text, context };
            let judged = self.column_of(context).map_or(rows, |column| rows & self.columns[column].present);
            let met = instance.when.as_ref().map_or(Some(judged), |when| Some(sight.truths(when, judged)?.0))?;
            rows &= !sight.truths(condition, met)?.1;
        }
        let needed = trace.keyed.iter().flat_map(|keyed| keyed.key.iter().chain(&keyed.rising));
        Some(needed.fold(rows, |rows, column| rows & self.columns[*column].present))
    }

    /// Appends the key of a sound row to `keys`, and gives the number that must rise under it.
    #[inline]
    pub fn key(&self, text: &str, row: usize, trace: &Trace, keys: &mut Vec<u8>) -> i64 {
        let Some(keyed) = &trace.keyed else { return 0 };
        for column in &keyed.key {
            push_key(keys, self.text(text, &self.columns[*column], row).unwrap_or_default(), false);
        }
        keyed.rising.map_or(0, |column| self.columns[column].values[row] / SMALL_ONE)
    }
}

impl Trace {
    /// Has the rules remember a sound record on `line`. False, with nothing changed, if it must be judged after all.
    #[inline]
    pub fn remember(&self, key: &[u8], rising: i64, line: u32, state: &mut RuleState) -> bool {
        let Some(keyed) = &self.keyed else { return true };
        let memory = &mut state.memories[keyed.rule];
        if keyed.rising.is_none() {
            // The first record of its kind is judged, which opens the scope.
            return memory.scope.is_some() && memory.seen.insert(key, line).is_none();
        }
        let latest = (rising.into(), line);
        match memory.highest.insert(key, latest) {
            Some(previous) if previous.0 >= latest.0 => return false,
            Some(previous) => *previous = latest,
            None => {}
        }
        true
    }

    /// Adds `records` sound records to the counts.
    pub fn count(&self, records: u64, state: &mut RuleState) {
        self.counts.iter().for_each(|total| state.carried[*total].entry(TOP).or_default().count += records);
    }
}

/// A table as the rules of one context see it.
struct Sight<'a> {
    table: &'a Table<'a>,
    text: &'a str,
    context: DeclId,
}

/// One side of a comparison.
enum Side<'a> {
    Values(&'a Column),
    Years(&'a Column),
    Constant(i64),
}

impl Side<'_> {
    fn present(&self) -> Rows {
        match self {
            Self::Values(column) | Self::Years(column) => column.present,
            Self::Constant(_) => Rows::MAX,
        }
    }

    #[inline(always)]
    fn at(&self, row: usize) -> i64 {
        match self {
            Self::Values(column) => column.values[row],
            Self::Years(column) => column.values[row] / 10_000 * SMALL_ONE,
            Self::Constant(value) => *value,
        }
    }
}

impl Sight<'_> {
    fn column(&self, path: &Path) -> Option<&Column> {
        Some(&self.table.columns[self.table.column_at(path, self.context)?])
    }

    fn present(&self, path: &Path) -> Option<Rows> {
        let of_route = |route: &[DeclId]| self.table.column_of(route.last().copied().unwrap_or(self.context));
        let mut columns = path.routes().map(|route| of_route(route).filter(|_| !path.outward));
        columns.try_fold(0, |rows, column| Some(rows | self.table.columns[column?].present))
    }

    fn side(&self, operand: &Operand) -> Option<Side<'_>> {
        match operand {
            Operand::Field(path, _) => {
                self.column(path).filter(|column| !matches!(column.unit, Unit::Text(_))).map(Side::Values)
            }
            Operand::Year(path) => self.column(path).filter(|column| column.unit == Unit::Date).map(Side::Years),
            _ => operand.small_constant().map(Side::Constant),
        }
    }

    /// Those of `rows` where the condition is true, and those where it is false.
    fn truths(&self, condition: &Condition, rows: Rows) -> Option<(Rows, Rows)> {
        let parted = |judged: Rows, holding: Rows| (judged & holding, judged & !holding);
        Some(match condition {
            Condition::Present(path) => parted(rows, self.present(path)?),
            Condition::Absent(path) => parted(rows, !self.present(path)?),
            Condition::Compare(left, comparison, right) => {
                let (left, right) = (self.side(left)?, self.side(right)?);
                let judged = rows & left.present() & right.present();
                parted(judged, holding(&left, *comparison, &right, judged))
            }
            Condition::Text(path, test) => {
                let (column, mut passing) = (self.column(path)?, 0);
                let Unit::Text(offset) = column.unit else { return None };
                if let TextTest::Uses(characters) = test {
                    let texts = self.table.starts.iter().zip(&column.values);
                    let bytes =
                        texts.map(|(start, length)| &self.text.as_bytes()[start + offset..][..*length as usize]);
                    if characters.allows_ascii(bytes) {
                        return Some((rows & column.present, 0));
                    }
                }
                for row in each(rows & column.present) {
                    passing |= Rows::from(test.passes(self.table.text(self.text, column, row)?)) << row;
                }
                parted(rows & column.present, passing)
            }
            Condition::All(parts) => parts.iter().try_fold((rows, 0), |(all, any_not), part| {
                self.truths(part, rows).map(|(holds, fails)| (all & holds, any_not | fails))
            })?,
            Condition::Any(parts) => parts.iter().try_fold((0, rows), |(any, none), part| {
                self.truths(part, rows).map(|(holds, fails)| (any | holds, none & fails))
            })?,
            Condition::OneOf(..) => return None,
        })
    }
}

fn holding(left: &Side<'_>, comparison: Comparison, right: &Side<'_>, rows: Rows) -> Rows {
    let (mut less, mut greater) = (0, 0);
    for row in each(rows) {
        less |= Rows::from(left.at(row) < right.at(row)) << row;
        greater |= Rows::from(left.at(row) > right.at(row)) << row;
    }
    let orderings = [(-1, less), (0, !(less | greater)), (1, greater)];
    orderings.into_iter().filter(|(sign, _)| comparison.holds(sign.cmp(&0))).fold(0, |all, (_, rows)| all | rows)
}

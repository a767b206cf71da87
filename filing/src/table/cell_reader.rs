//! Reading the cells of a table as values, and keeping the warnings that the table gives.

use std::collections::BTreeMap;

use kfm_diagnostics::{Message, Reporter};
use kfm_runtime::{Finding, Options, Position, Severity, Value};
use kfm_wire::value::Data;

use super::causes::{Causes, Sharing};
use super::columns::Columns;
use super::row::Row;
use super::spelling::{Doubt, Level, Speller, currency};

/// A currency that a cell shows.
pub struct Sign {
    pub name: String,
    /// It is part of the cell's text, and not of its format.
    pub is_written: bool,
}

pub struct CellReader<'a, 'g> {
    pub columns: &'a Columns<'g>,
    pub spellers: Vec<Speller<'g>>,
    reporter: Reporter,
    /// The findings so far. A warning that is denied is an error here.
    pub warnings: Causes,
    /// How many findings there have been, allowed ones included.
    pub finding_count: u64,
    /// The place and rule of each doubt about the current row.
    doubted: Vec<(Position, &'static str)>,
    latest: Option<Finding>,
    /// The currency that each amount of the current handling shows, if any.
    pub signs: BTreeMap<Position, Sign>,
}

impl<'a, 'g> CellReader<'a, 'g> {
    pub fn new(columns: &'a Columns<'g>, options: &'a Options) -> Self {
        let today = options.today();
        let spellers = columns.all.iter().map(|column| Speller::new(columns, column.field(), today)).collect();
        Self {
            columns,
            spellers,
            reporter: options.reporter(),
            warnings: Causes::new(options.max_findings),
            finding_count: 0,
            doubted: Vec::new(),
            latest: None,
            signs: BTreeMap::new(),
        }
    }

    pub fn warn(&mut self, rule: &str, at: Position, message: Message) {
        self.report(Level::Warn, rule, at, message);
    }

    pub fn doubt(&mut self, at: Position, Doubt { rule, message, level }: Doubt) {
        // A cell is read once for each set of columns in its row.
        self.doubted.retain(|(earlier, _)| earlier.line == at.line);
        if self.doubted.contains(&(at, rule)) {
            return;
        }
        self.doubted.push((at, rule));
        self.report(level, rule, at, message);
    }

    pub fn report(&mut self, level: Level, rule: &str, at: Position, message: Message) {
        self.finding_count += 1;
        let graded = self.reporter.levels.grade(rule, Severity::Warning);
        let severity = match level {
            Level::Warn => graded,
            Level::Deny => graded.and(Some(Severity::Error)),
            Level::Forbid => Some(Severity::Error),
        };
        let Some(severity) = severity else { return };
        let finding = Finding::in_style(severity, rule, message, at, self.reporter.style);
        // Several records of one row may give the same warning.
        if severity == Severity::Warning && self.latest.replace(finding.clone()).as_ref() == Some(&finding) {
            return;
        }
        self.warnings.add(finding, String::new(), Sharing::InAll);
    }

    pub fn read(&mut self, row: &Row, index: usize, column: usize) -> Option<Value> {
        let cell = row.cell(index);
        let at = Position::new(row.number.into(), index as u64 + 1);
        if let Some(why) = row.refusal(index) {
            return Some(Value { data: Data::Unreadable(why.clone()), at });
        }
        let (data, doubt) = self.spellers[column].read(cell);
        if let Some(doubt) = doubt {
            self.doubt(at, doubt.about(self.columns.field(column).name));
        }
        if let Some(name) = self.spellers[column].is_amount.then(|| currency::shown_in(cell)).flatten() {
            self.signs.insert(at, Sign { name, is_written: cell.format.is_empty() });
        }
        Some(Value { data: data?, at })
    }

    /// The text by which the cell is compared with others.
    pub fn identity(&self, row: &Row, (index, column): (usize, usize)) -> String {
        let Some(cell) = row.is_filled(index).then(|| row.cell(index)) else { return String::new() };
        if let (Some(Data::Text(text)), _) = self.spellers[column].read(cell) { text } else { cell.text.into() }
    }
}

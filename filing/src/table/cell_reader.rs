//! Reading the cells of a table as values, and keeping the warnings that the table gives.

use std::collections::BTreeMap;

use kfm_diagnostics::LintLevels;
use kfm_diagnostics::untyped;
use kfm_runtime::{Finding, Options, Position, Severity, Value};
use kfm_wire::value::Data;
use kfm_wire::wording::finished;

use super::causes::{Causes, Sharing};
use super::columns::Columns;
use super::row::{Remark, Row};
use super::spelling::{Doubt, Speller, currency};

/// A currency that a cell shows.
pub struct Sign {
    pub name: String,
    /// It is part of the cell's text, and not of its format.
    pub is_written: bool,
}

pub struct CellReader<'a, 'g> {
    pub columns: &'a Columns<'g>,
    pub spellers: Vec<Speller<'g>>,
    options: &'a Options,
    /// Those that are denied are errors.
    pub warnings: Causes,
    /// How many there have been, allowed or not.
    pub remarks: u64,
    grades: LintLevels,
    /// The places and rules of the doubts about the row in hand.
    doubted: Vec<(Position, &'static str)>,
    latest: Option<Finding>,
    /// The currency that each amount in the handling in hand shows, if any.
    pub signs: BTreeMap<Position, Sign>,
}

impl<'a, 'g> CellReader<'a, 'g> {
    pub fn new(columns: &'a Columns<'g>, options: &'a Options) -> Self {
        let today = options.today();
        let spellers = columns.all.iter().map(|column| Speller::new(columns, column.field(), today)).collect();
        let warnings = Causes::new(options.max_findings);
        let (doubted, latest, signs) = Default::default();
        Self {
            columns,
            spellers,
            options,
            warnings,
            remarks: 0,
            grades: options.reporter().levels,
            doubted,
            latest,
            signs,
        }
    }

    pub fn warn(&mut self, rule: &str, at: Position, remark: Remark) {
        let is_warning = self.grades.grade(rule, Severity::Warning).map(|severity| severity == Severity::Warning);
        self.report(rule, at, remark, is_warning);
    }

    /// As [`Self::warn`], but it is an error unless `rule` is allowed.
    pub fn object(&mut self, rule: &str, at: Position, remark: Remark) {
        let is_warning =
            self.grades.grade(rule, Severity::Warning).map(|severity| severity == Severity::Warning).map(|_| false);
        self.report(rule, at, remark, is_warning);
    }

    /// An error, whatever is allowed.
    pub fn refuse(&mut self, rule: &str, at: Position, remark: Remark) {
        self.report(rule, at, remark, Some(false));
    }

    pub fn doubt(&mut self, at: Position, Doubt { rule, remark, is_objection }: Doubt) {
        // A cell is read once for each set of columns in its row.
        self.doubted.retain(|(told, _)| told.line == at.line);
        if self.doubted.contains(&(at, rule)) {
            return;
        }
        self.doubted.push((at, rule));
        if is_objection { self.object(rule, at, remark) } else { self.warn(rule, at, remark) }
    }

    fn report(&mut self, rule: &str, at: Position, (message, mend): Remark, is_warning: Option<bool>) {
        self.remarks += 1;
        let Some(is_warning) = is_warning else { return };
        let severity = if is_warning { Severity::Warning } else { Severity::Error };
        let finding = untyped::finding(severity, rule, finished(&message, self.options.mask), mend, at);
        // Each record of a row may come upon the same thing.
        if is_warning && self.latest.replace(finding.clone()).as_ref() == Some(&finding) {
            return;
        }
        self.warnings.add(finding, String::new(), Sharing::InAll);
    }

    pub fn read(&mut self, row: &Row, index: usize, column: usize) -> Option<Value> {
        let (cell, at) = (row.cell(index), Position::new(row.number.into(), index as u64 + 1));
        if let Some(why) = row.refusal(index) {
            return Some(Value { data: Data::Unreadable(untyped::about_field(why.clone())), at });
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

    /// The cell as it is compared with others; empty if it is.
    pub fn identity(&self, row: &Row, (index, column): (usize, usize)) -> String {
        let Some(cell) = row.is_filled(index).then(|| row.cell(index)) else { return String::new() };
        if let (Some(Data::Text(text)), _) = self.spellers[column].read(cell) { text } else { cell.text.into() }
    }
}

//! The findings about a table, grouped by cause, so that a fault in every row is reported once.

use std::collections::HashMap;

use kfm_diagnostics::Style;
use kfm_runtime::{Finding, Report, Severity};

use crate::messages;

/// Past this many causes, findings are no longer grouped.
const MOST_CAUSES: usize = 1_000;
/// The most other rows that a grouped finding lists by number.
const ROWS_NAMED: usize = 5;
/// The fewest cases for grouping. In a smaller table, a fault in all of them may be chance.
const CASES_WITH_ONE_MESSAGE: u64 = 3;
const CASES_WITH_OWN_VALUES: u64 = 5;

/// When the findings of one cause are reported as one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sharing {
    /// The fault is in the table as a whole, such as a missing column.
    Always,
    /// If every case has it, whatever the values.
    InAll,
    /// If every case has the same message. Otherwise each says something about its own claim.
    IfIdentical,
    Never,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Key {
    is_error: bool,
    sharing: Sharing,
    rule: String,
    field: String,
    column: Option<u32>,
    /// The advice in English, whatever the language of the run. Different messages can share their advice.
    help: String,
}

impl Key {
    /// The key of all findings that are reported one by one.
    fn ungrouped(is_error: bool) -> Self {
        Self {
            is_error,
            sharing: Sharing::Never,
            rule: String::new(),
            field: String::new(),
            column: None,
            help: String::new(),
        }
    }
}

#[derive(Debug, Clone)]
struct Cause {
    sharing: Sharing,
    /// The first findings, each with its place among all that were added.
    kept: Vec<(u64, Finding)>,
    count: u64,
    is_identical: bool,
    cases: Tally<u64>,
    rows: Tally<Option<u32>>,
}

/// Counts the runs of equal values.
#[derive(Debug, Clone, Default)]
struct Tally<T> {
    count: u64,
    latest: Option<T>,
}

impl<T: PartialEq> Tally<T> {
    fn add(&mut self, value: T) {
        self.count += u64::from(self.latest.as_ref() != Some(&value));
        self.latest = Some(value);
    }
}

impl Cause {
    fn is_shared(&self, cases: u64) -> bool {
        let least = match self.sharing {
            Sharing::Always => return self.count > 1,
            Sharing::InAll | Sharing::IfIdentical if self.is_identical => CASES_WITH_ONE_MESSAGE,
            Sharing::InAll => CASES_WITH_OWN_VALUES,
            Sharing::IfIdentical | Sharing::Never => return false,
        };
        self.cases.count == cases && cases >= least
    }

    /// The first finding, with a note of where the others are.
    fn as_one(&self) -> (u64, Finding) {
        let (order, mut finding) = self.kept[0].clone();
        let mut rows: Vec<u32> = self.kept.iter().filter_map(|(_, finding)| finding.line).collect();
        rows.dedup();
        let others = match &rows[..] {
            [] if self.cases.count > 1 => messages::table::also_in_more_handlingar(self.cases.count - 1),
            [] | [_] if self.rows.count == 1 => return (order, finding),
            [_, others @ ..] if others.len() <= ROWS_NAMED && rows.len() as u64 == self.rows.count => {
                messages::table::also_in_rows(others.iter().copied())
            }
            _ => messages::table::also_in_more_rows(self.rows.count - 1),
        };
        finding.edit_message(|message| message.in_context(others));
        if self.cases.count > 1 {
            (finding.handling, finding.reference) = (None, None);
        }
        (order, finding)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Causes {
    /// How many findings of one cause are kept.
    most: usize,
    all: Vec<Cause>,
    indexes: HashMap<Key, usize>,
    /// A case is the rows that make one handling, or one row that makes several.
    cases: Tally<u64>,
    pub errors: u64,
    pub warnings: u64,
}

impl Causes {
    pub fn new(most: usize) -> Self {
        Self { most: most.max(ROWS_NAMED + 1), ..Self::default() }
    }

    /// Later findings belong to the case `id`.
    pub fn enter_case(&mut self, id: u64) {
        self.cases.add(id);
    }

    /// `field` is what the finding is about, if its column does not tell.
    pub fn add(&mut self, finding: Finding, field: String, sharing: Sharing) {
        let is_error = finding.severity == Severity::Error;
        let help = finding.typed.help(Style::default());
        let mut key = Key { is_error, sharing, rule: finding.rule.clone(), field, column: finding.column, help };
        if sharing == Sharing::Never || (self.all.len() >= MOST_CAUSES && !self.indexes.contains_key(&key)) {
            key = Key::ungrouped(is_error);
        }
        let index = *self.indexes.entry(key).or_insert_with_key(|key| {
            self.all.push(Cause {
                sharing: key.sharing,
                kept: Vec::new(),
                count: 0,
                is_identical: true,
                cases: Tally::default(),
                rows: Tally::default(),
            });
            self.all.len() - 1
        });
        let cause = &mut self.all[index];
        cause.count += 1;
        cause.is_identical &= cause.kept.first().is_none_or(|(_, first)| first.typed == finding.typed);
        cause.cases.add(self.cases.count);
        cause.rows.add(finding.line);
        if cause.kept.len() < self.most {
            cause.kept.push((self.errors + self.warnings, finding));
        }
        *(if is_error { &mut self.errors } else { &mut self.warnings }) += 1;
    }

    /// The findings, in the order that they were found. A shared cause counts once.
    pub fn report(&self, handling_in_row: impl Fn(u32) -> Option<u64>) -> Report {
        let mut report = Report::default();
        let mut reported = Vec::new();
        let with_handling = |(order, finding): &(u64, Finding)| {
            let mut finding = finding.clone();
            finding.handling = finding.handling.or(finding.line.and_then(&handling_in_row));
            (*order, finding)
        };
        for cause in &self.all {
            let is_shared = cause.is_shared(self.cases.count);
            let is_error = cause.kept[0].1.severity == Severity::Error;
            *(if is_error { &mut report.errors } else { &mut report.warnings }) +=
                if is_shared { 1 } else { cause.count };
            if is_shared {
                reported.push(cause.as_one())
            } else {
                reported.extend(cause.kept.iter().map(with_handling))
            }
        }
        reported.sort_by_key(|(order, _)| *order);
        report.findings = reported.into_iter().map(|(_, finding)| finding).collect();
        report
    }
}

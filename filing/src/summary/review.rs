//! A summary beside its findings: all that a person needs to approve a file.

use std::collections::BTreeMap;
use std::io;

use kfm_diagnostics::{Message, Style as Wording};
use kfm_runtime::{Finding, Format, Options, Report};

use super::model::{CaseSummary, CurrencyTotal};
use super::store::Summary;
use super::style::Style;
use super::totals::Totals;
use crate::messages::review as words;

/// What is under review.
#[derive(Debug)]
pub enum Subject<'a> {
    File,
    Job(Plan<'a>),
    /// A job that builds nothing.
    FailedJob,
}

/// Whether a job has built its files, or only tried.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Run {
    Dry,
    Real,
}

/// What a build does, or would do.
#[derive(Debug)]
pub struct Plan<'a> {
    pub run: Run,
    /// The path of each file, and how many handlingar it has.
    pub files: Vec<(String, u64)>,
    /// For each handling, whether it is held back.
    pub held: &'a [bool],
    pub held_back: u64,
    pub known_payments: u64,
}

/// A [`Summary`] beside the findings, to be written as text or as a page. There is an example under [`Summary`].
#[derive(Debug)]
pub struct Review<'a> {
    #[doc(hidden)]
    pub name: String,
    #[doc(hidden)]
    pub format: &'a Format,
    #[doc(hidden)]
    pub summary: &'a Summary,
    #[doc(hidden)]
    pub report: &'a Report,
    #[doc(hidden)]
    pub unknown_cases: Option<u64>,
    pub(super) subject: Subject<'a>,
    pub(super) wording: Wording,
    /// The findings of each handling. Those of none are under 0.
    by_handling: BTreeMap<u64, Vec<&'a Finding>>,
}

impl<'a> Review<'a> {
    /// The review of the finished file called `name`, from the summary and the report of one pass over it.
    pub fn of_file(name: &str, format: &'a Format, summary: &'a Summary, report: &'a Report) -> Self {
        Self::new(name, format, summary, report, Subject::File)
    }

    pub(crate) fn new(
        name: &str,
        format: &'a Format,
        summary: &'a Summary,
        report: &'a Report,
        subject: Subject<'a>,
    ) -> Self {
        let mut by_handling: BTreeMap<u64, Vec<&Finding>> = BTreeMap::new();
        for finding in &report.findings {
            by_handling.entry(finding.handling.unwrap_or(0)).or_default().push(finding);
        }
        let wording = Wording::default();
        Self { name: name.into(), format, summary, report, unknown_cases: None, subject, wording, by_handling }
    }

    /// Takes the language from `options`, which should be those that the report was made with.
    #[must_use]
    pub fn with_options(self, options: &Options) -> Self {
        // The summary and the findings were masked when they were made.
        Self { wording: Wording { mask: false, ..options.style() }, ..self }
    }

    /// Tells the reader that so many cases were not checked against an application, as `Checked` counts them.
    #[must_use]
    pub fn with_unknown_cases(self, unknown_cases: Option<u64>) -> Self {
        Self { unknown_cases, ..self }
    }

    /// The sum in each currency of the handlingar that are not held back.
    ///
    /// # Errors
    /// If the store of the summary fails.
    pub fn totals(&self) -> io::Result<Vec<CurrencyTotal>> {
        if self.held_back() == 0 {
            return Ok(self.summary.totals().finish());
        }
        let mut totals = Totals::default();
        self.summary.for_each_case(|case| {
            if !self.is_held_back(&case) {
                totals.add(&case);
            }
            Ok(())
        })?;
        Ok(totals.finish())
    }

    /// The findings in `case` that the report has kept.
    pub fn findings_of(&self, case: &CaseSummary) -> &[&'a Finding] {
        self.by_handling.get(&case.handling).map_or(&[], Vec::as_slice)
    }

    /// Whether a build would leave `case` out of the file.
    pub fn is_held_back(&self, case: &CaseSummary) -> bool {
        let Subject::Job(plan) = &self.subject else { return false };
        case.handling.checked_sub(1).and_then(|index| plan.held.get(index as usize)) == Some(&true)
    }

    pub(super) fn held_back(&self) -> u64 {
        if let Subject::Job(plan) = &self.subject { plan.held_back } else { 0 }
    }

    /// The findings in the handling where reading stopped, which has no summary.
    pub(super) fn findings_after_last_case(&self) -> impl Iterator<Item = &'a Finding> {
        self.by_handling.range(self.summary.last_handling() + 1..).flat_map(|(_, findings)| findings.iter().copied())
    }

    /// What a reader should know about the file as a whole, beside the verdict.
    pub(super) fn remarks(&self, style: &Style<'_>) -> Vec<Message> {
        let mut remarks = Vec::new();
        if let Subject::Job(plan) = &self.subject {
            remarks.extend(plan.files.iter().map(|(path, count)| match plan.run {
                Run::Dry => words::would_write(path, *count, style.number(count)),
                Run::Real => words::has_built(path, *count, style.number(count)),
            }));
            remarks.extend(above_zero(plan.held_back).map(|count| match plan.run {
                Run::Dry => style.counted(words::would_hold_back, count),
                Run::Real => style.counted(words::has_held_back, count),
            }));
            remarks.extend(above_zero(plan.known_payments).map(|count| style.counted(words::known_payments, count)));
        } else if self.summary.header().is_none() {
            remarks.push(words::rest_not_read());
        } else if !self.report.is_valid() {
            remarks.push(words::unread_is_missing());
        }
        remarks.extend(self.unknown_cases.and_then(above_zero).map(|count| style.counted(words::unknown_cases, count)));
        remarks.extend(above_zero(self.report.omitted()).map(|count| style.counted(words::findings_left_out, count)));
        remarks
    }
}

fn above_zero(count: u64) -> Option<u64> {
    (count > 0).then_some(count)
}

/// The message of `finding`, after the name of its input if there are several.
pub fn message(finding: &Finding) -> String {
    match &finding.input {
        Some(input) => format!("{}: {}", input.display(), finding.message),
        None => finding.message.clone(),
    }
}

/// The line of `finding`, unless its message already gives that as a row of a table.
pub fn line_of(finding: &Finding) -> Option<u32> {
    finding.line.filter(|_| finding.typed_message().argument("row").is_none())
}

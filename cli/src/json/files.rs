//! The results of checking, building and showing files.

use std::io;

use kfm_diagnostics::{Fault, Position, Severity, Style};
use kfm_filing::{CaseSummary, CurrencyTotal, Finding, Format, Outcome, Report, Review, Written};
use schemars::JsonSchema;
use serde::ser::{Error, SerializeSeq};
use serde::{Serialize, Serializer};

use super::failure::ErrorInfo;
use crate::exit::Failure;
use crate::messages;

/// What was found in one input. A command prints this in place of its result if an input cannot be used.
#[derive(Serialize, JsonSchema)]
pub struct InputReport<'a> {
    /// The input as it was named; `-` is standard input.
    file: &'a str,
    /// The id of its format, if that could be told.
    format: Option<&'a str>,
    /// The utgåva of that format.
    edition: Option<&'a str>,
    #[serde(flatten)]
    report: Report,
}

impl<'a> InputReport<'a> {
    pub fn new(file: &'a str, format: Option<&'a Format>, report: &Report, style: Style) -> Self {
        let mut report = report.clone();
        report.restyle(style);
        Self { file, format: format.map(Format::id), edition: format.map(Format::edition), report }
    }
}

/// The verdict on one file, or on one line of `kfm check`.
#[derive(Serialize, JsonSchema)]
pub struct Validation<'a> {
    #[serde(flatten)]
    pub input: InputReport<'a>,
    /// How many cases in a Nedsättning the ledger or `--against` has never seen, if there is one to ask.
    pub unknown_cases: Option<u64>,
    /// Another utgåva that accepts a refused file.
    pub valid_as: Option<String>,
    /// Why the input could not be judged, or its receipt not be written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<ErrorInfo>,
}

impl<'a> Validation<'a> {
    /// For an input that could not be judged. It has every key, since it stands among the verdicts on others.
    pub fn failed(file: &'a str, failure: &Failure, style: Style) -> Self {
        let message = messages::report::not_judged(failure.reasons.clone());
        let mut report = Report::default();
        report.add(Finding::in_style(Severity::Error, Fault::Input.word(), message, Position::default(), style));
        let input = InputReport { file, format: None, edition: None, report };
        Self { input, unknown_cases: None, valid_as: None, error: Some(ErrorInfo::of(failure, style)) }
    }
}

/// A file that was written, or that a dry run would write.
#[derive(Serialize, JsonSchema)]
struct BuiltFile<'a> {
    /// Where it is.
    path: String,
    /// Its löpnummer.
    number: Option<&'a str>,
    /// How many handlingar it has.
    handlingar: u64,
    /// Its length.
    bytes: u64,
}

fn built_files(files: &[Written]) -> Vec<BuiltFile<'_>> {
    let each = files.iter().map(|file| BuiltFile {
        path: file.path.display().to_string(),
        number: file.header.number.as_deref(),
        handlingar: file.handlingar,
        bytes: file.size,
    });
    each.collect()
}

/// The result of a build or a conversion.
#[derive(Serialize, JsonSchema)]
pub struct Build<'a> {
    #[serde(flatten)]
    input: InputReport<'a>,
    /// The files, in the order of their löpnummer. None if the input was refused.
    files: Vec<BuiltFile<'a>>,
    /// How many handlingar were held back.
    held_back: u64,
    /// The paths that those were written to.
    held_back_in: Vec<String>,
    /// How many cases in a Nedsättning the ledger or `--against` has never seen, if there is one to ask.
    unknown_cases: Option<u64>,
    /// How many rows were left out since the ledger has their payments.
    known_payments: u64,
}

impl<'a> Build<'a> {
    pub fn new(input: InputReport<'a>, outcome: Option<&'a Outcome>) -> Self {
        let held_back_in = outcome.iter().flat_map(|outcome| &outcome.held_back_in);
        Self {
            input,
            files: outcome.map_or(Vec::new(), |outcome| built_files(&outcome.files)),
            held_back: outcome.map_or(0, |outcome| outcome.held_back),
            held_back_in: held_back_in.map(|path| path.display().to_string()).collect(),
            unknown_cases: outcome.and_then(|outcome| outcome.unknown_cases),
            known_payments: outcome.map_or(0, |outcome| outcome.known_payments),
        }
    }
}

/// What a file claims, or what a dry run would claim.
#[derive(Serialize, JsonSchema)]
pub struct Claims<'a> {
    #[serde(flatten)]
    input: InputReport<'a>,
    /// How many cases in a Nedsättning the ledger or `--against` has never seen, if there is one to ask.
    unknown_cases: Option<u64>,
    /// A sum for each currency.
    totals: Vec<CurrencyTotal>,
    /// What stands outside the handlingar.
    header: Option<CaseSummary>,
    #[serde(flatten)]
    plan: Option<Plan<'a>>,
    /// One for each handling.
    #[schemars(with = "Vec<Case>")]
    cases: Cases<'a>,
}

#[derive(Serialize, JsonSchema)]
struct Plan<'a> {
    /// True in a dry run, and otherwise left out, as are the next three keys.
    dry_run: bool,
    /// The files that would be written.
    files: Vec<BuiltFile<'a>>,
    /// How many handlingar would be held back.
    held_back: u64,
    /// How many rows would be left out since the ledger has their payments.
    known_payments: u64,
}

/// What one handling claims.
#[derive(Serialize, JsonSchema)]
struct Case<'a> {
    #[serde(flatten)]
    summary: &'a CaseSummary,
    /// The findings in it.
    findings: Vec<&'a Finding>,
    /// Whether a build would hold it back.
    held_back: bool,
}

/// They are read one at a time as they are printed, since a large file has too many to hold.
struct Cases<'a>(&'a Review<'a>);

impl Serialize for Cases<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let review = self.0;
        let mut list = serializer.serialize_seq(None)?;
        let written = review.summary.for_each_case(|summary| {
            let findings = review.findings_of(&summary).to_vec();
            let case = Case { summary: &summary, findings, held_back: review.is_held_back(&summary) };
            list.serialize_element(&case).map_err(|error| io::Error::other(error.to_string()))
        });
        written.map_err(S::Error::custom)?;
        list.end()
    }
}

impl<'a> Claims<'a> {
    /// `planned` is what a dry run would have written.
    pub fn new(review: &'a Review<'a>, planned: Option<&'a Outcome>, style: Style) -> io::Result<Self> {
        Ok(Self {
            input: InputReport::new(&review.name, Some(review.format), review.report, style),
            unknown_cases: review.unknown_cases,
            totals: review.totals()?,
            header: review.summary.header(),
            plan: planned.map(|outcome| Plan {
                dry_run: true,
                files: built_files(&outcome.files),
                held_back: outcome.held_back,
                known_payments: outcome.known_payments,
            }),
            cases: Cases(review),
        })
    }
}

/// A column map that is proposed for a table.
#[derive(Serialize, JsonSchema)]
pub struct Proposal<'a> {
    /// The table.
    pub file: String,
    /// The id of the format.
    pub format: &'a str,
    /// The map, as TOML.
    pub map: String,
}

//! What a check reports.

use std::path::PathBuf;
use std::{fmt, io};

use kfm_codec::log::Absence;
use kfm_wire::fault::Stop;
use kfm_wire::position::Position;
use kfm_wire::wording;

/// How serious a [`Finding`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The file would be rejected, or would be wrong.
    Error,
    /// Advice or a doubt.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// One objection to a file, with its place, cause and mend.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Whether it makes the file invalid.
    pub severity: Severity,
    /// The code that Kronofogden would probably give, such as `M30921`.
    pub code: Option<String>,
    /// The id of the rule, such as `summa-belopp`.
    pub rule: String,
    /// The section of the technical description that the rule comes from.
    pub section: Option<String>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub mend: String,
    /// The element or field, from the root down. Empty for the file as a whole.
    pub path: String,
    /// The start of the value objected to.
    pub value: Option<String>,
    /// The line in the input, from 1. `None` if the input was not a text.
    pub line: Option<u32>,
    /// The column in characters, from 1.
    pub column: Option<u32>,
    /// Which handling it is in, from 1.
    pub handling: Option<u64>,
    /// The reference of that handling.
    pub reference: Option<String>,
    /// The input that the line is in, where a build has several.
    pub input: Option<PathBuf>,
    #[doc(hidden)]
    pub absence: Option<Absence>,
}

impl Finding {
    /// A finding without code, path or handling.
    #[doc(hidden)]
    pub fn new(severity: Severity, rule: &str, message: String, mend: String, at: Position) -> Self {
        Self {
            severity,
            code: None,
            rule: rule.into(),
            section: None,
            message,
            mend,
            path: String::new(),
            value: None,
            line: (at.line > 0).then_some(at.line),
            column: (at.line > 0).then_some(at.column),
            handling: None,
            reference: None,
            input: None,
            absence: None,
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.input.iter().try_for_each(|input| write!(f, "{}:", input.display()))?;
        match (self.line, self.column) {
            (Some(line), Some(column)) => write!(f, "{line}:{column}: ")?,
            _ if !self.path.is_empty() => write!(f, "{}: ", self.path)?,
            _ => {}
        }
        let code = self.code.as_deref().unwrap_or(&self.rule);
        write!(f, "{}[{code}]: {}. {}", self.severity, self.message, self.mend)
    }
}

/// What the start of a file says about it, as far as that could be read.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileHeader {
    /// The filer's intressentkod.
    pub filer: Option<String>,
    /// The file's löpnummer.
    pub number: Option<String>,
    /// When the file was made, as written: a date or a date and time.
    pub time: Option<String>,
    /// The Swedish date of that time.
    pub date: Option<jiff::civil::Date>,
}

/// Everything that one pass over a file found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The findings, in the order of the file. Errors are kept before warnings if there are too many.
    pub findings: Vec<Finding>,
    /// The number of errors, those left out of `findings` included.
    pub errors: u64,
    /// The number of warnings, those left out of `findings` included.
    pub warnings: u64,
    /// The number of handlingar in the file.
    pub handlingar: u64,
    /// Who sent the file, and when.
    pub header: FileHeader,
    /// What is worth knowing though it is no fault in the file, as that a table of figures is about to end.
    pub notes: Vec<String>,
}

impl Report {
    /// Whether there is no error.
    pub fn is_valid(&self) -> bool {
        self.errors == 0
    }

    /// How many findings were counted but not kept.
    pub fn omitted(&self) -> u64 {
        (self.errors + self.warnings).saturating_sub(self.findings.len() as u64)
    }

    /// Adds a finding made outside the pass, in its place.
    #[doc(hidden)]
    pub fn add(&mut self, finding: Finding) {
        self.count(finding.severity);
        let place = self.findings.partition_point(|kept| (kept.line, kept.column) <= (finding.line, finding.column));
        self.findings.insert(place, finding);
    }

    /// Keeps at most `most` of the findings, errors first, in the order of the file.
    #[doc(hidden)]
    pub fn keep(&mut self, most: usize) {
        self.findings.sort_by_key(|finding| (finding.severity, finding.line, finding.column));
        self.findings.truncate(most);
        self.findings.sort_by_key(|finding| (finding.line, finding.column));
    }

    #[doc(hidden)]
    pub fn count(&mut self, severity: Severity) {
        match severity {
            Severity::Error => self.errors += 1,
            Severity::Warning => self.warnings += 1,
        }
    }
}

/// Why a file could not be read or written.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The reader or writer failed.
    Io(io::Error),
    /// The data is at fault; the report says where and why.
    Invalid(Box<Report>),
}

impl Error {
    /// The error for an input that is not one of a format's own files, and so has no rule or code.
    #[doc(hidden)]
    pub fn from_stop(stop: Stop, mask: bool) -> Self {
        match stop {
            Stop::Io(error) => Self::Io(error),
            Stop::Fault(at, objection) => {
                let [message, mend] = [&objection.message, &objection.mend].map(|text| wording::finished(text, mask));
                Finding::new(Severity::Error, objection.fault.word(), message, mend, at).into()
            }
        }
    }

    /// The findings behind the error; none if it is one of I/O.
    pub fn findings(&self) -> &[Finding] {
        match self {
            Self::Invalid(report) => &report.findings,
            Self::Io(_) => &[],
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Report> for Error {
    fn from(report: Report) -> Self {
        Self::Invalid(Box::new(report))
    }
}

impl From<Finding> for Error {
    fn from(finding: Finding) -> Self {
        let mut report = Report::default();
        report.add(finding);
        report.into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = match self {
            Self::Io(error) => return error.fmt(f),
            Self::Invalid(report) => report,
        };
        match report.findings.iter().find(|finding| finding.severity == Severity::Error) {
            Some(first) if report.errors == 1 => first.fmt(f),
            Some(first) => write!(f, "{first} ({} in all)", wording::counted(report.errors, "error", "errors")),
            None => f.write_str(&wording::counted(report.errors, "error", "errors")),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Io(error) => error.source(),
            Self::Invalid(_) => None,
        }
    }
}

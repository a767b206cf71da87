//! The error of reading and building.

use std::{fmt, io};

use crate::failure::ErrorKind;
use crate::fault::Stop;
use crate::finding::{Finding, Severity};
use crate::message::Message;
use crate::messages;
use crate::report::Report;
use crate::style::Style;

/// Why a file could not be read or written.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The reader or writer failed, or the job could not be begun. [`Error::kind`] tells which.
    Io(io::Error),
    /// The data is at fault; the report says where and why.
    Invalid(Box<Report>),
}

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Io(error) => ErrorKind::of(error),
            Self::Invalid(_) => ErrorKind::Invalid,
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

#[doc(hidden)]
impl Error {
    /// The error for an input that is not one of a format's own files, and so has no rule or code.
    pub fn from_stop(stop: Stop, style: Style) -> Self {
        match stop {
            Stop::Io(error) => Self::Io(error),
            Stop::Fault(at, diagnostic) => {
                Finding::in_style(Severity::Error, diagnostic.fault.word(), diagnostic.message, at, style).into()
            }
        }
    }

    #[must_use]
    pub fn restyled(mut self, style: Style) -> Self {
        if let Self::Invalid(report) = &mut self {
            report.restyle(style);
        }
        self
    }

    /// One line that tells of it.
    pub fn text(&self, style: Style) -> String {
        let report = match self {
            Self::Io(error) => return Message::inside(error).map_or(error.to_string(), |message| message.text(style)),
            Self::Invalid(report) => report,
        };
        let Some(mut first) = report.findings.iter().find(|finding| finding.severity == Severity::Error).cloned()
        else {
            return messages::input::errors(report.errors).text(style);
        };
        first.restyle(style);
        if report.errors == 1 {
            return first.to_string();
        }
        messages::input::first_of_errors(first, report.errors).text(Style { mask: false, ..style })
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
        f.write_str(&self.text(self.findings().first().map(|finding| finding.style).unwrap_or_default()))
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

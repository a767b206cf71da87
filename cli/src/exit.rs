//! How a command ends.

use std::io;

use kfm_runtime::Report;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Fine = 0,
    /// The input was judged and found wanting.
    Wanting = 1,
    CouldNotRun = 2,
}

impl Exit {
    pub fn fine_if(is_fine: bool) -> Self {
        if is_fine { Self::Fine } else { Self::Wanting }
    }

    pub fn of(report: &Report, is_strict: bool) -> Self {
        Self::fine_if(report.is_valid() && !(is_strict && report.warnings > 0))
    }
}

/// Why a command could not run: one message a line.
#[derive(Debug)]
pub struct Failure(pub Vec<String>);

pub type Ran = Result<Exit, Failure>;

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self(vec![message.into()])
    }

    pub fn of(error: impl ToString) -> Self {
        Self::new(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl From<kfm_codegen::Error> for Failure {
    fn from(error: kfm_codegen::Error) -> Self {
        Self(error.diagnostics.iter().map(ToString::to_string).collect())
    }
}

/// The value, or else the findings against the input. A failure of I/O ends the command.
pub fn judged<T>(result: Result<T, kfm_runtime::Error>) -> Result<Result<T, Box<Report>>, Failure> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(kfm_runtime::Error::Invalid(report)) => Ok(Err(report)),
        Err(other) => Err(Failure::new(other.to_string())),
    }
}

//! What is wrong with a spec.

use std::fmt;

use kfm_diagnostics::wording::printable;
use kfm_model::definition::{Origin, SpecError};

/// One thing to mend in a spec file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The spec file.
    pub file: String,
    /// The line, from 1.
    pub line: u32,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub mend: String,
}

impl From<SpecError> for Diagnostic {
    fn from(SpecError { origin, message, mend, .. }: SpecError) -> Self {
        Self {
            file: origin.file.to_string(),
            line: origin.line.max(1),
            message: printable(&message),
            mend: printable(&mend),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}. {}", printable(&self.file), self.line, self.message, self.mend)
    }
}

/// Why a spec could not be used.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// At least one.
    pub diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn in_file(file: &std::path::Path, message: impl Into<String>, mend: &str) -> Self {
        SpecError::new(&Origin { file: file.display().to_string().into(), line: 1 }, message, mend).into()
    }
}

impl From<SpecError> for Error {
    fn from(error: SpecError) -> Self {
        vec![error].into()
    }
}

impl From<Vec<SpecError>> for Error {
    fn from(errors: Vec<SpecError>) -> Self {
        Self { diagnostics: errors.into_iter().map(Into::into).collect() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

/// As `Display`, since this is what a build script's `main` prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

//! How a fault in the text gets through the CSV reader, which knows only I/O errors.

use std::{fmt, io};

use kfm_diagnostics::Position;
use kfm_diagnostics::{Diagnostic, Stop};

#[derive(Debug)]
pub struct Undecodable(pub Diagnostic);

impl fmt::Display for Undecodable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.message)
    }
}

impl std::error::Error for Undecodable {}

/// The fault inside `error` placed `at`, or else the error itself.
pub fn stop_of(error: io::Error, at: Position) -> Stop {
    error.downcast::<Undecodable>().map_or_else(Stop::Io, |fault| Stop::at(at, fault.0))
}

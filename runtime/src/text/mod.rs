//! Between bytes and text, without loss in either direction.

pub mod encoding;
pub mod source;

use std::borrow::Cow;
use std::io;

use unicode_normalization::UnicodeNormalization;

use crate::fault::Objection;
use crate::finding::{Error, Finding, Position, Severity};
use crate::options::Options;
use crate::wording::finished;

/// `text` with each letter and its accents as one character, where there is one. macOS writes å as two.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.nfc().collect::<String>().into() }
}

/// Why reading cannot go on.
#[derive(Debug)]
pub enum Stop {
    Io(io::Error),
    Fault(Position, Box<Objection>),
}

impl Stop {
    pub fn at(position: Position, objection: Objection) -> Self {
        Self::Fault(position, Box::new(objection.with_doubt(true)))
    }

    /// The error for an input that is not one of a format's own files, and so has no rule or code.
    pub fn into_error(self, options: &Options) -> Error {
        match self {
            Self::Io(error) => Error::Io(error),
            Self::Fault(at, objection) => {
                let [message, mend] = [&objection.message, &objection.mend].map(|text| finished(text, options.mask));
                Finding::new(Severity::Error, objection.fault.word(), message, mend, at).into()
            }
        }
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// The place that follows `text`, which starts at `from`.
pub fn position_after(from: Position, text: &str) -> Position {
    let lines = memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64;
    let (column, last) = text.rsplit_once('\n').map_or((from.column.into(), text), |(_, last)| (1, last));
    Position::new(u64::from(from.line) + lines, column + last.chars().count() as u64)
}

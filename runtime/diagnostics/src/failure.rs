//! Why a job could not be done at all, as an [`io::Error`] that keeps its kind and its typed message.

use std::{fmt, io};

use crate::message::Message;

/// What kind of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data is at fault, and the error has findings.
    Invalid,
    /// The options or arguments cannot be used, as an encoding that the format does not allow.
    Usage,
    /// The options name a rule that does not exist.
    UnknownRule,

    /// A file, or an entry in the ledger, does not exist.
    NotFound,
    /// A file would have been replaced.
    AlreadyExists,
    /// Another program is using the ledger.
    Busy,
    /// The ledger is damaged, or cannot be used for some other reason.
    Ledger,
    /// Reading or writing failed.
    Io,
}

/// What an [`io::Error`] of kfm's own holds.
#[derive(Debug)]
struct Failure {
    kind: ErrorKind,
    message: Message,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

impl std::error::Error for Failure {}

impl Failure {
    fn inside(error: &io::Error) -> Option<&Self> {
        error.get_ref()?.downcast_ref()
    }
}

impl ErrorKind {
    /// The kind of an I/O error that a function of kfm's returned.
    pub fn of(error: &io::Error) -> Self {
        Failure::inside(error).map_or(Self::nearest(error.kind()), |failure| failure.kind)
    }

    fn nearest(kind: io::ErrorKind) -> Self {
        match kind {
            io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported => Self::Usage,
            io::ErrorKind::NotFound => Self::NotFound,
            io::ErrorKind::AlreadyExists => Self::AlreadyExists,
            io::ErrorKind::ResourceBusy => Self::Busy,
            _ => Self::Io,
        }
    }
}

impl Message {
    /// The message of `error`, if the error is one of kfm's own and not the system's.
    pub fn inside(error: &io::Error) -> Option<&Self> {
        Failure::inside(error).map(|failure| &failure.message)
    }

    /// An error whose [`ErrorKind`] follows from `io_kind`.
    #[doc(hidden)]
    pub fn into_io_error(self, io_kind: io::ErrorKind) -> io::Error {
        self.into_error_of(ErrorKind::nearest(io_kind), io_kind)
    }

    #[doc(hidden)]
    pub fn into_error_of(self, kind: ErrorKind, io_kind: io::ErrorKind) -> io::Error {
        io::Error::new(io_kind, Failure { kind, message: self })
    }

    /// An error of the same kinds as `cause`, for a message that says more about it.
    #[doc(hidden)]
    pub fn caused_by(self, cause: &io::Error) -> io::Error {
        self.into_error_of(ErrorKind::of(cause), cause.kind())
    }
}

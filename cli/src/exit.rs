//! How a command ends.

use std::io;

use kfm_diagnostics::kinds::{Cause, Name, argument};
use kfm_diagnostics::{Argument, ErrorKind, Message, Report};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Fine = 0,
    /// The input has an error, or something is left to do.
    Rejected = 1,
    CouldNotRun = 2,
}

impl Exit {
    pub fn fine_if(is_fine: bool) -> Self {
        if is_fine { Self::Fine } else { Self::Rejected }
    }

    pub fn of(report: &Report, is_strict: bool) -> Self {
        Self::fine_if(report.is_valid() && !(is_strict && report.warnings > 0))
    }
}

kfm_diagnostics::words! {
    /// What kind of failure it is, for a program to match on.
    FailureKind {
        Usage "usage",
        UnknownFormat "unknown-format",
        UnknownRule "unknown-rule",
        Spec "spec",
        NotFound "not-found",
        AlreadyExists "already-exists",
        Busy "busy",
        Ledger "ledger",
        Io "io",
        Invalid "invalid",
    }
}

impl From<ErrorKind> for FailureKind {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::Invalid => Self::Invalid,
            ErrorKind::Usage => Self::Usage,
            ErrorKind::UnknownRule => Self::UnknownRule,
            ErrorKind::NotFound => Self::NotFound,
            ErrorKind::AlreadyExists => Self::AlreadyExists,
            ErrorKind::Busy => Self::Busy,
            ErrorKind::Ledger => Self::Ledger,
            _ => Self::Io,
        }
    }
}

/// Why a command could not run. It is one of usage, unless it is given another kind.
#[derive(Debug)]
pub struct Failure {
    pub kind: FailureKind,
    /// Each gets a line.
    pub reasons: Vec<Argument>,
}

pub type CommandResult = Result<Exit, Failure>;

impl Failure {
    /// One that is in English whatever the language, as those about specs are.
    pub fn new(message: impl Into<String>) -> Self {
        Self { kind: FailureKind::Usage, reasons: vec![Argument::Name(message.into())] }
    }

    pub fn of(error: impl ToString) -> Self {
        Self::new(error.to_string()).with_kind(FailureKind::Io)
    }

    pub fn several(messages: impl IntoIterator<Item = Message>) -> Self {
        Self { kind: FailureKind::Usage, reasons: messages.into_iter().map(Argument::Message).collect() }
    }

    pub fn with_kind(self, kind: FailureKind) -> Self {
        Self { kind, ..self }
    }

    /// Fails with `messages`, if there are any.
    pub fn unless_empty(kind: FailureKind, messages: Vec<Message>) -> Result<(), Self> {
        if messages.is_empty() { Ok(()) } else { Err(Self::several(messages).with_kind(kind)) }
    }
}

impl From<Message> for Failure {
    fn from(message: Message) -> Self {
        Self::several([message])
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self { kind: ErrorKind::of(&error).into(), reasons: vec![argument::<Cause>(&error)] }
    }
}

impl From<kfm_runtime::Error> for Failure {
    fn from(error: kfm_runtime::Error) -> Self {
        match error {
            kfm_runtime::Error::Io(error) => error.into(),
            other => Self::new(other.to_string()).with_kind(other.kind().into()),
        }
    }
}

impl From<kfm_codegen::Error> for Failure {
    fn from(error: kfm_codegen::Error) -> Self {
        Self { kind: FailureKind::Spec, reasons: error.diagnostics.iter().map(argument::<Name>).collect() }
    }
}

/// The value, or else the findings against the input. A failure of I/O ends the command.
pub fn judged<T>(result: Result<T, kfm_runtime::Error>) -> Result<Result<T, Box<Report>>, Failure> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(kfm_runtime::Error::Invalid(report)) => Ok(Err(report)),
        Err(other) => Err(other.into()),
    }
}

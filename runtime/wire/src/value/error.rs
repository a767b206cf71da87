//! A value that does not fit its Rust type.

use std::fmt;

use kfm_diagnostics::{Error, Fault, Finding, Message, Position, Severity, messages};

/// A text or JSON value that is not one of the type it was read as.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ValueError {
    message: Message,
    /// The keys that lead to it, outermost first.
    #[doc(hidden)]
    pub path: String,
    #[doc(hidden)]
    pub at: Position,
}

#[doc(hidden)]
impl ValueError {
    pub fn at(at: Position, message: Message) -> Self {
        Self { message, path: String::new(), at }
    }

    pub fn inside(mut self, key: &str) -> Self {
        self.path.insert_str(0, &format!("/{key}"));
        self
    }

    fn message_with_path(&self) -> Message {
        let message = self.message.clone();
        if self.path.is_empty() { message } else { message.in_context(messages::typed::at_path(&self.path)) }
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message_with_path().fmt(f)
    }
}

impl std::error::Error for ValueError {}

impl From<ValueError> for Error {
    fn from(error: ValueError) -> Self {
        let message = error.message_with_path().with_help(messages::typed::help_validate());
        let mut finding = Finding::new(Severity::Error, Fault::Input.word(), message, error.at);
        finding.path = error.path;
        finding.into()
    }
}

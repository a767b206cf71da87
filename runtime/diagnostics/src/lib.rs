//! Messages as typed values, and the findings that carry them. Words are made only when a message is printed.
//!
//! [`messages!`] declares a message, with its English and Swedish. A [`Reporter`] grades, masks and counts findings.
//!
//! It serves the other kfm crates. Depend on `kfm-formats` or `kfm-runtime`, which re-export the public types.
#![allow(missing_docs)]

mod declaration;
mod error;
mod failure;
mod fault;
mod finding;
mod json;
pub mod kinds;
mod macros;
mod message;
pub mod messages;
pub mod position;
mod report;
mod reporter;
mod style;

pub mod wording;
mod words;

pub use declaration::Declaration;
pub use error::Error;
pub use failure::ErrorKind;
pub use fault::{Diagnostic, Fault, Stop};
pub use finding::{Absence, Finding, Severity};
pub use message::{Argument, Message, MessagePacker, template};
pub use position::Position;
pub use report::{FileHeader, Report};
pub use reporter::{LintLevels, Reporter};
pub use style::{Language, Style};

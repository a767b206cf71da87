//! What the code that `kfm-codegen` generates calls: the rules, findings and value types.
//!
//! Users of Kronofogden's formats depend on `kfm-formats`, which re-exports all of this. Depend on
//! this crate directly only beside code generated from a schema of your own.

mod calendar;
mod document;

mod format;
mod options;
mod validate;
mod wrappers;

// The hidden modules serve generated code and the other kfm crates. They are no part of the API.
#[doc(hidden)]
pub mod backend;
#[doc(hidden)]
pub mod bind;
#[doc(hidden)]
pub mod build;
#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod detect;
#[doc(hidden)]
pub mod file_name;
#[doc(hidden)]
pub mod file_reader;
#[doc(hidden)]
pub mod generated;
#[doc(hidden)]
pub mod known_rules;
#[doc(hidden)]
pub mod rules;

pub use bind::ValueError;
pub use build::built::Built;
pub use calendar::{Date, DateTime, Time};
pub use document::{Document, HandlingStream, HasHandlingar};
pub use file_name::{FileKind, FileName};
pub use format::Format;
pub use jiff;
pub use kfm_diagnostics::{Error, ErrorKind, FileHeader, Finding, Language, Message, Report, Severity};
pub use kfm_wire::text::encoding::Encoding;
pub use kfm_wire::value::Value;
pub use options::Options;
pub use rust_decimal::Decimal;
pub use validate::Validate;
pub use wrappers::{Amend, Base64, Hex, Nillable};
#[doc(hidden)]
pub use {kfm_codec::manifest, kfm_diagnostics::Position, serde};

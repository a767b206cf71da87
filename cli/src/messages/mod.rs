//! The command's own messages, by subject.

pub mod case;
pub mod explain;
pub mod ledger;
pub mod report;
pub mod usage;

use kfm_diagnostics::Declaration;

/// The messages of every subject.
#[allow(dead_code, reason = "only tests/suite/messages.rs reads it")]
pub static ALL: &[&[&Declaration]] = &[case::ALL, explain::ALL, ledger::ALL, report::ALL, usage::ALL];

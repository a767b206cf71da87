//! The command's own messages, by subject.

pub mod report;
pub mod usage;

use kfm_diagnostics::Declaration;

/// The messages of every subject.
#[cfg_attr(not(test), expect(dead_code))]
pub static ALL: &[&[&Declaration]] = &[report::ALL, usage::ALL];

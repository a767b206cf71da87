//! The messages of a filer's work, by subject.

#[cfg(feature = "batch")]
pub mod history;
#[cfg(feature = "batch")]
pub mod ledger;
pub mod receipt;
pub mod review;
#[cfg(feature = "batch")]
pub mod todo;

use kfm_diagnostics::Declaration;

/// The messages of every subject.
pub static ALL: &[&[&Declaration]] = &[
    #[cfg(feature = "batch")]
    history::ALL,
    #[cfg(feature = "batch")]
    ledger::ALL,
    receipt::ALL,
    review::ALL,
    #[cfg(feature = "batch")]
    todo::ALL,
];

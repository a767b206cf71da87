//! The messages of a filer's work, by subject.

#[cfg(feature = "batch")]
pub mod cell;
#[cfg(feature = "batch")]
pub mod column_map;
#[cfg(feature = "batch")]
pub mod csv;
pub mod format;
#[cfg(feature = "batch")]
pub mod history;
#[cfg(feature = "batch")]
pub mod job;
#[cfg(feature = "batch")]
pub mod ledger;
#[cfg(feature = "batch")]
pub mod payment_table;
#[cfg(feature = "batch")]
pub mod proposal;
pub mod receipt;
pub mod review;
#[cfg(feature = "batch")]
pub mod table;
#[cfg(feature = "batch")]
pub mod table_rows;
#[cfg(feature = "batch")]
pub mod todo;
#[cfg(feature = "batch")]
pub mod workbook;

use kfm_diagnostics::Declaration;

/// The messages of every subject.
pub static ALL: &[&[&Declaration]] = &[
    format::ALL,
    #[cfg(feature = "batch")]
    cell::ALL,
    #[cfg(feature = "batch")]
    column_map::ALL,
    #[cfg(feature = "batch")]
    csv::ALL,
    #[cfg(feature = "batch")]
    history::ALL,
    #[cfg(feature = "batch")]
    job::ALL,
    #[cfg(feature = "batch")]
    ledger::ALL,
    #[cfg(feature = "batch")]
    payment_table::ALL,
    #[cfg(feature = "batch")]
    proposal::ALL,
    receipt::ALL,
    review::ALL,
    #[cfg(feature = "batch")]
    table::ALL,
    #[cfg(feature = "batch")]
    table_rows::ALL,
    #[cfg(feature = "batch")]
    todo::ALL,
    #[cfg(feature = "batch")]
    workbook::ALL,
];

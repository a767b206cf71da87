//! The messages of a filer's work, by subject.

#[cfg(feature = "tables")]
pub mod cell;
#[cfg(feature = "tables")]
pub mod column_map;
#[cfg(feature = "tables")]
pub mod csv;
pub mod format;
#[cfg(feature = "tables")]
pub mod history;
#[cfg(feature = "tables")]
pub mod job;
#[cfg(feature = "tables")]
pub mod ledger;
#[cfg(feature = "tables")]
pub mod payment_table;
#[cfg(feature = "tables")]
pub mod proposal;
pub mod receipt;
pub mod reply;
pub mod review;
#[cfg(feature = "tables")]
pub mod table;
#[cfg(feature = "tables")]
pub mod table_rows;
#[cfg(feature = "tables")]
pub mod todo;
#[cfg(feature = "tables")]
pub mod workbook;

use kfm_diagnostics::Declaration;

/// The messages of every subject.
pub static ALL: &[&[&Declaration]] = &[
    format::ALL,
    #[cfg(feature = "tables")]
    cell::ALL,
    #[cfg(feature = "tables")]
    column_map::ALL,
    #[cfg(feature = "tables")]
    csv::ALL,
    #[cfg(feature = "tables")]
    history::ALL,
    #[cfg(feature = "tables")]
    job::ALL,
    #[cfg(feature = "tables")]
    ledger::ALL,
    #[cfg(feature = "tables")]
    payment_table::ALL,
    #[cfg(feature = "tables")]
    proposal::ALL,
    receipt::ALL,
    reply::ALL,
    review::ALL,
    #[cfg(feature = "tables")]
    table::ALL,
    #[cfg(feature = "tables")]
    table_rows::ALL,
    #[cfg(feature = "tables")]
    todo::ALL,
    #[cfg(feature = "tables")]
    workbook::ALL,
];

//! What `--output json` prints. The schemas in `docs/schemas` are made from these types and their documentation.
//!
//! The keys are a contract: add to them, and change none. A word from a list is a plain string, so that a class
//! that is generated today takes the words of a later release.

pub mod cases;
pub mod failure;
pub mod files;
pub mod ledger;
mod line;
mod masked;
pub mod receipts;
pub mod schemas;
pub mod specs;

use kfm_filing::DueDate;
pub use line::write_line;

/// The rule for the date as a word, and the date if there is one.
pub fn due_date(date: DueDate) -> (&'static str, Option<String>) {
    match date {
        DueDate::Same => ("same", None),
        DueDate::Exactly(date) => ("exactly", Some(date.to_string())),
        DueDate::NotBefore(date) => ("not-before", Some(date.to_string())),
        _ => ("any", None),
    }
}

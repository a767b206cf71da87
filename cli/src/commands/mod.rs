//! One module for each command.

pub mod adopt;
pub mod build;
pub mod check;
pub mod columns;
pub mod completions;
pub mod convert;
mod destination;
pub mod diff;
mod diff_against;
pub mod explain;
pub mod export;
pub mod formats;
pub mod generate;
mod history;
pub mod ledger;
pub mod lint;

pub mod read;
pub mod receipt;
pub mod rules;
pub mod sample;
mod sara;
pub mod schema;
pub mod show;
mod table;
pub mod validate;

//! Fixed-width records.

pub mod lines;
pub mod record;

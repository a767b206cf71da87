//! Fixed-width records.

pub mod lines;

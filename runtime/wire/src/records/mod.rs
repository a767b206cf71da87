//! Fixed-width records.

pub mod framing;
pub mod lines;
pub mod record;
pub mod spelling;

//! From an input to a file: draft, fill in, judge, and only then write.

mod builder;
pub(crate) mod built;
mod header;
mod preparer;

pub use builder::{Builder, Inspect, whole};
pub use header::{check_options, encoding, stamp};
pub use kfm_codec::json::Batch;

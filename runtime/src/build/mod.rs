//! From an input to a file: draft, fill in, judge, and only then write.

mod batch;
mod builder;
pub(crate) mod built;
mod header;

pub use batch::Batch;
pub use builder::{Builder, Inspect, whole};
pub use header::{check_options, stamp};

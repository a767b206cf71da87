//! The steps of reading and writing fixed-width records.

mod decoder;
mod encoder;
mod input;
mod line;
mod nesting;
mod whole_file;

pub use decoder::{DecodeRecords, RecordDecoder};
pub(crate) use encoder::RecordOutput;
pub use encoder::{EncodeRecords, RecordEncoder};
pub use input::{RecordInput, RecordJudge};
pub use line::{LineDecoder, LineEncoder};

//! The steps of taking a format's JSON in, and of giving it out.

mod attachment;
mod batch;
mod decoder;
mod encoder;
mod members;
mod pointer;
mod respell;
mod scalar;

pub use attachment::{Attachments, OpenAttachment};
pub use batch::Batch;
pub use decoder::{JsonDecoder, Slots};
pub use encoder::JsonEncoder;
pub use members::UNREADABLE_KEY;
pub use pointer::add_pointers;
pub use scalar::PATH_KEY;

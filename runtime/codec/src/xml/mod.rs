//! The steps of reading and writing XML.

mod attributes;
mod decoder;
mod encoder;
mod frame;
mod reader;

pub use decoder::{DecodeXml, XmlDecoder};
pub(crate) use encoder::XmlOutput;
pub use encoder::{EncodeXml, XmlEncoder};
pub use reader::{XmlInput, XmlReader, check_foreign};

//! The steps of reading and writing XML.

mod attributes;
mod decoder;
mod encoder;
mod frame;
mod reader;

pub use decoder::{DecodeXml, XmlDecoder};
pub use encoder::{EncodeXml, XmlEncoder, XmlOutput};
pub use reader::{XmlInput, XmlReader, check_foreign};

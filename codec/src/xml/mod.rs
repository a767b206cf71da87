//! The steps of reading and writing XML.

mod attributes;
mod decoder;
mod encoder;
mod frame;

pub use decoder::{DecodeXml, Decoded, XmlDecoder, XmlInput, check_foreign};
pub use encoder::{EncodeXml, XmlEncoder, XmlOutput};

//! Reading and writing XML.

mod attributes;
pub mod reader;
pub mod writer;

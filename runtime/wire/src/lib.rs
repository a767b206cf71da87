//! Between bytes and values: encodings, XML, records, JSON and the written forms of values. It knows no schema.
//!
//! It serves the other kfm crates, and is no part of their API. Depend on `kfm-formats` or `kfm-runtime`.
#![allow(missing_docs)]

pub mod html;
pub mod lexical;
pub mod limits;
pub mod pdf;
pub mod records;
pub mod runs;
pub mod spool;
pub mod staged;
pub mod text;
pub mod value;
pub mod xml;

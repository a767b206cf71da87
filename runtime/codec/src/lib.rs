//! The steps that decoders and encoders are made of: take one field, check one facet, recover from one fault.
//!
//! Generated code and the interpreter both call these, and decide only which step comes where.
//! It serves the other kfm crates, and is no part of their API. Depend on `kfm-formats` or `kfm-runtime`.
#![allow(missing_docs)]

pub mod check;
pub mod draft;
pub mod facets;
pub mod input;
pub mod json;
pub mod keys;
pub mod log;
pub mod manifest;
pub mod output;
pub mod path;
pub mod pipeline;
pub mod records;
pub mod sniff;
pub mod subject;
pub mod table;
pub mod tree;
pub mod typed;
pub mod value_key;
pub mod xml;

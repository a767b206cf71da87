//! The back ends that describe a format to people and to other tools.

pub mod json_schema;
pub mod markdown;
pub mod ruler;

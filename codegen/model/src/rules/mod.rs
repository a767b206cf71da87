//! Linking the rules and the manifest to a grammar.

mod across;
mod fillable;
mod link;
mod linker;
mod manifest;
mod operand;
mod path;
mod set;

pub(crate) use fillable::mark_fillable;
pub use manifest::ManifestPaths;
pub(crate) use manifest::link_manifest;
pub use path::{Path, Step};
pub use set::*;

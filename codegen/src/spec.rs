//! A loaded spec, as the front ends make it and the back ends read it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use kfm_model::definition::Definition;
use kfm_model::{Interpreter, Linked};
use kfm_runtime::Format;

use crate::Diagnostic;

/// One utgåva of one format, read from its spec files and checked.
#[derive(Debug)]
pub struct Spec {
    pub(crate) format: Format,
    /// The back end of `format`.
    pub(crate) interpreter: Arc<Interpreter>,
    /// The manifest or bare XSD first, then every other file that was read.
    pub(crate) files: Vec<(PathBuf, Vec<u8>)>,
    /// The warnings that loading found.
    pub(crate) load_warnings: Vec<Diagnostic>,
    /// All warnings. The lint is slow, so it runs only when they are asked for.
    pub(crate) warnings: OnceLock<Vec<Diagnostic>>,
    /// Rust types are named after their elements, so that another XSD gives the same names.
    pub(crate) types_by_element: bool,
    /// The `[names]` table.
    pub(crate) names: Vec<(String, String)>,
}

impl Spec {
    /// Whether it is only an XSD, which says nothing of rules, encodings or names.
    #[cfg(feature = "diff")]
    pub(crate) fn is_bare(&self) -> bool {
        self.files.first().is_some_and(|(path, _)| !is_manifest(path))
    }

    pub(crate) fn grammar(&self) -> &Linked {
        self.interpreter.linked()
    }

    pub(crate) fn definition(&self) -> &Definition {
        &self.grammar().definition
    }
}

pub fn is_manifest(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "toml")
}

//! A loaded spec, and what can be made from it.

use std::path::{Path, PathBuf};

use kfm_runtime::Format;
use kfm_runtime::grammar::Grammar;
use kfm_runtime::model::Definition;

use crate::load::{self, Files};
use crate::{Diagnostic, Error, rust};

/// One utgåva of one format, read from its spec files and checked.
#[derive(Debug)]
pub struct Spec {
    pub(crate) format: Format,
    /// The manifest or bare XSD first, then every other file that was read.
    pub(crate) files: Vec<(PathBuf, Vec<u8>)>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// Rust types are named after their elements, so that another XSD gives the same names.
    pub(crate) types_by_element: bool,
    /// The `[names]` table.
    pub(crate) names: Vec<(String, String)>,
}

impl Spec {
    /// Reads a spec folder, a `spec.toml` or a bare XSD. Nothing is ever fetched.
    ///
    /// # Errors
    /// If a file cannot be read or has a mistake. Each diagnostic gives file, line and mend.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        load::load(&if path.is_dir() { path.join(load::MANIFEST) } else { path.into() }, Files::on_disk())
    }

    /// Reads one of the specs that come with kfm, such as `("bf-ansokan", "1.3")`.
    ///
    /// # Errors
    /// If there is none of that id and utgåva.
    pub fn bundled(id: &str, edition: &str) -> Result<Self, Error> {
        load::load(format!("specs/{id}/{edition}/{}", load::MANIFEST).as_ref(), Files::in_memory(kfm_specs::FILES))
    }

    /// Reads a spec from `files`, the first of which is its manifest or XSD.
    #[doc(hidden)]
    pub fn from_files(files: &[(&str, &[u8])]) -> Result<Self, Error> {
        load::load(files.first().map_or(load::MANIFEST, |(path, _)| path).as_ref(), Files::in_memory(files))
    }

    /// The format as it stands, which checks, reads and builds files with no code generated.
    pub fn format(&self) -> &Format {
        &self.format
    }

    /// What is doubtful in the spec, though it can be used.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The files that were read.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|(path, _)| path.as_path())
    }

    /// The contents of a Rust module for the format. It is the same on every run.
    pub fn rust(&self) -> String {
        rust::generate(self)
    }

    /// The name that [`Self::rust`] suits as a module, such as `bf_ansokan_v1_3`.
    pub fn module_name(&self) -> String {
        let edition = Some(self.format.edition()).filter(|edition| !edition.is_empty()).map(rust::edition_module);
        [Some(rust::format_module(self.format.id())), edition].into_iter().flatten().collect::<Vec<_>>().join("_")
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        self.format.grammar()
    }

    pub(crate) fn definition(&self) -> &Definition {
        &self.grammar().definition
    }
}

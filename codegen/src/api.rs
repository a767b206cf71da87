//! What users can do with a spec: each method leads to a front end or a back end.

use std::path::Path;

use kfm_runtime::Format;
#[cfg(feature = "sample")]
use kfm_runtime::{Built, Options};

#[cfg(feature = "diff")]
use crate::Diff;
use crate::load::{self, Files};
use crate::{Diagnostic, Error, Spec, rust};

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
        self.warnings.get_or_init(|| {
            self.load_warnings
                .iter()
                .cloned()
                .chain(load::lint_warnings(self.interpreter.linked()).into_iter().map(Into::into))
                .collect()
        })
    }

    /// What XSD 1.0 forbids in its schema, though that can be used. They are worked out on each call.
    pub fn faults(&self) -> Vec<Diagnostic> {
        load::faults(self).unwrap_or_else(|error| vec![error]).into_iter().map(Into::into).collect()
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

    /// Its files by their paths from the folder that holds them all, to start a new utgåva from.
    pub fn files(&self) -> Vec<(&Path, &[u8])> {
        let holds_all = |folder: &&Path| self.paths().all(|path| path.starts_with(folder));
        let folder =
            self.paths().next().and_then(|first| first.ancestors().skip(1).find(holds_all)).unwrap_or(Path::new(""));
        self.files.iter().map(|(path, bytes)| (path.strip_prefix(folder).unwrap_or(path), bytes.as_slice())).collect()
    }

    /// The reference page: the structure, each element or position with its limits, each rule and each assumption.
    #[cfg(feature = "export")]
    pub fn markdown(&self) -> String {
        crate::export::markdown::page(self)
    }

    /// A JSON Schema (draft 2020-12) for the input to a build. It cannot state the rules.
    #[cfg(feature = "export")]
    pub fn json_schema(&self) -> String {
        crate::export::json_schema::schema(self, crate::export::json_schema::Spellings::All)
    }

    /// As [`Self::json_schema`] with one type for each value, to generate classes from: a text or an amount is a string.
    #[cfg(feature = "export")]
    pub fn class_schema(&self) -> String {
        crate::export::json_schema::schema(self, crate::export::json_schema::Spellings::Usual)
    }

    /// A varied file with `count` handlingar that passes every rule. The same arguments give the same bytes.
    ///
    /// It is dated in January 2026 unless `options` set the clock, and its personnummer are Skatteverket's test numbers.
    ///
    /// # Errors
    /// If no file is found that passes, or if `count` handlingar are above the size limit.
    #[cfg(feature = "sample")]
    pub fn sample(&self, count: u64, seed: u64, options: &Options) -> Result<Built, kfm_runtime::Error> {
        crate::instance::sample(&self.interpreter, None, count, seed, options)
    }

    /// As [`Self::sample`], with the global element `root` as the root.
    ///
    /// # Errors
    /// Also if the format has no such root.
    #[cfg(feature = "sample")]
    pub fn sample_of(&self, root: &str, count: u64, seed: u64, options: &Options) -> Result<Built, kfm_runtime::Error> {
        crate::instance::sample(&self.interpreter, Some(root), count, seed, options)
    }

    /// What has changed from this spec to `new`, and what that breaks.
    #[cfg(feature = "diff")]
    pub fn diff<'a>(&'a self, new: &'a Self) -> Diff<'a> {
        Diff::between(self, new)
    }
}

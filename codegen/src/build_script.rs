//! Generating from a build script.

use std::path::{Path, PathBuf};

use crate::{Error, Spec};

/// Generates Rust from `spec` into the file `file_name` in `OUT_DIR`, from a build script.
///
/// `spec` is a spec folder, a `spec.toml` or an XSD. Cargo is told to run the script again when
/// any file that was read changes, and is given the spec's warnings and faults as warnings.
///
/// # Errors
/// If the spec has a mistake, or if the file cannot be written.
pub fn compile(spec: impl AsRef<Path>, file_name: &str) -> Result<(), Error> {
    let spec = Spec::load(spec)?;
    spec.paths().for_each(|path| println!("cargo::rerun-if-changed={}", path.display()));
    spec.warnings().iter().chain(&spec.faults()).for_each(|warning| println!("cargo::warning={warning}"));
    write_output(file_name, spec.rust().as_bytes())
}

/// Leaves a file that is already right alone, so that it is not compiled again.
pub fn write_output(file_name: &str, bytes: &[u8]) -> Result<(), Error> {
    let folder = std::env::var_os("OUT_DIR").map(PathBuf::from);
    let path = folder
        .ok_or_else(|| Error::in_file(file_name.as_ref(), "OUT_DIR is not set", "Call this from build.rs."))?
        .join(file_name);
    if std::fs::read(&path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    std::fs::write(&path, bytes)
        .map_err(|error| Error::in_file(&path, format!("it cannot be written: {error}"), "Check the folder."))
}

//! Lists the spec files, so that they travel inside the crate.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    println!("cargo::rerun-if-changed=.");
    let mut entries = Vec::new();
    list(&root, "specs", &mut entries)?;
    entries.sort();
    fs::write(
        PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("files.rs"),
        format!("&[{}]", entries.concat()),
    )
}

fn list(folder: &Path, prefix: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name().to_string_lossy().into_owned()))?;
        let is_of_crate = prefix == "specs"
            && ["src", "target", "build.rs", "Cargo", "README", "LICENSE"].iter().any(|start| name.starts_with(start));
        let key = format!("{prefix}/{name}");
        match path.is_dir() {
            _ if is_of_crate || name.starts_with('.') => {}
            true => list(&path, &key, entries)?,
            false => entries.push(format!("({key:?}, include_bytes!({path:?})),\n")),
        }
    }
    Ok(())
}

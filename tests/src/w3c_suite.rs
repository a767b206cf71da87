//! The W3C's schema tests in the corpus. The build script shares this file.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// One schema, with the suite's own verdicts.
pub struct Group {
    /// The XSD.
    pub schema: PathBuf,
    /// Whether it is legal.
    pub is_valid: bool,
    /// Its instances, and whether each is valid.
    pub instances: Vec<(bool, PathBuf)>,
}

/// Unpacks the suite of `corpus` into `out`.
pub fn unpack(corpus: &Path, out: &Path) -> io::Result<Vec<Group>> {
    fs::create_dir_all(out)?;
    if !Command::new("tar")
        .arg("xzf")
        .arg(corpus.join("corpus/w3c/xsdtests.tar.gz"))
        .current_dir(out)
        .status()?
        .success()
    {
        return Err(io::Error::other("the suite cannot be unpacked"));
    }
    let entries: Vec<Value> = serde_json::from_slice(&fs::read(out.join("manifest.json"))?)?;
    let group = |entry: &Value| Group {
        schema: out.join(entry["schema"].as_str().unwrap_or_default()),
        is_valid: entry["expected"] == "valid",
        instances: entry["instances"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(path, verdict)| (verdict == "valid", out.join(path)))
            .collect(),
    };
    Ok(entries.iter().map(group).collect())
}

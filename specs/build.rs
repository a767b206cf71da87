//! Lists the spec files, so that they travel inside the crate, and the ids of their rules.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    println!("cargo::rerun-if-changed=.");
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    let mut files = Vec::new();
    list(&root, "specs", &mut files)?;
    files.sort();
    let entries: String = files.iter().map(|(key, path)| format!("({key:?}, include_bytes!({path:?})),\n")).collect();
    fs::write(out.join("files.rs"), format!("&[{entries}]"))?;
    let mut ids = BTreeSet::new();
    for (key, path) in &files {
        let text = String::from_utf8_lossy(&fs::read(path)?).into_owned();
        ids.extend(text.lines().filter_map(|line| rule_id(key, line)).map(str::to_owned));
    }
    fs::write(out.join("rule_ids.rs"), format!("&{:?}", Vec::from_iter(ids)))
}

/// The id of the rule that `line` of the file `key` declares. A test holds this to what the loader finds.
fn rule_id<'l>(key: &str, line: &'l str) -> Option<&'l str> {
    let words: Vec<&str> = line.split_whitespace().collect();
    match (key.rsplit('/').next()?, &words[..]) {
        (_, [first, ..]) if first.starts_with('#') => None,
        ("rules.txt", [_level, id, _code, section, ..]) if section.starts_with('§') => Some(id),
        ("own-rules.txt", [id, ..]) => Some(id),
        ("sara.toml", [table]) => table.strip_prefix("[messages.")?.strip_suffix(']'),
        _ => None,
    }
}

fn list(folder: &Path, prefix: &str, files: &mut Vec<(String, PathBuf)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name().to_string_lossy().into_owned()))?;
        let is_of_crate = prefix == "specs"
            && ["src", "target", "build.rs", "Cargo", "README", "LICENSE"].iter().any(|start| name.starts_with(start));
        let key = format!("{prefix}/{name}");
        match path.is_dir() {
            _ if is_of_crate || name.starts_with('.') => {}
            true => list(&path, &key, files)?,
            false => files.push((key, path)),
        }
    }
    Ok(())
}

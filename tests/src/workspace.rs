//! The repository and its `kfm` binary, for the tests and the benchmark.

use std::path::{Path, PathBuf};
use std::process::Command;

/// The top of the repository.
pub fn root() -> &'static Path {
    let mut folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    folders.find(|folder| folder.join("specs").is_dir()).unwrap_or(Path::new(".."))
}

/// Builds `kfm` in `profile`, and gives its path.
pub fn build_kfm(profile: &str) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    // Some build scripts run again when these differ from the outer build's.
    for (name, _) in
        std::env::vars().filter(|(name, _)| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
    {
        cargo.env_remove(name);
    }
    let output = cargo
        .current_dir(root())
        .args(["build", "--workspace", "--bin=kfm", "--message-format=json", "--profile", profile])
        .output()
        .expect("cargo runs");
    let messages = String::from_utf8_lossy(&output.stdout);
    let path = messages.lines().find_map(|line| {
        Some(PathBuf::from(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?))
    });
    path.unwrap_or_else(|| panic!("kfm does not build: {}", String::from_utf8_lossy(&output.stderr)))
}

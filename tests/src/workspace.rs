//! The repository and its `kfm` binary, for the tests and the benchmark.

use std::path::{Path, PathBuf, absolute};
use std::process::Command;
use std::sync::LazyLock;

/// The top of the repository.
pub fn root() -> &'static Path {
    // Under Wine, the path that was compiled in lacks its drive.
    static OWN: LazyLock<PathBuf> = LazyLock::new(|| absolute(env!("CARGO_MANIFEST_DIR")).unwrap_or_default());
    let mut folders = OWN.ancestors();
    folders.find(|folder| folder.join("specs").is_dir()).unwrap_or(Path::new(".."))
}

/// Builds `kfm` in `profile`, and gives its path. Where Cargo cannot run, as under Wine, `KFM_BINARY` gives it.
pub fn build_kfm(profile: &str) -> PathBuf {
    if let Some(built) = std::env::var_os("KFM_BINARY") {
        return built.into();
    }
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

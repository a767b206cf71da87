//! A spec as it is at a revision in git: `git:REVISION:PATH`.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use kfm_codegen::Spec;
use kfm_codegen::load::{self, Files, MANIFEST};

use crate::exit::{Failure, FailureKind};

pub const PREFIX: &str = "git:";

fn git(arguments: &[&str]) -> io::Result<Vec<u8>> {
    let output = Command::new("git").args(arguments).stdin(Stdio::null()).output();
    let output = output.map_err(|error| io::Error::other(format!("git cannot be run: {error}")))?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let why = String::from_utf8_lossy(&output.stderr);
    Err(io::Error::other(why.lines().next().unwrap_or("git has failed").trim_start_matches("fatal: ").to_owned()))
}

fn answer(arguments: &[&str]) -> io::Result<String> {
    Ok(String::from_utf8_lossy(&git(arguments)?).trim_end().into())
}

/// What git calls `path`, which is from the working folder, in `tree`.
fn object(tree: &str, path: &Path) -> String {
    let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
    format!("{tree}:./{}", parts.join("/"))
}

/// The manifest or XSD that `path` means: from the working folder or, as in git, from the top of the repository.
fn main_file(tree: &str, path: &Path) -> io::Result<Option<PathBuf>> {
    let path = pathdiff::diff_paths(path, std::env::current_dir()?).unwrap_or(path.into());
    let from_top = Path::new(&answer(&["rev-parse", "--show-cdup"])?).join(&path);
    let mut candidates = [path, from_top].into_iter().flat_map(|path| [path.join(MANIFEST), path]);
    Ok(candidates.find(|path| answer(&["cat-file", "-t", &object(tree, path)]).is_ok_and(|kind| kind == "blob")))
}

/// The outer error is that there is no such spec, and the inner that it does not load.
pub fn load(name: &str) -> Result<Result<Spec, kfm_codegen::Error>, Failure> {
    let failure = |why: String| Failure::new(format!("{name}: {why}")).with_kind(FailureKind::NotFound);
    let parts = name.strip_prefix(PREFIX).and_then(|rest| rest.split_once(':'));
    let Some((revision, path)) = parts.filter(|(revision, _)| !revision.is_empty()) else {
        return Err(failure("write it as git:REVISION:PATH".into()).with_kind(FailureKind::Usage));
    };
    git(&["rev-parse", "--git-dir"]).map_err(|error| failure(error.to_string()))?;
    let tree = answer(&["rev-parse", "--verify", "--end-of-options", &format!("{revision}^{{tree}}")])
        .map_err(|_| failure(format!("the repository has no revision {revision}; a shallow clone may lack it")))?;
    let Some(main) = main_file(&tree, path.as_ref()).map_err(|error| failure(error.to_string()))? else {
        return Err(failure(format!("{revision} has no spec folder or XSD at {path}")));
    };
    Ok(load::load(&main, Files::fetched(&|path| git(&["cat-file", "blob", &object(&tree, path)]))))
}

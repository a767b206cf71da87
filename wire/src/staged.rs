//! Files that get their names only when they are whole.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// A whole file on disk that does not have its final name yet. Dropping it removes it.
#[derive(Debug)]
pub struct Staged {
    /// `None` once it has its name.
    file: Option<NamedTempFile>,
    pub path: PathBuf,
}

impl Staged {
    pub fn new(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Self> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let stage = || {
            std::fs::create_dir_all(folder)?;
            // Opening it here gives it the permissions of any other new file.
            let create = |path: &Path| std::fs::File::create_new(path);
            let file = tempfile::Builder::new().prefix(".kfm-").suffix(".part").make_in(folder, create)?;
            let mut out = BufWriter::new(file.as_file());
            write(&mut out)?;
            out.into_inner()?.sync_all()?;
            Ok(file)
        };
        Ok(Self { file: Some(stage().map_err(|error| at_path(path, &error))?), path: path.into() })
    }

    /// Where it is now.
    pub fn current_path(&self) -> &Path {
        self.file.as_ref().map_or(&self.path, NamedTempFile::path)
    }

    /// Gives it its name. If that fails, it stays where it was.
    pub fn publish(&mut self, replace: bool) -> io::Result<()> {
        let Some(file) = self.file.take() else { return Ok(()) };
        let published = if replace { file.persist(&self.path) } else { file.persist_noclobber(&self.path) };
        published.map(drop).map_err(|failure| {
            self.file = Some(failure.file);
            at_path(&self.path, &failure.error)
        })
    }
}

/// `error`, saying which file it is about.
pub fn at_path(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

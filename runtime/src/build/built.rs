//! A finished file.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::NamedTempFile;

use crate::finding::Report;
use crate::spool::{Lists, Outline};

/// A file that has passed every check, ready to be written.
#[derive(Debug)]
pub struct Built {
    name: String,
    report: Report,
    outline: Outline,
    size: u64,
    lists: Mutex<Lists>,
}

impl Built {
    pub(super) fn new(name: String, report: Report, outline: Outline, lists: Lists) -> Self {
        Self { name, report, size: outline.bytes.len() as u64 + lists.bytes(), outline, lists: Mutex::new(lists) }
    }

    /// The name that the format prescribes for it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its header, and any warnings.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Its length in bytes.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Writes its bytes to `out`.
    ///
    /// # Errors
    /// If `out`, or the temporary file that holds a large result, fails.
    pub fn write_to(&self, mut out: impl Write) -> io::Result<()> {
        self.lists.lock().unwrap_or_else(PoisonError::into_inner).write(&self.outline, &mut out)?;
        out.flush()
    }

    /// Its bytes.
    ///
    /// # Errors
    /// If the temporary file that holds a large result fails.
    pub fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes).map(|()| bytes)
    }

    /// Puts it in `folder` under its name, whole or not at all, and gives the path. The folder is made if need be.
    ///
    /// # Errors
    /// If writing fails, or with [`io::ErrorKind::AlreadyExists`] if there is a file of that name.
    pub fn save(&self, folder: impl AsRef<Path>) -> io::Result<PathBuf> {
        let path = folder.as_ref().join(&self.name);
        Staged::new(&path, |out| self.write_to(out))?.publish(false)?;
        Ok(path)
    }
}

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

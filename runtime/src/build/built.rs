//! A finished file.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use kfm_diagnostics::Report;
use kfm_wire::spool::{Lists, Outline, mapped_buffer};
use kfm_wire::staged::Staged;

/// A file that has passed every check, ready to be written.
#[derive(Debug)]
pub struct Built {
    name: String,
    pub(crate) report: Report,
    may_use_threads: bool,
    outline: Outline,
    size: u64,
    lists: Mutex<Lists>,
}

impl Built {
    pub(super) fn new(name: String, report: Report, outline: Outline, lists: Lists, may_use_threads: bool) -> Self {
        Self {
            name,
            report,
            may_use_threads,
            size: outline.bytes.len() as u64 + lists.bytes(),
            outline,
            lists: Mutex::new(lists),
        }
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
        let size = self.size as usize;
        let mut bytes = if self.may_use_threads { mapped_buffer(size) } else { vec![0; size] };
        self.write_to(bytes.as_mut_slice()).map(|()| bytes)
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

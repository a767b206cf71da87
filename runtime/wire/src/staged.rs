//! Files that get their names only when they are whole.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use kfm_diagnostics::messages;
use tempfile::NamedTempFile;

const PREFIX: &str = ".kfm-";
const SUFFIX: &str = ".part";
/// In the name of a file by which a ledger can tell that a build never finished.
const RECORDED: &str = "-ledger-";

/// How this process's temporary files start. On NFS its own locks would not tell them from abandoned ones.
static OWN_PREFIX: LazyLock<String> =
    LazyLock::new(|| format!("{PREFIX}{:08x}", RandomState::new().hash_one(0) as u32));

/// A whole file on disk that does not have its final name yet. Dropping it removes it.
#[derive(Debug)]
pub struct Staged {
    /// `None` once it has its name.
    file: Option<NamedTempFile>,
    pub path: PathBuf,
}

impl Staged {
    pub fn new(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Self> {
        Self::create(path, false, write)
    }

    /// A file that `is_recorded` in a ledger is removed, if it is abandoned, only by another that is.
    pub fn create(
        path: &Path,
        is_recorded: bool,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let folder = folder_of(path);
        let stage = || {
            create_folder(folder)?;
            remove_abandoned(folder, is_recorded);
            let file = locked_file(folder, is_recorded)?;
            if let Some(old) = path.metadata().ok().filter(|old| old.is_file())
                && old.permissions() != file.as_file().metadata()?.permissions()
            {
                file.as_file().set_permissions(old.permissions())?;
            }
            let mut out = BufWriter::new(file.as_file());
            write(&mut out)?;
            out.into_inner()?.sync_all()?;
            sync_folder(folder).map(|()| file)
        };
        Ok(Self { file: Some(stage().map_err(|error| at_path(path, &error))?), path: path.into() })
    }

    /// Where it is now.
    pub fn current_path(&self) -> &Path {
        self.file.as_ref().map_or(&self.path, NamedTempFile::path)
    }

    /// Gives it its name, lastingly. If the renaming fails, it stays where it was.
    pub fn publish(&mut self, replace: bool) -> io::Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        let renamed =
            if replace { fs::rename(file.path(), &self.path) } else { rename_to_free_name(file.path(), &self.path) };
        renamed.map_err(|error| at_path(&self.path, &error))?;
        file.disable_cleanup(true);
        self.file = None;
        sync_folder(folder_of(&self.path)).map_err(|error| at_path(&self.path, &error))
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn create_folder(folder: &Path) -> io::Result<()> {
    let new: Vec<&Path> = folder.ancestors().take_while(|one| !one.as_os_str().is_empty() && !one.exists()).collect();
    fs::create_dir_all(folder)?;
    new.into_iter().try_for_each(|one| sync_folder(folder_of(one)))
}

/// Windows, a folder that may only be written in, and some network file systems have no way to do it.
fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error)
            if cfg!(unix)
                && !matches!(
                    error.kind(),
                    ErrorKind::InvalidInput | ErrorKind::Unsupported | ErrorKind::PermissionDenied
                ) =>
        {
            Err(error)
        }
        _ => Ok(()),
    }
}

/// A new file, whose lock shows that its maker is alive. On Windows a lock would keep the ledger from reading it.
fn locked_file(folder: &Path, is_recorded: bool) -> io::Result<NamedTempFile> {
    let prefix = format!("{}{}", *OWN_PREFIX, if is_recorded { RECORDED } else { "-" });
    loop {
        // Opening it here gives it the permissions of any other new file.
        let file =
            tempfile::Builder::new().prefix(&prefix).suffix(SUFFIX).make_in(folder, |path| File::create_new(path))?;
        // Until it was locked, another process may have taken it for abandoned.
        if cfg!(not(unix)) || file.as_file().lock().is_err() || file.path().exists() {
            return Ok(file);
        }
    }
}

/// Removes what killed builds have left. One that cannot be removed is no reason to stop this build.
fn remove_abandoned(folder: &Path, recorded_too: bool) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().into_string().unwrap_or_default();
        let is_others = name.starts_with(PREFIX) && name.ends_with(SUFFIX) && !name.starts_with(&*OWN_PREFIX);
        if cfg!(unix)
            && is_others
            && (recorded_too || !name.contains(RECORDED))
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(file) = File::open(entry.path())
            && file.try_lock_shared().is_ok()
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// It is never a link and then an unlink: a kill between the two would leave a published file looking unpublished.
fn rename_to_free_name(from: &Path, to: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        if renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE).is_ok() {
            return Ok(());
        }
    }
    // NFS, SMB and exFAT cannot look and rename in one step.
    if to.symlink_metadata().is_ok() {
        Err(messages::input::file_exists().into_io_error(ErrorKind::AlreadyExists))
    } else {
        fs::rename(from, to)
    }
}

/// `error`, saying which file it is about.
pub fn at_path(path: &Path, error: &io::Error) -> io::Error {
    messages::input::at_path(path.display(), error).caused_by(error)
}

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

/// A new file, whose lock shows that its maker is alive. On Windows a lock would keep the ledger from reading it, and
/// there it is enough that the file is open for writing.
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
        if is_others
            && (recorded_too || !name.contains(RECORDED))
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(_held) = open_if_abandoned(&entry.path())
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

#[cfg(not(windows))]
fn open_if_abandoned(path: &Path) -> io::Result<File> {
    let file = File::open(path)?;
    file.try_lock_shared()?;
    Ok(file)
}

/// Opening it without `FILE_SHARE_WRITE` fails while its maker has it open.
#[cfg(windows)]
fn open_if_abandoned(path: &Path) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    const FILE_SHARE_DELETE: u32 = 4;
    File::options().read(true).share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE).open(path)
}

/// It is never a link and then an unlink: a kill between the two would leave a published file looking unpublished.
fn rename_to_free_name(from: &Path, to: &Path) -> io::Result<()> {
    if rename_in_one_step(from, to).is_ok() {
        return Ok(());
    }
    // NFS, SMB and exFAT cannot look and rename in one step.
    if to.symlink_metadata().is_ok() {
        Err(messages::input::file_exists().into_io_error(ErrorKind::AlreadyExists))
    } else {
        fs::rename(from, to)
    }
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn rename_in_one_step(from: &Path, to: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE)?)
}

#[cfg(windows)]
fn rename_in_one_step(from: &Path, to: &Path) -> io::Result<()> {
    let mut file = tempfile::TempPath::try_from_path(verbatim(from)?)?;
    file.disable_cleanup(true);
    Ok(file.persist_noclobber(verbatim(to)?)?)
}

/// `path` in the form that may be longer than 260 characters. The standard library does this itself, and tempfile not.
#[cfg(windows)]
fn verbatim(path: &Path) -> io::Result<String> {
    let whole = std::path::absolute(path)?.into_os_string().into_string().map_err(|_| ErrorKind::InvalidFilename)?;
    Ok(match whole.strip_prefix(r"\\") {
        Some(rest) if rest.starts_with(['?', '.']) => whole,
        Some(share) => format!(r"\\?\UNC\{share}"),
        None => format!(r"\\?\{whole}"),
    })
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple", windows)))]
fn rename_in_one_step(_: &Path, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

/// `error`, saying which file it is about.
pub fn at_path(path: &Path, error: &io::Error) -> io::Error {
    messages::input::at_path(path.display(), error).caused_by(error)
}

#[cfg(all(test, any(target_os = "linux", windows)))]
mod tests {
    use super::*;

    #[test]
    fn the_system_itself_refuses_a_name_that_is_taken() {
        let top = tempfile::tempdir().unwrap();
        let long = top.path().join("å".repeat(100)).join("ä".repeat(100)).join("ö".repeat(100));
        fs::create_dir_all(&long).unwrap();
        for folder in [top.path(), &long] {
            let [new, taken, free] = ["new", "taken", "free"].map(|name| folder.join(name));
            fs::write(&new, "new").unwrap();
            fs::write(&taken, "old").unwrap();
            assert_eq!(rename_in_one_step(&new, &taken).unwrap_err().kind(), ErrorKind::AlreadyExists);
            rename_in_one_step(&new, &free).unwrap();
            assert_eq!([taken, free].map(|path| fs::read_to_string(path).unwrap()), ["old", "new"]);
            assert!(!new.exists());
        }
    }

    #[test]
    #[cfg(windows)]
    fn a_drive_and_a_share_each_have_their_verbatim_form() {
        for (path, form) in [
            (r"C:/ärenden\x\..\fil", r"\\?\C:\ärenden\fil"),
            (r"\\server\ärenden\fil", r"\\?\UNC\server\ärenden\fil"),
            (r"\\?\C:\fil", r"\\?\C:\fil"),
        ] {
            assert_eq!(verbatim(path.as_ref()).unwrap(), form);
        }
    }

    #[test]
    fn a_file_is_abandoned_once_its_maker_lets_go_of_it() {
        let folder = tempfile::tempdir().unwrap();
        let (file, path) = locked_file(folder.path(), false).unwrap().into_parts();
        assert!(open_if_abandoned(&path).is_err());
        drop(file);
        assert!(open_if_abandoned(&path).is_ok());
    }
}

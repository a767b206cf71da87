//! Giving finished files their names, in step with the ledger.

use std::fs::File;
use std::io;

use kfm_runtime::{Built, Error};
use kfm_wire::staged::{Staged, at_path};

use super::{Job, Written};
use crate::ledger::Session;
use crate::small_text::refusal;

/// A file that is whole on disk, under a temporary name.
pub struct Pending {
    staged: Staged,
    written: Written,
}

impl Pending {
    pub fn stage(job: &Job<'_>, built: &Built, subfolder: Option<&str>, handlingar: u64) -> io::Result<Self> {
        let path = subfolder.map_or(job.folder.clone(), |name| job.folder.join(name)).join(built.name());
        let staged = Staged::new(&path, |out| built.write_to(out))?;
        Ok(Self {
            staged,
            written: Written { path, header: built.report().header.clone(), handlingar, size: built.size() },
        })
    }
}

pub fn no_consecutive_numbers() -> Error {
    refusal(
        "input",
        "the batch must be split, but its löpnummer is no number to count on from",
        "Give one with --number.",
    )
}

pub fn too_large() -> Error {
    refusal("file-size", "the file is above the size limit, and has no handlingar to split it by", "Make it smaller.")
}

/// The ledger learns of a file before it has its name, and where it waits. Whoever opens the
/// ledger after a crash can then tell whether the file came to be, and frees the löpnummer if not.
pub fn all(
    job: &Job<'_>,
    mut files: Vec<Pending>,
    mut held: Option<Staged>,
    session: Option<&Session>,
) -> Result<Vec<Written>, Error> {
    let paths: Vec<_> = files.iter().map(|file| &file.staged).chain(&held).map(|staged| &staged.path).collect();
    for (index, path) in paths.iter().enumerate() {
        let is_twin =
            paths[..index].iter().any(|other| std::path::absolute(other).ok() == std::path::absolute(path).ok());
        if is_twin || path.is_dir() || (!job.replace && path.symlink_metadata().is_ok()) {
            let why = if is_twin || path.is_dir() {
                "the name is taken"
            } else {
                "the file exists; move it, or replace it with --force"
            };
            return Err(at_path(path, &io::Error::new(io::ErrorKind::AlreadyExists, why)).into());
        }
    }
    if let Some(session) = session {
        for file in &files {
            let waiting = file.staged.current_path();
            session.record(
                job.format,
                &mut File::open(waiting)?,
                Some(&std::path::absolute(waiting)?),
                &job.options,
            )?;
        }
        session.commit()?;
    }
    let mut staged = held.iter_mut().chain(files.iter_mut().map(|file| &mut file.staged));
    let published = staged.try_for_each(|staged| staged.publish(job.replace));
    if let Some(session) = session {
        // If this fails, the next to open the ledger does it.
        let _ = session.settle_staged();
    }
    published?;
    Ok(files.into_iter().map(|file| file.written).collect())
}

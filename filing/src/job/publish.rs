//! Giving finished files their names, in step with the ledger.

use std::fs::File;
use std::io;
use std::path::{Path, absolute};

use kfm_diagnostics::untyped;
use kfm_runtime::{Built, Error, FileKind, FileName, Finding, Options, Position, Severity};
use kfm_wire::staged::{Staged, at_path};

use super::held_file::HeldFile;
use super::{Job, Written};
use crate::digest;
use crate::explain::REPLACES_WAITING;
use crate::ledger::Session;
use crate::small_text::refusal;
use kfm_wire::wording::printable;

/// A file that is whole on disk, under a temporary name.
pub struct Pending {
    /// `None` in a dry run.
    pub staged: Option<Staged>,
    /// Which handlingar of the input it has.
    pub handlingar: Vec<usize>,
    pub written: Written,
}

impl Pending {
    pub fn stage(
        job: &Job<'_>,
        built: &Built,
        options: &Options,
        subfolder: Option<&str>,
        handlingar: Vec<usize>,
    ) -> io::Result<Self> {
        // A resent file keeps its date in the header, but is named after the day that it is sent.
        let parts = FileName::of(FileKind::Transaction, &built.report().header).with_date(options.today());
        let resent_name = job.format.file_name(&parts).filter(|_| options.time != job.options.time);
        let folder = subfolder.map_or(job.folder.clone(), |name| job.folder.join(name));
        let path = folder.join(resent_name.as_deref().unwrap_or(built.name()));
        let staged = (!job.is_dry_run)
            .then(|| Staged::create(&path, job.history.has_ledger(), |out| built.write_to(out)))
            .transpose()?;
        let header = built.report().header.clone();
        let written = Written { path, header, handlingar: handlingar.len() as u64, size: built.size() };
        Ok(Self { staged, handlingar, written })
    }

    /// A warning if it would replace a file that the ledger still waits for a receipt for.
    pub fn replaces_waiting(&self, session: &Session, options: &Options) -> io::Result<Option<Finding>> {
        let Some(is_warning) = options
            .reporter()
            .levels
            .grade(REPLACES_WAITING, Severity::Warning)
            .map(|severity| severity == Severity::Warning)
        else {
            return Ok(None);
        };
        let path = &self.written.path;
        let Some(mut old) = File::open(path).ok().filter(|_| path.is_file()) else { return Ok(None) };
        Ok(session.waiting(&digest::of_file(&mut old)?)?.map(|entry| {
            let message = format!(
                "{} is the file with löpnummer {}, which has no receipt yet, and is replaced",
                path.display(),
                entry.number
            );
            let mend = "If that one was never sent, withdraw the files from it on with kfm ledger drop, and build it \
                        again. If it was, move sent files out of the folder.";
            untyped::finding(
                if is_warning { Severity::Warning } else { Severity::Error },
                REPLACES_WAITING,
                printable(&message),
                mend.into(),
                Position::default(),
            )
        }))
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

pub fn check_is_no_input(held: &Path, input: &Path) -> io::Result<()> {
    let is_same = held.canonicalize().is_ok_and(|held| input.canonicalize().is_ok_and(|input| input == held));
    let why = "the input cannot also take what is held back; give that another name";
    if is_same { Err(at_path(input, &io::Error::new(io::ErrorKind::InvalidInput, why))) } else { Ok(()) }
}

/// Fails unless each file, and those for what is `held` back, can have its name.
pub fn check_names(job: &Job<'_>, files: &[Pending], held: &[HeldFile]) -> Result<(), Error> {
    let held = held.iter().map(|file| file.path.as_path());
    let paths: Vec<&Path> = files.iter().map(|file| file.written.path.as_path()).chain(held).collect();
    for (index, path) in paths.iter().enumerate() {
        let is_twin = paths[..index].iter().any(|other| absolute(other).ok() == absolute(path).ok());
        if is_twin || path.is_dir() || (!job.replace && path.symlink_metadata().is_ok()) {
            let why = if is_twin || path.is_dir() {
                "the name is taken"
            } else {
                "the file exists; move it, or replace it with --force"
            };
            return Err(at_path(path, &io::Error::new(io::ErrorKind::AlreadyExists, why)).into());
        }
    }
    Ok(())
}

/// The ledger has learnt of each file, and where it waits, under the id that comes with it. Whoever opens the ledger
/// after a crash can then tell whether the file came to be, and frees the löpnummer if not.
pub fn all(
    job: &Job<'_>,
    mut files: Vec<Pending>,
    mut held: Vec<Staged>,
    ledger: Option<(&Session, &[i64])>,
) -> Result<Vec<Written>, Error> {
    let mut publish = || {
        held.iter_mut().try_for_each(|held| held.publish(job.replace))?;
        for (index, staged) in files.iter_mut().flat_map(|file| &mut file.staged).enumerate() {
            staged.publish(job.replace)?;
            ledger.map_or(Ok(()), |(session, ids)| session.confirm(ids[index]))?;
        }
        io::Result::Ok(())
    };
    let published = publish();
    if let Some((session, _)) = ledger {
        // If this fails, the next to open the ledger does it.
        let _ = session.settle_staged();
    }
    if let Err(error) = published {
        let named = files.iter().flat_map(|file| &file.staged).filter(|staged| staged.current_path() == staged.path);
        let built = named.map(|staged| format!("; {} is built all the same", staged.path.display()));
        return Err(io::Error::new(error.kind(), format!("{error}{}", String::from_iter(built))).into());
    }
    Ok(files.into_iter().map(|file| file.written).collect())
}

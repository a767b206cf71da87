//! Giving finished files their names, in step with the ledger.

use std::fs::File;
use std::io;
use std::path::{Path, absolute};

use kfm_runtime::{Built, Error, FileKind, FileName, Finding, Message, Options, Position, Severity};
use kfm_wire::staged::Staged;

use super::held_file::HeldFile;
use super::{Job, Receiver, Written};
use crate::digest;
use crate::ledger::Session;
use crate::messages::job as messages;
use crate::rule_ids::REPLACES_WAITING;
use crate::small_text::input_error;

/// A file that is whole, but does not have its name yet.
pub struct Pending {
    /// `None` in a dry run, and if the job has a receiver.
    pub staged: Option<Staged>,
    /// What the receiver is to get, if there is one.
    bytes: Vec<u8>,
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
        let mut staged = None;
        let mut bytes = Vec::new();
        match job.receiver {
            _ if job.is_dry_run => {}
            Some(_) => built.write_to(&mut bytes)?,
            None => staged = Some(Staged::create(&path, job.history.has_ledger(), |out| built.write_to(out))?),
        }
        let header = built.report().header.clone();
        let written = Written { path, header, handlingar: handlingar.len() as u64, size: built.size() };
        Ok(Self { staged, bytes, handlingar, written })
    }

    /// A warning if it would replace a file that the ledger still waits for a receipt for.
    pub fn replaces_waiting(&self, session: &Session, options: &Options) -> io::Result<Option<Finding>> {
        let reporter = options.reporter();
        if reporter.levels.grade(REPLACES_WAITING, Severity::Warning).is_none() {
            return Ok(None);
        }
        let path = &self.written.path;
        let Some(mut old) = File::open(path).ok().filter(|_| path.is_file()) else { return Ok(None) };
        Ok(session.waiting(&digest::of_file(&mut old)?)?.and_then(|entry| {
            let message = messages::replaces_waiting(path.display(), entry.number);
            reporter.graded(Finding::new(Severity::Warning, REPLACES_WAITING, message, Position::default()))
        }))
    }
}

pub fn no_consecutive_numbers() -> Error {
    input_error("input", messages::no_number_to_split_by())
}

pub fn too_large() -> Error {
    input_error("file-size", messages::too_large_to_split())
}

pub fn check_is_no_input(held: &Path, input: &Path) -> io::Result<()> {
    let is_same = held.canonicalize().is_ok_and(|held| input.canonicalize().is_ok_and(|input| input == held));
    if is_same {
        Err(messages::held_back_in_input(input.display()).into_io_error(io::ErrorKind::InvalidInput))
    } else {
        Ok(())
    }
}

/// Fails unless each file, and those for what is `held` back, can have its name.
pub fn check_names(job: &Job<'_>, files: &[Pending], held: &[HeldFile]) -> Result<(), Error> {
    let held = held.iter().map(|file| file.path.as_path());
    let paths: Vec<&Path> = files.iter().map(|file| file.written.path.as_path()).chain(held).collect();
    for (index, path) in paths.iter().enumerate() {
        let is_taken = match job.receiver {
            Some(_) => paths[..index].contains(path),
            None => path.is_dir() || paths[..index].iter().any(|other| absolute(other).ok() == absolute(path).ok()),
        };
        if is_taken || (job.receiver.is_none() && !job.replace && path.symlink_metadata().is_ok()) {
            let why =
                if is_taken { messages::name_taken(path.display()) } else { messages::file_exists(path.display()) };
            return Err(why.into_io_error(io::ErrorKind::AlreadyExists).into());
        }
    }
    Ok(())
}

/// Gives the receiver the files, and then those for what is `held` back.
pub fn hand_over(receive: &Receiver<'_>, files: Vec<Pending>, held: Vec<(&Path, Vec<u8>)>) -> io::Result<Vec<Written>> {
    let mut written = Vec::new();
    for file in files {
        receive(&file.written.path, file.bytes)?;
        written.push(file.written);
    }
    held.into_iter().try_for_each(|(path, bytes)| receive(path, bytes))?;
    Ok(written)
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
        let built = named.map(|staged| messages::built_all_the_same(staged.path.display()));
        return Err(built.fold(messages::failed(&error), Message::in_context).caused_by(&error).into());
    }
    Ok(files.into_iter().map(|file| file.written).collect())
}

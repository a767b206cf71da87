//! A build records a file before giving it its final name. This settles the files of builds that were cut off.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

use super::Session;
use super::omissions::Cause;
use super::withdraw::Removal;
use crate::book::Stored;
use crate::digest;

#[derive(PartialEq, Eq)]
enum Evidence {
    Published,
    Stranded,
    None,
}

#[cfg(unix)]
fn has_second_name(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_second_name(_: &Metadata) -> bool {
    false
}

/// With neither name in sight, the file may have been sent and moved, or its folder may be out of reach.
fn evidence(staged: &Path, destination: Option<&str>, digest: &[u8]) -> Evidence {
    let published = destination.map(|path| File::open(path).and_then(|mut file| digest::of_file(&mut file)));
    match (staged.metadata(), published) {
        (_, Some(Ok(found))) if found == digest => Evidence::Published,
        (Ok(file), _) if has_second_name(&file) => Evidence::Published,
        (Ok(_), _) => Evidence::Stranded,
        (Err(_), _) => Evidence::None,
    }
}

/// A file that the ledger has as staged, its temporary path, and what the disk shows.
type Staged = (Stored, String, Evidence);

impl Session {
    fn staged(&self) -> io::Result<Vec<Staged>> {
        self.all("SELECT * FROM files WHERE staged NOT NULL ORDER BY id", [], |row| {
            let file = Stored::read(row)?;
            let path: String = row.get("staged")?;
            let found = evidence(path.as_ref(), row.get::<_, Option<String>>("destination")?.as_deref(), &file.digest);
            Ok((file, path, found))
        })
    }

    pub(super) fn can_settle_staged(&self) -> io::Result<bool> {
        Ok(self.staged()?.iter().any(|(.., found)| *found != Evidence::None))
    }

    /// Withdraws each file that never got its name, and confirms those that did. One in doubt keeps its löpnummer.
    pub fn settle_staged(&self) -> io::Result<()> {
        let mut staged = self.staged()?;
        staged.retain(|(.., found)| *found != Evidence::None);
        let is_stranded =
            |file: &Stored| staged.iter().any(|(own, _, found)| own.id == file.id && *found == Evidence::Stranded);
        for (file, _, found) in &staged {
            if *found == Evidence::Published {
                self.confirm(file.id)?;
                continue;
            }
            let series = self.series(&file.entry.format, &file.entry.filer)?;
            let mut others = series.iter().filter(|other| !is_stranded(other));
            let is_cut_off = others.any(|other| other.is_in_batch_with(file) || other.id > file.id);
            self.remove(file, if is_cut_off { Removal::Unfinished(Cause::CutOff) } else { Removal::Undone })?;
        }
        self.commit()?;
        // The temporary files are evidence until the commit. A ledger can be edited, so only `.part` files are removed.
        for path in staged.iter().map(|(_, path, _)| Path::new(path)) {
            if !self.is_copy && path.extension().is_some_and(|end| end == "part") {
                let _ = std::fs::remove_file(path);
            }
        }
        Ok(())
    }
}

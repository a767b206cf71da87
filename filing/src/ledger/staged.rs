//! Files that were recorded before they had their names: whether each came to be.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

use super::Session;
use crate::digest;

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

impl Session {
    /// Withdraws each file that never got its name, and confirms those that did. One in doubt keeps its löpnummer.
    pub fn settle_staged(&self) -> io::Result<()> {
        let sql = "SELECT id, staged, destination, digest FROM files WHERE staged NOT NULL";
        let staged: Vec<(i64, String, Option<String>, Vec<u8>)> = self.all(sql, [], |row| row.try_into())?;
        let mut leftovers = Vec::new();
        for (id, path, destination, digest) in &staged {
            match evidence(path.as_ref(), destination.as_deref(), digest) {
                Evidence::Published => {
                    self.run("UPDATE files SET staged = NULL, destination = NULL WHERE id = ?", [id])?
                }
                Evidence::Stranded => self.run("DELETE FROM files WHERE id = ?", [id])?,
                Evidence::None => continue,
            };
            leftovers.extend((!self.is_trial).then_some(Path::new(path)));
        }
        self.commit()?;
        // Only now may the evidence go. A ledger can be edited, so only kfm's own temporary files do.
        for path in leftovers.iter().filter(|path| path.extension().is_some_and(|end| end == "part")) {
            let _ = std::fs::remove_file(path);
        }
        Ok(())
    }

    /// Notes that the file that waited at `staged` has its name.
    pub fn confirm_staged(&self, staged: &Path) -> io::Result<()> {
        self.run("UPDATE files SET staged = NULL, destination = NULL WHERE staged = ?", [staged.to_str()]).map(drop)
    }
}

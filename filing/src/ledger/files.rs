//! The files in the ledger.

use std::io;

use kfm_runtime::ErrorKind;
use rusqlite::Row;

use super::Session;
use super::session::parsed;
use crate::DueDate;
use crate::book::{Entry, EntryState, Identity, Stored};
use crate::messages::ledger as messages;

impl Stored {
    pub fn read(row: &Row<'_>) -> rusqlite::Result<Self> {
        let state: String = row.get("state")?;
        let count = |column: &str| row.get::<_, i64>(column).map(i64::unsigned_abs);
        let codes: Option<String> = row.get("codes")?;
        let entry = Entry {
            format: row.get("format")?,
            filer: row.get("filer")?,
            number: count("number")?,
            date: parsed(row, "date")?.unwrap_or_default(),
            handlingar: count("handlingar")?,
            state: EntryState::from_word(&state).unwrap_or(EntryState::Waiting),
            is_unsettled: row.get::<_, Option<String>>("staged")?.is_some(),
            codes: codes.iter().flat_map(|codes| codes.split_whitespace()).map(Into::into).collect(),
        };
        let date = match (row.get::<_, Option<String>>("due_rule")?.as_deref(), parsed(row, "due_date")?) {
            (Some("same"), _) => DueDate::Same,
            (Some("exactly"), Some(date)) => DueDate::Exactly(date),
            (_, Some(date)) => DueDate::NotBefore(date),
            _ => DueDate::Any,
        };
        Ok(Self {
            id: row.get("id")?,
            entry,
            time: row.get("time")?,
            digest: row.get("digest")?,
            due: count("due_number").ok().map(|number| (number, date)),
            is_flagged: row.get::<_, Option<i64>>("flagged_by")?.is_some(),
            recorded: parsed(row, "recorded")?,
            batch: row.get("batch")?,
            has_unnamed: row.get("has_unnamed")?,
            is_old: row.get("is_old")?,
        })
    }
}

impl Session {
    pub(super) fn file(&self, id: i64) -> io::Result<Stored> {
        let file = self.one("SELECT * FROM files WHERE id = ?", [id], Stored::read)?;
        file.ok_or_else(|| messages::lost_file().into_error_of(ErrorKind::Ledger, io::ErrorKind::Other))
    }

    /// Each format and filer that has files.
    pub(super) fn series_names(&self) -> io::Result<Vec<(String, String)>> {
        self.all("SELECT DISTINCT format, filer FROM files ORDER BY 1, 2", [], |row| row.try_into())
    }

    /// The files of one filer and format, in the order that they were recorded.
    pub(super) fn series(&self, format: &str, filer: &str) -> io::Result<Vec<Stored>> {
        self.all(
            "SELECT * FROM files WHERE format = ? AND filer = ? ORDER BY id",
            [format, &Identity::filer(filer)],
            Stored::read,
        )
    }

    /// The file with this digest, if it waits for a receipt.
    pub fn waiting(&self, digest: &[u8]) -> io::Result<Option<Entry>> {
        self.one("SELECT * FROM files WHERE digest = ? AND state = 'waiting'", [digest], |row| {
            Ok(Stored::read(row)?.entry)
        })
    }

    /// Whether the file with this digest holds its löpnummer.
    pub fn is_live(&self, digest: &[u8]) -> io::Result<bool> {
        Ok(self.all("SELECT * FROM files WHERE digest = ?", [digest], Stored::read)?.iter().any(Stored::is_live))
    }

    /// The files of one filer and format that hold a löpnummer, and may never have come to be.
    pub fn files_in_doubt(&self, format: &str, filer: &str) -> io::Result<Vec<Stored>> {
        let sql =
            "SELECT * FROM files WHERE format = ? AND filer = ? AND staged NOT NULL AND state = 'waiting' ORDER BY id";
        self.all(sql, [format, &Identity::filer(filer)], Stored::read)
    }

    /// Notes that the file came to be.
    pub fn confirm(&self, file: i64) -> io::Result<()> {
        self.run("UPDATE files SET staged = NULL, destination = NULL WHERE id = ?", [file]).map(drop)
    }
}

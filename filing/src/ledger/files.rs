//! The files in the ledger.

use std::io;

use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{ErrorKind, FileHeader, Format, Message};
use rusqlite::Row;

use super::session::parsed;
use super::{Entry, EntryState, Session};
use crate::DueDate;
use crate::messages::ledger as messages;

const STATES: [(EntryState, &str); 4] = [
    (EntryState::Waiting, "waiting"),
    (EntryState::Accepted, "accepted"),
    (EntryState::Rejected, "rejected"),
    (EntryState::Resend, "resend"),
];

impl std::fmt::Display for EntryState {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(STATES.iter().find(|(state, _)| state == self).map_or("", |(_, name)| name))
    }
}

/// What tells one file from another to Kronofogden.
pub struct Identity {
    pub format: String,
    pub filer: String,
    pub number: i64,
}

impl Identity {
    pub fn new(format: &str, filer: &str, number: u64) -> Self {
        Self { format: format.into(), filer: Self::filer(filer), number: number.try_into().unwrap_or(-1) }
    }

    /// An intressentkod as the ledger keeps it.
    pub fn filer(code: &str) -> String {
        code.trim().to_uppercase()
    }

    pub fn of(format: &Format, header: &FileHeader) -> Option<Self> {
        Some(Self::new(format.id(), header.filer.as_ref()?, header.number.as_ref()?.trim().parse().ok()?))
            .filter(|own| own.number >= 0)
    }
}

/// A row of `files`.
#[derive(Clone)]
pub struct Stored {
    pub id: i64,
    pub entry: Entry,
    pub time: String,
    pub digest: Vec<u8>,
    /// What its rejection calls for.
    pub due: Option<(u64, DueDate)>,
    /// It was sent after a file that was rejected.
    is_flagged: bool,
    /// The day that it was built or sent again, if that is known.
    pub recorded: Option<Date>,
    batch: Option<i64>,
    /// Some of its handlingar are under no reference.
    pub has_unnamed: bool,
    /// An earlier version of the ledger recorded it.
    pub is_old: bool,
}

impl Stored {
    /// A file that stands, is not in the ledger yet, and comes after all that are.
    pub fn upcoming(own: Option<&Identity>) -> Self {
        let entry = Entry {
            format: own.map(|own| own.format.clone()).unwrap_or_default(),
            filer: own.map(|own| own.filer.clone()).unwrap_or_default(),
            number: own.map_or(u64::MAX, |own| own.number.unsigned_abs()),
            date: Date::MAX,
            handlingar: 0,
            state: EntryState::Waiting,
            is_unsettled: false,
            codes: Vec::new(),
        };
        Self {
            id: i64::MAX,
            entry,
            time: String::new(),
            digest: Vec::new(),
            due: None,
            is_flagged: false,
            recorded: None,
            batch: None,
            has_unnamed: false,
            is_old: false,
        }
    }

    /// Whether an earlier rejection has flagged it, and it is to be sent again after the file `number`.
    pub fn is_due_after(&self, number: u64) -> bool {
        self.is_flagged && !self.is_live() && self.entry.number > number
    }

    /// Whether it is another part of the same split batch.
    pub fn is_in_batch_with(&self, other: &Self) -> bool {
        self.id != other.id && self.batch.is_some() && self.batch == other.batch
    }

    /// What became of it, if it does not stand.
    pub fn fate(&self) -> Message {
        match self.entry.state {
            EntryState::Resend => messages::file_to_resend(self.entry.number),
            _ => messages::file_rejected(self.entry.number, &self.entry.codes),
        }
    }

    /// Why it is not known whether it was sent, with advice.
    pub fn doubt(&self) -> Message {
        messages::file_in_doubt(self.entry.number).with_help(messages::help_file_in_doubt())
    }

    /// Whether it holds its löpnummer.
    pub fn is_live(&self) -> bool {
        matches!(self.entry.state, EntryState::Waiting | EntryState::Accepted)
    }

    pub fn is_unanswered(&self) -> bool {
        matches!(self.entry.state, EntryState::Waiting | EntryState::Resend)
    }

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
            state: STATES.iter().find(|(_, name)| *name == state).map_or(EntryState::Waiting, |(state, _)| *state),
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

//! Recording and withdrawing files.

use std::io::{self, Read};
use std::path::Path;

use crate::watch::{Judged, Watcher};
use kfm_runtime::{Error, FileHeader, Format, Options};
use kfm_wire::wording::shortened;
use rusqlite::{Row, params};

use super::session::parsed;
use super::{Entry, EntryState, Recorded, Session};
use crate::DueDate;
use crate::digest::Digesting;
use crate::small_text::refusal;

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
        Self { format: format.into(), filer: filer.trim().to_uppercase(), number: number.try_into().unwrap_or(-1) }
    }

    pub fn of(format: &Format, header: &FileHeader) -> Option<Self> {
        Some(Self::new(format.id(), header.filer.as_ref()?, header.number.as_ref()?.trim().parse().ok()?))
            .filter(|own| own.number >= 0)
    }
}

/// A row of `files`.
pub struct Stored {
    pub id: i64,
    pub entry: Entry,
    pub time: String,
    pub digest: Vec<u8>,
    /// What its rejection calls for.
    pub due: Option<(u64, DueDate)>,
}

impl Stored {
    /// Whether it holds its löpnummer.
    pub fn is_live(&self) -> bool {
        matches!(self.entry.state, EntryState::Waiting | EntryState::Accepted)
    }

    pub fn is_unanswered(&self) -> bool {
        matches!(self.entry.state, EntryState::Waiting | EntryState::Resend)
    }

    pub fn read(row: &Row<'_>) -> rusqlite::Result<Self> {
        let (state, count) =
            (row.get::<_, String>("state")?, |column: &str| row.get::<_, i64>(column).map(i64::unsigned_abs));
        let entry = Entry {
            format: row.get("format")?,
            filer: row.get("filer")?,
            number: count("number")?,
            date: parsed(row, "date")?.unwrap_or_default(),
            handlingar: count("handlingar")?,
            state: STATES.iter().find(|(_, name)| *name == state).map_or(EntryState::Waiting, |(state, _)| *state),
            is_unsettled: row.get::<_, Option<String>>("staged")?.is_some(),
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
        })
    }
}

struct Recorder<'a> {
    session: &'a Session,
    format: &'a Format,
    file: i64,
    is_whole: bool,
}

impl Watcher for Recorder<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.session.record_handling(self.format, self.file, judged)
    }

    fn file(&mut self, _: &mut Judged<'_, '_>) -> io::Result<()> {
        self.is_whole = true;
        Ok(())
    }
}

impl Session {
    /// The files of one filer and format, in the order that they were recorded.
    pub(super) fn series(&self, format: &str, filer: &str) -> io::Result<Vec<Stored>> {
        self.all(
            "SELECT * FROM files WHERE format = ? AND filer = ? ORDER BY id",
            [format, &filer.trim().to_uppercase()],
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

    /// A file with errors is recorded too, since it may have been sent all the same.
    /// One that is `staged` comes with where it is, and where it is to be.
    pub fn record(
        &self,
        format: &Format,
        input: &mut dyn Read,
        staged: Option<[&Path; 2]>,
        options: &Options,
    ) -> Result<Recorded, Error> {
        let [staged, destination] = staged.map_or([Ok(None), Ok(None)], |paths| {
            paths.map(|path| {
                path.to_str()
                    .map(Some)
                    .ok_or_else(|| io::Error::other("with a ledger, the folder's path must be Unicode"))
            })
        });
        let (staged, destination) = (staged?, destination?);
        // The header is sure only at the end, but the cases need a row to belong to.
        let blank = "INSERT INTO files (format, filer, number, time, date, handlingar, digest, state, staged, \
                     destination) VALUES ('', '', 0, '', '', 0, '', 'waiting', ?, ?)";
        let mut recorder =
            Recorder { session: self, format, file: self.insert(blank, [staged, destination])?, is_whole: false };
        let mut digesting = Digesting::new(input, true);
        let report = crate::watch::validate(format, &mut digesting, options, &mut recorder)?;
        if !recorder.is_whole {
            return Err(report.into());
        }
        let (Some(own), Some(time), Some(date)) =
            (Identity::of(format, &report.header), &report.header.time, report.header.date)
        else {
            return Err(refusal(
                "input",
                "the ledger needs a filer, a date and a löpnummer that is a number",
                "Mend the file's header.",
            ));
        };
        let (digest, number) = (digesting.digest().bytes(), own.number.unsigned_abs());
        match self
            .series(&own.format, &own.filer)?
            .into_iter()
            .find(|other| other.is_live() && other.entry.number == number)
        {
            Some(other) if other.digest == digest && staged.is_none() => {
                self.run("DELETE FROM files WHERE id = ?", [recorder.file])?;
                return Ok(Recorded::Repeated(other.entry));
            }
            Some(other) => {
                let message =
                    format!("the ledger has another file with löpnummer {number}, which is {}", other.entry.state);
                return Err(refusal(
                    "number-order",
                    &message,
                    "If that one was never sent, withdraw it with kfm ledger drop.",
                ));
            }
            None => {}
        }
        self.run(
            "UPDATE files SET format = ?, filer = ?, number = ?, time = ?, date = ?, handlingar = ?, digest = ? \
             WHERE id = ?",
            params![
                own.format,
                own.filer,
                own.number,
                time,
                date.to_string(),
                report.handlingar as i64,
                digest,
                recorder.file
            ],
        )?;
        Ok(Recorded::Changed(Entry {
            format: own.format,
            filer: own.filer,
            number,
            date,
            handlingar: report.handlingar,
            state: EntryState::Waiting,
            is_unsettled: false,
        }))
    }

    pub(super) fn withdraw(&self, own: &Identity) -> Result<Entry, Error> {
        let (series, number) = (self.series(&own.format, &own.filer)?, own.number.unsigned_abs());
        let file = series.iter().rfind(|file| file.entry.number == number).filter(|file| file.is_unanswered());
        self.remove(file.ok_or_else(|| {
            let message = format!("no {} file {number} from {} waits for a receipt", own.format, shortened(&own.filer));
            refusal("input", &message, "kfm ledger status shows those that do.")
        })?)
    }

    pub(super) fn withdraw_file(&self, digest: &[u8]) -> Result<Entry, Error> {
        let copies = self.all("SELECT * FROM files WHERE digest = ? ORDER BY id", [digest], Stored::read)?;
        self.remove(copies.iter().rfind(|file| file.is_unanswered()).ok_or_else(|| {
            let mend = "kfm ledger status shows those that do; one that has been edited is named by its number.";
            refusal("input", "this file is not one that waits for a receipt", mend)
        })?)
    }

    fn remove(&self, file: &Stored) -> Result<Entry, Error> {
        let Entry { format, filer, number, .. } = &file.entry;
        let series = self.series(format, filer)?;
        if let Some(later) =
            series.iter().rfind(|other| file.is_live() && other.is_live() && other.entry.number > *number)
        {
            let message = format!(
                "withdrawing {format} file {number} from {} would leave a gap before {}",
                shortened(filer),
                later.entry.number
            );
            return Err(refusal("number-order", &message, "Withdraw the later files first, or send this one."));
        }
        self.run("DELETE FROM files WHERE id = ?", [file.id])?;
        Ok(file.entry.clone())
    }
}

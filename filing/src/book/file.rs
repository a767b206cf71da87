//! A file that has been sent, and what became of it.

use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{FileHeader, Format, Message};

use crate::DueDate;
use crate::messages::ledger as messages;

/// What became of a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntryState {
    /// No receipt has come.
    Waiting,
    /// It was taken in.
    Accepted,
    /// It was rejected.
    Rejected,
    /// No receipt has come, but an earlier file was rejected, so this one must be sent again.
    Resend,
}

/// One file in the ledger.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The id of its format.
    pub format: String,
    /// The filer's intressentkod, in capitals.
    pub filer: String,
    /// Its löpnummer.
    pub number: u64,
    /// Its date.
    pub date: Date,
    /// How many handlingar it has.
    pub handlingar: u64,
    /// What became of it.
    pub state: EntryState,
    /// Its build was cut off, and nothing shows whether the file came to be. It keeps its löpnummer meanwhile.
    pub is_unsettled: bool,
    /// The error codes that it was rejected with.
    pub codes: Vec<String>,
}

/// The header that a filer's next file of a format must have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Next {
    /// The löpnummer.
    pub number: u64,
    /// The date; never [`DueDate::Same`].
    pub date: DueDate,
    /// Whether it takes the place of a rejected file with that löpnummer.
    pub is_resend: bool,
}

const STATES: [(EntryState, &str); 4] = [
    (EntryState::Waiting, "waiting"),
    (EntryState::Accepted, "accepted"),
    (EntryState::Rejected, "rejected"),
    (EntryState::Resend, "resend"),
];

impl EntryState {
    pub(crate) fn from_word(word: &str) -> Option<Self> {
        STATES.iter().find(|(_, name)| *name == word).map(|(state, _)| *state)
    }
}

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
    pub is_flagged: bool,
    /// The day that it was built or sent again, if that is known.
    pub recorded: Option<Date>,
    pub batch: Option<i64>,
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
}

//! Which löpnummer and date come next.

use std::io;

use kfm_runtime::jiff::Timestamp;
use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{DateTime, Error, FileHeader, Format, Options};
use kfm_wire::lexical::moment::SWEDEN;

use super::{Series, Session};
use crate::DueDate;
use crate::book::{EntryState, Next, Stored};
use crate::messages::ledger as messages;
use crate::small_text::input_error;

/// Whether a file that is accepted, or recorded after `file`, has taken `number` or gone past it.
fn is_followed(files: &[Stored], file: &Stored, number: u64) -> bool {
    let counts = |other: &Stored| other.entry.state == EntryState::Accepted || (other.is_live() && other.id > file.id);
    files.iter().rev().any(|other| counts(other) && other.entry.number >= number)
}

/// The löpnummer that a rejected file is to be resent with: the one called for, unless an earlier file has that.
fn resend_number(files: &[Stored], file: &Stored) -> u64 {
    let is_taken = |due: &u64| files.iter().any(|other| other.id < file.id && other.entry.number == *due);
    file.due.map(|(due, _)| due).filter(|due| !is_taken(due)).unwrap_or(file.entry.number)
}

/// Whether `file` waits for a receipt, or to be sent again.
pub(super) fn is_open(files: &[Stored], file: &Stored) -> bool {
    match file.entry.state {
        EntryState::Waiting => true,
        EntryState::Accepted => false,
        EntryState::Rejected | EntryState::Resend => !is_followed(files, file, resend_number(files, file)),
    }
}

/// The rejected files that have not been replaced, each with the löpnummer and date that it calls for.
fn open_rejections(files: &[Stored]) -> impl Iterator<Item = (&Stored, u64, DueDate)> {
    let due = files.iter().filter_map(|file| file.due.map(|(number, date)| (file, number, date)));
    due.filter(|(file, number, _)| !is_followed(files, file, *number))
}

/// What comes next, and the rejected file whose date that is.
fn next(files: &[Stored]) -> Option<(Next, Option<&Stored>)> {
    let live = || files.iter().filter(|file| file.is_live());
    let floor = live().map(|file| file.entry.date).max().map_or(DueDate::Any, DueDate::NotBefore);
    // Of those that call for the lowest number, a file that had that number knows the date best.
    let rank = |(file, number, _): &(&Stored, u64, DueDate)| {
        (*number, file.entry.number != *number, std::cmp::Reverse(file.id))
    };
    let in_sequence = live().map(|file| file.entry.number + 1).max();
    // A file that was rejected only because of an earlier one waits until the files before it have been rebuilt.
    let is_ahead = |(file, number, _): &(&Stored, u64, DueDate)| {
        *number == file.entry.number && in_sequence.is_some_and(|next| file.is_due_after(next))
    };
    let Some((file, number, date)) = open_rejections(files).filter(|due| !is_ahead(due)).min_by_key(rank) else {
        let number = in_sequence.or(files.iter().map(|file| file.entry.number).min())?;
        return Some((Next { number, date: floor, is_resend: false }, None));
    };
    let date = match date {
        DueDate::Same => DueDate::Exactly(file.entry.date),
        DueDate::Any => floor,
        stated => stated,
    };
    Some((Next { number, date, is_resend: file.entry.number == number }, Some(file)))
}

/// The time of `file` if that is on `date`; else the start of that day in Sweden.
fn time_on(date: Date, file: Option<&Stored>) -> Option<Timestamp> {
    let stated = file.filter(|file| file.entry.date == date).and_then(|file| file.time.parse::<DateTime>().ok());
    match stated.unwrap_or(date.at(0, 0, 0, 0).into()) {
        DateTime { civil, offset: Some(offset) } => offset.to_timestamp(civil).ok(),
        DateTime { civil, offset: None } => SWEDEN.to_timestamp(civil).ok(),
    }
}

impl Session {
    pub fn next(&self, format: &str, filer: &str) -> io::Result<Option<Next>> {
        Ok(next(&self.series(format, filer)?).map(|(next, _)| next))
    }

    /// Puts in `options` the löpnummer, unless they have one, and the date of a file that is resent.
    pub fn settle_header(&self, format: &Format, header: &FileHeader, options: &mut Options) -> Result<(), Error> {
        let files = self.series(format.id(), header.filer.as_deref().unwrap_or_default())?;
        let Some((next, rejected)) = next(&files) else { return Ok(()) };
        let manifest = format.manifest();
        let mut fields =
            manifest.number.iter().flat_map(|number| number.path.targets()).map(|id| manifest.tables.field(id));
        if let Some(field) = fields.find(|field| {
            format.value_types().check(field.ty, &next.number.to_string()).is_err() && options.number.is_none()
        }) {
            let message = messages::numbers_used_up(field.name, next.number);
            return Err(input_error("number-order", message).restyled(options.style()));
        }
        options.number.get_or_insert(next.number);
        if let DueDate::Exactly(date) = next.date {
            options.time = time_on(date, rejected);
        }
        Ok(())
    }

    pub(super) fn status(&self) -> io::Result<Vec<Series>> {
        let series = self.series_names()?.into_iter().map(|(format, filer)| {
            let files = self.series(&format, &filer)?;
            let mut open: Vec<_> =
                files.iter().filter(|file| is_open(&files, file)).map(|file| file.entry.clone()).collect();
            open.sort_by_key(|entry| entry.number);
            let accepted =
                files.iter().filter(|file| file.entry.state == EntryState::Accepted).map(|file| file.entry.number);
            Ok(Series { next: next(&files).map(|(next, _)| next), last_accepted: accepted.max(), open, format, filer })
        });
        series.collect()
    }
}

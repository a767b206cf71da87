//! What a receipt asks the filer to do.

use std::fmt;

use kfm_runtime::Format;
use kfm_runtime::jiff::civil::Date;

use super::{Receipt, ReceiptError, Status};
use crate::facts::{Argument, CATALOGUE, Call};

/// What to do about a receipt.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NextStep {
    /// Nothing: the file was taken in, and the next one gets the next löpnummer.
    Done,
    /// Mend the file and send it again.
    Resend(Resend),
    /// The verdict is not known; ask Kronofogden before sending more.
    Ask,
}

/// The header that a file must have when it is sent again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Resend {
    /// The löpnummer; `None` if the receipt does not give it as a number.
    pub number: Option<u64>,
    /// Whether that is the rejected file's own, and not one that the receipt calls for.
    pub is_same_number: bool,
    /// The date.
    pub date: DueDate,
}

/// The date that a file must have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DueDate {
    /// That of the rejected file.
    Same,
    /// This one.
    Exactly(Date),
    /// This one or a later one.
    NotBefore(Date),
    /// The day that it is made.
    Any,
}

impl ReceiptError {
    /// The word that stands where the catalogue's text has the value that is due.
    fn due(&self) -> Option<&str> {
        let known = CATALOGUE.get(&self.code)?;
        let index = known.arguments.iter().position(|argument| *argument == Argument::Due)?;
        let words: Vec<&str> = known.text.split("%s").nth(index)?.split_whitespace().collect();
        let lead = words[words.len().saturating_sub(2)..].join(" ");
        let word = self.message.split_once(&lead)?.1.split_whitespace().next()?;
        Some(word.trim_matches(|c: char| !c.is_ascii_digit()))
    }

    fn due_date(&self) -> Option<Date> {
        let word = self.due()?;
        word.get(..10).unwrap_or(word).parse().ok()
    }
}

impl Receipt {
    /// What to do next. A rejected file keeps its löpnummer and date, unless one of those was the fault.
    pub fn next_step(&self) -> NextStep {
        match self.status {
            Status::Accepted => return NextStep::Done,
            Status::Unknown => return NextStep::Ask,
            Status::FormatErrors | Status::Rejected => {}
        }
        let own = self.number.as_ref().and_then(|number| number.parse().ok());
        let mut resend = Resend { number: own, is_same_number: true, date: DueDate::Same };
        for error in &self.errors {
            let Some(call) = CATALOGUE.get(&error.code).and_then(|known| known.calls_for) else { continue };
            if matches!(call, Call::Number | Call::NumberAndSameDate) {
                (resend.number, resend.is_same_number) = (error.due().and_then(|due| due.parse().ok()), false);
            }
            resend.date = match call {
                Call::Date => error.due_date().map_or(DueDate::Any, DueDate::Exactly),
                Call::DateOrLater => error.due_date().map_or(DueDate::Any, DueDate::NotBefore),
                Call::LaterDate => self
                    .file_time
                    .and_then(|time| time.civil.date().tomorrow().ok())
                    .map_or(DueDate::Any, DueDate::NotBefore),
                Call::OtherDate if !self.is_about_file_date(error) => resend.date,
                Call::Number | Call::OtherDate if resend.date == DueDate::Same => DueDate::Any,
                _ => resend.date,
            };
        }
        NextStep::Resend(resend)
    }

    /// A date inside a handling can be at fault under the same code as that of the file.
    fn is_about_file_date(&self, error: &ReceiptError) -> bool {
        let named = error.field.as_deref().and_then(|field| field.rsplit('/').next());
        let is_file_date = |format: &Format| {
            let manifest = format.manifest();
            let mut fields = manifest.time.iter().flat_map(|time| time.path.targets());
            fields.any(|id| named == Some(manifest.tables.field(id).local))
        };
        error.handling.is_none() || self.format().is_some_and(is_file_date)
    }
}

impl fmt::Display for NextStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let resend = match self {
            Self::Done => return f.write_str("Nothing to do. The next file gets the next löpnummer."),
            Self::Ask => {
                return f.write_str("Do not take the file as accepted. Ask Kronofogden what the receipt means.");
            }
            Self::Resend(resend) => resend,
        };
        let which = if resend.is_same_number { "the same löpnummer" } else { "the expected löpnummer" };
        let number = resend.number.map(|number| format!(", {number}")).unwrap_or_default();
        write!(f, "Mend the file and resend it with {which}{number}")?;
        match resend.date {
            DueDate::Same => f.write_str(", and the same date."),
            DueDate::Exactly(date) => write!(f, ", and the date {date}."),
            DueDate::NotBefore(date) => write!(f, ", and a date no earlier than {date}."),
            DueDate::Any => f.write_str("."),
        }
    }
}

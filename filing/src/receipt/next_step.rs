//! What a receipt asks the filer to do.

use std::fmt;

use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{Format, Message};

use super::{Receipt, ReceiptError, Status};
use crate::facts::{CATALOGUE, Correction, Placeholder};
use crate::messages::receipt as messages;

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
        let index = known.arguments.iter().position(|argument| *argument == Placeholder::Due)?;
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
            let Some(correction) = CATALOGUE.get(&error.code).and_then(|known| known.calls_for) else { continue };
            if matches!(correction, Correction::Number | Correction::NumberAndSameDate) {
                resend.number = error.due().and_then(|due| due.parse().ok());
                resend.is_same_number = false;
            }
            resend.date = match correction {
                Correction::Date => error.due_date().map_or(DueDate::Any, DueDate::Exactly),
                Correction::DateOrLater => error.due_date().map_or(DueDate::Any, DueDate::NotBefore),
                Correction::LaterDate => self
                    .file_time
                    .and_then(|time| time.civil.date().tomorrow().ok())
                    .map_or(DueDate::Any, DueDate::NotBefore),
                Correction::OtherDate if !self.is_about_file_date(error) => resend.date,
                Correction::Number | Correction::OtherDate if resend.date == DueDate::Same => DueDate::Any,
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

impl NextStep {
    /// The step as advice, which can be put in any language. `Display` gives the English.
    pub fn message(self) -> Message {
        let resend = match self {
            Self::Done => return messages::next_nothing(),
            Self::Ask => return messages::next_ask(),
            Self::Resend(resend) => resend,
        };
        let (date_rule, date) = match resend.date {
            DueDate::Same => ("same", None),
            DueDate::Exactly(date) => ("exactly", Some(date)),
            DueDate::NotBefore(date) => ("not-before", Some(date)),
            DueDate::Any => ("any", None),
        };
        messages::next_resend(resend.is_same_number, resend.number, date_rule, date)
    }
}

impl fmt::Display for NextStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

//! Kronofogden's receipts, in all four shapes.

mod detail;
mod locate;
mod next_step;
mod simulate;
mod text;
mod xml;

use std::io::Read;

use kfm_diagnostics::Style;
use kfm_diagnostics::wording::folded;
use kfm_runtime::{DateTime, Error, FileKind, Format, Language, Message};

use crate::facts::{CATALOGUE, Part, RECEIPTS, Shape};
use crate::formats::Formats;
use crate::messages::receipt as messages;
use crate::small_text::{bytes_of, decode_lines, input_error, unwrapped};

pub use locate::Located;
pub use next_step::{DueDate, NextStep, Resend};

/// Kronofogden's verdict on a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The file was taken in.
    Accepted,
    /// It was rejected for faults in one or more fields.
    FormatErrors,
    /// It was rejected as a whole. Version 1.0 gives this for every rejection.
    Rejected,
    /// The status is missing, unknown, or at odds with the rest. This is never acceptance.
    Unknown,
}

/// The version of a receipt, which is agreed between Kronofogden and each filer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReceiptVersion {
    /// 1.0.
    V1,
    /// 2.0.
    V2,
}

/// A receipt (kvittens): XML or text, version 1.0 or 2.0.
///
/// ```
/// use kfm_filing::{Receipt, Status};
///
/// let receipt = Receipt::read("Status: Fil mottagen men inte godkänd\nLöpnummer: 31".as_bytes())?;
/// assert_eq!((receipt.status, receipt.number.as_deref()), (Status::Rejected, Some("31")));
/// # Ok::<(), kfm_filing::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Receipt {
    /// The verdict.
    pub status: Status,
    /// The verdict in Kronofogden's words.
    pub status_text: String,
    /// Kronofogden's advice, in version 2.0.
    pub description: Option<String>,
    /// The id of the transfer.
    pub transaction_id: Option<String>,
    /// What kind of file it is for: a label in version 2.0, an id in 1.0.
    pub file_type: Option<String>,
    /// The filer's intressentkod.
    pub filer: Option<String>,
    /// The löpnummer of the file, as written.
    pub number: Option<String>,
    /// The name of the file.
    pub file_name: Option<String>,
    /// The time that the file states.
    pub file_time: Option<DateTime>,
    /// When the file came in.
    pub received: Option<DateTime>,
    /// When it was checked.
    pub processed: Option<DateTime>,
    /// How many handlingar it had.
    pub handlingar: Option<u64>,
    /// How many of them had errors.
    pub faulty_handlingar: Option<u64>,
    /// The errors in the file as a whole, and those in each handling.
    pub errors: Vec<ReceiptError>,
    /// The name and text of everything that is unknown or could not be read.
    pub extras: Vec<(String, String)>,
    /// What is wrong with the receipt itself. The last of the `extras` are these, in English.
    faults: Vec<Message>,
    shape: Shape,
    /// The formats that it may answer.
    pub(crate) formats: Formats,
}

/// One error in a receipt.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReceiptError {
    /// The code, such as `M303`.
    pub code: String,
    /// The whole text, on one line.
    pub text: String,
    /// The text without code, row, field and value.
    pub message: String,
    /// The handling, from 1; `None` for an error in the file as a whole.
    pub handling: Option<u64>,
    /// The reference of that handling.
    pub reference: Option<String>,
    /// The row that the text names.
    pub row: Option<u64>,
    /// The field that the text names.
    pub field: Option<String>,
    /// The value that the text quotes.
    pub value: Option<String>,
}

impl ReceiptError {
    /// What the code means, in English; `None` if it is not in the catalogue.
    pub fn meaning(&self) -> Option<&'static str> {
        self.meaning_in(Language::English)
    }

    /// As [`Self::meaning`], in `language`. It is kfm's explanation, and not Kronofogden's text.
    pub fn meaning_in(&self, language: Language) -> Option<&'static str> {
        CATALOGUE.get(&self.code).map(|entry| entry.meaning_in(language))
    }
}

impl Receipt {
    /// Reads a file that holds one receipt.
    ///
    /// # Errors
    /// As [`Self::read_all`], and if it holds several.
    pub fn read(input: impl Read) -> Result<Self, Error> {
        let several = |_| input_error("input", messages::several());
        <[Self; 1]>::try_from(Self::read_all(input)?).map(|[only]| only).map_err(several)
    }

    /// Reads the receipts in a file. A text file may hold several, one after the other.
    ///
    /// # Errors
    /// If it is no receipt, is not well-formed, or cannot be read.
    pub fn read_all(input: impl Read) -> Result<Vec<Self>, Error> {
        Self::read_all_among(input, &Formats::built_in())
    }

    /// As [`Self::read_all`], for receipts that may answer any of `formats`.
    pub(crate) fn read_all_among(mut input: impl Read, formats: &Formats) -> Result<Vec<Self>, Error> {
        let bytes = bytes_of(&mut input)?;
        let mut receipts = match formats.detect(&bytes, None) {
            Some(format) if format.id() == xml::FORMAT_ID => vec![xml::read(format, &bytes)?],
            Some(format) => return Err(input_error("input", messages::other_format(format.id()))),
            None => text::read(&decode_lines(&bytes)?),
        };
        if receipts.is_empty() {
            return Err(input_error("input", messages::not_a_receipt()));
        }
        for receipt in &mut receipts {
            receipt.formats = formats.clone();
            let has_errors = !receipt.errors.is_empty() || receipt.faulty_handlingar.is_some_and(|count| count > 0);
            if receipt.is_accepted() && has_errors {
                receipt.status = Status::Unknown;
            }
        }
        Ok(receipts)
    }

    /// Whether the file was taken in.
    pub fn is_accepted(&self) -> bool {
        self.status == Status::Accepted
    }

    /// Its version.
    pub fn version(&self) -> ReceiptVersion {
        if matches!(self.shape, Shape::Text1 | Shape::Xml1) { ReceiptVersion::V1 } else { ReceiptVersion::V2 }
    }

    /// Whether kfm made it, and not Kronofogden.
    pub fn is_simulated(&self) -> bool {
        self.transaction_id.as_ref().is_some_and(|id| folded(id).contains(&folded(simulate::MARK)))
    }

    /// Whether Kronofogden stopped checking, so that the file may have more errors than these.
    pub fn stopped_early(&self) -> bool {
        self.errors.iter().any(|error| error.code.starts_with(&RECEIPTS.stopping_prefix))
            || (self.shape == Shape::Text1 && self.errors.len() >= RECEIPTS.text_1_most_errors)
    }

    /// The latest utgåva of the format that it answers, as far as it tells.
    pub fn format(&self) -> Option<&'static Format> {
        let formats = || self.formats.all().iter().copied();
        let has_label = |format: &&Format| {
            let label = format.manifest().receipt_label;
            label.zip(self.file_type.as_deref()).is_some_and(|(own, stated)| folded(own) == folded(stated))
        };
        let has_name = |format: &&Format| {
            let parts = self.file_name.as_ref().and_then(|name| format.parse_file_name(name));
            parts.is_some_and(|parts| parts.kind == FileKind::Transaction)
        };
        let mut fitting = formats().filter(|format| self.has_shape_of(format));
        let only_flat = fitting.next().filter(|first| self.is_text() && fitting.all(|other| other.id() == first.id()));
        formats().find(has_label).or_else(|| formats().find(has_name)).or(only_flat)
    }

    /// The `extras`, with kfm's own words among them in `style`. The rest are not masked.
    #[doc(hidden)]
    pub fn extras_in(&self, style: Style) -> Vec<(String, String)> {
        let mut extras = self.extras.clone();
        for ((_, text), fault) in extras.iter_mut().rev().zip(self.faults.iter().rev()) {
            *text = fault.text(style);
        }
        extras
    }

    /// Fixed-width files get text receipts, and XML files get XML.
    pub(crate) fn has_shape_of(&self, format: &Format) -> bool {
        format.manifest().tables.layout.is_some() == self.is_text()
    }

    fn is_text(&self) -> bool {
        matches!(self.shape, Shape::Text1 | Shape::Text2)
    }

    fn empty(shape: Shape) -> Self {
        Self {
            formats: Formats::built_in(),
            status: Status::Unknown,
            status_text: String::new(),
            description: None,
            transaction_id: None,
            file_type: None,
            filer: None,
            number: None,
            file_name: None,
            file_time: None,
            received: None,
            processed: None,
            handlingar: None,
            faulty_handlingar: None,
            errors: Vec::new(),
            extras: Vec::new(),
            faults: Vec::new(),
            shape,
        }
    }

    /// Takes the text of one part. One that is repeated or cannot be read is kept under its `name`.
    fn set(&mut self, part: Part, name: &str, text: &str) {
        fn put<T>(slot: &mut Option<T>, value: Option<T>) -> bool {
            let is_taken = slot.is_none() && value.is_some();
            if is_taken {
                *slot = value;
            }
            is_taken
        }
        let text = unwrapped(text);
        let own = Some(text.clone());
        let count = text.parse().ok();
        let time = text.replacen(' ', "T", usize::from(!text.contains('T'))).replace(' ', "").parse().ok();
        let is_taken = match part {
            _ if text.is_empty() => true,
            Part::Status if self.status_text.is_empty() => {
                self.status = status_of(&text);
                self.status_text = text.clone();
                true
            }
            Part::Status => {
                self.status = Status::Unknown;
                false
            }
            Part::Version => text == "2.0",
            Part::TransactionId => put(&mut self.transaction_id, own),
            Part::FileType => put(&mut self.file_type, own),
            Part::Description => put(&mut self.description, own),
            Part::Number => put(&mut self.number, own),
            Part::FileName => put(&mut self.file_name, own),
            Part::Filer => put(&mut self.filer, own),
            Part::FileTime => put(&mut self.file_time, time),
            Part::Received => put(&mut self.received, time),
            Part::Processed => put(&mut self.processed, time),
            Part::Handlingar => put(&mut self.handlingar, count),
            Part::FaultyHandlingar => put(&mut self.faulty_handlingar, count),
        };
        self.extras.extend((!is_taken).then(|| (name.into(), text)));
    }
}

/// Only a whole known text counts: "inte godkänd" contains "godkänd".
fn status_of(text: &str) -> Status {
    let known = &RECEIPTS.status;
    let text = folded(text);
    let statuses: [(&[String], Status); 3] = [
        (&known.accepted, Status::Accepted),
        (&known.format_errors, Status::FormatErrors),
        (&known.rejected, Status::Rejected),
    ];
    let found = statuses.into_iter().find(|(texts, _)| texts.iter().any(|one| folded(one) == text));
    found.map_or(Status::Unknown, |(_, status)| status)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_status_is_known_only_as_a_whole() {
        assert_eq!(status_of("FIL MOTTAGEN OCH GODKÄND"), Status::Accepted);
        assert_eq!(status_of("Fil mottagen men inte godkänd"), Status::Rejected);
        assert_eq!(status_of("Delvis godkänd"), Status::Unknown);
    }
}

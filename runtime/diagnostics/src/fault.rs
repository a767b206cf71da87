//! The checks that every format gets. A rule file gives each its code with `check WORD`.

use std::io;

use crate::finding::Severity;
use crate::message::Message;
use crate::position::Position;

macro_rules! faults {
    ($($variant:ident $word:literal $demand:literal,)*) => {
        crate::words!(Fault { $($variant $word,)* });

        impl Fault {
            /// What the check demands of a file.
            pub fn demand(self) -> &'static str {
                match self { $(Self::$variant => $demand,)* }
            }
        }
    };
}

faults! {
    WellFormed "well-formed" "the file is well-formed XML without a DOCTYPE",
    Encoding "encoding" "the file is in an allowed encoding, and any declaration names it",
    EncodingLabel "encoding-label" "the declaration names the encoding by a registered name",
    EncodingDoubt "encoding-doubt" "bytes that are declared as ISO-8859-1 or windows-1252 do not look like UTF-8",
    Unknown "unknown-element" "every element, attribute and text is one that the schema has",
    Missing "missing-element" "every mandatory element or field is there",
    Misplaced "misplaced-element" "elements come in the order of the schema",
    Surplus "surplus-element" "no element occurs more often than it may",
    Identity "identity" "the schema's unique, key, keyref and ID constraints hold",
    Integer "integer" "a whole number is written in digits",
    Decimal "decimal" "an amount is a plain decimal number",
    Date "date" "a date or time exists and has the right form",
    Value "value" "a boolean, base64 or other value has the form of its type",
    TooLong "too-long" "no value is longer than its field",
    TooShort "too-short" "no value is shorter than its type allows",
    Pattern "pattern" "a value matches the pattern of its type",
    Enumeration "enumeration" "a value is one of those listed for it",
    Fixed "fixed-value" "a constant has its value",
    Range "range" "a value is within the range of its type",
    TooLarge "too-large" "a number has no more digits than its field",
    Decimals "decimals" "a number has no more decimals than its field",
    Unwritable "unwritable" "every character can be written in this kind of file",
    Input "input" "the input has the keys and kinds of value that the format has",
    Limit "limit" "the input is within kfm's own limits",
    FileSize "file-size" "the file is within the size limit",
    FileSizeDoubt "file-size-doubt" "the file is within the stricter reading of the size limit",
    HandlingSize "handling-size" "each handling is within the size limit",
    HandlingSizeDoubt "handling-size-doubt" "each handling is within the stricter reading of the size limit",
    FileName "file-name" "the file has the prescribed name",
    EmptyFile "empty-file" "the file is not empty",
    NoHandling "no-handling" "the file has a handling",
    FirstMissing "first-missing" "the file has a start record",
    FirstRepeated "first-repeated" "the file has only one start record",
    FirstMisplaced "first-misplaced" "the start record comes first",
    LastMissing "last-missing" "the file has an end record",
    LastRepeated "last-repeated" "the file has only one end record",
    LastMisplaced "last-misplaced" "the end record comes last",
    UnknownRecord "unknown-record" "every record is of a known type",
    RecordLength "record-length" "every record has the full length",
    LineEnd "line-end" "the records end as the format prescribes",
    Filler "filler" "filler is all blanks or all zeros",
    NumberOrder "number-order"
        "the löpnummer is one more than that of the last file that was not rejected (needs a ledger)",
    NumberResent "number-resent" "a file that replaces a rejected one has its löpnummer (needs a ledger)",
    DateOrder "date-order" "the date is not before that of the previous file (needs a ledger)",
    DateResent "date-resent" "a file that replaces a rejected one has its date (needs a ledger)",
    UsedBefore "used-before" "no GUID was used in an earlier file that was not rejected (needs a ledger)",
    FiledBefore "filed-before" "no case is in an earlier file that was not rejected (needs a ledger)",
}

impl Fault {
    pub fn severity(self) -> Severity {
        match self {
            Self::FileSizeDoubt
            | Self::HandlingSizeDoubt
            | Self::FileName
            | Self::EncodingLabel
            | Self::EncodingDoubt
            | Self::FiledBefore => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// Whether, as a rule, some value would be lost or guessed by reading on.
    fn leaves_doubt(self) -> bool {
        matches!(
            self,
            Self::WellFormed
                | Self::Unknown
                | Self::Integer
                | Self::Decimal
                | Self::Date
                | Self::Value
                | Self::Input
                | Self::Limit
                | Self::EmptyFile
                | Self::FirstRepeated
                | Self::LastRepeated
                | Self::UnknownRecord
                | Self::RecordLength
        )
    }
}

/// A failed check, before it is given a place and a code.
#[derive(Debug, Clone)]
pub struct Diagnostic {
    pub fault: Fault,
    pub message: Message,
    /// The file cannot be read past this without losing or guessing something.
    pub leaves_doubt: bool,
}

impl Diagnostic {
    pub fn new(fault: Fault, message: Message) -> Self {
        Self { fault, message, leaves_doubt: fault.leaves_doubt() }
    }

    pub fn with_doubt(self, leaves_doubt: bool) -> Self {
        Self { leaves_doubt, ..self }
    }
}

/// Why reading cannot go on.
#[derive(Debug)]
pub enum Stop {
    Io(io::Error),
    Fault(Position, Box<Diagnostic>),
}

impl Stop {
    pub fn at(position: Position, diagnostic: Diagnostic) -> Self {
        Self::Fault(position, Box::new(diagnostic.with_doubt(true)))
    }

    #[cold]
    pub fn new(position: Position, fault: Fault, message: Message) -> Self {
        Self::at(position, Diagnostic::new(fault, message))
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

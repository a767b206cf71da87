//! The checks that every format gets. A rule file gives each its code with `check WORD`.

use crate::model::words;

words! {
    Fault {
        WellFormed "well-formed",
        Encoding "encoding",
        Unknown "unknown-element",
        Missing "missing-element",
        Misplaced "misplaced-element",
        Surplus "surplus-element",
        Identity "identity",
        Integer "integer",
        Decimal "decimal",
        Date "date",
        Value "value",
        TooLong "too-long",
        TooShort "too-short",
        Pattern "pattern",
        Enumeration "enumeration",
        Fixed "fixed-value",
        Range "range",
        TooLarge "too-large",
        Decimals "decimals",
        Unwritable "unwritable",
        Input "input",
        Limit "limit",
        FileSize "file-size",
        FileSizeDoubt "file-size-doubt",
        HandlingSize "handling-size",
        HandlingSizeDoubt "handling-size-doubt",
        FileName "file-name",
        EmptyFile "empty-file",
        NoHandling "no-handling",
        FirstMissing "first-missing",
        FirstRepeated "first-repeated",
        FirstMisplaced "first-misplaced",
        LastMissing "last-missing",
        LastRepeated "last-repeated",
        LastMisplaced "last-misplaced",
        UnknownRecord "unknown-record",
        RecordLength "record-length",
        Filler "filler",
        NumberOrder "number-order",
        NumberResent "number-resent",
        DateOrder "date-order",
        DateResent "date-resent",
        UsedBefore "used-before",
    }
}

impl Fault {
    /// What the check demands of a file.
    pub fn demand(self) -> &'static str {
        match self {
            Self::WellFormed => "the file is well-formed XML without a DOCTYPE",
            Self::Encoding => "the file is in an allowed encoding, and any declaration names it",
            Self::Unknown => "every element, attribute and text is one that the schema has",
            Self::Missing => "every mandatory element or field is there",
            Self::Misplaced => "elements come in the order of the schema",
            Self::Surplus => "no element occurs more often than it may",
            Self::Identity => "the schema's unique, key, keyref and ID constraints hold",
            Self::Integer => "a whole number is written in digits",
            Self::Decimal => "an amount is a plain decimal number",
            Self::Date => "a date or time exists and has the right form",
            Self::Value => "a boolean, base64 or other value has the form of its type",
            Self::TooLong => "no value is longer than its field",
            Self::TooShort => "no value is shorter than its type allows",
            Self::Pattern => "a value matches the pattern of its type",
            Self::Enumeration => "a value is one of those listed for it",
            Self::Fixed => "a constant has its value",
            Self::Range => "a value is within the range of its type",
            Self::TooLarge => "a number has no more digits than its field",
            Self::Decimals => "a number has no more decimals than its field",
            Self::Unwritable => "every character can be written in this kind of file",
            Self::Input => "the input has the keys and kinds of value that the format has",
            Self::Limit => "the input is within kfm's own limits",
            Self::FileSize => "the file is within the size limit",
            Self::FileSizeDoubt => "the file is within the stricter reading of the size limit",
            Self::HandlingSize => "each handling is within the size limit",
            Self::HandlingSizeDoubt => "each handling is within the stricter reading of the size limit",
            Self::FileName => "the file has the prescribed name",
            Self::EmptyFile => "the file is not empty",
            Self::NoHandling => "the file has a handling",
            Self::FirstMissing => "the file has a start record",
            Self::FirstRepeated => "the file has only one start record",
            Self::FirstMisplaced => "the start record comes first",
            Self::LastMissing => "the file has an end record",
            Self::LastRepeated => "the file has only one end record",
            Self::LastMisplaced => "the end record comes last",
            Self::UnknownRecord => "every record is of a known type",
            Self::RecordLength => "every record has the full length",
            Self::Filler => "filler is all blanks or all zeros",
            Self::NumberOrder => {
                "the löpnummer is one more than that of the last file that was not rejected (needs a ledger)"
            }
            Self::NumberResent => "a file that replaces a rejected one has its löpnummer (needs a ledger)",
            Self::DateOrder => "the date is not before that of the previous file (needs a ledger)",
            Self::DateResent => "a file that replaces a rejected one has its date (needs a ledger)",
            Self::UsedBefore => "no GUID was used in an earlier file that was not rejected (needs a ledger)",
        }
    }

    pub(crate) fn is_warning(self) -> bool {
        matches!(self, Self::FileSizeDoubt | Self::HandlingSizeDoubt | Self::FileName)
    }

    /// Whether, as a rule, some value would be lost or guessed by reading on.
    pub(crate) fn leaves_doubt(self) -> bool {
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
pub struct Objection {
    pub fault: Fault,
    pub message: String,
    pub mend: String,
    /// The file cannot be read past this without losing or guessing something.
    pub leaves_doubt: bool,
}

impl Objection {
    pub fn new(fault: Fault, message: impl Into<String>, mend: impl Into<String>) -> Self {
        Self { fault, message: message.into(), mend: mend.into(), leaves_doubt: fault.leaves_doubt() }
    }

    pub(crate) fn with_doubt(self, leaves_doubt: bool) -> Self {
        Self { leaves_doubt, ..self }
    }
}

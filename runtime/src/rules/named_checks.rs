//! The checks that a rule calls by name, with `passes`.

use jiff::civil::Date;
use kfm_codec::subject::FieldValue;
use kfm_diagnostics::{Argument, Message, messages};
use kfm_wire::pdf::{claims_pdf_a_1a, is_pdf};
use kfm_wire::text::{looks_garbled, may_be_garbled};

kfm_diagnostics::words! {
    /// A check that has a name of its own.
    Test {
        Modulus10 "modulus-10",
        Modulus11 "modulus-11",
        PersonId "person-id",
        PlausibleYear "plausible-year",
        NotGarbled "not-garbled",
        NotBlank "not-blank",
        Guid "guid",
        Pdf "pdf",
        PdfA1a "pdf-a-1a",
    }
}

/// How many years before and after this one a date in a claim may be.
const PLAUSIBLE_YEARS: std::ops::RangeInclusive<i32> = -50..=1;
/// The earliest year among Skatteverket's test personnummer.
const EARLIEST_BIRTH: i16 = 1890;

impl Test {
    /// True for most texts that pass, and for no other.
    #[inline(always)]
    pub(super) fn plainly_passes(self, value: FieldValue<'_>, today: Date) -> bool {
        match (self, value.bytes()) {
            (Self::NotGarbled, Some(text)) => !may_be_garbled(text),
            (Self::NotBlank, Some(text)) => text.first().is_some_and(u8::is_ascii_graphic),
            (Self::PlausibleYear, None) => value.date().is_some_and(|date| is_plausible(date.year().into(), today)),
            _ => false,
        }
    }

    pub fn passes(self, text: &str, today: Date) -> bool {
        let bytes = text.as_bytes();
        match self {
            Self::Modulus10 => modulus_10(bytes),
            Self::Modulus11 => modulus_11(bytes),
            Self::PersonId => is_possible_person_id(text, today),
            Self::PlausibleYear => leading_year(text).is_some_and(|year| is_plausible(year, today)),
            Self::NotGarbled => !looks_garbled(text),
            Self::NotBlank => !text.chars().all(char::is_whitespace),
            Self::Guid => is_guid(bytes),
            Self::Pdf => is_pdf(bytes),
            Self::PdfA1a => claims_pdf_a_1a(bytes),
        }
    }

    /// What is wrong with a value that fails it.
    pub(super) fn failure(self, field: Argument, value: &str) -> Message {
        match self {
            Self::Modulus10 | Self::Modulus11 => messages::rule::wrong_check_digit(field, value),
            Self::PersonId => messages::rule::impossible_person_id(field, value),
            Self::PlausibleYear => messages::rule::implausible_year(field, value),
            Self::NotGarbled => messages::rule::garbled(field, value),
            Self::NotBlank => messages::rule::blank(field),
            Self::Guid => messages::rule::not_guid(field, value),
            Self::Pdf => messages::rule::not_pdf(field),
            Self::PdfA1a => messages::rule::not_pdf_a_1a(field),
        }
    }
}

fn is_plausible(year: i32, today: Date) -> bool {
    PLAUSIBLE_YEARS.contains(&(year - i32::from(today.year())))
}

fn leading_year(text: &str) -> Option<i32> {
    match text.as_bytes().split_first_chunk::<4>() {
        Some((digits, [b'-', ..])) if digits.iter().all(u8::is_ascii_digit) => {
            Some(digits.iter().fold(0, |year, digit| year * 10 + i32::from(digit - b'0')))
        }
        _ => text.split('-').next()?.parse().ok(),
    }
}

/// Luhn's check over the last ten digits, or all if they are fewer. Hyphens are passed over.
fn modulus_10(text: &[u8]) -> bool {
    let mut sum = 0;
    let mut count = 0;
    for digit in text.iter().rev().filter(|byte| **byte != b'-').take(10) {
        if !digit.is_ascii_digit() {
            return false;
        }
        let product = u32::from(digit - b'0') * (1 + count % 2);
        sum += product / 10 + product % 10;
        count += 1;
    }
    count > 1 && sum % 10 == 0
}

/// The weights run from 1 to 10 from the right and then begin again, as for Swedish bank accounts.
fn modulus_11(text: &[u8]) -> bool {
    let digits = || text.iter().rev().filter(|byte| **byte != b'-');
    let weighted = || digits().zip((1..=10_u64).cycle()).map(|(digit, weight)| u64::from(digit - b'0') * weight);
    digits().count() > 1 && digits().all(u8::is_ascii_digit) && weighted().sum::<u64>().is_multiple_of(11)
}

/// Whether twelve digits could be an organisationsnummer, a personnummer or a samordningsnummer.
fn is_possible_person_id(text: &str, today: Date) -> bool {
    let part = |start: usize, end: usize| text.get(start..end).and_then(|digits| digits.parse::<i16>().ok());
    let (12, Some(year), Some(month), Some(day), Some(serial)) =
        (text.len(), part(0, 4), part(4, 6), part(6, 8), part(8, 11))
    else {
        return false;
    };
    if year / 100 == 16 {
        return month >= 20;
    }
    // A samordningsnummer adds 60 to the day, and has zeros for what is not known.
    let has_date = if day >= 60 { month <= 12 && day <= 91 } else { Date::new(year, month as i8, day as i8).is_ok() };
    let is_born = (year, month, day % 60) <= (today.year(), today.month().into(), today.day().into());
    has_date && is_born && year >= EARLIEST_BIRTH && serial != 0
}

fn is_guid(text: &[u8]) -> bool {
    text.len() == 36 && uuid::Uuid::try_parse_ascii(text).is_ok()
}

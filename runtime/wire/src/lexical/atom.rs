//! One value of a built-in type.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::duration::Duration;
use super::moment::{self, Moment};
use super::number::{self, NumberError};
use super::{binary, names};
use crate::fault::{Fault, Objection};
use crate::lexical::Builtin;
use crate::lexical::names::Name;
use crate::wording::quoted;

#[derive(Debug, Clone, PartialEq)]
pub enum Atom {
    Text,
    Boolean(bool),
    Number(Decimal),
    /// An integer with more digits than a number can have: whether it is negative, and its digits.
    Wide(bool, String),
    Float(f64),
    Moment(Moment),
    Duration(Duration),
    /// The number of bytes.
    Binary(usize),
}

impl Atom {
    /// Reads `text`, whose white space is already normalized.
    pub fn parse(text: &str, builtin: Builtin) -> Option<Self> {
        let text_if = |well_formed: bool| well_formed.then_some(Self::Text);
        match builtin {
            Builtin::AnySimple | Builtin::String | Builtin::NormalizedString | Builtin::Token => Some(Self::Text),
            Builtin::Language => text_if(names::is_language(text)),
            Builtin::NmToken => text_if(names::is_nmtoken(text)),
            Builtin::Name => text_if(names::is_name(text)),
            Builtin::NcName | Builtin::Id | Builtin::IdRef => text_if(names::is_ncname(text)),
            Builtin::AnyUri => text_if(names::is_uri(text)),
            // Prefixes are resolved where they are read.
            Builtin::QName => text_if(names::is_ncname(&Name::from_clark(text).local)),
            Builtin::Boolean => match text {
                "true" | "1" => Some(Self::Boolean(true)),
                "false" | "0" => Some(Self::Boolean(false)),
                _ => None,
            },
            Builtin::Decimal => number::parse(text).ok().map(Self::Number),
            Builtin::Float => number::parse_float::<f32>(text).map(|float| Self::Float(float.into())),
            Builtin::Double => number::parse_float(text).map(Self::Float),
            Builtin::Duration => Duration::parse(text).map(Self::Duration),
            Builtin::HexBinary => binary::decode_hex(text).map(|bytes| Self::Binary(bytes.len())),
            Builtin::Base64Binary => {
                binary::base64_length(text).or_else(|| binary::base64_length(&text.replace(' ', ""))).map(Self::Binary)
            }
            _ if builtin.is_moment() => Moment::parse(text, builtin).map(Self::Moment),
            _ => match number::parse_integer(text) {
                Ok(number) => Some(Self::Number(number)),
                Err(NumberError::TooManyDigits) => {
                    Some(Self::Wide(text.starts_with('-'), text.trim_start_matches(['+', '-', '0']).into()))
                }
                Err(NumberError::Form) => None,
            },
        }
    }

    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => Some(a.cmp(b)),
            (Self::Wide(is_negative, own), Self::Wide(sign, other)) if is_negative == sign => {
                let size = (own.len(), own).cmp(&(other.len(), other));
                Some(if *is_negative { size.reverse() } else { size })
            }
            (Self::Wide(is_negative, _), Self::Wide(..) | Self::Number(_)) => {
                Some(if *is_negative { Ordering::Less } else { Ordering::Greater })
            }
            (Self::Number(_), Self::Wide(..)) => other.compare(self).map(Ordering::reverse),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Moment(a), Self::Moment(b)) => a.compare(b),
            (Self::Duration(a), Self::Duration(b)) => a.compare(b),
            _ => None,
        }
    }

    /// A text that is the same for equal values, however they were written.
    pub fn identity(&self, text: &str, builtin: Builtin) -> String {
        let value = match self {
            Self::Text if builtin == Builtin::AnyUri => text.into(),
            Self::Text => return text.into(),
            Self::Boolean(boolean) => boolean.to_string(),
            Self::Number(number) => number.normalize().to_string(),
            Self::Wide(is_negative, digits) => format!("{}{digits}", if *is_negative { "-" } else { "" }),
            Self::Float(float) => (float + 0.0).to_string(),
            Self::Moment(moment) => format!("{}.{} {}", moment.seconds(), moment.fraction, moment.offset.is_some()),
            Self::Duration(duration) => format!("{} {}", duration.months, duration.seconds),
            Self::Binary(_) if builtin == Builtin::HexBinary => text.to_ascii_uppercase(),
            Self::Binary(_) => text.replace(' ', ""),
        };
        // No XML text holds U+0001, so values of different primitive types never meet.
        format!("\u{1}{}\u{1}{value}", builtin.primitive().name())
    }
}

/// Why `text` is no `builtin`. The message continues the field's name.
pub fn malformed(text: &str, builtin: Builtin) -> Objection {
    let (fault, kind, mend): (Fault, &str, String) = match builtin {
        _ if builtin.primitive() == Builtin::Decimal && number::parse(text) == Err(NumberError::TooManyDigits) => {
            let message = format!("is {}, which has more than {} digits", quoted(text), number::MOST_DIGITS);
            return Objection::new(Fault::TooLarge, message, "Check the number: it cannot be held exactly.")
                .with_doubt(true);
        }
        Builtin::Decimal if text.contains(',') => {
            (Fault::Decimal, "a decimal number", "Write a point, not a comma, and no separators: 1234.50.".into())
        }
        Builtin::Decimal => {
            (Fault::Decimal, "a decimal number", "Write digits with an optional point and no exponent: 1234.50.".into())
        }
        Builtin::Float | Builtin::Double => (Fault::Decimal, "a number", "Write it like 1.5, 2E-3, INF or NaN.".into()),
        Builtin::Boolean => (Fault::Value, "a boolean", "Write true or false.".into()),
        Builtin::Base64Binary => (Fault::Value, "base64", "Encode the bytes as standard base64, with padding.".into()),
        Builtin::HexBinary => (Fault::Value, "hexadecimal", "Write two hex digits for each byte.".into()),
        Builtin::Duration => (Fault::Value, "a duration", "Write it like P1Y2M3DT4H.".into()),
        Builtin::QName => {
            (Fault::Value, "a qualified name", "Use a declared prefix in XML, or {namespace}name in JSON.".into())
        }
        _ if builtin.is_integer() => (Fault::Integer, "a whole number", "Write digits only, without decimals.".into()),
        _ if builtin.is_moment() => {
            let kind = if builtin == Builtin::Date { "a valid date" } else { "a valid time" };
            let offset = if builtin == Builtin::DateTime { "" } else { "; an offset is written +02:00" };
            (Fault::Date, kind, format!("Give one that exists, in the form {}{offset}.", moment::example(builtin)))
        }
        _ => (Fault::Value, "of its type", format!("Give a valid xs:{}.", builtin.name())),
    };
    let message = if text.is_empty() {
        format!("is empty, which is not {kind}")
    } else {
        format!("is {}, which is not {kind}", quoted(text))
    };
    Objection::new(fault, message, mend)
}

//! One value of a built-in type.

use std::cmp::Ordering;

use kfm_diagnostics::{Diagnostic, Fault, messages};
use rust_decimal::Decimal;

use super::duration::Duration;
use super::moment::{self, Moment};
use super::number::{self, NumberError};
use super::{binary, names};
use crate::lexical::Builtin;
use crate::lexical::names::Name;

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

/// Why `text` is no `builtin`.
pub fn malformed(text: &str, builtin: Builtin) -> Diagnostic {
    let value = Some(text).filter(|text| !text.is_empty());
    let (fault, message) = match builtin {
        _ if builtin.primitive() == Builtin::Decimal && number::parse(text) == Err(NumberError::TooManyDigits) => {
            let message = messages::value::beyond_precision(text, number::MOST_DIGITS);
            return Diagnostic::new(Fault::TooLarge, message).with_doubt(true);
        }
        Builtin::Decimal if text.contains(',') => {
            (Fault::Decimal, messages::value::not_decimal(value).with_help(messages::value::help_decimal_point()))
        }
        Builtin::Decimal => (Fault::Decimal, messages::value::not_decimal(value)),
        Builtin::Float | Builtin::Double => (Fault::Decimal, messages::value::not_float(value)),
        Builtin::Boolean => (Fault::Value, messages::value::not_boolean(value)),
        Builtin::Base64Binary => (Fault::Value, messages::value::not_base64(value)),
        Builtin::HexBinary => (Fault::Value, messages::value::not_hexadecimal(value)),
        Builtin::Duration => (Fault::Value, messages::value::not_duration(value)),
        Builtin::QName => (Fault::Value, messages::value::not_qualified_name(value)),
        Builtin::Date => (Fault::Date, messages::value::not_date(value, moment::example(builtin))),
        _ if builtin.is_integer() => (Fault::Integer, messages::value::not_integer(value)),
        _ if builtin.is_moment() => {
            (Fault::Date, messages::value::not_time(value, moment::example(builtin), builtin == Builtin::DateTime))
        }
        _ => (Fault::Value, messages::value::not_of_type(value, builtin.name())),
    };
    Diagnostic::new(fault, message)
}

//! The Rust type of each built-in type.

use kfm_model::definition::{Builtin, SimpleType};
use kfm_wire::lexical::number;

pub fn rust_type(model: &SimpleType, builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::Decimal => "rt::Decimal",
        Builtin::Date => "rt::Date",
        Builtin::Base64Binary => "rt::Base64",
        // A pattern may demand a spelling, such as leading zeros, that a number would lose.
        _ if !model.patterns.is_empty() => "String",
        Builtin::Boolean => "bool",
        Builtin::Float => "f32",
        Builtin::Double => "f64",
        Builtin::DateTime => "rt::DateTime",
        Builtin::Time => "rt::Time",
        Builtin::HexBinary => "rt::Hex",
        Builtin::Byte => "i8",
        Builtin::Short => "i16",
        Builtin::Int => "i32",
        Builtin::Long => "i64",
        Builtin::UnsignedByte => "u8",
        Builtin::UnsignedShort => "u16",
        Builtin::UnsignedInt => "u32",
        Builtin::UnsignedLong => "u64",
        _ if builtin.is_integer() && expects_wide_values(model) => "i128",
        Builtin::NonNegativeInteger | Builtin::PositiveInteger => "u64",
        _ if builtin.is_integer() => "i64",
        _ => "String",
    }
}

/// As [`rust_type`], but a time stays a time: in a record its pattern only limits the width.
pub fn rust_type_in_record(model: &SimpleType, builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::DateTime => "rt::DateTime",
        Builtin::Time => "rt::Time",
        _ => rust_type(model, builtin),
    }
}

fn expects_wide_values(model: &SimpleType) -> bool {
    let mut stated =
        model.bounds.iter().map(|bound| &bound.limit).chain(model.enumeration.iter().map(|value| &value.value));
    model.total_digits.is_some_and(|digits| digits > 18)
        || model.bounds.iter().any(|bound| number::parse(&bound.limit) == Err(number::NumberError::TooManyDigits))
        || stated.any(|text| number::parse(text.trim()).is_ok_and(|number| number::total_digits(number) > 18))
}

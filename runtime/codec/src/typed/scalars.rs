//! Rust's own types as values.

use std::collections::BTreeMap;

use kfm_diagnostics::kinds::{Quoted, argument};
use kfm_diagnostics::{Argument, Message, messages};
use kfm_wire::lexical::{is_space, number};
use kfm_wire::value::{Data, Value};
use rust_decimal::Decimal;

use super::{Bind, Bound, Decoder, Encoder, ValueError};
use crate::subject::{Cell, FieldValue};
use crate::table::{TYPE_KEY, VALUE_KEY};

pub(super) fn wrong_kind(value: &Value, kind: &str) -> ValueError {
    ValueError::at(value.at, messages::typed::wrong_kind(value.kind(), messages::typed::expected(kind)))
}

/// Reads one value with `parse`. `kind` names what it should be in [`messages::typed::expected`].
pub fn scalar<T>(value: Value, kind: &str, parse: impl FnOnce(&str) -> Option<T>) -> Bound<T> {
    parsed(value, &|| messages::typed::expected(kind), parse)
}

fn parsed<T>(value: Value, expected: &dyn Fn() -> Message, parse: impl FnOnce(&str) -> Option<T>) -> Bound<T> {
    // An xsi:type that only narrows a simple type changes nothing in Rust.
    let is_narrowed = value.given_members().all(|(key, _)| key == TYPE_KEY || key == VALUE_KEY);
    let inner = value.get(VALUE_KEY).filter(|_| is_narrowed).unwrap_or(&value);
    let text = inner
        .as_str()
        .ok_or_else(|| ValueError::at(value.at, messages::typed::wrong_kind(inner.kind(), expected())))?;
    parse(text)
        .ok_or_else(|| ValueError::at(value.at, messages::typed::unparsable(argument::<Quoted>(text), expected())))
}

/// The index of the option whose text `value` is.
pub fn listed<T>(value: Value, options: &[T], text_of: impl Fn(&T) -> &str) -> Bound<usize> {
    let at = value.at;
    let text = String::from_value(value)?;
    let texts = || options.iter().map(&text_of);
    texts().position(|one| one == text).ok_or_else(|| ValueError::at(at, messages::typed::not_listed(&text, texts())))
}

fn exact_number(value: Value, expected: &dyn Fn() -> Message) -> Bound<Decimal> {
    let may_have_exponent = matches!(value.data, Data::Number(_));
    parsed(value, expected, |text| {
        let expanded = number::without_exponent(text).filter(|_| may_have_exponent);
        number::parse(expanded.as_deref().unwrap_or(text).trim_matches(is_space)).ok()
    })
}

impl Bind for String {
    fn to_value(&self) -> Value {
        Value::text(self)
    }

    fn from_value(value: Value) -> Bound<Self> {
        if let Data::Text(text) = value.data { Ok(text) } else { scalar(value, "string", |text| Some(text.into())) }
    }

    #[inline]
    fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>) {
        to.text(self);
    }

    #[inline]
    fn decode(from: &Decoder<'_>) -> Option<Self> {
        from.text().map(Into::into)
    }

    #[inline]
    fn cell(&self) -> Option<Cell<'_>> {
        Some(Some(FieldValue::Text(self)))
    }
}

impl Bind for bool {
    fn to_value(&self) -> Value {
        Data::Bool(*self).into()
    }

    fn from_value(value: Value) -> Bound<Self> {
        scalar(value, "boolean", |text| {
            ["false", "true", "0", "1"].iter().position(|one| *one == text).map(|index| index % 2 == 1)
        })
    }

    #[inline]
    fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>) {
        to.text(if *self { "true" } else { "false" });
    }

    #[inline(always)]
    fn decode(from: &Decoder<'_>) -> Option<Self> {
        from.text().map(|text| matches!(text, "true" | "1"))
    }
}

impl Bind for Decimal {
    fn to_value(&self) -> Value {
        Value::text(self.to_string())
    }

    fn from_value(value: Value) -> Bound<Self> {
        exact_number(value, &|| messages::typed::expected("decimal"))
    }

    #[inline]
    fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>) {
        to.number(*self);
    }

    #[inline(always)]
    fn decode(from: &Decoder<'_>) -> Option<Self> {
        from.number().or_else(|| number::parse(from.text()?).ok())
    }

    #[inline]
    fn cell(&self) -> Option<Cell<'_>> {
        Some(Some(FieldValue::Number(*self)))
    }
}

macro_rules! bind_integers {
    ($($integer:ty),*) => {$(
        impl Bind for $integer {
            fn to_value(&self) -> Value {
                Data::Number(self.to_string()).into()
            }

            fn from_value(value: Value) -> Bound<Self> {
                let at = value.at;
                let expected = || messages::typed::expected_integer(stringify!($integer));
                let number = exact_number(value, &expected)?;
                let whole = number::scaled(number, 0).and_then(|whole| whole.try_into().ok());
                whole.ok_or_else(|| ValueError::at(at, messages::typed::unparsable(Argument::Amount(number), expected())))
            }

            #[inline]
            fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>) {
                match Decimal::try_from_i128_with_scale((*self).into(), 0) {
                    Ok(number) => to.number(number),
                    Err(_) => to.shown(self),
                }
            }

            #[inline(always)]
            fn decode(from: &Decoder<'_>) -> Option<Self> {
                match from.number().and_then(number::small) {
                    Some((whole, 0)) => whole.try_into().ok(),
                    _ => from.text()?.parse().ok(),
                }
            }

            #[inline]
            fn cell(&self) -> Option<Cell<'_>> {
                Some(Some(FieldValue::Number(number::from_small((*self).try_into().ok()?, 0))))
            }
        }
    )*};
}
bind_integers!(i8, i16, i32, i64, i128, u8, u16, u32, u64);

macro_rules! bind_floats {
    ($($float:ty),*) => {$(
        impl Bind for $float {
            fn to_value(&self) -> Value {
                Value::text(format!("{self:?}").replace("inf", "INF"))
            }

            fn from_value(value: Value) -> Bound<Self> {
                scalar(value, "float", number::parse_float)
            }
        }
    )*};
}
bind_floats!(f32, f64);

impl Bind for Value {
    fn to_value(&self) -> Value {
        self.clone()
    }

    fn from_value(value: Value) -> Bound<Self> {
        Ok(value)
    }
}

impl<T: Bind> Bind for Box<T> {
    const HAS_NULL: bool = T::HAS_NULL;

    fn to_value(&self) -> Value {
        T::to_value(self)
    }

    fn from_value(value: Value) -> Bound<Self> {
        T::from_value(value).map(Self::new)
    }

    #[inline]
    fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>) {
        T::encode(self, to);
    }

    #[inline(always)]
    fn decode(from: &Decoder<'_>) -> Option<Self> {
        T::decode(from).map(Self::new)
    }
}

impl<T: Bind> Bind for Option<T> {
    const HAS_NULL: bool = T::HAS_NULL;

    fn to_value(&self) -> Value {
        self.as_ref().map(T::to_value).unwrap_or_default()
    }

    fn from_value(value: Value) -> Bound<Self> {
        T::from_value(value).map(Some)
    }

    #[inline]
    fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>) {
        self.iter().for_each(|value| value.encode(to));
    }

    #[inline(always)]
    fn decode(from: &Decoder<'_>) -> Option<Self> {
        T::decode(from).map(Some)
    }

    #[inline]
    fn cell(&self) -> Option<Cell<'_>> {
        self.as_ref().map_or(Some(None), T::cell)
    }

    fn absent() -> Option<Self> {
        Some(None)
    }

    fn is_absent(&self) -> bool {
        self.is_none()
    }
}

impl<T: Bind> Bind for Vec<T> {
    fn to_value(&self) -> Value {
        Data::List(self.iter().map(T::to_value).collect()).into()
    }

    fn from_value(value: Value) -> Bound<Self> {
        let Data::List(items) = value.data else { return Err(wrong_kind(&value, "list")) };
        (1_usize..)
            .zip(items)
            .map(|(number, item)| T::from_value(item).map_err(|error| error.inside(&number.to_string())))
            .collect()
    }

    fn absent() -> Option<Self> {
        Some(Self::new())
    }
}

/// The attributes that a wildcard takes.
impl Bind for BTreeMap<String, String> {
    fn to_value(&self) -> Value {
        Data::Object(self.iter().map(|(name, text)| (name.clone(), Value::text(text))).collect()).into()
    }

    fn from_value(value: Value) -> Bound<Self> {
        let Data::Object(members) = value.data else { return Err(wrong_kind(&value, "object")) };
        members.into_iter().map(|(name, text)| Ok((name, String::from_value(text)?))).collect()
    }

    fn absent() -> Option<Self> {
        Some(Self::new())
    }

    fn is_absent(&self) -> bool {
        self.is_empty()
    }
}

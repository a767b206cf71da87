//! The field types that Rust has no counterpart for.

use kfm_codec::subject::Cell;
use kfm_codec::table::NIL_KEY;
use kfm_wire::lexical::{binary, is_space};
use kfm_wire::value::{Data, Value};

use crate::bind::{Bind, Bound, Decoder, Encoder, scalar};
use crate::bind_type;

/// An amount that a record may change.
///
/// It has no `Default` and no conversion from a number or an `Option`: "leave as it is" and
/// "reduce to zero" must each be asked for by name, since confusing them writes off a debt.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Amend<T> {
    /// Leave it as it is. Blanks in the file; `null` or absent in JSON.
    Unchanged,
    /// This is what remains. Zero means that nothing does.
    To(T),
}

impl<T: Bind> Bind for Amend<T> {
    fn to_value(&self) -> Value {
        if let Self::To(amount) = self { amount.to_value() } else { Value::default() }
    }

    fn from_value(value: Value) -> Bound<Self> {
        if value.data == Data::Null { Ok(Self::Unchanged) } else { T::from_value(value).map(Self::To) }
    }

    #[inline]
    fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>) {
        if let Self::To(amount) = self {
            amount.encode(to);
        }
    }

    #[inline(always)]
    fn decode(from: &Decoder<'_>) -> Option<Self> {
        T::decode(from).map(Self::To)
    }

    #[inline]
    fn cell(&self) -> Option<Cell<'_>> {
        if let Self::To(amount) = self { amount.cell() } else { Some(None) }
    }

    fn absent() -> Option<Self> {
        Some(Self::Unchanged)
    }

    fn is_absent(&self) -> bool {
        matches!(self, Self::Unchanged)
    }
}
bind_type!(<T> Amend<T>);

/// An element that may be marked `xsi:nil`.
#[derive(Debug, Clone, PartialEq)]
pub enum Nillable<T> {
    /// It is not nil.
    Value(T),
    /// It is nil; `null` in JSON.
    Nil,
    /// It is nil and has attributes, which this holds as JSON does, beside `"$nil": true`.
    NilWith(Value),
}

impl<T> From<T> for Nillable<T> {
    fn from(value: T) -> Self {
        Self::Value(value)
    }
}

impl<T: Bind> Bind for Nillable<T> {
    const HAS_NULL: bool = true;

    fn to_value(&self) -> Value {
        match self {
            Self::Value(value) => value.to_value(),
            Self::Nil => Value::default(),
            Self::NilWith(attributes) => attributes.clone(),
        }
    }

    fn from_value(value: Value) -> Bound<Self> {
        match value.data {
            Data::Null => Ok(Self::Nil),
            _ if value.get(NIL_KEY).is_some() => Ok(Self::NilWith(value)),
            _ => T::from_value(value).map(Self::Value),
        }
    }
}
bind_type!(<T> Nillable<T>);

macro_rules! bytes {
    ($(#[$doc:meta])* $name:ident, $kind:literal, $encode:expr, $decode:expr) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
        pub struct $name(
            /// The bytes themselves.
            pub Vec<u8>,
        );

        impl From<Vec<u8>> for $name {
            fn from(bytes: Vec<u8>) -> Self {
                Self(bytes)
            }
        }

        impl Bind for $name {
            fn to_value(&self) -> Value {
                Value::text($encode(&self.0))
            }

            fn from_value(value: Value) -> Bound<Self> {
                scalar(value, $kind, $decode).map(Self)
            }
        }
        bind_type!($name);
    };
}

bytes!(
    /// Bytes that a file holds as base64.
    Base64, "base64", binary::encode_base64, |text| binary::decode_base64(text.replace(is_space, "").as_bytes())
);
bytes!(
    /// Bytes that a file holds as hexadecimal digits.
    Hex, "hex", binary::encode_hex, binary::decode_hex
);

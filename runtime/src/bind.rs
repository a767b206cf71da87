//! Giving a generated type its traits.

pub use kfm_codec::typed::*;

pub use kfm_wire::value::ValueError;

/// Gives a type serde through [`Bind`]; `object` first gives it that through [`Members`], and `fields` through
/// [`Fields`] too.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_type {
    (fields $name:ty) => {
        $crate::bind_type!(object $name,
            fn encode<'v>(&'v self, to: &mut $crate::bind::Encoder<'v, '_, '_>) {
                to.fields(self);
            }

            fn decode(from: &$crate::bind::Decoder<'_>) -> Option<Self> {
                from.fields()
            }

            fn encode_line(&self, line: &mut $crate::generated::LineEncoder<'_>) -> Option<$crate::generated::FieldId> {
                $crate::bind::Fields::encode_line(self, line)
            }
        );
    };
    (object $name:ty $(, $($direct:tt)*)?) => {
        impl $crate::bind::Bind for $name {
            $($($direct)*)?

            fn to_value(&self) -> $crate::Value {
                $crate::bind::object_to(self)
            }

            fn from_value(value: $crate::Value) -> $crate::bind::Bound<Self> {
                $crate::bind::object_from(value)
            }
        }
        $crate::bind_type!($name);
    };
    (<$($parameter:ident)?> $name:ty) => {
        impl<$($parameter: $crate::bind::Bind)?> $crate::serde::Serialize for $name {
            fn serialize<__S: $crate::serde::Serializer>(&self, serializer: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                $crate::serde::Serialize::serialize(&$crate::bind::Bind::to_value(self), serializer)
            }
        }

        impl<'de, $($parameter: $crate::bind::Bind)?> $crate::serde::Deserialize<'de> for $name {
            fn deserialize<__D: $crate::serde::Deserializer<'de>>(deserializer: __D) -> ::core::result::Result<Self, __D::Error> {
                $crate::bind::deserialize(deserializer)
            }
        }
    };
    ($name:ty) => {
        $crate::bind_type!(<> $name);
    };
}

/// Binds an enum that has `ALL` and `as_str`, and gives it `Display` and `FromStr`.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_values {
    ($name:ty) => {
        impl $crate::bind::Bind for $name {
            fn to_value(&self) -> $crate::Value {
                $crate::Value::text(self.as_str())
            }

            fn from_value(value: $crate::Value) -> $crate::bind::Bound<Self> {
                $crate::bind::listed(value, Self::ALL, |one| one.as_str()).map(|index| Self::ALL[index])
            }

            fn encode<'v>(&'v self, to: &mut $crate::bind::Encoder<'v, '_, '_>) {
                to.text(self.as_str());
            }

            fn decode(from: &$crate::bind::Decoder<'_>) -> Option<Self> {
                let text = from.text()?;
                Self::ALL.iter().copied().find(|one| one.as_str() == text)
            }
        }

        impl ::core::fmt::Display for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.write_str(self.as_str())
            }
        }

        impl ::core::str::FromStr for $name {
            type Err = $crate::ValueError;

            fn from_str(text: &str) -> $crate::bind::Bound<Self> {
                $crate::bind::Bind::from_value($crate::Value::text(text))
            }
        }
        $crate::bind_type!($name);
    };
}

pub fn deserialize<'de, T: Bind, D: serde::Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::from_value(serde::Deserialize::deserialize(deserializer)?).map_err(serde::de::Error::custom)
}

//! Dates and times that keep the offset they were written with, or the lack of one.

use std::fmt;
use std::str::FromStr;

use jiff::civil;
use jiff::tz::Offset;
use kfm_codec::subject::{Cell, FieldValue};
use kfm_wire::lexical::Builtin;
use kfm_wire::lexical::moment::{Moment, plain_date};
use kfm_wire::value::Value;

use crate::bind::{Bind, Bound, Decoder, Encoder, ValueError, by_value, scalar};
use crate::bind_type;

fn write_offset(offset: Option<Offset>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Some(seconds) = offset.map(Offset::seconds) else { return Ok(()) };
    let sign = if seconds < 0 { '-' } else { '+' };
    let whole = seconds.unsigned_abs();
    match whole {
        0 => f.write_str("Z"),
        _ if whole % 60 == 0 => write!(f, "{sign}{:02}:{:02}", whole / 3_600, whole / 60 % 60),
        // No file may have this, but it is for the validator to say so.
        _ => write!(f, "{sign}{:02}:{:02}:{:02}", whole / 3_600, whole / 60 % 60, whole % 60),
    }
}

macro_rules! calendar_type {
    ($(#[$doc:meta])* $name:ident, $kind:literal, $civil:expr, $year:expr, $cell:expr) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $name {
            /// As written, without regard to the offset.
            pub civil: civil::$name,
            /// The offset from UTC, if one is written.
            pub offset: Option<Offset>,
        }

        impl From<civil::$name> for $name {
            fn from(civil: civil::$name) -> Self {
                Self { civil, offset: None }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                // jiff gives a year before 0 six digits, where XSD has four.
                let year = $year(self.civil);
                match year < 0 {
                    true => write!(f, "-{}", &self.civil.to_string()[3..])?,
                    false => write!(f, "{}", self.civil)?,
                }
                write_offset(self.offset, f)
            }
        }

        impl FromStr for $name {
            type Err = ValueError;

            fn from_str(text: &str) -> Bound<Self> {
                Self::from_value(Value::text(text))
            }
        }

        impl Bind for $name {
            fn to_value(&self) -> Value {
                Value::text(self.to_string())
            }

            fn from_value(value: Value) -> Bound<Self> {
                scalar(value, $kind, |text| {
                    let moment = Moment::parse(text, Builtin::$name)?;
                    Some(Self { civil: moment.civil().map($civil)?, offset: moment.zone() })
                })
            }

            #[inline]
            fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>) {
                match self.cell() {
                    Some(Some(FieldValue::Date(date))) if date.year() >= 0 => to.date(date),
                    _ => to.shown(self),
                }
            }

            #[inline]
            fn decode(from: &Decoder<'_>) -> Option<Self> {
                let plain = from.text().and_then(|text| plain_date(text.as_bytes())).map(civil::DateTime::from);
                plain.map($civil).map(Self::from).or_else(|| by_value(from))
            }

            #[inline]
            fn cell(&self) -> Option<Cell<'_>> {
                $cell(self.civil).filter(|_| self.offset.is_none()).map(Some)
            }
        }
        bind_type!($name);
    };
}

calendar_type!(
    /// An `xs:date`. Parse one from `"2026-09-15"`, or convert a [`jiff::civil::Date`].
    Date, "date", civil::DateTime::date,
    civil::Date::year,
    |date| Some(FieldValue::Date(date))
);
calendar_type!(
    /// An `xs:dateTime`, to the nanosecond. Parse one from `"2026-09-15T08:31:13+02:00"`.
    DateTime, "date-time", std::convert::identity,
    civil::DateTime::year,
    |_| None
);
calendar_type!(
    /// An `xs:time`, to the nanosecond. Parse one from `"08:31:13"`.
    Time, "time", civil::DateTime::time,
    |_| 0,
    |_| None
);

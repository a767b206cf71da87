//! Why a cell cannot be read.

use kfm_diagnostics::Message;
use kfm_runtime::Decimal;

use crate::messages::cell;

/// It is cheap to make, since many cells are only tried as numbers or dates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CellError {
    ErrorValue,
    DestroyedNumber,
    LostValue,
    TurnedIntoDate,
    LostZeros,
    LostLeadingZero,
    Percentage,
    HiddenZero,
    MergedAmount,
    NotANumber,
    /// This mark may separate either thousands or decimals.
    AmbiguousNumber(char),
    OreDigits,
    NegativeSubtracted,
    NotACurrency,
    NotADate,
    NumberForDate,
    AmbiguousDate,
    /// A date has a time at this hour, which is the next day in Sweden if it is in UTC.
    LateHour(u8),
}

impl CellError {
    /// `value` is the text of the cell. `source` is its heading, if it is only one part of the field.
    pub fn message(self, value: &str, source: Option<&str>) -> Message {
        match self {
            Self::ErrorValue => cell::error_value(value, source),
            Self::DestroyedNumber => cell::destroyed_number(value, source),
            Self::LostValue => cell::lost_value(value, source),
            Self::TurnedIntoDate => cell::turned_into_date(value, source),
            Self::LostZeros => cell::lost_zeros(value, source),
            Self::LostLeadingZero => cell::lost_leading_zero(value, source),
            Self::Percentage => cell::percentage(value, source),
            Self::HiddenZero => cell::hidden_zero(value, source),
            Self::MergedAmount => cell::merged_amount(value, source),
            Self::NotANumber => cell::not_a_number(value, source),
            Self::AmbiguousNumber(mark) => cell::ambiguous_number(value, source, mark == ','),
            Self::OreDigits => cell::ore_digits(value, source),
            Self::NegativeSubtracted => cell::negative_subtracted(value, source),
            Self::NotACurrency => cell::not_a_currency(value, source),
            Self::NotADate => cell::not_a_date(value, source),
            Self::NumberForDate => cell::number_for_date(value, source),
            Self::AmbiguousDate => cell::ambiguous_date(value, source),
            Self::LateHour(hour) => cell::late_hour(value, source, Decimal::from(hour)),
        }
    }
}

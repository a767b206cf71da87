//! Between a field as a record writes it and the value as the checker holds it.

use crate::fault::{Fault, Objection};
use crate::lexical::moment::Moment;
use crate::lexical::number;
use crate::model::{Blank, Builtin, Cell, CellKind};
use crate::wording::quoted;

pub fn is_all(text: &str, byte: u8) -> bool {
    text.bytes().all(|one| one == byte)
}

/// Whether `raw` says that the field is not filled in.
#[inline]
pub fn is_blank(cell: &Cell, raw: &str) -> bool {
    cell.blank != Blank::Never && (is_all(raw, b' ') || (cell.blank == Blank::Zeros && is_all(raw, b'0')))
}

/// Appends the value of `raw` to `out`. A message continues the field's name.
#[inline]
pub fn decode(cell: &Cell, raw: &str, out: &mut String) -> Result<(), Objection> {
    let whole_number = |digits: &str, out: &mut String| {
        out.push_str(Some(digits.trim_start_matches('0')).filter(|rest| !rest.is_empty()).unwrap_or("0"))
    };
    match cell.kind {
        CellKind::Digits | CellKind::Amount(_) | CellKind::Date if !raw.bytes().all(|byte| byte.is_ascii_digit()) => {
            return Err(malformed(cell, raw));
        }
        CellKind::Digits | CellKind::Amount(0) => whole_number(raw, out),
        CellKind::Amount(decimals) => {
            let (whole, fraction) = raw.split_at(raw.len() - decimals as usize);
            whole_number(whole, out);
            out.extend([".", fraction]);
        }
        CellKind::Date => {
            let start = out.len();
            out.extend([&raw[..4], "-", &raw[4..6], "-", &raw[6..]]);
            if Moment::parse(&out[start..], Builtin::Date).is_none() {
                return Err(malformed(cell, raw));
            }
        }
        _ => out.push_str(raw.trim_end_matches(' ')),
    }
    Ok(())
}

#[cold]
fn malformed(cell: &Cell, raw: &str) -> Objection {
    let width = cell.width();
    let (fault, kind, mend) = match cell.kind {
        CellKind::Date => (Fault::Date, "a valid date", "Give one that exists, in the form 20260915.".into()),
        CellKind::Amount(decimals) => (
            Fault::Decimal,
            "an amount",
            format!(
                "Write {width} digits with leading zeros, the last {decimals} being decimals, and no sign or point."
            ),
        ),
        _ => (Fault::Integer, "digits", format!("Write {width} digits with leading zeros.")),
    };
    Objection::new(fault, format!("is {}, which is not {kind}", quoted(raw)), mend)
}

/// The field for a value that its type has accepted, or for none.
pub fn encode(cell: &Cell, value: Option<&str>) -> String {
    let width = cell.width();
    let digits =
        |text: &str, decimals: u32| number::parse(text).ok().and_then(|number| number::scaled(number, decimals));
    match (&cell.kind, value) {
        (CellKind::Tag(constant) | CellKind::Constant(constant), _) => format!("{constant:<width$}"),
        (_, None) => if cell.blank == Blank::Zeros { "0" } else { " " }.repeat(width),
        (CellKind::Digits, Some(text)) => digits(text, 0).map(|digits| format!("{digits:0width$}")).unwrap_or_default(),
        (CellKind::Amount(decimals), Some(text)) => {
            digits(text, *decimals).map(|digits| format!("{digits:0width$}")).unwrap_or_default()
        }
        (CellKind::Date, Some(text)) => text.replace('-', ""),
        (_, Some(text)) => format!("{text:<width$}"),
    }
}

//! Between a field as a record writes it and the value as the checker holds it.

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::moment::plain_date;
use kfm_wire::lexical::number;
use kfm_wire::wording::quoted;

use crate::model::{Blank, Cell, CellKind};

#[inline]
pub fn is_all(text: &str, byte: u8) -> bool {
    run_of(text.as_bytes(), byte) == text.len()
}

/// How many times `bytes` start with `byte`, eight at a time.
#[inline]
fn run_of(bytes: &[u8], byte: u8) -> usize {
    let words = bytes.as_chunks::<8>().0.iter().take_while(|word| **word == [byte; 8]).count();
    8 * words + bytes[8 * words..].iter().take_while(|one| **one == byte).count()
}

/// `text` without the blanks that pad it.
#[inline]
pub fn unpadded(text: &str) -> &str {
    let mut bytes = text.as_bytes();
    while let Some((rest, b"        ")) = bytes.split_last_chunk() {
        bytes = rest;
    }
    &text[..bytes.iter().rposition(|byte| *byte != b' ').map_or(0, |last| last + 1)]
}

/// Whether `raw` says that the field is not filled in.
#[inline]
pub fn is_blank(cell: &Cell, raw: &str) -> bool {
    cell.blank != Blank::Never && (is_all(raw, b' ') || (cell.blank == Blank::Zeros && is_all(raw, b'0')))
}

/// Appends the value of `raw` to `out`. A message continues the field's name.
#[inline]
pub fn decode(cell: &Cell, raw: &str, out: &mut String) -> Result<(), Objection> {
    let zeros = run_of(raw.as_bytes(), b'0');
    let is_digits = || raw.as_bytes()[zeros..].iter().fold(true, |all, byte| all & byte.is_ascii_digit());
    let push = |out: &mut String, digits: &[u8]| digits.iter().for_each(|digit| out.push(char::from(*digit & 0x7f)));
    match (&cell.kind, raw.as_bytes()) {
        (CellKind::Digits | CellKind::Amount(_), _) if !is_digits() => return Err(malformed(cell, raw)),
        (CellKind::Digits | CellKind::Amount(0), digits) => push(out, &digits[zeros.min(digits.len() - 1)..]),
        (CellKind::Amount(decimals), digits) => {
            let (whole, fraction) = digits.split_at(digits.len() - *decimals as usize);
            push(out, &whole[zeros.min(whole.len() - 1)..]);
            out.push('.');
            push(out, fraction);
        }
        (CellKind::Date, &[a, b, c, d, e, f, g, h])
            if let date = [a, b, c, d, b'-', e, f, b'-', g, h]
                && plain_date(&date).is_some() =>
        {
            push(out, &date)
        }
        (CellKind::Date, _) => return Err(malformed(cell, raw)),
        _ => out.push_str(unpadded(raw)),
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

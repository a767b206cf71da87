//! Values as parts of a key, the same for those that a rule takes as equal.

use kfm_wire::runs::{is_ascii, make_lowercase};

use crate::subject::FieldValue;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Exact,
    Ignored,
}

/// Adds `value` to `key`. Numbers are the same however they are spelt.
#[inline(always)]
pub fn push_value(key: &mut Vec<u8>, value: FieldValue<'_>, case: Case) {
    let start = key.len();
    match value.bytes() {
        _ if value.is_number() => push_respelt(key, value, case),
        Some(bytes) if case == Case::Exact => key.extend_from_slice(bytes),
        Some(bytes) if is_ascii(bytes) => {
            key.extend_from_slice(bytes);
            make_lowercase(&mut key[start..]);
        }
        _ => push_respelt(key, value, case),
    }
    key.push(0);
}

#[inline(never)]
fn push_respelt(key: &mut Vec<u8>, value: FieldValue<'_>, case: Case) {
    match case {
        _ if value.is_number()
            && let Ok(number) = value.number() =>
        {
            key.extend(number.normalize().serialize())
        }
        Case::Ignored => key.extend_from_slice(value.text().to_lowercase().as_bytes()),
        Case::Exact => key.extend_from_slice(value.text().as_bytes()),
    }
}

//! A value as bytes, places and all, for the spool. The form never outlives the process.

use super::{Data, Value};
use crate::position::Position;

fn put_number(mut number: usize, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn put_text(text: &str, out: &mut Vec<u8>) {
    put_number(text.len(), out);
    out.extend_from_slice(text.as_bytes());
}

pub fn pack(value: &Value, out: &mut Vec<u8>) {
    let (tag, count) = match &value.data {
        Data::Null => (0, 0),
        Data::Bool(boolean) => (1, usize::from(*boolean)),
        Data::Number(_) => (2, 0),
        Data::Text(_) => (3, 0),
        Data::List(items) => (4, items.len()),
        Data::Object(members) => (5, members.len()),
        Data::Handlingar(list) => (6, *list as usize),
        Data::Unreadable(_) => (7, 0),
    };
    [value.at.line as usize, value.at.column as usize, count << 3 | tag]
        .into_iter()
        .for_each(|number| put_number(number, out));
    match &value.data {
        Data::Number(text) | Data::Text(text) => put_text(text, out),
        Data::List(items) => items.iter().for_each(|item| pack(item, out)),
        Data::Object(members) => members.iter().for_each(|(key, value)| {
            put_text(key, out);
            pack(value, out);
        }),
        Data::Unreadable(why) => [&why.0, &why.1].into_iter().for_each(|text| put_text(text, out)),
        _ => {}
    }
}

fn take_number(bytes: &mut &[u8]) -> Option<usize> {
    let digits = bytes.split_off(..=bytes.iter().position(|byte| *byte < 0x80)?)?;
    Some(digits.iter().rev().fold(0, |number, byte| number << 7 | usize::from(byte & 0x7f)))
}

fn take_text(bytes: &mut &[u8]) -> Option<String> {
    let length = take_number(bytes)?;
    simdutf8::basic::from_utf8(bytes.split_off(..length)?).ok().map(Into::into)
}

pub fn unpack(bytes: &mut &[u8]) -> Option<Value> {
    let at = Position { line: take_number(bytes)? as u32, column: take_number(bytes)? as u32 };
    let head = take_number(bytes)?;
    let count = head >> 3;
    let data = match head & 7 {
        0 => Data::Null,
        1 => Data::Bool(count == 1),
        2 => Data::Number(take_text(bytes)?),
        3 => Data::Text(take_text(bytes)?),
        4 => Data::List((0..count).map(|_| unpack(bytes)).collect::<Option<_>>()?),
        5 => Data::Object((0..count).map(|_| Some((take_text(bytes)?, unpack(bytes)?))).collect::<Option<_>>()?),
        6 => Data::Handlingar(count as u32),
        _ => Data::Unreadable(Box::new((take_text(bytes)?, take_text(bytes)?))),
    };
    Some(Value { data, at })
}

//! Seeded damage to files and inputs.

use fastrand::Rng;

use crate::differential::VALUES;
use crate::support::*;

const ATTRIBUTES: [&str; 6] =
    [" xsi:nil='true'", " xsi:nil='no'", " xsi:type='xs:int'", " xsi:type='B'", " a='1'", " xmlns='urn:other'"];
const NAMESPACES: &str =
    " xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xmlns:xs='http://www.w3.org/2001/XMLSchema'";

/// The parts from the start tag at `start` to its end tag.
fn element(parts: &[String], start: usize) -> std::ops::Range<usize> {
    let mut depth = 0;
    let length = parts[start..].iter().position(|part| {
        depth += if part.starts_with('/') { -1 } else { i32::from(!part.contains("/>")) };
        depth <= 0
    });
    start..start + length.unwrap_or(0) + 1
}

/// `file` with elements removed, repeated, moved or renamed, and with other values and attributes.
pub fn xml(file: &[u8], faults: usize, rng: &mut Rng) -> Vec<u8> {
    // Each byte is one character, so that the encoding stays.
    let text: String = file.iter().map(|byte| char::from(*byte)).collect();
    let mut parts: Vec<String> = text.split('<').map(Into::into).collect();
    for _ in 0..faults {
        let starts: Vec<usize> = (1..parts.len())
            .filter(|at| parts[*at].starts_with(char::is_alphabetic) && parts[*at].contains('>'))
            .collect();
        let Some((&at, &other)) = rng.choice(&starts).zip(rng.choice(&starts)) else { break };
        let (span, value) = (element(&parts, at), parts[at].find('>').unwrap() + 1);
        let name = parts[at].find([' ', '/', '>']).unwrap();
        match rng.u8(..20) {
            0..3 => drop(parts.drain(span)),
            3..5 => drop(parts.splice(at..at, parts[span].to_vec())),
            5 => drop(parts.splice(other..other, parts[span].to_vec())),
            6 => {
                let moved: Vec<String> = parts.drain(span).collect();
                let to = rng.usize(at.saturating_sub(4).max(1).min(parts.len())..=parts.len().min(at + 4));
                parts.splice(to..to, moved);
            }
            7 | 8 => {
                parts[at].insert(0, 'x');
                if let Some(end) = parts[span.end - 1].strip_prefix('/') {
                    parts[span.end - 1] = format!("/x{end}");
                }
            }
            9 => parts[at].insert_str(name, &format!("{NAMESPACES}{}", rng.choice(ATTRIBUTES).unwrap())),
            10 => parts[at].push_str(rng.choice(["x", " ", "&", "&#229;", "0", "\u{1}"]).unwrap()),
            11..14 => {
                let copy = parts[other].split_once('>').unwrap().1.to_owned();
                parts[at].replace_range(value.., &copy);
            }
            _ => parts[at]
                .replace_range(value.., &rng.choice(VALUES).unwrap().bytes().map(char::from).collect::<String>()),
        }
    }
    let bytes = latin_1(&parts.join("<"));
    bytes[..if rng.u8(..30) == 0 { rng.usize(..=bytes.len()) } else { bytes.len() }].to_vec()
}

/// The records of a sample, with some fields changed, copied from other records or blanked, and some records moved or repeated.
pub fn records(sample: &[u8], faults: usize, rng: &mut Rng) -> Vec<u8> {
    const EDGES: [usize; 14] = [0, 3, 6, 36, 38, 40, 46, 50, 53, 58, 68, 76, 84, 100];
    let mut lines: Vec<Vec<u8>> =
        sample.split(|byte| *byte == b'\n').filter(|line| !line.is_empty()).map(Vec::from).collect();
    for _ in 0..faults {
        let (at, other, edge) = (rng.usize(..lines.len()), rng.usize(..lines.len()), rng.usize(1..EDGES.len()));
        let (field, copy) = (EDGES[edge - 1]..EDGES[(edge + rng.usize(..3)).min(13)], lines[other].clone());
        if lines[at].len() < 100 || copy.len() < 100 {
            continue;
        }
        match rng.u8(..20) {
            0..7 => lines[at][rng.usize(field)] = *rng.choice(b"00112399 x:/$_\\\r\t\x7f\xe5\xa7").unwrap(),
            7..11 => lines[at][field.clone()].copy_from_slice(&copy[field]),
            11..15 => lines[at][field].fill(*rng.choice(b" 09").unwrap()),
            15 => lines.swap(at, other),
            16 | 17 => lines.insert(at, copy),
            18 => lines.insert(other, copy),
            _ => lines[at].truncate(field.end),
        }
    }
    let ending: &[u8] = if rng.bool() { b"\n" } else { b"\r\n" };
    lines.iter().flat_map(|line| [line, ending].concat()).collect()
}

pub fn pointers(value: &Value, pointer: String, found: &mut Vec<String>) {
    match value {
        Value::Object(members) => members.iter().for_each(|(key, inner)| {
            pointers(inner, format!("{pointer}/{}", key.replace('~', "~0").replace('/', "~1")), found)
        }),
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(index, inner)| pointers(inner, format!("{pointer}/{index}"), found))
        }
        _ => {}
    }
    found.push(pointer);
}

/// `input` with keys and items removed, repeated or misspelt, and with other values and kinds of value.
pub fn json(input: &Value, faults: usize, rng: &mut Rng) -> Vec<u8> {
    let mut input = input.clone();
    for _ in 0..faults {
        let mut all = Vec::new();
        pointers(&input, String::new(), &mut all);
        let other = input.pointer(rng.choice(&all).unwrap()).unwrap().clone();
        match (input.pointer_mut(rng.choice(&all).unwrap()).unwrap(), rng.u8(..10)) {
            (Value::Object(members), kind @ 0..8) if !members.is_empty() => {
                let key = members.keys().nth(rng.usize(..members.len())).unwrap().clone();
                let taken = members.shift_remove(&key).unwrap();
                let renamed = [format!("{key}x"), "$type".into(), "$nil".into()];
                members.extend(renamed.get(usize::from(kind)).map(|key| (key.clone(), taken)));
            }
            (Value::Array(items), 0..6) if !items.is_empty() => items.push(rng.choice(&*items).unwrap().clone()),
            (slot, 0) => {
                *slot = rng.choice([json!(null), json!([]), json!({}), json!(7), json!(1e3), json!(true)]).unwrap()
            }
            (slot, 1 | 2) => *slot = other,
            (slot, 3 | 4) => *slot = Value::Null,
            (slot, _) => *slot = (*rng.choice(VALUES).unwrap()).into(),
        }
    }
    serde_json::to_vec_pretty(&input).unwrap()
}

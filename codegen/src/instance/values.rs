//! Values of a simple type.

use fastrand::Rng;
use kfm_model::definition::{Builtin, TypeId, Variety};
use kfm_model::simple::{Simple, SimpleTypes};
use kfm_runtime::Decimal;
use kfm_wire::lexical::{binary, moment, number};

use super::pattern;

const ATTEMPTS: u32 = 200;
/// No value is made longer than this, whatever a facet allows.
pub const LONGEST: u64 = 1 << 20;

/// The numbers at and just beside `limit`, with `scale` decimals.
pub fn beside(limit: Decimal, scale: u32) -> impl Iterator<Item = Decimal> {
    let cut = limit.trunc_with_scale(scale);
    [0, 1, -1, 2, -2].into_iter().filter_map(move |steps| number::add(cut, Decimal::try_new(steps, scale).ok()?))
}

/// A value of `length` characters, bytes or items, to be checked against the other facets.
pub fn of_length(types: &SimpleTypes, simple: &Simple, length: usize, rng: &mut Rng) -> String {
    match simple.model.variety {
        Variety::Atomic(Builtin::Base64Binary) => binary::encode_base64(&vec![b'a'; length]),
        Variety::Atomic(Builtin::HexBinary) => "61".repeat(length),
        Variety::List(item) => vec![random(types, item, false, rng).unwrap_or_default(); length].join(" "),
        _ => (0..length).map(|_| rng.lowercase()).collect(),
    }
}

/// Amounts from 1 to about 20,000, with small ones as likely as large ones.
fn amount(simple: &Simple, builtin: Builtin, at_edge: bool, rng: &mut Rng) -> String {
    let limit = rng.choice(&simple.bounds).filter(|_| at_edge).and_then(|(bound, _)| number::parse(&bound.limit).ok());
    let finest = limit.map_or(2, |limit| limit.scale() + 1).max(2);
    let scale = if builtin.is_integer() {
        0
    } else {
        simple.model.fraction_digits.unwrap_or(finest).min(if at_edge { 6 } else { 2 })
    };
    let near = limit.and_then(|limit| rng.choice(beside(limit, scale).collect::<Vec<_>>()));
    let digits = rng.u32(0..15);
    let scale = if at_edge { rng.u32(0..=scale) } else { scale };
    let whole = rng.i64(1 << digits..2 << digits);
    let usual =
        Decimal::new(whole * 10_i64.pow(scale) + if rng.bool() { rng.i64(0..10_i64.pow(scale)) } else { 0 }, scale);
    near.unwrap_or(if at_edge && rng.u8(0..4) == 0 { Decimal::from(rng.i8(-1..=0)) } else { usual }).to_string()
}

fn candidate(types: &SimpleTypes, simple: &Simple, attempt: u32, at_edge: bool, rng: &mut Rng) -> Option<String> {
    let model = &simple.model;
    if !model.enumeration.is_empty() {
        return rng.choice(&model.enumeration).map(|value| value.value.clone());
    }
    let prefers_type = model.builtin().is_none_or(Builtin::is_ordered) && attempt.is_multiple_of(2);
    if let Some(syntax) = rng.choice(&simple.patterns).filter(|_| !prefers_type).and_then(pattern::syntax_of) {
        let mut text = String::new();
        let least = model.min_length.unwrap_or(0).min(LONGEST) as u32;
        pattern::append_match(&syntax, if attempt % 4 == 3 { least * 2 + 2 } else { rng.u32(0..9) }, rng, &mut text);
        return Some(text);
    }
    let least = model.min_length.unwrap_or(0).min(LONGEST);
    let most = model.max_length.unwrap_or(u64::MAX);
    let length = if at_edge { rng.choice([least, most.min(least + 300)])? } else { rng.u64(3..9).min(most).max(least) };
    let limit = rng.choice(&simple.bounds).filter(|_| attempt > 4).map(|(bound, _)| bound.limit.clone());
    Some(match &model.variety {
        Variety::Union(members) => random(types, *rng.choice(members)?, at_edge, rng)?,
        Variety::Atomic(builtin) => match builtin.primitive() {
            Builtin::Boolean => rng.bool().to_string(),
            // A limit may be finer or larger than any amount.
            _ if attempt >= ATTEMPTS / 2
                && let Some(limit) = &limit =>
            {
                nudged(limit, rng)
            }
            Builtin::Decimal | Builtin::Float | Builtin::Double => {
                amount(simple, *builtin, at_edge || attempt > 10, rng)
            }
            Builtin::Duration => limit
                .filter(|_| rng.bool())
                .unwrap_or_else(|| format!("P{}D", rng.u32(0..1 << if at_edge { 10 } else { attempt % 16 }))),
            // Few dates, so that a rule that wants two to be equal can be met.
            Builtin::Date if limit.is_none() => format!("2025-{:02}-15", rng.u8(8..=12)),
            _ if builtin.is_moment() => {
                let usual = moment::example(*builtin).replace("2026", "2025");
                if limit.is_some() || at_edge { nudged(&limit.unwrap_or(usual), rng) } else { usual }
            }
            _ => of_length(types, simple, length as usize, rng),
        },
        Variety::List(_) => of_length(types, simple, length as usize, rng),
    })
}

/// `text` with one digit moved a step up or down, or as it is.
pub fn nudged(text: &str, rng: &mut Rng) -> String {
    let mut bytes = text.as_bytes().to_vec();
    if let Some(digit) = rng.choice(&mut bytes).filter(|byte| byte.is_ascii_digit()) {
        *digit = b'0' + (*digit - b'0' + if rng.bool() { 1 } else { 9 }) % 10;
    }
    String::from_utf8(bytes).unwrap_or_default()
}

/// A value that `ty` accepts, at the edge of its limits if asked; `None` if none is found.
pub fn random(types: &SimpleTypes, ty: TypeId, at_edge: bool, rng: &mut Rng) -> Option<String> {
    let simple = types.get(ty)?;
    (0..ATTEMPTS).find_map(|attempt| {
        candidate(types, simple, attempt, at_edge && attempt < 20, rng).filter(|text| types.check(ty, text).is_ok())
    })
}

/// One of the tries of [`random`], for a caller that makes many of its own.
pub fn one_try(types: &SimpleTypes, ty: TypeId, attempt: u32, rng: &mut Rng) -> Option<String> {
    candidate(types, types.get(ty)?, attempt, false, rng)
}

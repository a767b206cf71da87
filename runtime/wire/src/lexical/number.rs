//! Exact numbers. `rust_decimal`'s own parser and addition round, so neither is used.

use std::cmp::Ordering;

use rust_decimal::Decimal;

/// The significant digits that a number may have.
pub const MOST_DIGITS: usize = 28;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NumberError {
    Form,
    TooManyDigits,
}

/// Reads an `xs:decimal`, keeping its trailing zeros where they fit.
#[inline]
pub fn parse(text: &str) -> Result<Decimal, NumberError> {
    match plain_digits(text.as_bytes()) {
        Some((digits, decimals)) => Ok(from_small(digits, decimals as u32)),
        None => parse_any(text),
    }
}

/// The digits of a number that starts with one and fits in 64 bits, as nearly all do, and how many are decimals.
#[inline]
fn plain_digits(text: &[u8]) -> Option<(u64, usize)> {
    let mut digits = 0;
    let mut decimals = None;
    text.first().filter(|first| first.is_ascii_digit() && text.len() < 20)?;
    for (at, byte) in text.iter().enumerate() {
        match byte.wrapping_sub(b'0') {
            digit @ 0..10 => digits = digits * 10 + u64::from(digit),
            _ if *byte == b'.' && decimals.is_none() => decimals = Some(text.len() - at - 1),
            _ => return None,
        }
    }
    Some((digits, decimals.unwrap_or(0)))
}

fn parse_any(text: &str) -> Result<Decimal, NumberError> {
    let (negative, digits) = match text.as_bytes() {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        all => (false, all),
    };
    let (mut whole, mut fraction) = match digits.iter().position(|byte| *byte == b'.') {
        Some(point) => (&digits[..point], &digits[point + 1..]),
        None => (digits, &[][..]),
    };
    if whole.len() + fraction.len() == 0 || !whole.iter().chain(fraction).all(u8::is_ascii_digit) {
        return Err(NumberError::Form);
    }
    while let [b'0', rest @ ..] = whole {
        whole = rest;
    }
    while whole.len() + fraction.len() > MOST_DIGITS {
        let [rest @ .., b'0'] = fraction else { return Err(NumberError::TooManyDigits) };
        fraction = rest;
    }
    let mantissa = whole.iter().chain(fraction).fold(0_i128, |sum, digit| sum * 10 + i128::from(digit - b'0'));
    Decimal::try_from_i128_with_scale(if negative { -mantissa } else { mantissa }, fraction.len() as u32)
        .map_err(|_| NumberError::TooManyDigits)
}

/// Reads an `xs:integer`.
pub fn parse_integer(text: &str) -> Result<Decimal, NumberError> {
    if text.bytes().any(|byte| byte == b'.') { Err(NumberError::Form) } else { parse(text) }
}

/// Reads an `xs:double`.
pub fn parse_float<T: std::str::FromStr>(text: &str) -> Option<T> {
    // Rust also takes "inf", "infinity" and "nan" in any case.
    let plain = text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.' | b'e' | b'E'));
    (plain || matches!(text, "INF" | "-INF" | "NaN")).then(|| text.parse().ok())?
}

/// The digits and the decimals of a number that is not negative and fits in 64 bits, as nearly all do.
#[inline(always)]
pub fn small(number: Decimal) -> Option<(u64, u32)> {
    let parts = number.unpack();
    (parts.hi == 0 && !parts.negative).then_some((u64::from(parts.mid) << 32 | u64::from(parts.lo), parts.scale))
}

#[inline(always)]
pub const fn from_small(digits: u64, decimals: u32) -> Decimal {
    Decimal::from_parts(digits as u32, (digits >> 32) as u32, 0, false, decimals)
}

/// As `Decimal::cmp`, but quick for small numbers.
#[inline(always)]
pub fn compare(a: Decimal, b: Decimal) -> Ordering {
    const POWERS: [u64; 7] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000];
    let widened = |digits: u64, decimals: u32| Some(u128::from(digits) * u128::from(*POWERS.get(decimals as usize)?));
    let first = a.unpack();
    let second = b.unpack();
    match (small(a), small(b)) {
        (Some(a), Some(b)) if let (Some(a), Some(b)) = (widened(a.0, b.1), widened(b.0, a.1)) => a.cmp(&b),
        (Some(_), None) if second.negative && second.lo | second.mid | second.hi != 0 => Ordering::Greater,
        _ => {
            // Copies, so that the numbers themselves need no place in memory.
            let [a, b] = [first, second].map(|n| Decimal::from_parts(n.lo, n.mid, n.hi, n.negative, n.scale));
            a.cmp(&b)
        }
    }
}

/// Appends `number` as its `Display` does, in a fraction of the time.
pub fn write(number: Decimal, out: &mut String) {
    let Some((digits, decimals)) = small(number) else { return out.push_str(&number.to_string()) };
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(digits);
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals as usize));
    out.push_str(if whole.is_empty() { "0" } else { whole });
    if decimals > 0 {
        out.push('.');
        (fraction.len()..decimals as usize).for_each(|_| out.push('0'));
        out.push_str(fraction);
    }
}

/// The exact sum, or `None` if it has too many digits.
pub fn add(a: Decimal, b: Decimal) -> Option<Decimal> {
    if let Some(((a, decimals), (b, own))) = small(a).zip(small(b))
        && let Some(sum) = a.checked_add(b).filter(|_| decimals == own)
    {
        return Some(from_small(sum, decimals));
    }
    let exact = |a: Decimal, b: Decimal| {
        let scale = a.scale().max(b.scale());
        let sum = scaled(a, scale)?.checked_add(scaled(b, scale)?)?;
        Decimal::try_from_i128_with_scale(sum, scale).ok()
    };
    exact(a, b).or_else(|| exact(a.normalize(), b.normalize()))
}

/// The exact product, or `None` if it has too many digits.
pub fn multiply(a: Decimal, b: Decimal) -> Option<Decimal> {
    Decimal::try_from_i128_with_scale(a.mantissa().checked_mul(b.mantissa())?, a.scale() + b.scale()).ok()
}

/// `number` times ten to the `scale`, if that is a whole number.
#[inline]
pub fn scaled(number: Decimal, scale: u32) -> Option<i128> {
    if number.scale() == scale {
        return Some(number.mantissa());
    }
    let number = if number.scale() > scale { number.normalize() } else { number };
    match (small(number), scale.checked_sub(number.scale())?) {
        (Some((digits, _)), zeros @ ..=9) => Some(i128::from(digits) * i128::from(10_u32.pow(zeros))),
        (_, zeros) => number.mantissa().checked_mul(10_i128.checked_pow(zeros)?),
    }
}

/// The digits that `totalDigits` counts.
pub fn total_digits(number: Decimal) -> u32 {
    let number = number.normalize();
    number.mantissa().unsigned_abs().checked_ilog10().map_or(1, |log| log + 1).max(number.scale())
}

/// A JSON number without its exponent, such as `1250` for `1.25e3`.
pub fn without_exponent(text: &str) -> Option<String> {
    let (digits, exponent) = text.split_once(['e', 'E'])?;
    let number = parse(digits).ok()?;
    let exponent = exponent.parse::<i32>().ok()?;
    let scale = (number.scale() as i32).checked_sub(exponent)?;
    let mantissa = number.mantissa().checked_mul(10_i128.checked_pow(scale.min(0).unsigned_abs())?)?;
    Some(Decimal::try_from_i128_with_scale(mantissa, scale.max(0) as u32).ok()?.to_string())
}

/// As `Decimal::from`, in a form that the compiler works out for a constant.
#[inline(always)]
pub const fn whole(number: i32) -> Decimal {
    Decimal::from_parts(number.unsigned_abs(), 0, 0, number < 0, 0)
}

/// The value of the eight bytes in `word`, the first lowest, if they are digits.
#[inline(always)]
pub fn eight_digits(word: u64) -> Option<u64> {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    let digits = word ^ (EACH * u64::from(b'0'));
    if (digits | digits.wrapping_add(EACH * 6)) & (EACH * 0xf0) != 0 {
        return None;
    }
    // Each step joins neighbours, and so doubles the digits in a group.
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((fours & 0xffff) * 10_000 + (fours >> 32))
}

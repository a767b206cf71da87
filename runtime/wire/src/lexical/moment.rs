//! The eight date and time types of XSD, which share one grammar and one order.

use std::cmp::Ordering;
use std::sync::LazyLock;

use jiff::tz::{Offset, TimeZone};

use crate::lexical::Builtin;
use crate::lexical::number::eight_digits;

const DAY: i128 = 86_400;
/// How far from UTC a time without an offset may be.
const WIDEST_OFFSET: i128 = 14 * 3_600;

/// Swedish time. Stating the rule spares users a time zone database.
pub static SWEDEN: LazyLock<TimeZone> =
    LazyLock::new(|| TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap_or(TimeZone::fixed(Offset::constant(1))));

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Moment {
    pub year: i64,
    pub month: u8,
    pub day: u8,
    /// Seconds since midnight; 24:00:00 gives a whole day.
    pub second: u32,
    /// The digits after the point, without trailing zeros.
    pub fraction: String,
    /// Minutes east of UTC.
    pub offset: Option<i16>,
}

struct Scanner<'a>(&'a [u8]);

impl<'a> Scanner<'a> {
    fn eat(&mut self, prefix: &str) -> Option<()> {
        self.0 = self.0.strip_prefix(prefix.as_bytes())?;
        Some(())
    }

    fn digits(&mut self) -> &'a [u8] {
        let (digits, rest) = self.0.split_at(self.0.iter().take_while(|byte| byte.is_ascii_digit()).count());
        self.0 = rest;
        digits
    }

    fn two(&mut self, prefix: &str, most: u8) -> Option<u8> {
        self.eat(prefix)?;
        let [tens, ones] = self.digits() else { return None };
        Some((tens - b'0') * 10 + (ones - b'0')).filter(|number| *number <= most)
    }

    fn year(&mut self) -> Option<i64> {
        let sign = if self.eat("-").is_some() { -1 } else { 1 };
        let digits = self.digits();
        let well_formed = digits.len() == 4 || ((5..=15).contains(&digits.len()) && digits[0] != b'0');
        let year = well_formed.then(|| digits.iter().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')))?;
        (year != 0).then_some(sign * year)
    }

    fn time(&mut self, prefix: &str, moment: &mut Moment) -> Option<()> {
        let parts = [self.two(prefix, 24)?, self.two(":", 59)?, self.two(":", 59)?];
        moment.second = parts.iter().fold(0, |sum, part| sum * 60 + u32::from(*part));
        if self.eat(".").is_some() {
            let digits = Some(self.digits()).filter(|digits| !digits.is_empty())?;
            moment.fraction = std::str::from_utf8(digits).ok()?.trim_end_matches('0').into();
        }
        (parts[0] < 24 || (i128::from(moment.second) == DAY && moment.fraction.is_empty())).then_some(())
    }

    fn offset(&mut self) -> Option<Option<i16>> {
        let (prefix, sign) = match self.0 {
            [] => return Some(None),
            [b'Z'] => return Some(Some(0)),
            [b'-', ..] => ("-", -1),
            _ => ("+", 1),
        };
        let minutes = i16::from(self.two(prefix, 14)?) * 60 + i16::from(self.two(":", 59)?);
        (self.0.is_empty() && minutes <= 14 * 60).then_some(Some(sign * minutes))
    }
}

impl Moment {
    pub fn parse(text: &str, kind: Builtin) -> Option<Self> {
        use Builtin::{Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
        let mut scanner = Scanner(text.as_bytes());
        // A leap year and a long month stand in for the parts that a type lacks.
        let mut moment = Self { year: 1972, month: 1, day: 1, second: 0, fraction: String::new(), offset: None };
        match kind {
            DateTime | Date | GYearMonth | GYear => moment.year = scanner.year()?,
            GMonthDay | GMonth => scanner.eat("-")?,
            GDay => scanner.eat("--")?,
            _ => {}
        }
        if matches!(kind, DateTime | Date | GYearMonth | GMonthDay | GMonth) {
            moment.month = scanner.two("-", 12)?;
        }
        if matches!(kind, DateTime | Date | GMonthDay | GDay) {
            moment.day = scanner.two("-", 31)?;
        }
        match kind {
            DateTime => scanner.time("T", &mut moment)?,
            Time => {
                scanner.time("", &mut moment)?;
                moment.second %= DAY as u32;
            }
            _ => {}
        }
        moment.offset = scanner.offset()?;
        (moment.month > 0 && (1..=days_in_month(moment.year, moment.month)).contains(&moment.day)).then_some(moment)
    }

    /// Seconds on one time line, taking no offset as UTC.
    pub fn seconds(&self) -> i128 {
        days(self.year.into(), self.month.into(), self.day.into()) * DAY + i128::from(self.second)
            - i128::from(self.offset.unwrap_or(0)) * 60
    }

    /// XSD's order, in which a time with an offset and one without may be incomparable.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let shifted = |shift: i128| (self.seconds() + shift, &self.fraction).cmp(&(other.seconds(), &other.fraction));
        if self.offset.is_some() == other.offset.is_some() {
            return Some(shifted(0));
        }
        Some(shifted(WIDEST_OFFSET)).filter(|ordering| *ordering == shifted(-WIDEST_OFFSET))
    }

    /// The date and time as written, if jiff can hold them exactly.
    pub fn civil(&self) -> Option<jiff::civil::DateTime> {
        let unit = 10_i32.pow(9_usize.checked_sub(self.fraction.len())? as u32);
        let nanoseconds = unit * self.fraction.bytes().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0'));
        let since_midnight = jiff::SignedDuration::new(self.second.into(), nanoseconds);
        self.date()?.at(0, 0, 0, 0).checked_add(since_midnight).ok()
    }

    /// The date as written.
    pub fn date(&self) -> Option<jiff::civil::Date> {
        jiff::civil::Date::new(self.year.try_into().ok()?, self.month as i8, self.day as i8).ok()
    }

    /// The date in Sweden at this time. A time without an offset is Swedish already.
    pub fn swedish_date(&self) -> Option<jiff::civil::Date> {
        let written = Self { fraction: String::new(), ..*self }.civil()?;
        let instant = self.zone().and_then(|offset| offset.to_timestamp(written).ok());
        Some(instant.map_or(written, |instant| SWEDEN.to_datetime(instant)).date())
    }

    pub fn zone(&self) -> Option<Offset> {
        Offset::from_seconds(i32::from(self.offset?) * 60).ok()
    }
}

/// The date that exactly `YYYY-MM-DD` stands for, which is how nearly all are written.
pub fn plain_date(text: &[u8]) -> Option<jiff::civil::Date> {
    let &[a, b, c, d, b'-', e, f, b'-', g, h] = text else { return None };
    date_of_digits([a, b, c, d, e, f, g, h])
}

/// The date that `YYYYMMDD` stands for.
#[inline(always)]
pub fn date_of_digits(digits: [u8; 8]) -> Option<jiff::civil::Date> {
    let number = eight_digits(u64::from_le_bytes(digits)).filter(|number| *number >= 10_000)? as u32;
    jiff::civil::Date::new((number / 10_000) as i16, (number / 100 % 100) as i8, (number % 100) as i8).ok()
}

fn days_in_month(year: i64, month: u8) -> u8 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// Days since a fixed date. Years start in March here, which puts the leap day last.
pub fn days(year: i128, month: i128, day: i128) -> i128 {
    let months = year * 12 + month - 3;
    let year = months.div_euclid(12);
    let month = months.rem_euclid(12);
    year * 365 + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + (153 * month + 2) / 5 + day
}

/// A value of `kind` that shows its form.
pub fn example(kind: Builtin) -> &'static str {
    match kind {
        Builtin::DateTime => "2026-09-15T08:31:13+02:00",
        Builtin::Time => "08:31:13",
        Builtin::GYearMonth => "2026-09",
        Builtin::GYear => "2026",
        Builtin::GMonthDay => "--09-15",
        Builtin::GMonth => "--09",
        Builtin::GDay => "---15",
        _ => "2026-09-15",
    }
}

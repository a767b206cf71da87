//! The tables of figures that depend on the day, such as the referensränta, as one run has them.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use jiff::ToSpan;
use jiff::civil::Date;
use kfm_codec::path::NoValue;
use kfm_diagnostics::{Message, messages};
use rust_decimal::Decimal;

use crate::options::{Figure, Options};

/// So many days before a table ends, a run that needs it says so.
const NOTICE_DAYS: i64 = 30;

/// A table as the spec has it.
#[derive(Debug, Clone, Copy)]
pub struct Figures<'a> {
    pub name: &'a str,
    /// How many months a line holds at most. Without this, the last one holds until further notice.
    pub months: Option<i32>,
    /// The first day of each figure, its digits, and how many of those are decimals.
    pub lines: &'a [(Date, i64, u32)],
}

/// The days from `first` to `last`, both included.
#[derive(Debug, Clone, Copy)]
pub struct Period {
    pub first: Date,
    pub last: Date,
    pub figure: Decimal,
}

/// A table that has been needed, with the user's own lines.
struct Needed {
    name: String,
    periods: Vec<Period>,
    /// The first day after its start that it has had no figure for.
    lacked: Option<Date>,
}

impl Needed {
    fn of(table: &Figures<'_>, own: &[Figure]) -> Self {
        let stated = table.lines.iter().map(|(day, digits, decimals)| (*day, Decimal::new(*digits, *decimals)));
        let own = own.iter().filter(|figure| figure.table == table.name).map(|figure| (figure.from, figure.value));
        let lines: BTreeMap<Date, Decimal> = stated.chain(own).collect();
        let period = |(first, figure): (&Date, &Decimal)| {
            let lapse = table.months.map(|months| first.saturating_add(months.months()));
            let end = lines.keys().copied().find(|next| next > first).into_iter().chain(lapse).min();
            Period {
                first: *first,
                last: end.and_then(|end| end.yesterday().ok()).unwrap_or(Date::MAX),
                figure: *figure,
            }
        };
        Self { name: table.name.into(), periods: lines.iter().map(period).collect(), lacked: None }
    }

    /// Visits the part of each period that is between the two days. False if some day is in none.
    fn each(&mut self, from: Date, to: Date, visit: &mut dyn FnMut(Period)) -> bool {
        let start = self.periods.partition_point(|period| period.last < from);
        let mut day = from;
        for period in self.periods[start..].iter() {
            if period.first > day {
                break;
            }
            visit(Period { first: day, last: period.last.min(to), figure: period.figure });
            if period.last >= to {
                return true;
            }
            day = period.last.saturating_add(1.day());
        }
        if self.periods.first().is_some_and(|period| period.first < day) {
            self.lacked = Some(self.lacked.map_or(day, |lacked| lacked.min(day)));
        }
        false
    }

    fn note(&self, today: Date) -> Option<Message> {
        let last = self.periods.last()?.last;
        match self.lacked {
            Some(day) if day <= last => Some(messages::rule::table_has_gap(&self.name, day)),
            None if today.saturating_add(NOTICE_DAYS.days()) < last => None,
            _ => Some(messages::rule::table_ends(&self.name, last, last.tomorrow().ok()?)),
        }
    }
}

/// The tables of one run.
pub struct FigureTables {
    own: Vec<Figure>,
    needed: Mutex<Vec<Needed>>,
}

impl FigureTables {
    pub fn new(options: &Options) -> Self {
        Self { own: options.figures.clone(), needed: Mutex::default() }
    }

    fn needed(&self) -> MutexGuard<'_, Vec<Needed>> {
        self.needed.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn each(
        &self,
        table: &Figures<'_>,
        from: Date,
        to: Date,
        visit: &mut dyn FnMut(Period),
    ) -> Result<(), NoValue> {
        let mut needed = self.needed();
        let index = needed.iter().position(|own| own.name == table.name).unwrap_or_else(|| {
            needed.push(Needed::of(table, &self.own));
            needed.len() - 1
        });
        if needed[index].each(from, to, visit) { Ok(()) } else { Err(NoValue::Unknown) }
    }

    /// What to say of each table that was needed, and that has ended or soon will.
    pub fn notes(&self, today: Date) -> Vec<Message> {
        self.needed().iter().filter_map(|table| table.note(today)).collect()
    }
}

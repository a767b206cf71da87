//! Control figures: what the whole input is said to add up to.

use std::io;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use kfm_diagnostics::{Argument, Style};
use kfm_runtime::{Decimal, Finding, Message, Position, Severity};
use kfm_wire::lexical::number;

use super::input::InputFiles;
use crate::messages::job as messages;
use crate::rule_ids::CONTROL_FIGURE;
use crate::summary::CaseSummary;
use crate::sums::Sums;
use crate::table::{HOME_CURRENCY, written_amount};

/// What the claims of a whole input must add up to, in one currency.
///
/// ```
/// use kfm_filing::{Decimal, ExpectedTotal};
///
/// let total: ExpectedTotal = "1 200,50 EUR".parse()?;
/// assert_eq!(total, ExpectedTotal::new(Decimal::new(1200_50, 2)).with_currency("EUR"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ExpectedTotal {
    amount: Decimal,
    currency: Option<String>,
}

impl ExpectedTotal {
    /// The total of an input that has one currency, whichever that is.
    pub fn new(amount: Decimal) -> Self {
        Self { amount, currency: None }
    }

    /// Makes it the total in the currency with this code.
    #[must_use]
    pub fn with_currency(self, code: impl Into<String>) -> Self {
        Self { currency: Some(code.into().to_uppercase()), ..self }
    }
}

/// Reads an amount as in a table, with or without a currency.
impl FromStr for ExpectedTotal {
    type Err = io::Error;

    fn from_str(text: &str) -> io::Result<Self> {
        let (amount, currency) = written_amount(text).map_err(|error| {
            let cause = error.message(text, None).about_argument(Argument::translated("the total", "summan"));
            let advice = cause.help_argument(Style::default());
            messages::unreadable_total(cause, advice).into_io_error(io::ErrorKind::InvalidInput)
        })?;
        Ok(Self { amount, currency })
    }
}

#[derive(Debug, Clone, Default)]
pub struct Expected {
    pub totals: Vec<ExpectedTotal>,
    pub count: Option<u64>,
}

/// What each handling of a pass claims, by the input that it comes from.
#[derive(Default)]
pub struct Claimed(Mutex<Vec<Sums>>);

impl Claimed {
    pub fn add(&self, case: &CaseSummary, input: usize) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let inputs = all.len().max(input + 1);
        all.resize_with(inputs, Sums::default);
        for claim in &case.claims {
            let currency = claim.currency.as_deref().unwrap_or(HOME_CURRENCY);
            claim.amounts.iter().for_each(|amount| all[input].add(currency, number::parse(&amount.value).ok()));
        }
    }

    /// A table of payments counts with what was paid, since its filer cannot know what remains.
    pub fn sums(self, files: &InputFiles<'_>) -> Sums {
        let claimed = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let paid_in = |input: usize| files.all.get(input)?.table.as_ref()?.paid.as_ref();
        let each = (0..claimed.len().max(files.all.len())).filter_map(|input| paid_in(input).or(claimed.get(input)));
        let mut sums = Sums::default();
        each.flat_map(|own| &own.0).for_each(|(currency, sum)| sums.add(currency, *sum));
        sums
    }
}

/// `amount` with at least two decimals.
fn with_ore(mut amount: Decimal) -> Decimal {
    amount.rescale(amount.scale().max(2));
    amount
}

impl Expected {
    /// What is wrong with the total in `currency`, which is `sum`.
    fn difference(&self, currency: &str, sum: Option<Decimal>) -> Option<Message> {
        let Some(sum) = sum.map(with_ore) else { return Some(messages::unknown_total(currency)) };
        let mut own = self.totals.iter().filter(|total| total.currency.as_deref().is_none_or(|own| own == currency));
        if own.clone().next().is_none() {
            return Some(messages::unexpected_currency(sum, currency));
        }
        let expected = with_ore(own.find(|total| total.amount != sum)?.amount);
        let gap = number::add(sum, -expected).map(|gap| with_ore(gap.abs()));
        Some(
            messages::wrong_total(sum, currency, gap, sum < expected, expected)
                .with_help(messages::help_check_export()),
        )
    }

    fn differences(&self, mut sums: Sums) -> Vec<Message> {
        if self.totals.is_empty() {
            return Vec::new();
        }
        let named = self.totals.iter().filter_map(|total| total.currency.as_deref());
        named.for_each(|currency| sums.add(currency, Some(Decimal::ZERO)));
        if self.totals.iter().any(|total| total.currency.is_none()) && sums.0.len() > 1 {
            let each = sums.0.iter().map(|(currency, sum)| messages::sum_in(sum.map(with_ore), currency));
            return vec![messages::total_without_currency(each)];
        }
        if sums.0.is_empty() {
            sums.add(HOME_CURRENCY, Some(Decimal::ZERO));
        }
        sums.0.iter().filter_map(|(currency, sum)| self.difference(currency, *sum)).collect()
    }

    /// The errors for an input with so many `handlingar`, and with these `sums`.
    pub fn findings(&self, handlingar: u64, sums: Sums) -> impl Iterator<Item = Finding> {
        let wrong_count = self.count.filter(|count| *count != handlingar);
        let of_count =
            wrong_count.map(|count| messages::wrong_count(handlingar, count).with_help(messages::help_check_export()));
        let all = of_count.into_iter().chain(self.differences(sums));
        all.map(|message| Finding::new(Severity::Error, CONTROL_FIGURE, message, Position::default()))
    }
}

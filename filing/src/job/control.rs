//! Control figures: what the whole input is said to add up to.

use std::io;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use kfm_diagnostics::untyped;
use kfm_runtime::{Decimal, Finding, Position, Severity};
use kfm_wire::lexical::number;
use kfm_wire::wording::{counted, printable};

use super::input::InputFiles;
use crate::cases::in_ore;
use crate::explain::CONTROL_FIGURE;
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
            let message = error.message(text, None).about("the total");
            io::Error::new(io::ErrorKind::InvalidInput, format!("{message}. {}", message.help(Default::default())))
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

const LOOK_FOR_THE_ROWS: &str = "Check that the export is whole and that the figure is its own. A dry run without \
                                 the figure lists what is claimed.";

impl Expected {
    /// What is wrong with the total in `currency`, which is `sum`.
    fn difference(&self, currency: &str, sum: Option<Decimal>) -> Option<(String, &'static str)> {
        let Some(sum) = sum else {
            let message = format!("the total in {currency} cannot be told, since an amount cannot be read");
            return Some((message, "Mend the amount first."));
        };
        let found = format!("the input adds up to {} {currency}", in_ore(sum));
        let mut own = self.totals.iter().filter(|total| total.currency.as_deref().is_none_or(|own| own == currency));
        if own.clone().next().is_none() {
            return Some((format!("{found}, and no total is expected in {currency}"), "Give one for each currency."));
        }
        let expected = own.find(|total| total.amount != sum)?.amount;
        let gap = number::add(sum, -expected).map(|gap| in_ore(gap.abs())).unwrap_or_default();
        let way = if sum < expected { "less" } else { "more" };
        Some((format!("{found}, which is {gap} {way} than the expected {}", in_ore(expected)), LOOK_FOR_THE_ROWS))
    }

    fn differences(&self, mut sums: Sums) -> Vec<(String, &'static str)> {
        if self.totals.is_empty() {
            return Vec::new();
        }
        let named = self.totals.iter().filter_map(|total| total.currency.as_deref());
        named.for_each(|currency| sums.add(currency, Some(Decimal::ZERO)));
        if self.totals.iter().any(|total| total.currency.is_none()) && sums.0.len() > 1 {
            let told = |(currency, sum): &(String, Option<Decimal>)| {
                format!("{} {currency}", sum.map_or("a sum that cannot be told in".into(), in_ore))
            };
            let each: Vec<String> = sums.0.iter().map(told).collect();
            let message = format!("the expected total names no currency, and the input has {}", each.join(" and "));
            return vec![(message, "Give one total for each currency, such as \"1200.50 EUR\".")];
        }
        if sums.0.is_empty() {
            sums.add(HOME_CURRENCY, Some(Decimal::ZERO));
        }
        sums.0.iter().filter_map(|(currency, sum)| self.difference(currency, *sum)).collect()
    }

    /// The errors for an input with so many `handlingar`, and with these `sums`.
    pub fn findings(&self, handlingar: u64, sums: Sums) -> impl Iterator<Item = Finding> {
        let of_count = self.count.filter(|count| *count != handlingar).map(|count| {
            let found = counted(handlingar, "handling", "handlingar");
            (format!("the input makes {found}, and not the expected {count}"), LOOK_FOR_THE_ROWS)
        });
        of_count.into_iter().chain(self.differences(sums)).map(|(message, mend)| {
            untyped::finding(Severity::Error, CONTROL_FIGURE, printable(&message), mend.into(), Position::default())
        })
    }
}

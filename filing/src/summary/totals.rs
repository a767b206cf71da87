//! Sums for each currency. What cannot be read makes a sum unknown, and never too low.

use kfm_runtime::Decimal;
use kfm_wire::lexical::number;

use super::model::{CaseSummary, ClaimSummary, CurrencyTotal, FieldSummary, UNKNOWN};
use crate::sums::in_ore;

/// `None` once it is unknown.
#[derive(Debug, Clone, Copy)]
struct Sum(Option<Decimal>);

impl Sum {
    const ZERO: Self = Self(Some(Decimal::ZERO));

    fn add(&mut self, amount: Option<Decimal>) {
        self.0 = self.0.zip(amount).and_then(|(sum, amount)| number::add(sum, amount));
    }
}

#[derive(Debug, Clone)]
struct InCurrency {
    currency: Option<String>,
    sum: Sum,
    /// By the kind of claim and the name of the amount.
    parts: Vec<(String, String, Sum)>,
    lowered_by: Option<Sum>,
    raised_by: Option<Sum>,
}

impl InCurrency {
    fn add(&mut self, claim: &ClaimSummary) {
        for amount in &claim.amounts {
            let value = amount.number();
            self.sum.add(value);
            match self.parts.iter_mut().find(|(kind, name, _)| *kind == claim.kind && *name == amount.name) {
                Some((.., part)) => part.add(value),
                None => self.parts.push((claim.kind.clone(), amount.name.clone(), Sum(value))),
            }
            if let Some(before) = amount.before {
                self.add_change(value.and_then(|value| number::add(value, -before)));
            }
        }
    }

    /// A rise is kept apart, since it would hide as much of the reductions.
    fn add_change(&mut self, change: Option<Decimal>) {
        let lowered_by = self.lowered_by.get_or_insert(Sum::ZERO);
        match change {
            Some(rise) if rise > Decimal::ZERO => self.raised_by.get_or_insert(Sum::ZERO).add(Some(rise)),
            Some(fall) => lowered_by.add(Some(fall.abs())),
            None => {
                lowered_by.add(None);
                self.raised_by = Some(Sum(None));
            }
        }
    }
}

/// Sums by currency, in the order that they are met.
#[derive(Debug, Clone, Default)]
pub struct Totals {
    currencies: Vec<InCurrency>,
    /// Amounts may be missing, of any kind and in any currency.
    pub is_incomplete: bool,
}

impl Totals {
    pub fn of(case: &CaseSummary) -> Self {
        let mut totals = Self::default();
        totals.add(case);
        totals
    }

    pub fn add(&mut self, case: &CaseSummary) {
        self.is_incomplete |= case.incomplete;
        case.claims.iter().for_each(|claim| self.add_claim(claim));
    }

    pub fn add_claim(&mut self, claim: &ClaimSummary) {
        if claim.amounts.is_empty() {
            return;
        }
        let index = self.currencies.iter().position(|own| own.currency == claim.currency).unwrap_or_else(|| {
            self.currencies.push(InCurrency {
                currency: claim.currency.clone(),
                sum: Sum::ZERO,
                parts: Vec::new(),
                lowered_by: None,
                raised_by: None,
            });
            self.currencies.len() - 1
        });
        self.currencies[index].add(claim);
    }

    pub fn finish(self) -> Vec<CurrencyTotal> {
        let known = |sum: Sum| sum.0.filter(|_| !self.is_incomplete);
        let part = |(kind, name, sum)| FieldSummary {
            name: format!("{kind}/{name}"),
            value: known(sum).map_or(UNKNOWN.into(), in_ore),
        };
        let total = |own: InCurrency| CurrencyTotal {
            currency: own.currency,
            sum: known(own.sum),
            parts: own.parts.into_iter().map(part).collect(),
            lowered_by: own.lowered_by.and_then(known),
            raised_by: own.raised_by.and_then(known),
        };
        self.currencies.into_iter().map(total).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::summary::model::AmountSummary;

    /// A case with a claim for each currency, amount and earlier amount.
    fn case(claims: &[(&str, &str, Option<i64>)]) -> CaseSummary {
        let claim = |(currency, value, before): &(&str, &str, Option<i64>)| ClaimSummary {
            currency: Some((*currency).into()),
            amounts: vec![AmountSummary { name: "a".into(), value: (*value).into(), before: before.map(Into::into) }],
            ..ClaimSummary::default()
        };
        CaseSummary { claims: claims.iter().map(claim).collect(), ..CaseSummary::default() }
    }

    fn sums(case: &CaseSummary) -> Vec<Option<Decimal>> {
        Totals::of(case).finish().iter().map(|total| total.sum).collect()
    }

    #[test]
    fn an_unreadable_amount_makes_only_its_currency_unknown() {
        let case = case(&[("SEK", "1", None), ("EUR", "2", None), ("SEK", "1,5", None), ("EUR", "3", None)]);
        assert_eq!(sums(&case), [None, Some(5.into())]);
    }

    #[test]
    fn an_incomplete_case_makes_every_sum_unknown() {
        let case = CaseSummary { incomplete: true, ..case(&[("SEK", "1", None), ("EUR", "2", None)]) };
        assert_eq!(sums(&case), [None, None]);
    }

    #[test]
    fn a_rise_is_not_set_off_against_a_reduction() {
        let totals = Totals::of(&case(&[("SEK", "0", Some(100)), ("SEK", "70", Some(40))])).finish();
        assert_eq!((totals[0].lowered_by, totals[0].raised_by), (Some(100.into()), Some(30.into())));
    }
}

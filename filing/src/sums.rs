//! Amounts added up for each currency.

use kfm_runtime::Decimal;
use kfm_wire::lexical::number;

/// Each currency with its sum, which is `None` if an amount in it cannot be read.
#[derive(Debug, Clone, Default)]
pub struct Sums(pub Vec<(String, Option<Decimal>)>);

impl Sums {
    pub fn add(&mut self, currency: &str, amount: Option<Decimal>) {
        match self.0.iter_mut().find(|(own, _)| own == currency) {
            Some((_, sum)) => *sum = sum.zip(amount).and_then(|(sum, amount)| number::add(sum, amount)),
            None => self.0.push((currency.into(), amount)),
        }
    }
}

/// With at least two decimals.
pub fn in_ore(amount: Decimal) -> String {
    format!("{amount:.*}", amount.scale().max(2) as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unreadable_amount_spoils_only_its_own_currency() {
        let mut sums = Sums::default();
        for (currency, amount) in [("SEK", Some(1)), ("EUR", None), ("SEK", Some(2)), ("EUR", Some(5))] {
            sums.add(currency, amount.map(Decimal::from));
        }
        assert_eq!(sums.0, [("SEK".into(), Some(3.into())), ("EUR".into(), None)]);
    }
}

//! The words that look figures up by the day, and interest that follows them.

use kfm_codec::path::NoValue;
use kfm_wire::lexical::number;
use rust_decimal::{Decimal, RoundingStrategy};

use super::dates::{date_of, days_between};
pub use super::figure_tables::Figures;
use super::figure_tables::Period;
use super::operand::{Found, Operand, Scalar, Source};
use super::scope::Scope;

/// The highest figure from one day to another. If the first is the later, it is that of the second.
pub struct Highest<'t, A, B>(pub Figures<'t>, pub A, pub B);

impl<A: Operand, B: Operand> Operand for Highest<'_, A, B> {
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        let from = date_of(&self.1, it)?;
        let to = date_of(&self.2, it)?;
        let mut highest = Decimal::MIN;
        it.context.figures.each(&self.0, from.min(to), to, &mut |period| highest = highest.max(period.figure))?;
        Ok(Scalar::Number(highest))
    }

    fn source(&self) -> Source<'_> {
        Source::Named(self.0.name)
    }
}

pub struct FigureOn<'t, A>(pub Figures<'t>, pub A);

impl<A: Operand> Operand for FigureOn<'_, A> {
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        let day = date_of(&self.1, it)?;
        let mut figure = Decimal::ZERO;
        it.context.figures.each(&self.0, day, day, &mut |period| figure = period.figure)?;
        Ok(Scalar::Number(figure))
    }

    fn source(&self) -> Source<'_> {
        Source::Named(self.0.name)
    }
}

/// Simple interest: the amount, the rate in per cent, the first day, the last day, and the days of a year.
/// With a table, each day's figure is added to the rate. It is rounded up to two decimals, since it is a limit.
pub struct Interest<'a>(pub [&'a dyn Operand; 5], pub Option<Figures<'a>>);

impl Operand for Interest<'_> {
    fn value<'a>(&'a self, it: Scope<'a>) -> Found<'a> {
        let number_at = |index: usize| match self.0[index].value(it)? {
            Scalar::Number(number) => Ok(number),
            _ => Err(NoValue::Unknown),
        };
        let amount = number_at(0)?;
        let rate = number_at(1)?;
        let year = number_at(4)?;
        let from = date_of(&self.0[2], it)?;
        let to = date_of(&self.0[3], it)?;
        // The sum of each day's rate.
        let mut sum = Some(Decimal::ZERO);
        let mut add = |Period { first, last, figure }| {
            let of_period = number::add(rate, figure)
                .and_then(|rate| number::multiply(rate.max(Decimal::ZERO), (days_between(first, last) + 1).into()));
            sum = sum.zip(of_period).and_then(|(sum, more)| number::add(sum, more));
        };
        match &self.1 {
            _ if to < from => {}
            Some(table) => it.context.figures.each(table, from, to, &mut add)?,
            None => add(Period { first: from, last: to, figure: Decimal::ZERO }),
        }
        let exact = sum.and_then(|sum| number::multiply(amount, sum)?.checked_div(number::multiply(year, 100.into())?));
        let mut interest =
            exact.ok_or(NoValue::Unknown)?.round_dp_with_strategy(2, RoundingStrategy::ToPositiveInfinity);
        interest.rescale(2);
        Ok(Scalar::Number(interest))
    }

    fn source(&self) -> Source<'_> {
        Source::Term("interest")
    }
}

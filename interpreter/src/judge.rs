//! Walking a linked rule, with one call of the runtime for each word.

use kfm_runtime::path::Path;
use kfm_runtime::rules::{Case, Judge, Judgement, Scope, Term, Verdict};

use crate::rules::{self, Condition, Instance, Kind, Operand, Statement, TextTest};

/// Has the paths of the rules, by their numbers.
#[derive(Clone, Copy)]
pub struct Walker<'a>(pub &'a [Path<'a>]);

impl<'a> Walker<'a> {
    pub fn judge(self, instance: &'a Instance, it: &mut Judge<'_, '_>) {
        let case = |ignore_case: &bool| if *ignore_case { Case::Ignored } else { Case::Exact };
        let paths = |paths: &[rules::Path]| paths.iter().map(|path| self.path(path)).collect::<Vec<_>>();
        self.apply(instance, it, |rule| match &instance.statement {
            Statement::Holds(condition) => rule.holds(&|it| self.verdict(condition, it)),
            Statement::Sequence(path) => rule.is_sequence(self.path(path)),
            Statement::Unique { key, per, each, within, ignore_case } => rule.is_unique(
                self.path(key),
                &paths(per),
                each.as_ref().map(|path| self.path(path)),
                within.as_ref().map(|path| self.path(path)),
                case(ignore_case),
            ),
            Statement::Serial { key, within } => {
                rule.is_next(self.path(key), within.as_ref().map(|path| self.path(path)))
            }
            Statement::Rises { key, per, within } => {
                rule.rises(self.path(key), &paths(per), within.as_ref().map(|path| self.path(path)))
            }
            Statement::Refers { from, to, ignore_case } => {
                rule.refers(self.path(from), self.path(to), case(ignore_case))
            }
            Statement::Covers { from, to, ignore_case } => {
                rule.covers(self.path(from), self.path(to), case(ignore_case))
            }
            Statement::Seeks { from, within, wanted, ignore_case } => {
                rule.seeks(self.path(from), self.path(within), wanted, case(ignore_case))
            }
            Statement::Offers { values, within, ignore_case } => {
                rule.offers(self.path(values), self.path(within), case(ignore_case))
            }
            Statement::FitsType(_) | Statement::FreshGuid { .. } | Statement::Each { .. } => {}
        });
    }

    pub fn fill(self, instance: &'a Instance, it: &mut Judge<'_, '_>) {
        self.apply(instance, it, |rule| match &instance.statement {
            Statement::Sequence(target) => rule.number(self.path(target)),
            Statement::Serial { key, within } => {
                rule.number_next(self.path(key), within.as_ref().map(|path| self.path(path)))
            }
            Statement::FreshGuid { target, mentions } => rule.fresh_guid(self.path(target), self.path(mentions)),
            Statement::Each { target, source } => rule.each(self.path(target), self.path(source)),
            other if let Some((target, value)) = other.assignment() => {
                rule.assign(self.path(target), &|it| it.value(self.term(value, it)))
            }
            _ => {}
        });
    }

    fn apply(self, instance: &'a Instance, it: &mut Judge<'_, '_>, state: impl FnOnce(Judgement<'_, '_, '_>)) {
        let rule = if instance.late { it.late_rule(instance.rule) } else { it.rule(instance.rule) };
        match &instance.when {
            Some(when) => state(rule.when(&|it| self.verdict(when, it))),
            None => state(rule),
        }
    }

    fn path(self, path: &rules::Path) -> Path<'a> {
        self.0[path.number]
    }

    pub fn verdict(self, condition: &Condition, it: &Scope<'_>) -> Verdict {
        let all = |parts: &[Condition], join: fn(Verdict, Verdict) -> Verdict| {
            parts.iter().map(|part| self.verdict(part, it)).reduce(join).unwrap_or(Verdict::ALWAYS)
        };
        match condition {
            Condition::Present(path) => it.is_present(self.path(path)),
            Condition::Absent(path) => it.is_absent(self.path(path)),
            Condition::Compare(left, comparison, right) => {
                it.compare(self.term(left, it), *comparison, self.term(right, it))
            }
            Condition::OneOf(left, options) => it.is_one_of(self.term(left, it), &self.terms(options, it)),
            Condition::Text(path, TextTest::Listed(list, codes)) => it.is_listed(self.path(path), list, codes),
            Condition::Text(path, TextTest::Matches(pattern)) => it.matches(self.path(path), pattern.matcher()),
            Condition::Text(path, TextTest::Uses(characters)) => it.uses_only(self.path(path), characters),
            Condition::Text(path, TextTest::Passes(test)) => it.passes(self.path(path), *test),
            Condition::All(parts) => all(parts, Verdict::and),
            Condition::Any(parts) => all(parts, Verdict::or),
        }
    }

    fn terms(self, operands: &'a [Operand], it: &Scope<'a>) -> Vec<Term<'a>> {
        operands.iter().map(|operand| self.term(operand, it)).collect()
    }

    fn term(self, operand: &'a Operand, it: &Scope<'a>) -> Term<'a> {
        match operand {
            Operand::Field(path, Kind::Text) => it.text(self.path(path)),
            Operand::Field(path, Kind::Boolean) => it.boolean(self.path(path)),
            Operand::Field(path, Kind::Number) => it.number(self.path(path)),
            Operand::Field(path, Kind::Date) => it.date(self.path(path)),
            Operand::Text(text) => text.as_str().into(),
            Operand::Number(number) => (*number).into(),
            Operand::Date(date) => (*date).into(),
            Operand::Today => it.today(),
            Operand::Count(path, filter) => it.count(self.path(path), *filter),
            Operand::Sum(path, filter) => it.sum(self.path(path), *filter),
            Operand::Arithmetic(operation, terms, label) => it.arithmetic(*operation, &self.terms(terms, it), label),
            Operand::Length(path) => it.length(self.path(path)),
            Operand::Year(path) => it.year(self.path(path)),
            Operand::Spelt(path, spelling) => it.spelt(self.path(path), spelling),
            Operand::Join(parts) => it.join(&self.terms(parts, it)),
            Operand::Product(factors) => it.product(&self.terms(factors, it)),
        }
    }
}

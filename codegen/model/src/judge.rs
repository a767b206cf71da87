//! Walking a linked rule, with one call of the runtime for each word.

use kfm_codec::path::Path;
use kfm_runtime::rules::{Case, Judge, Judgement};

use crate::lower::Parts;
use crate::rules::{self, Instance, Statement};

/// One rule in one of its contexts.
#[derive(Clone, Copy)]
pub struct Walker<'a> {
    pub instance: &'a Instance,
    pub parts: &'a Parts<'a>,
    /// Those of all rules, by their numbers.
    pub paths: &'a [Path<'a>],
}

impl<'a> Walker<'a> {
    pub fn judge(self, it: &mut Judge<'_, '_>) {
        let case = |ignore_case: &bool| if *ignore_case { Case::Ignored } else { Case::Exact };
        let paths = |paths: &[rules::Path]| paths.iter().map(|path| self.path(path)).collect::<Vec<_>>();
        let rule = self.begin(it);
        match &self.instance.statement {
            Statement::Holds(_) if let Some(condition) = &self.parts.holds => match self.parts.says {
                [] => rule.holds(condition),
                parts => rule.holds_or_says(condition, |say| say(parts)),
            },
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
            Statement::Holds(_) | Statement::FitsType(_) | Statement::FreshGuid { .. } | Statement::Each { .. } => {}
        }
    }

    pub fn fill(self, it: &mut Judge<'_, '_>) {
        let rule = self.begin(it);
        match &self.instance.statement {
            Statement::Sequence(target) => rule.number(self.path(target)),
            Statement::Serial { key, within } => {
                rule.number_next(self.path(key), within.as_ref().map(|path| self.path(path)))
            }
            Statement::FreshGuid { target, mentions } => rule.fresh_guid(self.path(target), self.path(mentions)),
            Statement::Each { target, source } => rule.each(self.path(target), self.path(source)),
            other if let Some(((target, _), value)) = other.assignment().zip(self.parts.value) => {
                rule.assign(self.path(target), value)
            }
            _ => {}
        }
    }

    fn begin<'j, 'i, 's>(self, it: &'j mut Judge<'i, 's>) -> Judgement<'j, 'i, 's>
    where
        'a: 'j,
    {
        let rule = if self.instance.late { it.late_rule(self.instance.rule) } else { it.rule(self.instance.rule) };
        let rule = if self.parts.is_optional { rule.if_on() } else { rule };
        match &self.parts.when {
            Some(when) => rule.when(when),
            None => rule,
        }
    }

    fn path(self, path: &rules::Path) -> Path<'a> {
        self.paths[path.number]
    }
}

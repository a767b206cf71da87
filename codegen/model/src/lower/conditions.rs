//! The conditions and operands of the rules, as the values that generated code spells out.

use kfm_codec::path::Path;
use kfm_codec::table::FieldId;
use kfm_runtime::rules::condition::{self as is, Condition};
use kfm_runtime::rules::operand::{self as of, Operand, Operands};
use kfm_runtime::rules::{dates, figures, selection};
use kfm_wire::lexical::characters::Characters;

use super::Lowering;
use crate::definition::{FigureTable, Level};
use crate::rules::{self, Kind, Statement, TextTest};

/// Those of one instance of a rule.
pub struct Parts<'a> {
    pub when: Option<&'a dyn Condition>,
    pub holds: Option<&'a dyn Condition>,
    pub says: Operands<'a>,
    pub is_optional: bool,
    /// What it fills in.
    pub value: Option<&'a dyn Operand>,
}

/// For each element that a count or sum may take in.
pub type Filter<'a> = Vec<(FieldId, &'a dyn Condition)>;

#[derive(Clone, Copy)]
pub(super) struct Conditions<'a, 'p> {
    pub lowering: Lowering<'a>,
    pub paths: &'p [Path<'a>],
}

impl<'a> Conditions<'a, '_> {
    pub fn parts(self, instance: &'a rules::Instance) -> Parts<'a> {
        let holds = if let Statement::Holds(condition) = &instance.statement { Some(condition) } else { None };
        Parts {
            when: instance.when.as_ref().map(|when| self.condition(when)),
            holds: holds.map(|holds| self.condition(holds)),
            says: self.operands(&instance.says),
            is_optional: self.lowering.linked.definition.rules[instance.rule as usize].level == Level::Optional,
            value: instance.statement.assignment().map(|(_, value)| self.operand(value)),
        }
    }

    pub fn filter(self, subjects: &'a [(FieldId, rules::Condition)]) -> Filter<'a> {
        subjects.iter().map(|(field, condition)| (*field, self.condition(condition))).collect()
    }

    fn condition(self, condition: &'a rules::Condition) -> &'a dyn Condition {
        use rules::Condition::{Absent, And, Compare, OneOf, Or, Present, Text};
        let arena = self.lowering.arena;
        let at = |path: &rules::Path| self.paths[path.number];
        match condition {
            Present(path) => arena.alloc(is::Present(at(path))),
            Absent(path) => arena.alloc(is::Absent(at(path))),
            Compare(left, how, right) => arena.alloc(is::Compare(self.operand(left), *how, self.operand(right))),
            OneOf(left, options) => arena.alloc(is::OneOf(self.operand(left), self.operands(options))),
            Text(path, TextTest::Listed(list, codes)) => {
                arena.alloc(is::Listed(at(path), list, self.lowering.texts(codes)))
            }
            Text(path, TextTest::Matches(pattern)) => arena.alloc(is::Matches(at(path), pattern.matcher())),
            Text(path, TextTest::Uses(class)) => arena.alloc(is::UsesOnly(at(path), Characters::of(class.matcher()))),
            Text(path, TextTest::Passes(test)) => arena.alloc(is::Passes(at(path), *test)),
            And(pair) => arena.alloc(is::And(self.condition(&pair[0]), self.condition(&pair[1]))),
            Or(pair) => arena.alloc(is::Or(self.condition(&pair[0]), self.condition(&pair[1]))),
        }
    }

    fn table(self, index: usize) -> figures::Figures<'a> {
        let FigureTable { name, months, lines } = &self.lowering.linked.definition.figure_tables[index];
        figures::Figures { name, months: *months, lines }
    }

    fn operands(self, operands: &'a [rules::Operand]) -> Operands<'a> {
        self.lowering.slice(operands.iter().map(|operand| self.operand(operand)))
    }

    fn operand(self, operand: &'a rules::Operand) -> &'a dyn Operand {
        use rules::Operand as Stated;
        let arena = self.lowering.arena;
        let at = |path: &rules::Path| self.paths[path.number];
        match operand {
            Stated::Field(path, Kind::Text) => arena.alloc(of::Text(at(path))),
            Stated::Field(path, Kind::Boolean) => arena.alloc(of::Boolean(at(path))),
            Stated::Field(path, Kind::Number) => arena.alloc(of::Number(at(path))),
            Stated::Field(path, Kind::Date) => arena.alloc(of::DateOf(at(path))),
            Stated::Text(text) => arena.alloc(text.as_str()),
            Stated::Number(number) => number,
            Stated::Date(date) => date,
            Stated::Today => &of::Today,
            Stated::Count(path, filter) => arena.alloc(of::Count(at(path), *filter)),
            Stated::Sum(path, filter) => arena.alloc(of::Sum(at(path), *filter)),
            Stated::Arithmetic(how, terms, label) => arena.alloc(of::Calculation(*how, self.operands(terms), label)),
            Stated::Length(path) => arena.alloc(of::Length(at(path))),
            Stated::Year(path) => arena.alloc(of::Year(at(path))),
            Stated::Spelt(path, spelling) => arena.alloc(of::Spelt(at(path), spelling)),
            Stated::Join(parts) => arena.alloc(of::Join(self.operands(parts))),
            Stated::Product(factors) => arena.alloc(of::Product(self.operands(factors))),
            Stated::Sharing { path, is_sum, filter, keys } => {
                let keys = keys.each_ref().map(at);
                arena.alloc(selection::Sharing { path: at(path), is_sum: *is_sum, filter: *filter, keys })
            }
            Stated::First(options) => arena.alloc(selection::First(self.operands(options))),
            Stated::When(value, when) => arena.alloc(selection::When(self.operand(value), self.condition(when))),
            Stated::Between(unit, two) => {
                arena.alloc(dates::Between(*unit, self.operand(&two[0]), self.operand(&two[1])))
            }
            Stated::Shifted(how, two) => {
                arena.alloc(dates::Shifted(self.operand(&two[0]), *how, self.operand(&two[1])))
            }
            Stated::Earliest(path) => arena.alloc(dates::Earliest(at(path))),
            Stated::Latest(path) => arena.alloc(dates::Latest(at(path))),
            Stated::Birthday(path) => arena.alloc(dates::Birthday(at(path))),
            Stated::Figure(table, days) => match self.operands(days) {
                [from, to] => arena.alloc(figures::Highest(self.table(*table), *from, *to)),
                days => arena.alloc(figures::FigureOn(self.table(*table), days[0])),
            },
            Stated::Interest(parts, table) => {
                let parts = std::array::from_fn(|index| self.operand(&parts[index]));
                arena.alloc(figures::Interest(parts, table.map(|table| self.table(table))))
            }
        }
    }
}

//! Saying why a condition came to what it did.

use kfm_wire::wording::{alternatives, character, quoted, shown};

use super::condition::{Condition, TextTest};
use super::operand::{Operand, Scalar, field};
use super::{Path, named_tests};
use crate::check::Checker;
use crate::grammar::DeclId;
use crate::model::{Comparison, Test};
use crate::tree::NodeId;

pub struct Explainer<'a, 'g> {
    pub checker: &'a Checker<'g>,
    pub context: NodeId,
    /// "must" or "should".
    pub modal: &'static str,
}

impl Explainer<'_, '_> {
    /// The part of a false condition that makes it so.
    fn failing<'c>(&self, condition: &'c Condition) -> &'c Condition {
        match condition {
            Condition::All(parts) => parts
                .iter()
                .find(|part| part.truth(self.checker, self.context) == Ok(false))
                .map_or(condition, |part| self.failing(part)),
            _ => condition,
        }
    }

    /// The field that a false condition is about, if it is there.
    pub fn subject(&self, condition: &Condition) -> Option<NodeId> {
        let path = match self.failing(condition) {
            Condition::Present(path) | Condition::Absent(path) | Condition::Text(path, _) => path,
            Condition::Compare(left, ..) | Condition::OneOf(left, _) => left.path()?,
            Condition::All(_) | Condition::Any(_) => return None,
        };
        self.field(path)
    }

    /// The child that a false condition finds missing.
    pub fn missing(&self, condition: &Condition) -> Option<DeclId> {
        let Condition::Present(Path { chain: Some(chain), .. }) = self.failing(condition) else { return None };
        chain.first().copied().filter(|_| chain.len() == 1)
    }

    fn field(&self, path: &Path) -> Option<NodeId> {
        field(&self.checker.tree, path, self.context).ok()
    }

    /// What is wrong, for a false condition.
    pub fn breach(&self, condition: &Condition) -> String {
        let (owner, modal) = (self.checker.name(self.context), self.modal);
        match self.failing(condition) {
            Condition::Present(path) => match self.field(path) {
                Some(node) => format!("{} is empty, but {modal} have a value", self.checker.name(node)),
                None => format!("{owner} {modal} have {}", path.label),
            },
            Condition::Absent(path) => format!(
                "{owner} {modal} not have {}",
                self.field(path).map_or(path.label.as_str(), |node| self.checker.name(node))
            ),
            Condition::Compare(left, comparison, right) => self.comparison(left, *comparison, right),
            Condition::OneOf(left, options) => {
                format!(
                    "{}, but {modal} be {}",
                    self.state(left),
                    alternatives(options.iter().map(|option| self.limit(option)))
                )
            }
            Condition::Text(path, test) => self.text_breach(path, test),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().map(|part| self.breach(part)).collect::<Vec<_>>().join("; or else ")
            }
        }
    }

    fn comparison(&self, left: &Operand, comparison: Comparison, right: &Operand) -> String {
        let of_time = matches!(left.value(self.checker, self.context), Ok(Scalar::Date(_)));
        format!("{}, but {} {} {}", self.state(left), self.modal, comparison.phrase(of_time), self.limit(right))
    }

    fn text_breach(&self, path: &Path, test: &TextTest) -> String {
        let text = self.field(path).map_or("", |node| self.checker.tree.text_of(node));
        let is = format!("{} is {}", path.label, quoted(text));
        match test {
            TextTest::Listed(list, _) => format!("{is}, which is not in the list {list}"),
            TextTest::Matches(pattern) => format!("{is}, which does not match the pattern {}", pattern.source()),
            TextTest::Uses(characters) => {
                format!(
                    "{is}, but {} not contain {}",
                    self.modal,
                    characters.first_outside(text).map(character).unwrap_or_default()
                )
            }
            TextTest::Passes(test @ (Test::Pdf | Test::PdfA1a | Test::NotBlank)) => {
                format!("{} {}", path.label, named_tests::failing(*test))
            }
            TextTest::Passes(test) => format!("{is}, which {}", named_tests::failing(*test)),
        }
    }

    /// Why a true condition is so.
    pub fn reason(&self, condition: &Condition) -> String {
        match condition {
            Condition::Present(path) => format!("{} is given", path.label),
            Condition::Absent(path) => format!("there is no {}", path.label),
            Condition::Compare(left, ..) | Condition::OneOf(left, _) => self.state(left),
            Condition::Text(path, _) => format!(
                "{} is {}",
                path.label,
                quoted(self.field(path).map_or("", |node| self.checker.tree.text_of(node)))
            ),
            Condition::All(parts) | Condition::Any(parts) => {
                let true_parts = parts.iter().filter(|part| part.truth(self.checker, self.context) == Ok(true));
                true_parts.map(|part| self.reason(part)).collect::<Vec<_>>().join(" and ")
            }
        }
    }

    /// "Belopp is 12.50".
    fn state(&self, operand: &Operand) -> String {
        format!("{} is {}", self.label(operand).unwrap_or("the value".into()), self.value(operand))
    }

    /// "TomDatum (2026-09-14)", or a bare constant.
    fn limit(&self, operand: &Operand) -> String {
        match (operand, self.label(operand)) {
            (Operand::Constant(Scalar::Text(text)), _) => format!("\"{text}\""),
            (Operand::Constant(constant), _) => constant.to_string(),
            (_, Some(label)) => format!("{label} ({})", self.value(operand)),
            (_, None) => self.value(operand),
        }
    }

    fn label(&self, operand: &Operand) -> Option<String> {
        Some(match operand {
            Operand::Field(path, _) => path.label.clone(),
            Operand::Length(path) => format!("the length of {}", path.label),
            Operand::Year(path) => format!("the year of {}", path.label),
            Operand::Today => "today".into(),
            Operand::Total(index) => match &self.checker.grammar.rules.totals[*index] {
                total if total.sums => "the sum".into(),
                total => format!("the number of {}", total.path.label),
            },
            Operand::Constant(_) | Operand::Spelt(..) | Operand::Join(_) | Operand::Product(_) => return None,
        })
    }

    fn value(&self, operand: &Operand) -> String {
        match operand.value(self.checker, self.context) {
            Ok(Scalar::Text(text)) => quoted(&text),
            Ok(other) => shown(other),
            Err(_) => "not given".into(),
        }
    }
}

//! Conditions and operands, as the types that the runtime has for them.

use kfm_interpreter::rules::{Condition, Kind, Operand, Path, TextTest};
use kfm_wire::lexical::characters::Characters;

use super::printer::Printer;
use super::text::{slice, texts};

pub struct Conditions<'a> {
    pub printer: &'a Printer<'a>,
    /// How the field at a path is named.
    pub subject: &'a dyn Fn(&Path) -> String,
}

impl Conditions<'_> {
    pub fn condition(&self, condition: &Condition) -> String {
        match condition {
            Condition::Present(path) => format!("Present({})", (self.subject)(path)),
            Condition::Absent(path) => format!("Absent({})", (self.subject)(path)),
            Condition::Compare(left, comparison, right) => {
                format!("Compare({}, {comparison:?}, {})", self.operand(left), self.operand(right))
            }
            Condition::OneOf(left, options) => format!("OneOf(&{}, {})", self.operand(left), self.terms(options)),
            Condition::Text(path, TextTest::Listed(list, codes)) => {
                format!(
                    "Listed({}, {list:?}, {})",
                    (self.subject)(path),
                    self.printer.shared("static", &format!("list {list}"), "&[&str]", &texts(codes))
                )
            }
            Condition::Text(path, TextTest::Matches(pattern)) => {
                format!("Matches({}, {})", (self.subject)(path), self.printer.pattern(pattern.matcher()))
            }
            Condition::Text(path, TextTest::Uses(class)) => {
                let Characters { class, runs } = Characters::of(class.matcher());
                let value = format!("Characters {{ class: {}, runs: {runs:?} }}", self.printer.pattern(class));
                let characters = self.printer.shared("const", "characters", "Characters<'_>", &value);
                format!("UsesOnly({}, {characters})", (self.subject)(path))
            }
            Condition::Text(path, TextTest::Passes(test)) => {
                format!("Passes({}, Test::{test:?})", (self.subject)(path))
            }
            Condition::And(pair) => format!("And({}, {})", self.condition(&pair[0]), self.condition(&pair[1])),
            Condition::Or(pair) => format!("Or({}, {})", self.condition(&pair[0]), self.condition(&pair[1])),
        }
    }

    fn terms(&self, operands: &[Operand]) -> String {
        slice(operands, |operand| format!("&{}", self.operand(operand)))
    }

    pub fn operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Field(path, Kind::Text) => format!("Text({})", (self.subject)(path)),
            Operand::Field(path, Kind::Boolean) => format!("Boolean({})", (self.subject)(path)),
            Operand::Field(path, Kind::Number) => format!("Number({})", (self.subject)(path)),
            Operand::Field(path, Kind::Date) => format!("DateOf({})", (self.subject)(path)),
            Operand::Text(text) => format!("{text:?}"),
            Operand::Number(number) if number.to_string().parse::<i32>().is_ok() => number.to_string(),
            Operand::Number(number) => {
                format!("Decimal::from_i128_with_scale({}, {})", number.mantissa(), number.scale())
            }
            Operand::Date(date) => format!("jiff::civil::date({}, {}, {})", date.year(), date.month(), date.day()),
            Operand::Today => "Today".into(),
            Operand::Count(path, filter) => format!("Count({}, {filter:?})", (self.subject)(path)),
            Operand::Sum(path, filter) => format!("Sum({}, {filter:?})", (self.subject)(path)),
            Operand::Arithmetic(operation, terms, label) => {
                format!("Calculation(Arithmetic::{operation:?}, {}, {label:?})", self.terms(terms))
            }
            Operand::Length(path) => format!("Length({})", (self.subject)(path)),
            Operand::Year(path) => format!("Year({})", (self.subject)(path)),
            Operand::Spelt(path, spelling) => format!("Spelt({}, {spelling:?})", (self.subject)(path)),
            Operand::Join(parts) => format!("Join({})", self.terms(parts)),
            Operand::Product(factors) => format!("Product({})", self.terms(factors)),
        }
    }
}

//! Conditions and operands, as the types that the runtime has for them.

use kfm_model::definition::FigureTable;
use kfm_model::rules::{Condition, Kind, Operand, Path, TextTest};
use kfm_runtime::jiff::civil::Date;
use kfm_wire::lexical::characters::Characters;

use super::printer::Printer;
use super::text::{option, slice, texts};

fn date(day: Date) -> String {
    format!("jiff::civil::date({}, {}, {})", day.year(), day.month(), day.day())
}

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

    fn table(&self, index: usize) -> String {
        let FigureTable { name, months, lines } = &self.printer.linked.definition.figure_tables[index];
        let lines = slice(lines, |(day, digits, decimals)| format!("({}, {digits}, {decimals})", date(*day)));
        let value = format!("Figures {{ name: {name:?}, months: {months:?}, lines: {lines} }}");
        self.printer.shared("const", &format!("table {name}"), "Figures<'_>", &value)
    }

    fn listed(&self, operands: &[Operand]) -> String {
        Vec::from_iter(operands.iter().map(|operand| self.operand(operand))).join(", ")
    }

    pub fn terms(&self, operands: &[Operand]) -> String {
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
            Operand::Date(day) => date(*day),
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
            Operand::Sharing { path, is_sum, filter, keys } => {
                let [path, own, theirs] = [path, &keys[0], &keys[1]].map(|path| self.printer.rule_path(path));
                format!("Sharing {{ path: {path}, is_sum: {is_sum}, filter: {filter:?}, keys: [{own}, {theirs}] }}")
            }
            Operand::First(options) => format!("First({})", self.terms(options)),
            Operand::When(value, when) => format!("When({}, {})", self.operand(value), self.condition(when)),
            Operand::Between(unit, dates) => format!("Between(Unit::{unit:?}, {})", self.listed(dates)),
            Operand::Shifted(how, two) => {
                format!("Shifted({}, Arithmetic::{how:?}, {})", self.operand(&two[0]), self.operand(&two[1]))
            }
            Operand::Earliest(path) => format!("Earliest({})", (self.subject)(path)),
            Operand::Latest(path) => format!("Latest({})", (self.subject)(path)),
            Operand::Birthday(path) => format!("Birthday({})", (self.subject)(path)),
            Operand::Figure(table, days) => {
                let word = if days.len() == 1 { "FigureOn" } else { "Highest" };
                format!("{word}({}, {})", self.table(*table), self.listed(days))
            }
            Operand::Interest(parts, table) => {
                let parts = Vec::from_iter(parts.iter().map(|part| format!("&{}", self.operand(part)))).join(", ");
                format!("Interest([{parts}], {})", option(*table, |table| self.table(table)))
            }
        }
    }
}

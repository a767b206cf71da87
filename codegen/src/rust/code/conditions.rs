//! Conditions and operands, as the types that the runtime has for them.

use std::cell::{Cell, RefCell};

use kfm_model::definition::FigureTable;
use kfm_model::rules::{Condition, Kind, Operand, Path, TextTest};
use kfm_runtime::Decimal;
use kfm_runtime::jiff::civil::Date;
use kfm_wire::lexical::characters::Characters;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::emitter::Emitter;
use super::tokens::{call, number, option, slice, texts, tuple, variant};

/// A compound part that would be indented this many levels gets a `let` of its own, which keeps the lines short.
const DEEPEST: usize = 4;

fn date(day: Date) -> TokenStream {
    call!(jiff::civil::date, number(day.year()), number(day.month()), number(day.day()))
}

/// A plain integer where the number is one, since that reads better and compares sooner.
fn decimal(value: Decimal) -> TokenStream {
    match i32::try_from(value.mantissa()) {
        Ok(integer) if value.scale() == 0 => number(integer),
        _ => call!(Decimal::from_i128_with_scale, number(value.mantissa()), number(value.scale())),
    }
}

/// Emits the conditions and operands of one statement.
pub struct Conditions<'a> {
    emitter: &'a Emitter<'a>,
    /// Gives the expression for the field at a path.
    subject: &'a dyn Fn(&Path) -> TokenStream,
    /// How many brackets are open around the part being emitted.
    depth: Cell<usize>,
    binding_count: Cell<usize>,
    bindings: RefCell<TokenStream>,
}

impl<'a> Conditions<'a> {
    pub fn new(emitter: &'a Emitter<'a>, subject: &'a dyn Fn(&Path) -> TokenStream) -> Self {
        Self { emitter, subject, depth: Cell::new(0), binding_count: Cell::new(0), bindings: RefCell::default() }
    }

    /// The `let` statements that must come before the expressions emitted since the last call.
    pub fn take_bindings(&self) -> TokenStream {
        self.bindings.take()
    }

    pub fn condition(&self, condition: &Condition) -> TokenStream {
        let is_compound = matches!(condition, Condition::And(_) | Condition::Or(_));
        self.part(is_compound, || self.condition_in_place(condition))
    }

    fn operand(&self, operand: &Operand) -> TokenStream {
        let is_compound = matches!(
            operand,
            Operand::Arithmetic(..)
                | Operand::Join(_)
                | Operand::Product(_)
                | Operand::First(_)
                | Operand::When(..)
                | Operand::Between(..)
                | Operand::Shifted(..)
                | Operand::Figure(..)
                | Operand::Interest(..)
        );
        self.part(is_compound, || self.operand_in_place(operand))
    }

    /// The expression that `emit` gives, or a variable bound to it if it is compound and lies too deep.
    fn part(&self, is_compound: bool, emit: impl FnOnce() -> TokenStream) -> TokenStream {
        if !is_compound || self.depth.get() < DEEPEST {
            return self.in_brackets(emit);
        }
        let depth = self.depth.replace(0);
        let value = self.in_brackets(emit);
        self.depth.set(depth);
        self.binding_count.update(|count| count + 1);
        let name = format_ident!("part_{}", self.binding_count.get());
        self.bindings.borrow_mut().extend(quote!(let #name = #value;));
        name.into_token_stream()
    }

    fn in_brackets<T>(&self, emit: impl FnOnce() -> T) -> T {
        self.depth.update(|depth| depth + 1);
        let emitted = emit();
        self.depth.update(|depth| depth - 1);
        emitted
    }

    fn condition_in_place(&self, condition: &Condition) -> TokenStream {
        let subject = self.subject;
        match condition {
            Condition::Present(path) => call!(Present, subject(path)),
            Condition::Absent(path) => call!(Absent, subject(path)),
            Condition::Compare(left, comparison, right) => {
                call!(Compare, self.operand(left), variant(comparison), self.operand(right))
            }
            Condition::OneOf(left, options) => call!(OneOf, self.borrowed(left), self.terms(options)),
            Condition::Text(path, test) => self.text_test(subject(path), test),
            Condition::And(pair) => call!(And, self.condition(&pair[0]), self.condition(&pair[1])),
            Condition::Or(pair) => call!(Or, self.condition(&pair[0]), self.condition(&pair[1])),
        }
    }

    fn text_test(&self, subject: TokenStream, test: &TextTest) -> TokenStream {
        let emitter = self.emitter;
        match test {
            TextTest::Listed(list, codes) => {
                let codes = emitter.shared(quote!(static), &format!("list {list}"), quote!(&[&str]), texts(codes));
                quote!(Listed(#subject, #list, #codes))
            }
            TextTest::Matches(pattern) => call!(Matches, subject, emitter.pattern(pattern.matcher())),
            TextTest::Uses(class) => {
                let Characters { class, runs } = Characters::of(class.matcher());
                let class = emitter.pattern(class);
                let runs = runs.map(|run| tuple!(number(run.0), number(run.1)));
                let value = quote!(Characters { class: #class, runs: [#(#runs),*] });
                call!(UsesOnly, subject, emitter.shared(quote!(const), "characters", quote!(Characters<'_>), value))
            }
            TextTest::Passes(test) => {
                let test = variant(test);
                quote!(Passes(#subject, Test::#test))
            }
        }
    }

    fn figure_table(&self, index: usize) -> Ident {
        let FigureTable { name, months, lines } = &self.emitter.linked.definition.figure_tables[index];
        let months = option(*months, number);
        let lines = slice(lines, |(day, digits, decimals)| tuple!(date(*day), number(*digits), number(*decimals)));
        let value = quote!(Figures { name: #name, months: #months, lines: #lines });
        self.emitter.shared(quote!(const), &format!("table {name}"), quote!(Figures<'_>), value)
    }

    pub fn borrowed(&self, operand: &Operand) -> TokenStream {
        let operand = self.operand(operand);
        quote!(&#operand)
    }

    fn arguments(&self, operands: &[Operand]) -> TokenStream {
        let operands = operands.iter().map(|operand| self.operand(operand));
        quote!(#(#operands),*)
    }

    pub fn terms(&self, operands: &[Operand]) -> TokenStream {
        self.in_brackets(|| slice(operands, |operand| self.borrowed(operand)))
    }

    fn operand_in_place(&self, operand: &Operand) -> TokenStream {
        let subject = self.subject;
        match operand {
            Operand::Field(path, Kind::Text) => call!(Text, subject(path)),
            Operand::Field(path, Kind::Boolean) => call!(Boolean, subject(path)),
            Operand::Field(path, Kind::Number) => call!(Number, subject(path)),
            Operand::Field(path, Kind::Date) => call!(DateOf, subject(path)),
            Operand::Text(text) => quote!(#text),
            Operand::Number(value) => decimal(*value),
            Operand::Date(day) => date(*day),
            Operand::Today => quote!(Today),
            Operand::Count(path, filter) => call!(Count, subject(path), option(*filter, number)),
            Operand::Sum(path, filter) => call!(Sum, subject(path), option(*filter, number)),
            Operand::Arithmetic(operation, terms, label) => {
                let operation = variant(operation);
                call!(Calculation, quote!(Arithmetic::#operation), self.terms(terms), label)
            }
            Operand::Length(path) => call!(Length, subject(path)),
            Operand::Year(path) => call!(Year, subject(path)),
            Operand::Spelt(path, spelling) => call!(Spelt, subject(path), spelling),
            Operand::Join(parts) => call!(Join, self.terms(parts)),
            Operand::Product(factors) => call!(Product, self.terms(factors)),
            Operand::Sharing { path, is_sum, filter, keys } => {
                let [path, own, theirs] = [path, &keys[0], &keys[1]].map(|path| self.emitter.rule_path(path));
                let filter = option(*filter, number);
                quote!(Sharing { path: #path, is_sum: #is_sum, filter: #filter, keys: [#own, #theirs] })
            }
            Operand::First(options) => call!(First, self.terms(options)),
            Operand::When(value, when) => call!(When, self.operand(value), self.condition(when)),
            Operand::Between(unit, dates) => {
                let unit = variant(unit);
                call!(Between, quote!(Unit::#unit), self.arguments(dates))
            }
            Operand::Shifted(operation, pair) => {
                let operation = variant(operation);
                call!(Shifted, self.operand(&pair[0]), quote!(Arithmetic::#operation), self.operand(&pair[1]))
            }
            Operand::Earliest(path) => call!(Earliest, subject(path)),
            Operand::Latest(path) => call!(Latest, subject(path)),
            Operand::Birthday(path) => call!(Birthday, subject(path)),
            Operand::Figure(table, days) if days.len() == 1 => {
                call!(FigureOn, self.figure_table(*table), self.arguments(days))
            }
            Operand::Figure(table, days) => call!(Highest, self.figure_table(*table), self.arguments(days)),
            Operand::Interest(parts, table) => {
                let parts = self.in_brackets(|| Vec::from_iter(parts.iter().map(|part| self.borrowed(part))));
                call!(Interest, quote!([#(#parts),*]), option(*table, |table| self.figure_table(table)))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_keeps_its_digits_and_its_scale() {
        let emitted = |text: &str| decimal(text.parse().unwrap()).to_string().replace(' ', "");
        assert_eq!(emitted("-12"), "-12");
        assert_eq!(emitted("12.0"), "Decimal::from_i128_with_scale(120,1)");
        assert_eq!(emitted("2147483648"), "Decimal::from_i128_with_scale(2147483648,0)");
    }
}

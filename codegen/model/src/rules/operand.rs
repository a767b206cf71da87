//! Linking conditions and their operands, and checking that what they compare can be compared.

use kfm_diagnostics::Style;
use kfm_wire::lexical::number;

use super::linker::{Linked, Linker, fail, noun};
use super::path::Path;
use super::set::{Condition, Kind, Operand, TextTest};
use crate::definition::{self, Arithmetic, Builtin, Comparison, Test};
use crate::grammar::DeclId;
use crate::pattern::Pattern;

impl Linker<'_> {
    pub(super) fn condition(&mut self, condition: &definition::Condition) -> Linked<Condition> {
        use definition::Condition as Stated;
        let pattern = |source: &str| {
            let pattern = Pattern::new(source).and_then(|pattern| {
                Some(pattern).filter(Pattern::compiles).ok_or(format!("the pattern \"{source}\" is too large"))
            });
            pattern.map_err(|why| (why, "Write it as an XSD pattern.".to_owned()))
        };
        Ok(match condition {
            Stated::Present(fields) => Condition::Present(self.path(fields)?),
            Stated::Absent(fields) => Condition::Absent(self.path(fields)?),
            Stated::Compare(left, comparison, right) => {
                let (left, kind) = self.operand(left)?;
                if matches!(kind, Kind::Text | Kind::Boolean)
                    && !matches!(comparison, Comparison::Equal | Comparison::NotEqual)
                {
                    return fail(format!("a {} has no order for `{}`", noun(kind), comparison.word()), "Use = or !=.");
                }
                let written = right.to_string();
                let right = self.counterpart(right, &left, kind, *comparison == Comparison::Equal)?;
                // Two fields of one name are told apart by the path.
                if let (Operand::Field(own, _), Operand::Field(other, _)) = (&left, &right)
                    && own.label == other.label
                {
                    let path = &mut self.set.paths[other.number];
                    path.swedish_label.clone_from(&written);
                    path.label = written;
                }
                Condition::Compare(left, *comparison, right)
            }
            Stated::OneOf(left, options) => {
                let (left, kind) = self.operand(left)?;
                let options =
                    options.iter().map(|option| self.counterpart(option, &left, kind, true)).collect::<Linked<_>>()?;
                Condition::OneOf(left, options)
            }
            Stated::InList(fields, list) => Condition::Text(self.one_value(fields)?, self.code_list(list)?),
            Stated::Matches(fields, source) => {
                Condition::Text(self.one_value(fields)?, TextTest::Matches(pattern(source)?))
            }
            Stated::Uses(fields, class) => Condition::Text(self.one_value(fields)?, TextTest::Uses(pattern(class)?)),
            Stated::Passes(fields, test) => {
                let path = if *test == Test::PlausibleYear {
                    self.one_of_kind(fields, Kind::Date)?
                } else {
                    self.one_value(fields)?
                };
                let is_base64 = |target: &DeclId| {
                    self.grammar.builtin(self.grammar.decl(*target).ty) == Some(Builtin::Base64Binary)
                };
                if matches!(test, Test::Pdf | Test::PdfA1a) && !path.targets().iter().all(is_base64) {
                    return fail(
                        format!("{fields} is not base64"),
                        format!("Use `{}` on an xs:base64Binary field.", test.word()),
                    );
                }
                Condition::Text(path, TextTest::Passes(*test))
            }
            Stated::All(parts) => self.pairs(parts, Condition::And)?,
            Stated::Any(parts) => self.pairs(parts, Condition::Or)?,
            Stated::Named(_, inner) => self.condition(inner)?,
        })
    }

    /// Joins `parts` two by two from the left, or by halves where that would nest too deep.
    fn pairs(
        &mut self,
        parts: &[definition::Condition],
        pair: fn(Box<[Condition; 2]>) -> Condition,
    ) -> Linked<Condition> {
        let (first, second) = match parts.len() {
            0 => return fail("the condition is empty".to_owned(), "State one."),
            1 => return self.condition(&parts[0]),
            count @ ..=8 => parts.split_at(count - 1),
            count => parts.split_at(count / 2),
        };
        Ok(pair(Box::new([self.pairs(first, pair)?, self.pairs(second, pair)?])))
    }

    fn code_list(&self, name: &str) -> Linked<TextTest> {
        let Some((_, codes)) = self.grammar.definition.code_lists.iter().find(|(list, _)| list == name) else {
            return fail(
                format!("there is no list {name}"),
                format!("Put its codes in {name}.txt beside the manifest."),
            );
        };
        let mut codes: Vec<String> = codes.split_whitespace().map(Into::into).collect();
        codes.sort();
        Ok(TextTest::Listed(name.into(), codes))
    }

    /// What `operand` is as a boolean of XSD, with or without quotes. A field of that name goes first.
    fn truth(&self, operand: &definition::Operand) -> Option<bool> {
        let text = match operand {
            definition::Operand::Text(text) | definition::Operand::Number(text) => text.trim(),
            definition::Operand::Field(fields) if fields.0.len() == 1 && self.resolve(fields).is_err() => &fields.0[0],
            _ => return None,
        };
        ["false", "true", "0", "1"].iter().position(|word| *word == text).map(|index| index % 2 == 1)
    }

    /// Links what `left` is compared with. A quoted value takes the kind of `left`.
    fn counterpart(
        &mut self,
        right: &definition::Operand,
        left: &Operand,
        kind: Kind,
        must_fit: bool,
    ) -> Linked<Operand> {
        if let Some(truth) = self.truth(right).filter(|_| kind == Kind::Boolean) {
            return Ok(Operand::Text(truth.to_string()));
        }
        if let (definition::Operand::Text(text), Kind::Date) = (right, kind) {
            let date =
                text.parse().or_else(|_| fail(format!("\"{text}\" is not a date"), "Write it as YYYY-MM-DD."))?;
            return Ok(Operand::Date(date));
        }
        if let (definition::Operand::Text(text), Operand::Field(path, _)) = (right, left) {
            let first = path.targets().first().map(|target| self.grammar.decl(*target).ty);
            let text = first.map_or(text.as_str(), |ty| self.grammar.wire_value(ty, text));
            for simple in
                path.targets().into_iter().filter_map(|target| self.grammar.text_type(self.grammar.decl(target).ty))
            {
                let is_closed =
                    self.grammar.simple_types.get(simple).is_some_and(|simple| !simple.model.enumeration.is_empty());
                if let Some(objection) =
                    self.grammar.simple_types.check(simple, text).err().filter(|_| must_fit || is_closed)
                {
                    return fail(
                        objection.message.clone().about(format!("the value for {}", path.label)).to_string(),
                        objection.message.help(Style::default()),
                    );
                }
            }
            if matches!(kind, Kind::Boolean | Kind::Text) {
                return Ok(Operand::Text(text.into()));
            }
        }
        match self.operand(right)? {
            (operand, other) if other == kind => Ok(operand),
            (_, other) => fail(
                format!("{right} is a {}, but is compared with a {}", noun(other), noun(kind)),
                "Compare values of one kind.",
            ),
        }
    }

    /// Links each of `operands` as the next of `kinds`.
    fn of_kinds(&mut self, operands: &[definition::Operand], kinds: &[Kind]) -> Linked<Vec<Operand>> {
        let each = operands.iter().zip(kinds.iter().cycle());
        each.map(|(operand, kind)| self.counterpart(operand, &Operand::Today, *kind, false)).collect()
    }

    fn numbers(&mut self, operands: &[definition::Operand]) -> Linked<Vec<Operand>> {
        self.of_kinds(operands, &[Kind::Number])
    }

    fn dates(&mut self, fields: &definition::Fields) -> Linked<Path> {
        let path = self.values(fields)?;
        self.demand(path, Kind::Date)
    }

    fn figure_table(&self, name: &str) -> Linked<usize> {
        let found = self.grammar.definition.figure_tables.iter().position(|table| table.name == name);
        found.map_or_else(
            || fail(format!("there is no table {name}"), format!("Put its figures in {name}.txt beside the manifest.")),
            Ok,
        )
    }

    fn arithmetic(
        &mut self,
        whole: &definition::Operand,
        operation: Arithmetic,
        terms: &[definition::Operand],
    ) -> Linked<(Operand, Kind)> {
        let (first, kind) = self.operand(&terms[0])?;
        let terms: Vec<Operand> = [first].into_iter().chain(self.numbers(&terms[1..])?).collect();
        let may_divide = match terms.last() {
            Some(Operand::Number(divisor)) => *divisor > 0.into(),
            other => matches!(other, Some(Operand::Figure(..))),
        };
        match (kind, operation) {
            (Kind::Date, Arithmetic::Plus | Arithmetic::Minus) => Ok((Operand::Shifted(operation, terms), kind)),
            (Kind::Number, Arithmetic::Remainder | Arithmetic::Blocks) if !may_divide => {
                fail(format!("{whole} has no number above zero to divide by"), "Write one after the comma.")
            }
            (Kind::Number, _) => Ok((Operand::Arithmetic(operation, terms, whole.to_string()), kind)),
            _ => fail(format!("{whole} starts with a {}, not a number", noun(kind)), "Compute with numbers."),
        }
    }

    pub(super) fn operand(&mut self, operand: &definition::Operand) -> Linked<(Operand, Kind)> {
        use definition::Operand as Stated;
        Ok(match operand {
            Stated::Field(fields) => {
                let path = self.one_value(fields)?;
                let kind = self.kind_of(&path)?;
                (Operand::Field(path, kind), kind)
            }
            Stated::Number(text) => {
                let number = number::parse(text)
                    .or_else(|_| fail(format!("{text} is not a number"), "Write at most 28 digits."))?;
                (Operand::Number(number), Kind::Number)
            }
            Stated::Text(text) => (Operand::Text(text.clone()), Kind::Text),
            Stated::Today => (Operand::Today, Kind::Date),
            Stated::Count(fields, filter) => (self.total(fields, filter, false)?, Kind::Number),
            Stated::Sum(fields, filter) => (self.total(fields, filter, true)?, Kind::Number),
            Stated::Arithmetic(operation, terms) => self.arithmetic(operand, *operation, terms)?,
            Stated::Named(_, inner) => self.operand(inner)?,
            Stated::Sharing(total, key) => (self.sharing(total, key)?, Kind::Number),
            Stated::First(options) => {
                let (first, kind) = self.operand(&options[0])?;
                (Operand::First([first].into_iter().chain(self.of_kinds(&options[1..], &[kind])?).collect()), kind)
            }
            Stated::When(value, condition) => {
                let (value, kind) = self.operand(value)?;
                (Operand::When(value.into(), self.condition(condition)?.into()), kind)
            }
            Stated::Between(unit, dates) => {
                (Operand::Between(*unit, self.of_kinds(dates, &[Kind::Date])?), Kind::Number)
            }
            Stated::Earliest(fields) => (Operand::Earliest(self.dates(fields)?), Kind::Date),
            Stated::Latest(fields) => (Operand::Latest(self.dates(fields)?), Kind::Date),
            Stated::Birthday(fields) => (Operand::Birthday(self.one_value(fields)?), Kind::Date),
            Stated::Figure(table, days) => {
                (Operand::Figure(self.figure_table(table)?, self.of_kinds(days, &[Kind::Date])?), Kind::Number)
            }
            Stated::Interest(parts, table) => {
                let parts =
                    self.of_kinds(parts, &[Kind::Number, Kind::Number, Kind::Date, Kind::Date, Kind::Number])?;
                (
                    Operand::Interest(parts, table.as_ref().map(|table| self.figure_table(table)).transpose()?),
                    Kind::Number,
                )
            }
            Stated::Length(fields) => (Operand::Length(self.one_value(fields)?), Kind::Number),
            Stated::Year(fields) => (Operand::Year(self.one_of_kind(fields, Kind::Date)?), Kind::Number),
            Stated::DateOf(fields) => (Operand::Field(self.one_of_kind(fields, Kind::Date)?, Kind::Date), Kind::Date),
            Stated::Spelt(fields, spelling) => {
                (Operand::Spelt(self.one_of_kind(fields, Kind::Date)?, spelling.clone()), Kind::Text)
            }
            Stated::Product(factors) => (Operand::Product(self.numbers(factors)?), Kind::Number),
            Stated::Join(parts) => {
                (Operand::Join(parts.iter().map(|part| Ok(self.operand(part)?.0)).collect::<Linked<_>>()?), Kind::Text)
            }
        })
    }
}

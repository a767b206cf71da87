//! Rules in the words of a rule file.

use std::fmt;

use super::rule::{Arithmetic, Condition, Context, Fields, Operand, Part, Rule, Statement};

fn joined<T: fmt::Display>(items: &[T], separator: &str) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(separator)
}

/// What follows the paths of a count or a sum.
pub fn where_clause(filter: &Option<Box<Condition>>) -> String {
    filter.as_ref().map(|filter| format!(" where {filter}")).unwrap_or_default()
}

impl fmt::Display for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::File => "file",
            Self::Named(path) => path,
            Self::Every(class) => class.word(),
        })
    }
}

impl fmt::Display for Fields {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_slice() {
            [only] => f.write_str(only),
            paths => write!(f, "({})", paths.join(", ")),
        }
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Field(fields) => fields.fmt(f),
            Self::Number(number) => f.write_str(number),
            Self::Text(text) => write!(f, "{}", Literal(text)),
            Self::Today => f.write_str("today"),
            Self::Count(of, filter) => write!(f, "count({}{})", of.0.join(", "), where_clause(filter)),
            Self::Sum(of, filter) => write!(f, "sum({}{})", of.0.join(", "), where_clause(filter)),
            Self::Arithmetic(sign @ (Arithmetic::Plus | Arithmetic::Minus), terms) => {
                f.write_str(&joined(terms, &format!(" {} ", sign.word())))
            }
            Self::Arithmetic(function, terms) => write!(f, "{}({})", function.word(), joined(terms, ", ")),
            Self::Length(of) => write!(f, "length({of})"),
            Self::Year(of) => write!(f, "year({of})"),
            Self::DateOf(of) => write!(f, "date({of})"),
            Self::Spelt(of, spelling) => write!(f, "date({of}, {})", Literal(spelling)),
            Self::Product(factors) => write!(f, "product({})", joined(factors, ", ")),
            Self::Join(parts) => write!(f, "join({})", joined(parts, ", ")),
            Self::Named(name, _) => f.write_str(name),
            Self::Sharing(total, key) => match &**total {
                Self::Sum(of, filter) => write!(f, "sum({} sharing {key}{})", of.0.join(", "), where_clause(filter)),
                Self::Count(of, filter) => {
                    write!(f, "count({} sharing {key}{})", of.0.join(", "), where_clause(filter))
                }
                other => other.fmt(f),
            },
            Self::First(options) => write!(f, "first({})", joined(options, ", ")),
            Self::When(value, condition) => write!(f, "{value} when {condition}"),
            Self::Between(unit, dates) => write!(f, "{}({})", unit.word(), joined(dates, ", ")),
            Self::Earliest(of) => write!(f, "earliest({})", of.0.join(", ")),
            Self::Latest(of) => write!(f, "latest({})", of.0.join(", ")),
            Self::Birthday(of) => write!(f, "birthday({of})"),
            Self::Figure(table, days) if days.len() == 1 => write!(f, "figure({table}, {})", days[0]),
            Self::Figure(table, days) => write!(f, "highest({table}, {})", joined(days, ", ")),
            Self::Interest(parts, None) => write!(f, "interest({})", joined(parts, ", ")),
            Self::Interest(parts, Some(table)) => write!(f, "interest({}, {table})", joined(parts, ", ")),
        }
    }
}

/// A string as a rule file writes it.
struct Literal<'a>(&'a str);

impl fmt::Display for Literal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0.replace('"', "\"\""))
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Present(fields) => write!(f, "{fields} is present"),
            Self::Absent(fields) => write!(f, "{fields} is absent"),
            Self::Compare(left, comparison, right) => write!(f, "{left} {} {right}", comparison.word()),
            Self::OneOf(left, options) => write!(f, "{left} is one of ({})", joined(options, ", ")),
            Self::InList(fields, list) => write!(f, "{fields} is listed in {list}"),
            Self::Matches(fields, pattern) => write!(f, "{fields} matches {}", Literal(pattern)),
            Self::Uses(fields, class) => write!(f, "{fields} uses only {}", Literal(class)),
            Self::Passes(fields, test) => write!(f, "{fields} passes {}", test.word()),
            Self::All(parts) => f.write_str(&joined(parts, " and ")),
            Self::Any(parts) => f.write_str(&joined(parts, " or ")),
            Self::Named(name, _) => f.write_str(name),
        }
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inside =
            |within: &Option<String>| within.as_ref().map(|name| format!(" within {name}")).unwrap_or_default();
        let case = |ignore: &bool| if *ignore { " ignoring case" } else { "" };
        let per = |per: &[Fields]| if per.is_empty() { String::new() } else { format!(" per {}", joined(per, ", ")) };
        match self {
            Self::Holds(condition) => condition.fmt(f),
            Self::Sequence(fields) => write!(f, "{fields} = sequence"),
            Self::Unique { key, per: groups, each, within, ignore_case } => {
                let each = each.as_ref().map(|each| format!(" for each {each}")).unwrap_or_default();
                write!(f, "{key} is unique{}{each}{}{}", per(groups), inside(within), case(ignore_case))
            }
            Self::Serial { key, within } => {
                write!(f, "{key} = sequence within {}", within.as_deref().unwrap_or("file"))
            }
            Self::Rises { key, per: groups, within } => write!(f, "{key} rises{}{}", per(groups), inside(within)),
            Self::Refers { from, to, ignore_case } => write!(f, "{from} refers to {to}{}", case(ignore_case)),
            Self::Covers { from, to, ignore_case } => write!(f, "{from} covers {to}{}", case(ignore_case)),
            Self::FitsType(fields) => write!(f, "{fields} fits its type"),
            Self::Check(fault) => write!(f, "check {}", fault.word()),
            Self::FreshGuid { target, mentions } => write!(f, "{target} = fresh guid, also in {mentions}"),
            Self::Each { target, source } => write!(f, "{target} = each {source}"),
        }
    }
}

impl Rule {
    /// What the rule demands, in the words of the rule file.
    pub fn demand(&self) -> String {
        let demand = match (&self.statement, &self.when) {
            (Statement::Check(fault), _) => fault.demand().into(),
            (statement, Some(when)) => format!("{statement} when {when}"),
            (statement, None) => statement.to_string(),
        };
        let names = Self { says: Vec::new(), ..self.clone() }.gather(|part| match part {
            Part::Operand(Operand::Named(name, value)) => Some(format!("{name} = {value}")),
            Part::Condition(Condition::Named(name, condition)) => Some(format!("{name} means {condition}")),
            _ => None,
        });
        if names.is_empty() { demand } else { format!("{demand}, where {}", names.join("; ")) }
    }

    /// Where it applies, in the words of the rule file.
    pub fn scope(&self) -> String {
        joined(&self.contexts, ", ")
    }
}

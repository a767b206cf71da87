//! Rules, as a rule file states them.

use std::fmt;

use super::Notes;
pub use kfm_codec::facets::Comparison;
pub use kfm_codec::table::Level;
pub use kfm_runtime::rules::{Arithmetic, Test};
pub use kfm_wire::fault::Fault;
use kfm_wire::words;

#[derive(Debug, Clone, PartialEq)]
pub struct Rule {
    pub level: Level,
    pub id: String,
    pub code: Option<String>,
    pub section: String,
    /// It rests on our reading, not on the document's word.
    pub assumed: bool,
    pub contexts: Vec<Context>,
    pub statement: Statement,
    pub when: Option<Condition>,
    pub mend: String,
    pub notes: Notes,
}

pub fn rule(
    level: Level,
    id: &str,
    code: Option<&str>,
    section: &str,
    contexts: impl Into<Vec<Context>>,
    statement: Statement,
) -> Rule {
    Rule {
        level,
        id: id.into(),
        code: code.map(Into::into),
        section: section.into(),
        assumed: false,
        contexts: contexts.into(),
        statement,
        when: None,
        mend: String::new(),
        notes: Notes::default(),
    }
}

words! {
    /// Fields picked by what they hold.
    Class {
        MandatoryText "every mandatory text",
        Text "every text",
        Date "every date",
    }
}

/// Where a rule applies.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Context {
    File,
    Named(String),
    Every(Class),
}

impl From<&str> for Context {
    fn from(path: &str) -> Self {
        Self::Named(path.into())
    }
}

/// What `count` takes in place of a path, so that a new kind of record or handling is counted too.
pub const EVERY_RECORD: &str = "every record";
pub const EVERY_HANDLING: &str = "every handling";

/// One or more paths such as `Kapital/Belopp`. `it` is the context itself.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fields(pub Vec<String>);

#[derive(Debug, Clone, PartialEq)]
pub enum Statement {
    Holds(Condition),
    /// The values run 1, 2, 3… in document order.
    Sequence(Fields),
    /// The one value runs 1, 2, 3… from each context to the next, in the file or in an enclosing element.
    Serial {
        key: Fields,
        within: Option<String>,
    },
    /// No value repeats among those that agree on `per`, in the file or `within` an element.
    Unique {
        key: Fields,
        per: Vec<Fields>,
        /// Each of its values is compared by itself.
        each: Option<Fields>,
        within: Option<String>,
        ignore_case: bool,
    },
    /// Each value is above the last one that agrees on `per`.
    Rises {
        key: Fields,
        per: Vec<Fields>,
        within: Option<String>,
    },
    /// Each value of `from` is among those of `to`.
    Refers {
        from: Fields,
        to: Fields,
        ignore_case: bool,
    },
    /// Each value of `to` is among those of `from`.
    Covers {
        from: Fields,
        to: Fields,
        ignore_case: bool,
    },
    /// Gives this rule's name and code to faults against the pattern, range or values of these fields.
    FitsType(Fields),
    /// Gives this rule's name and code to a built-in check.
    Check(Fault),
    /// Absent values and labels become GUIDs, in `mentions` too.
    FreshGuid {
        target: Fields,
        mentions: Fields,
    },
    /// An absent list gets an item for each value of `source`.
    Each {
        target: Fields,
        source: Fields,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub enum Condition {
    Present(Fields),
    Absent(Fields),
    Compare(Operand, Comparison, Operand),
    OneOf(Operand, Vec<Operand>),
    InList(Fields, String),
    Matches(Fields, String),
    /// Every character is in this character class.
    Uses(Fields, String),
    Passes(Fields, Test),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Operand {
    Field(Fields),
    Number(String),
    Text(String),
    Today,
    /// Of those that meet the condition, if there is one.
    Count(Fields, Option<Box<Condition>>),
    Sum(Fields, Option<Box<Condition>>),
    Length(Fields),
    Year(Fields),
    /// The Swedish date of a date or time.
    DateOf(Fields),
    /// That date as text, spelt with `YYYY`, `YY`, `MM` and `DD`.
    Spelt(Fields, String),
    Join(Vec<Operand>),
    Product(Vec<Operand>),
    Arithmetic(Arithmetic, Vec<Operand>),
}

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
        match (&self.statement, &self.when) {
            (Statement::Check(fault), _) => fault.demand().into(),
            (statement, Some(when)) => format!("{statement} when {when}"),
            (statement, None) => statement.to_string(),
        }
    }

    /// Where it applies, in the words of the rule file.
    pub fn scope(&self) -> String {
        joined(&self.contexts, ", ")
    }
}

//! Rules, as a rule file states them.

use kfm_runtime::jiff::civil::Date;

use super::Notes;
pub use kfm_codec::facets::Comparison;
pub use kfm_codec::table::Level;
pub use kfm_diagnostics::Fault;
use kfm_diagnostics::words;
pub use kfm_runtime::rules::dates::Unit;
pub use kfm_runtime::rules::{Arithmetic, Test};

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
    /// The parts of its own message, if it has one.
    pub says: Vec<Operand>,
    pub mend: String,
    /// The section of a statute that it rests on.
    pub law: String,
    /// When what it doubts is lawful all the same.
    pub exceptions: String,
    pub swedish: Swedish,
    pub notes: Notes,
}

/// The Swedish of a rule's texts. Each is empty if the spec has none.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Swedish {
    pub mend: String,
    pub law: String,
    /// With `{N}` for part N of the English message.
    pub says: String,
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
        says: Vec::new(),
        mend: String::new(),
        law: String::new(),
        exceptions: String::new(),
        swedish: Swedish::default(),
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
/// Likewise for `earliest` and `latest`.
pub const EVERY_DATE: &str = "every date";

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
    /// One that a `let` has given a name.
    Named(String, Box<Condition>),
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
    /// One that a `let` has given a name.
    Named(String, Box<Operand>),
    /// A count or a sum, over only what has a value of these fields in common with the context.
    Sharing(Box<Operand>, Fields),
    /// The first that has a value.
    First(Vec<Operand>),
    When(Box<Operand>, Box<Condition>),
    Between(Unit, Vec<Operand>),
    Earliest(Fields),
    Latest(Fields),
    Birthday(Fields),
    /// That of a table on one day, or the highest between two.
    Figure(String, Vec<Operand>),
    /// With the table whose figure is added to the rate.
    Interest(Vec<Operand>, Option<String>),
}

/// A table of figures that depend on the day.
#[derive(Debug, Clone, PartialEq)]
pub struct FigureTable {
    pub name: String,
    /// How many months a line holds at most.
    pub months: Option<i32>,
    /// In order: the first day of each figure, its digits, and how many of those are decimals.
    pub lines: Vec<(Date, i64, u32)>,
}

/// A condition or a value, at any depth in a rule.
pub enum Part<'r> {
    Condition(&'r mut Condition),
    Operand(&'r mut Operand),
}

impl Condition {
    /// Visits all that is in it, and then itself.
    pub fn each_part(&mut self, visit: &mut dyn FnMut(Part<'_>)) {
        match self {
            Self::Compare(left, _, right) => [left, right].into_iter().for_each(|side| side.each_part(visit)),
            Self::OneOf(left, options) => options.iter_mut().chain([left]).for_each(|one| one.each_part(visit)),
            Self::All(parts) | Self::Any(parts) => parts.iter_mut().for_each(|part| part.each_part(visit)),
            Self::Named(_, inner) => inner.each_part(visit),
            _ => {}
        }
        visit(Part::Condition(self));
    }
}

impl Operand {
    /// Visits all that is in it, and then itself.
    pub fn each_part(&mut self, visit: &mut dyn FnMut(Part<'_>)) {
        match self {
            Self::Count(_, Some(filter)) | Self::Sum(_, Some(filter)) => filter.each_part(visit),
            Self::Join(parts)
            | Self::Product(parts)
            | Self::Arithmetic(_, parts)
            | Self::First(parts)
            | Self::Between(_, parts)
            | Self::Figure(_, parts)
            | Self::Interest(parts, _) => parts.iter_mut().for_each(|part| part.each_part(visit)),
            Self::Named(_, inner) | Self::Sharing(inner, _) => inner.each_part(visit),
            Self::When(value, condition) => {
                value.each_part(visit);
                condition.each_part(visit);
            }
            _ => {}
        }
        visit(Part::Operand(self));
    }
}

impl Rule {
    pub fn each_part(&mut self, visit: &mut dyn FnMut(Part<'_>)) {
        let stated = if let Statement::Holds(condition) = &mut self.statement { Some(condition) } else { None };
        stated.into_iter().chain(&mut self.when).for_each(|condition| condition.each_part(visit));
        self.says.iter_mut().for_each(|part| part.each_part(visit));
    }

    /// What `pick` finds in its parts, each once.
    pub fn gather(&self, pick: impl Fn(Part<'_>) -> Option<String>) -> Vec<String> {
        let mut found = Vec::new();
        self.clone().each_part(&mut |part| found.extend(pick(part).filter(|one| !found.contains(one))));
        found
    }

    /// The code lists that it names.
    pub fn lists(&self) -> Vec<String> {
        self.gather(
            |part| if let Part::Condition(Condition::InList(_, name)) = part { Some(name.clone()) } else { None },
        )
    }

    /// The tables of figures that it names.
    pub fn tables(&self) -> Vec<String> {
        self.gather(|part| match part {
            Part::Operand(Operand::Figure(name, _) | Operand::Interest(_, Some(name))) => Some(name.clone()),
            _ => None,
        })
    }
}

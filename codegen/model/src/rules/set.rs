//! Rules with their names resolved, once for each context.

use kfm_diagnostics::Fault;
use kfm_runtime::Decimal;
use kfm_runtime::jiff::civil::Date;

use super::path::Path;
use crate::definition::{Arithmetic, Comparison, SpecError, Test, Unit};
use crate::grammar::DeclId;
use crate::pattern::Pattern;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    Boolean,
    Number,
    Date,
}

#[derive(Debug)]
pub enum Operand {
    Field(Path, Kind),
    Text(String),
    Number(Decimal),
    Date(Date),
    Today,
    /// With the number of its filter.
    Count(Path, Option<u32>),
    Sum(Path, Option<u32>),
    Length(Path),
    Year(Path),
    Spelt(Path, String),
    Join(Vec<Operand>),
    Product(Vec<Operand>),
    /// With the whole as the rule writes it.
    Arithmetic(Arithmetic, Vec<Operand>, String),
    /// With the paths to the field that is shared: from the context, and from what is counted.
    Sharing {
        path: Path,
        is_sum: bool,
        filter: Option<u32>,
        keys: Box<[Path; 2]>,
    },
    First(Vec<Operand>),
    When(Box<Operand>, Box<Condition>),
    Between(Unit, Vec<Operand>),
    /// A date and a number of days.
    Shifted(Arithmetic, Vec<Operand>),
    Earliest(Path),
    Latest(Path),
    Birthday(Path),
    /// With the index of the table.
    Figure(usize, Vec<Operand>),
    Interest(Vec<Operand>, Option<usize>),
}

#[derive(Debug)]
pub enum Condition {
    Present(Path),
    Absent(Path),
    Compare(Operand, Comparison, Operand),
    OneOf(Operand, Vec<Operand>),
    Text(Path, TextTest),
    And(Box<[Condition; 2]>),
    Or(Box<[Condition; 2]>),
}

#[derive(Debug)]
pub enum TextTest {
    /// The name of a code list, and its codes sorted.
    Listed(String, Vec<String>),
    Matches(Pattern),
    Uses(Pattern),
    Passes(Test),
}

/// A statement with its paths resolved from one context.
#[derive(Debug)]
pub enum Statement {
    Holds(Condition),
    Sequence(Path),
    Unique {
        key: Path,
        per: Vec<Path>,
        each: Option<Path>,
        within: Option<Path>,
        ignore_case: bool,
    },
    Serial {
        key: Path,
        within: Option<Path>,
    },
    Rises {
        key: Path,
        per: Vec<Path>,
        within: Option<Path>,
    },
    Refers {
        from: Path,
        to: Path,
        ignore_case: bool,
    },
    Covers {
        from: Path,
        to: Path,
        ignore_case: bool,
    },
    /// The two halves of a `refers to` whose targets are in other handlingar.
    Seeks {
        from: Path,
        within: Path,
        wanted: String,
        ignore_case: bool,
    },
    Offers {
        values: Path,
        within: Path,
        ignore_case: bool,
    },
    FitsType(Path),
    FreshGuid {
        target: Path,
        mentions: Path,
    },
    Each {
        target: Path,
        source: Path,
    },
}

/// One rule in one of its contexts.
#[derive(Debug)]
pub struct Instance {
    /// The index of the rule in the definition.
    pub rule: u32,
    pub statement: Statement,
    pub when: Option<Condition>,
    /// The parts of the rule's own message.
    pub says: Vec<Operand>,
    /// Outside a handling it must wait for the end of the file.
    pub late: bool,
}

/// The instances that apply at one declaration.
#[derive(Debug, Default, Clone)]
pub struct Attached {
    pub judged: Vec<usize>,
    pub filled: Vec<usize>,
    /// The rule under which faults against its type are reported.
    pub type_rule: Option<u32>,
}

/// A count or sum of what is let go as the file is read.
#[derive(Debug, Clone, Copy)]
pub struct Total {
    /// The number of its path.
    pub path: usize,
    pub is_sum: bool,
    pub filter: Option<u32>,
}

#[derive(Debug, Default)]
pub struct RuleSet {
    pub instances: Vec<Instance>,
    pub by_decl: Vec<Attached>,
    pub paths: Vec<Path>,
    pub totals: Vec<Total>,
    /// The condition of each count or sum that has one, for each element that it is put to.
    pub filters: Vec<Vec<(DeclId, Condition)>>,
    /// Some rule needs a group of records after that has ended.
    pub keeps_groups: bool,
    /// The rule that gives each built-in check its code.
    pub checks: Vec<(Fault, usize)>,
    /// Why each rule is left out that reads the law or is optional, and does not fit the structure.
    pub skipped: Vec<SpecError>,
}

impl RuleSet {
    /// The instances that fill in, in the order of the rule file.
    fn filling(&self) -> impl Iterator<Item = &Instance> {
        let mut indexes: Vec<usize> =
            self.by_decl.iter().flat_map(|attached| attached.filled.iter().copied()).collect();
        indexes.sort_unstable();
        indexes.into_iter().map(|index| &self.instances[index])
    }

    /// The declarations that are filled in with a count or a sum over the handlingar or, `with_subtotals`, over anything.
    pub fn filled_with_totals(&self, with_subtotals: bool) -> Vec<DeclId> {
        let is_total = |path: &Path| self.totals.iter().any(|total| total.path == path.number);
        let mut found = Vec::new();
        for (target, value) in self.filling().filter_map(|instance| instance.statement.assignment()) {
            if value.has_path(&is_total) || (with_subtotals && value.has_total()) || value.draws_on(&found) {
                found.extend(target.targets());
            }
        }
        found
    }

    /// Makes a value wait for the end of the file if it is made from one that does.
    pub(super) fn defer_dependent_fills(&mut self) {
        loop {
            let late: Vec<DeclId> = self
                .filling()
                .filter(|instance| instance.late)
                .filter_map(|instance| instance.statement.target())
                .flat_map(Path::targets)
                .collect();
            let uses_late = |path: &Path| path.targets().iter().any(|target| late.contains(target));
            let must_wait = |instance: &Instance| {
                !instance.late && instance.statement.assignment().is_some_and(|(_, value)| value.has_path(&uses_late))
            };
            let mut filling = self.by_decl.iter().flat_map(|attached| &attached.filled);
            let Some(&index) = filling.find(|index| must_wait(&self.instances[**index])) else { return };
            self.instances[index].late = true;
        }
    }

    /// The declarations that are filled in from `source`, directly or not.
    pub fn derived_from(&self, source: &Path) -> Vec<DeclId> {
        let mut found = Vec::from_iter(source.route().last().copied());
        for (target, value) in self.filling().filter_map(|instance| instance.statement.assignment()) {
            if value.draws_on(&found) {
                found.extend(target.targets());
            }
        }
        found.into_iter().skip(1).collect()
    }

    /// Whether the values of `decl` must pass `test`.
    pub fn demands(&self, decl: DeclId, test: Test) -> bool {
        self.text_tests().any(|(path, stated)| {
            matches!(stated, TextTest::Passes(stated) if *stated == test) && path.targets().contains(&decl)
        })
    }

    /// The codes that the values of `decl` must be among.
    pub fn codes(&self, decl: DeclId) -> Option<&[String]> {
        self.text_tests().find_map(|(path, test)| match test {
            TextTest::Listed(_, codes) if path.targets().contains(&decl) => Some(codes.as_slice()),
            _ => None,
        })
    }

    fn text_tests(&self) -> impl Iterator<Item = (&Path, &TextTest)> {
        self.instances.iter().filter_map(|instance| match &instance.statement {
            Statement::Holds(Condition::Text(path, test)) => Some((path, test)),
            _ => None,
        })
    }

    /// The declarations that some rule fills in.
    pub fn filled(&self) -> impl Iterator<Item = DeclId> {
        self.filling().flat_map(|instance| match &instance.statement {
            Statement::Each { target, .. } => target.route().into_iter().take(1).collect(),
            statement => statement.target().map(Path::targets).unwrap_or_default(),
        })
    }
}

impl Statement {
    /// The field and its value, if it says that the one equals the other.
    pub fn assignment(&self) -> Option<(&Path, &Operand)> {
        match self {
            Self::Holds(Condition::Compare(Operand::Field(target, _), Comparison::Equal, value)) => {
                Some((target, value))
            }
            _ => None,
        }
    }

    /// The field that the statement gives a value, if it can.
    pub fn target(&self) -> Option<&Path> {
        match self {
            Self::Holds(_) => self.assignment().map(|(target, _)| target),
            Self::Sequence(target)
            | Self::Serial { key: target, .. }
            | Self::FreshGuid { target, .. }
            | Self::Each { target, .. } => Some(target),
            _ => None,
        }
    }
}

impl Operand {
    /// Whether its value is made from one of `decls`.
    fn draws_on(&self, decls: &[DeclId]) -> bool {
        self.has_path(&|path| path.targets().iter().any(|target| decls.contains(target)))
    }

    fn has_total(&self) -> bool {
        match self {
            Self::Arithmetic(_, parts, _) => parts.iter().any(Self::has_total),
            other => matches!(other, Self::Count(..) | Self::Sum(..)),
        }
    }

    fn has_path(&self, test: &dyn Fn(&Path) -> bool) -> bool {
        match self {
            Self::Join(parts)
            | Self::Product(parts)
            | Self::Arithmetic(_, parts, _)
            | Self::First(parts)
            | Self::Between(_, parts)
            | Self::Shifted(_, parts)
            | Self::Figure(_, parts)
            | Self::Interest(parts, _) => parts.iter().any(|part| part.has_path(test)),
            Self::When(value, _) => value.has_path(test),
            Self::Field(path, _)
            | Self::Length(path)
            | Self::Year(path)
            | Self::Spelt(path, _)
            | Self::Earliest(path)
            | Self::Latest(path)
            | Self::Birthday(path)
            | Self::Sharing { path, .. }
            | Self::Count(path, _)
            | Self::Sum(path, _) => test(path),
            Self::Text(_) | Self::Number(_) | Self::Date(_) | Self::Today => false,
        }
    }
}

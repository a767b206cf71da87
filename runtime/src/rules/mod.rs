//! The rule vocabulary: linking rules to a grammar, judging them, and filling in from them.

mod condition;
mod explain;
mod fill;
mod keys;
mod link;
mod manifest;
mod named_tests;
mod operand;
mod path;
mod words;

pub use fill::{Stage, fill, override_header, reach};
pub use keys::KeyTable;
pub use manifest::link_manifest;
pub use operand::date_of;
pub use path::Path;
pub use words::{carry_totals, judge_late, judge_pending};

use kfm_wire::fault::Fault;

use self::condition::{Condition, TextTest};
use self::operand::{Operand, Tally, Total};
use crate::grammar::{DeclId, Grammar};
use crate::model::Test;
use crate::tree::{NodeId, ROOMY};

/// A statement with its paths resolved from one context.
#[derive(Debug)]
enum Statement {
    Holds(Condition),
    Sequence(Path),
    Unique { key: Path, per: Vec<Path>, within: Option<Path>, ignore_case: bool },
    Rises { key: Path, per: Vec<Path> },
    Refers { from: Path, to: Path, ignore_case: bool },
    Covers { from: Path, to: Path, ignore_case: bool },
    FitsType(Path),
    FreshGuid { target: Path, mentions: Path },
    Each { target: Path, source: Path },
}

/// One rule in one of its contexts.
#[derive(Debug)]
struct Instance {
    /// The index of the rule in the definition.
    rule: usize,
    statement: Statement,
    /// Boxed, so that more instances fit in the cache.
    when: Option<Box<Condition>>,
    /// Outside a handling it must wait for the end of the file.
    late: bool,
}

/// The instances that apply at one declaration.
#[derive(Debug, Default, Clone)]
struct Attached {
    /// Each with the bits of the children that it cannot be broken without.
    judged: Vec<(usize, u32)>,
    filled: Vec<usize>,
    type_rule: Option<usize>,
}

#[derive(Debug, Default)]
pub struct RuleSet {
    instances: Vec<Instance>,
    by_decl: Vec<Attached>,
    totals: Vec<Total>,
    /// The rule that gives each built-in check its code.
    pub checks: Vec<(Fault, usize)>,
}

impl RuleSet {
    #[inline]
    pub fn judges(&self, decl: DeclId) -> bool {
        !self.by_decl[decl as usize].judged.is_empty()
    }

    /// The rule under which faults against the type of `decl` are reported.
    pub fn type_rule(&self, decl: DeclId) -> Option<usize> {
        self.by_decl[decl as usize].type_rule
    }

    /// The declarations that are filled in with a count or a sum over the handlingar.
    pub fn filled_from_handlingar(&self) -> impl Iterator<Item = DeclId> {
        let instances = self.by_decl.iter().flat_map(|attached| &attached.filled).map(|index| &self.instances[*index]);
        let assignments = instances.filter_map(|instance| {
            if let Statement::Holds(condition) = &instance.statement { condition.assignment() } else { None }
        });
        assignments
            .filter(|(_, value)| matches!(value, Operand::Total(index) if self.totals[*index].carried))
            .flat_map(|(target, _)| target.targets())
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
        let instances = self.by_decl.iter().flat_map(|attached| &attached.filled).map(|index| &self.instances[*index]);
        instances.flat_map(|instance| match &instance.statement {
            Statement::Each { target, .. } => target.route().into_iter().take(1).collect(),
            statement => statement.target().map(Path::targets).unwrap_or_default(),
        })
    }
}

impl Statement {
    /// The field that the statement gives a value, if it can.
    fn target(&self) -> Option<&Path> {
        match self {
            Self::Holds(condition) => condition.assignment().map(|(target, _)| target),
            Self::Sequence(target) | Self::FreshGuid { target, .. } | Self::Each { target, .. } => Some(target),
            _ => None,
        }
    }
}

/// What one rule remembers between elements.
#[derive(Default)]
struct Memory {
    /// The handling and node that `seen` belongs to.
    scope: Option<(u64, NodeId)>,
    seen: KeyTable<u32>,
    highest: KeyTable<(rust_decimal::Decimal, u32)>,
}

/// What the rules remember during one pass.
pub struct RuleState {
    pub today: jiff::civil::Date,
    /// Complete nodes whose rules have not been judged.
    pub pending: Vec<NodeId>,
    late: Vec<(NodeId, usize)>,
    memories: Vec<Memory>,
    /// For each total, what the handlingar under each anchor added.
    carried: Vec<std::collections::BTreeMap<NodeId, Tally>>,
    key: Vec<u8>,
}

impl RuleState {
    pub fn new(grammar: &Grammar, today: jiff::civil::Date) -> Self {
        Self {
            today,
            pending: Vec::with_capacity(ROOMY),
            late: Vec::new(),
            memories: grammar.definition.rules.iter().map(|_| Memory::default()).collect(),
            carried: vec![Default::default(); grammar.rules.totals.len()],
            key: Vec::with_capacity(8 * ROOMY),
        }
    }
}

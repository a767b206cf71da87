//! How checks that need more than the file, such as a ledger's, take part in a pass.

use std::io;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::position::Position;
use kfm_wire::value::Value;

use super::Checker;
use crate::export::Exporter;
use crate::finding::{FileHeader, Finding};
use crate::tree::{NodeId, TOP};

/// Is shown each handling once it is judged, and then the file.
pub trait Watcher {
    fn handling(&mut self, _seen: &mut Seen<'_, '_>) -> io::Result<()> {
        Ok(())
    }

    fn file(&mut self, _seen: &mut Seen<'_, '_>) -> io::Result<()> {
        Ok(())
    }
}

impl Watcher for () {}

/// A handling, or the file without its handlingar.
pub struct Seen<'a, 'g> {
    pub(crate) checker: &'a mut Checker<'g>,
    pub(crate) node: NodeId,
}

impl Seen<'_, '_> {
    /// The handling as in JSON, without the values that are at fault.
    pub fn value(&self) -> Value {
        Exporter { checker: self.checker, keep_empty: false }.handling(self.node)
    }

    pub fn header(&self) -> FileHeader {
        self.checker.header()
    }

    pub fn number(&self) -> u64 {
        self.checker.handlingar
    }

    pub fn reference(&self) -> Option<&str> {
        self.checker.reference()
    }

    pub fn position(&self) -> Position {
        self.checker.tree[self.node].at
    }

    /// The values of the fields that tell one case from another.
    pub fn key(&self) -> Vec<&str> {
        self.checker.key()
    }

    /// How many errors have been found in this handling.
    pub fn errors(&self) -> u64 {
        self.checker.findings.errors_in_handling()
    }

    /// The place and text of each field that has one of these names, in the handling or the header.
    pub fn find(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<(Position, &str)> {
        let tree = &self.checker.tree;
        let named = tree
            .bottom_up(self.node)
            .into_iter()
            .filter(|node| *node != TOP && tree[*node].stub.is_none() && !tree[*node].placeholder);
        named
            .filter(|node| {
                is_wanted(self.checker.name(*node))
                    || is_wanted(&self.checker.grammar.decl(tree[*node].decl).name.local)
            })
            .map(|node| (tree[node].at, tree.text_of(node)))
            .collect()
    }

    fn node_at(&self, at: Position) -> NodeId {
        let tree = &self.checker.tree;
        tree.bottom_up(self.node).into_iter().find(|node| at.line > 0 && tree[*node].at == at).unwrap_or(self.node)
    }

    /// Reports a failed check at the field that stands `at`, or at the header field that the check is about.
    pub fn object(&mut self, at: Option<Position>, objection: Objection) {
        let header = &self.checker.grammar.header;
        let path =
            if matches!(objection.fault, Fault::DateOrder | Fault::DateResent) { &header.time } else { &header.number };
        let in_header = path.as_ref().and_then(|path| path.first_written(&self.checker.tree, TOP));
        let node = at.map(|at| self.node_at(at)).or(in_header).unwrap_or(self.node);
        self.checker.object(node, objection);
    }

    /// Reports a finding that is under no rule of the format.
    pub fn report(&mut self, finding: Finding) {
        let node = self.node_at(Position { line: finding.line.unwrap_or(0), column: finding.column.unwrap_or(0) });
        self.checker.findings.add(&self.checker.tree, node, finding);
    }
}

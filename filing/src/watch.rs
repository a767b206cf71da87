//! How checks that need more than the file, such as a ledger's, take part in a pass.

use std::io::{self, Read};

use kfm_codec::log::Purpose;
use kfm_codec::tree::{NodeId, TOP};
use kfm_diagnostics::{Diagnostic, Fault};
use kfm_runtime::check::Checker;
use kfm_runtime::file_reader::FileReader;
use kfm_runtime::{FileHeader, Finding, Format, Options, Position, Report, Value};

/// A visitor that sees each handling once it has been checked, and then the file.
pub trait Watcher {
    /// Whether [`Self::file`] needs the groups of records that enclose the handlingar.
    fn needs_groups(&self) -> bool {
        true
    }

    fn handling(&mut self, _judged: &mut Judged<'_, '_>) -> io::Result<()> {
        Ok(())
    }

    fn file(&mut self, _judged: &mut Judged<'_, '_>) -> io::Result<()> {
        Ok(())
    }
}

impl Watcher for () {}

/// Validates, showing `watcher` each handling and then the file.
pub fn validate(
    format: &Format,
    input: &mut dyn Read,
    options: &Options,
    watcher: &mut dyn Watcher,
) -> io::Result<Report> {
    let mut pass = FileReader::open(format.backend(), input, Purpose::Validate, options)?;
    if !watcher.needs_groups() {
        pass.input.let_go_of_groups();
    }
    while let Some(node) = pass.next_handling()? {
        watcher.handling(&mut Judged { checker: &mut pass.checker, node })?;
    }
    if pass.finish()? {
        watcher.file(&mut Judged { checker: &mut pass.checker, node: TOP })?;
    }
    Ok(pass.checker.report())
}

/// A handling, or the file without its handlingar.
pub struct Judged<'a, 'g> {
    pub(crate) checker: &'a mut Checker<'g>,
    pub(crate) node: NodeId,
}

impl Judged<'_, '_> {
    /// The handling as in JSON, without the values that are at fault.
    pub fn value(&self) -> Value {
        self.checker.json().handling(self.node)
    }

    pub fn header(&self) -> FileHeader {
        self.checker.header()
    }

    pub fn number(&self) -> u64 {
        self.checker.draft.handlingar
    }

    pub fn reference(&self) -> Option<&str> {
        self.checker.reference().map(|node| self.checker.draft.tree.text_of(node))
    }

    pub fn position(&self) -> Position {
        self.checker.draft.tree[self.node].at
    }

    /// The values of the fields that tell one case from another.
    pub fn key(&self) -> Vec<&str> {
        let kind = self.checker.draft.tree[self.node].field;
        let paths = self.checker.manifest.key_paths.iter().filter(|(own, _)| *own == kind);
        paths.map(|(_, path)| self.checker.written(*path, self.node).unwrap_or_default()).collect()
    }

    /// How many errors have been found in this handling.
    pub fn errors(&self) -> u64 {
        self.checker.draft.log.errors_in_handling()
    }

    /// The place and text of each field that has one of these names, in the handling or the header.
    pub fn find(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<(Position, &str)> {
        let tree = &self.checker.draft.tree;
        let named = tree
            .bottom_up(self.node)
            .into_iter()
            .filter(|node| *node != TOP && tree[*node].stub().is_none() && !tree[*node].placeholder);
        named
            .filter(|node| {
                is_wanted(self.checker.draft.name(*node)) || is_wanted(self.checker.draft.field(*node).local)
            })
            .map(|node| (tree[node].at, tree.text_of(node)))
            .collect()
    }

    fn node_at(&self, at: Position) -> NodeId {
        let tree = &self.checker.draft.tree;
        tree.bottom_up(self.node).into_iter().find(|node| at.line > 0 && tree[*node].at == at).unwrap_or(self.node)
    }

    /// Reports a failed check at the field that stands `at`, or else at the header field that the check is about.
    pub fn add_diagnostic(&mut self, at: Option<Position>, diagnostic: Diagnostic) {
        let manifest = self.checker.manifest;
        let is_about_date = matches!(diagnostic.fault, Fault::DateOrder | Fault::DateResent);
        let in_header = self.checker.header_node(if is_about_date { manifest.time } else { manifest.number });
        let node = at.map(|at| self.node_at(at)).or(in_header).unwrap_or(self.node);
        self.checker.draft.report_at(self.checker.draft.tree[node].at, node, diagnostic);
    }

    /// Reports a finding that no rule of the spec covers.
    pub fn add_finding(&mut self, finding: Finding) {
        let at = Position { line: finding.line.unwrap_or(0), column: finding.column.unwrap_or(0) };
        let node = self.node_at(at);
        let draft = &mut self.checker.draft;
        draft.log.add_finding(&draft.tree, node, finding);
    }
}

//! The one validator. Readers and the builder put nodes in its tree and have it judge them.

mod alignment;
mod content;
mod findings;
mod identity;
mod typing;
mod values;
mod watch;

pub use findings::Findings;
pub use watch::{Seen, Watcher};

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::limits;
use kfm_wire::position::Position;
use kfm_wire::wording::counted;

use crate::file_name;
use crate::finding::{FileHeader, Report};
use crate::grammar::{DeclId, Grammar};
use crate::model::SizeLimit;
use crate::options::Options;
use crate::rules::{self, Path, RuleState};
use crate::tree::{Mark, NodeId, TOP, Tree};

/// Why a file is being gone through.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Validate,
    /// Rules are not judged, and only what leaves a value in doubt is an error.
    Read,
    Build,
}

/// The handling in hand.
#[derive(Debug, Clone, Copy)]
struct OpenHandling {
    node: NodeId,
    stub: NodeId,
    mark: Mark,
}

pub struct Checker<'g> {
    pub grammar: &'g Grammar,
    pub tree: Tree,
    pub findings: Findings<'g>,
    pub purpose: Purpose,
    pub rule_state: RuleState,
    identity: identity::Tables,
    /// How many handlingar have been begun.
    pub handlingar: u64,
    open: Option<OpenHandling>,
    /// If set, the name and text of each unknown element go here, and it is no fault.
    pub extras: Option<Vec<(String, String)>>,
}

impl<'g> Checker<'g> {
    pub fn new(grammar: &'g Grammar, purpose: Purpose, options: &Options) -> Self {
        Self {
            grammar,
            tree: Tree::new(grammar),
            findings: Findings::new(grammar, purpose, options),
            purpose,
            rule_state: RuleState::new(grammar, options.today()),
            identity: identity::Tables::default(),
            handlingar: 0,
            open: None,
            extras: None,
        }
    }

    /// Reports a failed built-in check at `node`.
    #[cold]
    pub fn object(&mut self, node: NodeId, objection: Objection) {
        self.object_at(self.tree[node].at, node, objection);
    }

    /// Reports a failed built-in check at `at`, with the path of `node`.
    #[cold]
    pub fn object_at(&mut self, at: Position, node: NodeId, objection: Objection) {
        let rule = self.grammar.rule_for(objection.fault);
        self.findings.add_objection(&self.tree, node, at, rule, objection);
    }

    /// The name of `node` in messages.
    pub fn name(&self, node: NodeId) -> &'g str {
        &self.grammar.decl(self.tree[node].decl).public
    }

    #[inline(always)]
    pub fn append(&mut self, parent: NodeId, decl: DeclId, at: Position) -> NodeId {
        self.tree.append(parent, decl, self.grammar.decl(decl).ty, at)
    }

    /// Adds a stand-in for a child that is missing or unreadable, so that nothing else is said about it.
    pub fn add_placeholder(&mut self, parent: NodeId, decl: DeclId) -> NodeId {
        let node = self.tree.insert(parent, decl, self.grammar.decl(decl).ty, self.tree[parent].at);
        self.give_up_on(node);
        node
    }

    pub fn give_up_on(&mut self, node: NodeId) {
        (self.tree[node].bad, self.tree[node].placeholder) = (true, true);
    }

    /// Fails if more is held than the limits allow.
    #[inline]
    pub fn check_room(&self) -> Result<(), Objection> {
        if !self.tree.is_full() {
            return Ok(());
        }
        let message = format!(
            "more than {} elements or {} MiB of text would be held at once",
            limits::HELD_ELEMENTS,
            limits::HELD_BYTES >> 20
        );
        Err(Objection::new(Fault::Limit, message, "Split the input."))
    }

    /// Says that `node` is whole, so that the rules about it can be judged.
    #[inline]
    pub fn complete(&mut self, node: NodeId) {
        if self.purpose == Purpose::Read {
            return;
        }
        if self.grammar.rules.judges(self.tree[node].decl) {
            self.rule_state.pending.push(node);
        }
        if !self.grammar.constraints.is_empty() {
            self.check_identity(node);
        }
    }

    /// The stub at the end of `parent`, made if there is none.
    pub fn stub_in(&mut self, parent: NodeId, decl: DeclId, at: Position) -> NodeId {
        self.tree.last_child(parent).filter(|last| self.tree[*last].stub.is_some()).unwrap_or_else(|| {
            let stub = self.append(parent, decl, at);
            self.tree[stub].stub = Some(0);
            stub
        })
    }

    pub fn in_handling(&self) -> bool {
        self.open.is_some()
    }

    /// Whether `node` is part of the handling in hand.
    pub fn is_inside_handling(&self, node: NodeId) -> bool {
        self.open.is_some_and(|open| node >= open.node)
    }

    pub fn is_handling(&self, node: NodeId) -> bool {
        self.open.is_some_and(|open| node == open.node)
    }

    /// Starts the next handling of the list that `stub` stands for.
    pub fn begin_handling(&mut self, stub: NodeId, decl: DeclId, at: Position) -> NodeId {
        // Faults in the header are settled first, so that they are not met again in each handling.
        if !self.rule_state.pending.is_empty() {
            rules::judge_pending(self);
        }
        self.handlingar += 1;
        self.findings.enter_handling(self.handlingar);
        let mark = self.tree.mark();
        let node = self.tree.insert_after(self.tree[stub].parent, stub, decl, self.grammar.decl(decl).ty, at);
        self.open = Some(OpenHandling { node, stub, mark });
        node
    }

    /// Judges the handling in hand, which is complete.
    pub fn judge_handling(&mut self) {
        let Some(open) = self.open.filter(|_| self.purpose != Purpose::Read) else { return };
        rules::judge_pending(self);
        rules::carry_totals(self, open.node);
    }

    pub fn check_handling_size(&mut self, bytes: u64) {
        if let Some(open) = self.open {
            let faults = (Fault::HandlingSize, Fault::HandlingSizeDoubt);
            self.check_size(
                open.node,
                bytes,
                self.grammar.definition.handling_size,
                faults,
                "Make its attachments smaller.",
            );
        }
    }

    pub fn check_file_size(&mut self, bytes: u64) {
        let faults = (Fault::FileSize, Fault::FileSizeDoubt);
        self.check_size(TOP, bytes, self.grammar.definition.file_size, faults, "Split it into several files.");
    }

    fn check_size(
        &mut self,
        node: NodeId,
        bytes: u64,
        limit: Option<SizeLimit>,
        (over, doubt): (Fault, Fault),
        mend: &str,
    ) {
        let (fault, demand) = match limit {
            Some(limit) if self.purpose == Purpose::Build && bytes > limit.build => {
                (over, format!("kfm writes at most {}", limit.build))
            }
            Some(limit) if bytes > limit.most => (over, format!("may have at most {}", limit.most)),
            Some(limit) if bytes > limit.safe => {
                (doubt, format!("the limit may mean {} and not {}", limit.safe, limit.most))
            }
            _ => return,
        };
        let message = format!("{} has {}, but {demand}", self.name(node), counted(bytes, "byte", "bytes"));
        self.object(node, Objection::new(fault, message, mend));
    }

    /// The reference of the handling in hand.
    pub fn reference(&self) -> Option<&str> {
        let node = self.open?.node;
        let (_, path) = self.grammar.references.iter().find(|(decl, _)| *decl == self.tree[node].decl)?;
        self.written(path, node)
    }

    /// The values in the handling in hand that tell its case from others.
    pub fn key(&self) -> Vec<&str> {
        let Some(OpenHandling { node, .. }) = self.open else { return Vec::new() };
        let paths = self.grammar.keys.iter().filter(|(decl, _)| *decl == self.tree[node].decl);
        paths.map(|(_, path)| self.written(path, node).unwrap_or_default()).collect()
    }

    /// The stub of the list that the handling in hand belongs to.
    pub fn list_in_hand(&self) -> NodeId {
        self.open.map_or(TOP, |open| open.stub)
    }

    /// The text at `path` as written, sound or not.
    fn written(&self, path: &Path, from: NodeId) -> Option<&str> {
        path.first_written(&self.tree, from).map(|node| self.tree.text_of(node)).filter(|text| !text.is_empty())
    }

    /// Lets go of the handling in hand.
    #[inline]
    pub fn end_handling(&mut self) {
        let Some(open) = self.open else { return };
        let reference = self.findings.wants_reference().then(|| self.reference().map(str::to_owned)).flatten();
        self.findings.leave_handling(reference);
        self.rule_state.pending.retain(|node| *node < open.node);
        self.tree.unlink(open.node);
        self.tree.cut_back(open.mark);
        self.tree[open.stub].stub = self.tree[open.stub].stub.map(|count| count.saturating_add(1));
        self.open = None;
    }

    /// Judges what had to wait for the end of the file.
    pub fn judge_file(&mut self) {
        self.findings.keep_all();
        rules::judge_pending(self);
        rules::judge_late(self);
        self.check_id_references();
    }

    pub fn header(&self) -> FileHeader {
        let paths = &self.grammar.header;
        let text = |path: &Option<Path>| self.written(path.as_ref()?, TOP).map(str::to_owned);
        let time = paths.time.as_ref().and_then(|path| path.first_written(&self.tree, TOP));
        FileHeader {
            filer: text(&paths.filer),
            number: text(&paths.number),
            time: text(&paths.time),
            date: time.and_then(|node| rules::date_of(self, node)),
        }
    }

    pub fn check_file_name(&mut self, name: &str) {
        if let Some(objection) = file_name::check(&self.grammar.definition.file_names, name, &self.header()) {
            self.object(TOP, objection);
        }
    }

    pub fn report(&mut self) -> Report {
        self.end_handling();
        Report { handlingar: self.handlingar, header: self.header(), ..self.findings.take() }
    }
}

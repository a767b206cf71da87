//! A file on its way in or out: its header, the handling in hand, and what is wrong with them.

use kfm_diagnostics::{Argument, Diagnostic, Fault, Message, Position, messages};
use kfm_wire::limits;

use crate::facets::{FormatTypes, ValueTypes};
use crate::keys::Identities;
use crate::log::{Log, Purpose};
use crate::table::{Field, FieldId, Key, SizeLimit, Tables};
use crate::tree::{Mark, NodeId, TOP, Tree};

/// The handling in hand.
#[derive(Debug, Clone, Copy)]
pub struct OpenHandling {
    pub node: NodeId,
    /// The stub of the list that it belongs to.
    pub list: NodeId,
    pub(crate) mark: Mark,
}

pub struct Draft<'s> {
    pub tables: &'s Tables<'s>,
    pub(crate) types: FormatTypes<'s>,
    pub tree: Tree,
    pub log: Log<'s>,
    /// Complete nodes whose rules have not been judged.
    pub pending: Vec<NodeId>,
    /// How many handlingar have been begun.
    pub handlingar: u64,
    pub(crate) identities: Identities,
    open: Option<OpenHandling>,
    /// The group around it that will be let go, and whether that has ended.
    group: Option<(OpenHandling, bool)>,
}

/// Is called before a handling begins, so that faults in the header are settled and not met again in each handling.
pub type BeforeHandling<'a, 's> = &'a mut dyn FnMut(&mut Draft<'s>);

impl<'s> Draft<'s> {
    pub fn new(types: FormatTypes<'s>, log: Log<'s>) -> Self {
        let tables = types.0;
        let identities = Identities::default();
        Self {
            tables,
            types,
            tree: Tree::new(tables),
            log,
            pending: Vec::new(),
            handlingar: 0,
            identities,
            open: None,
            group: None,
        }
    }

    /// A copy to go on drafting in, while this one judges. There must be no handling in hand.
    pub(crate) fn fork(&mut self) -> Self {
        let tree = self.tree.clone();
        let identities = std::mem::take(&mut self.identities);
        Self { tree, log: self.log.fork(), pending: Vec::new(), identities, ..*self }
    }

    /// Goes on from where `fork` is, once this one has judged all that it passed on.
    pub(crate) fn join(&mut self, mut fork: Self) {
        if fork.open.is_some() {
            self.log.enter_handling(fork.handlingar);
        }
        self.log.add_transfer(fork.log.take_transfer());
        std::mem::swap(&mut self.log, &mut fork.log);
        fork.tree.copy_faults(&self.tree);
        *self = fork;
    }

    pub fn value_types(&self) -> &(dyn ValueTypes + 's) {
        &self.types
    }

    #[inline]
    pub fn field(&self, node: NodeId) -> &'s Field<'s> {
        self.tables.field(self.tree[node].field)
    }

    pub fn name(&self, node: NodeId) -> &'s str {
        self.field(node).name
    }

    /// What messages call `node`, which may be the file as a whole.
    pub fn label(&self, node: NodeId) -> Argument {
        if node == TOP { messages::the_file() } else { Argument::Name(self.name(node).into()) }
    }

    #[inline]
    pub fn holds_value(&self, node: NodeId) -> bool {
        self.tables.ty(self.tree[node].ty).text.is_some()
    }

    /// The key in `node` that starts at `field`.
    #[inline]
    pub fn key_of(&self, node: NodeId, field: FieldId) -> Option<&'s Key<'s>> {
        self.tables.keys(self.tree[node].ty).iter().find(|key| key.fields.contains(&field))
    }

    /// The key of the list that `node` stands for, if it is a stub.
    #[inline]
    pub fn list_key(&self, node: NodeId) -> Option<&'s Key<'s>> {
        self.tree[node].stub().and_then(|_| self.key_of(self.tree[node].parent, self.tree[node].field))
    }

    /// Reports a failed built-in check at `node`.
    #[cold]
    pub fn report(&mut self, node: NodeId, fault: Fault, message: Message) {
        self.report_at(self.tree[node].at, node, Diagnostic::new(fault, message));
    }

    /// Reports a failed built-in check at `at`, with the path of `node`.
    #[cold]
    pub fn report_at(&mut self, at: Position, node: NodeId, diagnostic: Diagnostic) {
        self.log.add_diagnostic(&self.tree, node, at, self.tables.rule_for(diagnostic.fault), diagnostic);
    }

    /// Reports `node` as unreadable, so that nothing else is said about it.
    #[cold]
    pub fn refuse(&mut self, node: NodeId, fault: Fault, message: Message) {
        self.report(node, fault, message);
        self.give_up_on(node);
    }

    pub fn give_up_on(&mut self, node: NodeId) {
        (self.tree[node].faulty, self.tree[node].placeholder) = (true, true);
    }

    #[inline(always)]
    pub fn append(&mut self, parent: NodeId, field: FieldId, at: Position) -> NodeId {
        self.tree.append(parent, field, self.tables.field(field).ty, at)
    }

    /// Adds a child where the order of the fields puts it.
    pub fn insert(&mut self, parent: NodeId, field: FieldId, at: Position) -> NodeId {
        self.tree.insert(parent, field, self.tables.field(field).ty, at)
    }

    /// A node that knows its parent, but is not among its children.
    pub fn detached(&mut self, parent: NodeId, field: FieldId, at: Position) -> NodeId {
        self.tree.detached(field, self.tables.field(field).ty, parent, at)
    }

    /// Adds a stand-in for a child that is missing or unreadable.
    #[cold]
    pub fn add_placeholder(&mut self, parent: NodeId, field: FieldId) -> NodeId {
        let node = self.insert(parent, field, self.tree[parent].at);
        self.give_up_on(node);
        node
    }

    /// Fails if more is held than the limits allow.
    #[inline]
    pub fn check_room(&self) -> Result<(), Diagnostic> {
        if self.tree.has_room_for(0) {
            return Ok(());
        }
        Err(Diagnostic::new(
            Fault::Limit,
            messages::input::too_much_held(limits::HELD_ELEMENTS, limits::HELD_BYTES >> 20),
        ))
    }

    /// The stub at the end of `parent` of the list that `field` is in, made if there is none.
    #[inline]
    pub fn stub_in(&mut self, parent: NodeId, field: FieldId, at: Position) -> NodeId {
        let is_it = |last: &NodeId| {
            self.tree[*last].stub().is_some()
                && (self.tree[*last].field == field
                    || self.list_key(*last).is_some_and(|key| key.fields.contains(&field)))
        };
        self.tree.last_child(parent).filter(is_it).unwrap_or_else(|| self.add_stub(parent, field, at))
    }

    #[cold]
    fn add_stub(&mut self, parent: NodeId, field: FieldId, at: Position) -> NodeId {
        let stub = self.append(parent, field, at);
        self.tree[stub].set_stub(0);
        stub
    }

    /// Begins an outermost group of records that, like a handling, is held only until it has been judged.
    pub fn begin_group(&mut self, field: FieldId, at: Position) -> NodeId {
        let list = self.stub_in(TOP, field, at);
        let mark = self.tree.mark();
        let node = self.append(TOP, field, at);
        self.group = Some((OpenHandling { node, list, mark }, false));
        node
    }

    /// Says that `node` has ended, and tells whether it is that group.
    pub fn end_group(&mut self, node: NodeId) -> bool {
        self.group.as_mut().filter(|(open, _)| open.node == node).map(|(_, has_ended)| *has_ended = true).is_some()
    }

    pub fn ended_group(&self) -> Option<NodeId> {
        self.group.filter(|(_, has_ended)| *has_ended).map(|(open, _)| open.node)
    }

    pub fn let_go_of_group(&mut self) {
        self.group.take().into_iter().for_each(|(open, _)| self.let_go(open));
    }

    #[inline]
    pub fn handling(&self) -> Option<OpenHandling> {
        self.open
    }

    /// The text of the handling in hand, or else all that is held.
    #[inline]
    pub(crate) fn text_in_hand(&self) -> &str {
        self.open.map_or(&self.tree.text, |open| self.tree.text_since(open.mark))
    }

    /// Whether `node` is part of the handling in hand.
    #[inline]
    pub fn is_inside_handling(&self, node: NodeId) -> bool {
        self.open.is_some_and(|open| node >= open.node)
    }

    /// Starts the next handling of the list that the stub `list` stands for.
    #[inline(always)]
    pub fn begin_handling(&mut self, list: NodeId, field: FieldId, at: Position) -> NodeId {
        self.handlingar += 1;
        self.log.enter_handling(self.handlingar);
        let mark = self.tree.mark();
        let node = self.tree.insert_after(self.tree[list].parent, list, field, self.tables.field(field).ty, at);
        self.open = Some(OpenHandling { node, list, mark });
        node
    }

    /// Lets go of the handling in hand. Its findings get the text of `reference`.
    #[inline(always)]
    pub fn end_handling(&mut self, reference: Option<NodeId>) {
        let Some(open) = self.open.take() else { return };
        if let Some(node) = reference {
            self.log.add_reference(self.tree.text_of(node));
        }
        self.log.leave_handling();
        self.let_go(open);
    }

    #[inline(always)]
    fn let_go(&mut self, open: OpenHandling) {
        if !self.pending.is_empty() {
            self.pending.retain(|node| *node < open.node);
        }
        self.tree.unlink(open.node);
        self.tree.cut_back(open.mark);
        self.tree[open.list].count_one_more();
    }

    /// Counts a handling of `list` that was judged without being drafted.
    #[inline]
    pub fn count_handling(&mut self, list: NodeId) {
        self.handlingar += 1;
        self.tree[list].count_one_more();
    }

    pub fn check_handling_size(&mut self, bytes: u64) {
        if let Some((open, limit)) = self.open.zip(self.tables.handling_size) {
            let faults = (Fault::HandlingSize, Fault::HandlingSizeDoubt);
            self.check_size(open.node, bytes, limit, faults, messages::input::help_smaller_attachments);
        }
    }

    pub fn check_file_size(&mut self, bytes: u64) {
        if let Some(limit) = self.tables.file_size {
            self.check_size(
                TOP,
                bytes,
                limit,
                (Fault::FileSize, Fault::FileSizeDoubt),
                messages::input::help_split_file,
            );
        }
    }

    fn check_size(
        &mut self,
        node: NodeId,
        bytes: u64,
        limit: SizeLimit,
        (over, doubt): (Fault, Fault),
        help: fn() -> Message,
    ) {
        let (fault, message) = match limit {
            SizeLimit { build, .. } if self.log.purpose == Purpose::Build && bytes > build => {
                (over, messages::input::above_build_limit(self.label(node), bytes, build))
            }
            SizeLimit { most, .. } if bytes > most => {
                (over, messages::input::above_limit(self.label(node), bytes, most))
            }
            SizeLimit { safe, most, .. } if bytes > safe => {
                (doubt, messages::input::above_stricter_limit(self.label(node), bytes, safe, most))
            }
            _ => return,
        };
        self.report(node, fault, message.with_help(help()));
    }
}

//! Which group each record belongs to. Groups have no marks of their own, so the order of the records must tell.

use kfm_diagnostics::{Diagnostic, Fault, Position, messages};

use crate::draft::{BeforeHandling, Draft};
use crate::table::{FieldId, Layout, Member, Tables, TypeId};
use crate::tree::{NodeId, TOP};

/// A group that has begun, or the file.
struct Frame<'s> {
    node: NodeId,
    members: &'s [Member<'s>],
    /// The member that it has come to, and how often that has come.
    index: usize,
    count: u32,
}

/// How far a record may be from what is due.
#[derive(Clone, Copy, PartialEq)]
enum Leeway {
    None,
    /// Mandatory members may be passed over.
    Skipping,
    /// And the group that it begins may lack its start.
    Entering,
}

/// A frame, a member of it, and the field that the member is.
type Spot = (usize, usize, FieldId);

pub(super) enum Placed {
    At(NodeId),
    /// A handling, or a group that is let go, has ended before the record, which must be placed again.
    Later,
    Nowhere,
}

pub(super) struct Nesting<'s> {
    layout: &'s Layout<'s>,
    frames: Vec<Frame<'s>>,
    /// The name of the latest record, for messages.
    pub previous: &'s str,
    /// A record that has no place has been reported, and none has had one since.
    is_lost: bool,
    /// Each outermost group around handlingar is handed over when it ends, to be let go.
    pub lets_go: bool,
}

fn field_for(records: &[(TypeId, FieldId)], record: TypeId) -> Option<FieldId> {
    records.iter().find(|(ty, _)| *ty == record).map(|(_, field)| *field)
}

fn names<'a>(tables: &Tables<'a>, members: impl IntoIterator<Item = &'a Member<'a>>) -> Vec<&'a str> {
    members.into_iter().flat_map(|member| member.starts).map(|(ty, _)| tables.ty(*ty).local).collect()
}

impl<'s> Frame<'s> {
    /// The members from the present one on, each with its index and how often it has come.
    fn rest(&self) -> impl Iterator<Item = (usize, &'s Member<'s>, u32)> {
        let members = self.members.iter().enumerate().skip(self.index);
        members.map(|(index, member)| (index, member, if index == self.index { self.count } else { 0 }))
    }
}

impl<'s> Nesting<'s> {
    /// `None` if the records come in any order.
    pub fn new(layout: &'s Layout<'s>, tables: &Tables<'_>) -> Option<Self> {
        let file = Frame { node: TOP, members: layout.members(tables.top_type())?, index: 0, count: 0 };
        Some(Self { layout, frames: vec![file], previous: "", is_lost: false, lets_go: false })
    }

    #[inline]
    fn find(&self, record: TypeId, leeway: Leeway) -> Option<Spot> {
        for (depth, frame) in self.frames.iter().enumerate().rev() {
            for (index, member, count) in frame.rest() {
                let records = if leeway == Leeway::Entering { member.holds } else { member.starts };
                if count < member.max
                    && let Some(field) = field_for(records, record)
                {
                    return Some((depth, index, field));
                }
                if count < member.min && leeway == Leeway::None {
                    return None;
                }
            }
        }
        None
    }

    #[cold]
    fn find_despite_faults(&self, tables: &Tables<'_>, record: TypeId) -> Option<Spot> {
        // A record that an open group has gone past is more likely out of order than in a new group with no start.
        let is_own = |member: &Member<'_>| member.starts.iter().any(|(_, field)| tables.field(*field).ty == record);
        let is_passed = self.frames.iter().any(|frame| frame.members.iter().take(frame.index + 1).any(is_own));
        self.find(record, Leeway::Skipping).or_else(|| self.find(record, Leeway::Entering).filter(|_| !is_passed))
    }

    /// Adds the node of a record, after ending and beginning the groups that it calls for.
    pub fn place(
        &mut self,
        draft: &mut Draft<'s>,
        record: TypeId,
        at: Position,
        before_handling: BeforeHandling<'_, 's>,
    ) -> Placed {
        let name = draft.tables.ty(record).local;
        loop {
            let Some((depth, index, field)) =
                self.find(record, Leeway::None).or_else(|| self.find_despite_faults(draft.tables, record))
            else {
                self.report_misplaced(draft, name, at);
                return Placed::Nowhere;
            };
            if self.end_groups(draft, depth, Some(name), at) {
                return Placed::Later;
            }
            self.advance(draft, index, Some(name), at);
            let node = self.add(draft, field, at, before_handling);
            let Some(members) = self.layout.members(draft.tree[node].ty) else {
                (self.previous, self.is_lost) = (name, false);
                return Placed::At(node);
            };
            self.frames.push(Frame { node, members, index: 0, count: 0 });
        }
    }

    /// Ends all groups, before the record `next` or the end of the file. True if that must be taken up again.
    pub fn end_all(&mut self, draft: &mut Draft<'s>, next: Option<&str>, at: Position) -> bool {
        let is_paused = self.end_groups(draft, 0, next, at);
        if !is_paused {
            self.advance(draft, self.frames[0].members.len(), next, at);
        }
        is_paused
    }

    /// Ends the groups inside frame `depth`. True if it has stopped at one that the caller must deal with.
    pub fn end_groups(&mut self, draft: &mut Draft<'s>, depth: usize, next: Option<&str>, at: Position) -> bool {
        while let [_, .., frame] = &self.frames[depth..] {
            let node = frame.node;
            self.advance(draft, frame.members.len(), next, at);
            self.frames.pop();
            draft.complete(node);
            if draft.field(node).is_handling || draft.end_group(node) {
                return true;
            }
        }
        false
    }

    /// Moves the innermost frame on to member `index`, and reports the first mandatory one that it passes over.
    #[inline]
    fn advance(&mut self, draft: &mut Draft<'s>, index: usize, next: Option<&str>, at: Position) {
        let Some(frame) = self.frames.last_mut() else { return };
        let lacking = frame.rest().take_while(|(own, ..)| *own < index).find(|(_, member, count)| *count < member.min);
        frame.count = if index == frame.index { frame.count.saturating_add(1) } else { 1 };
        frame.index = index;
        if let Some((_, member, count)) = lacking {
            let node = frame.node;
            self.report_lack(draft, node, (member, count), next, at);
        }
    }

    fn add(
        &self,
        draft: &mut Draft<'s>,
        field: FieldId,
        at: Position,
        before_handling: BeforeHandling<'_, 's>,
    ) -> NodeId {
        let parent = self.frames.last().map_or(TOP, |frame| frame.node);
        let own = draft.tables.field(field);
        if own.is_handling {
            let list = draft.stub_in(parent, field, at);
            before_handling(draft);
            draft.begin_handling(list, field, at)
        } else if self.lets_go && parent == TOP && own.repeats && self.layout.members(own.ty).is_some() {
            before_handling(draft);
            draft.begin_group(field, at)
        } else {
            draft.append(parent, field, at)
        }
    }

    /// Keeps the rules from judging what a record that has no place may belong to.
    pub fn doubt(&self, draft: &mut Draft<'_>) {
        self.frames.iter().for_each(|frame| draft.tree[frame.node].doubtful = true);
    }

    /// Says that a line was no known record, and so may have been the one that was due.
    pub fn pass_over_unknown(&mut self, draft: &mut Draft<'_>) {
        self.doubt(draft);
        self.is_lost = true;
    }

    #[cold]
    fn report_lack(
        &self,
        draft: &mut Draft<'_>,
        node: NodeId,
        (member, count): (&Member<'_>, u32),
        next: Option<&str>,
        at: Position,
    ) {
        self.doubt(draft);
        if self.is_lost {
            return;
        }
        let line = Some(draft.tree[node].at.line).filter(|line| node != TOP && *line != at.line);
        let least = Some(member.min).filter(|least| *least > 1);
        let message =
            messages::records::group_lacks(draft.label(node), line, names(draft.tables, [member]), next, count, least);
        let diagnostic = Diagnostic::new(Fault::Missing, message);
        draft.report_at(at, node, diagnostic.with_doubt(true));
    }

    #[cold]
    fn report_misplaced(&mut self, draft: &mut Draft<'_>, name: &str, at: Position) {
        self.doubt(draft);
        if std::mem::replace(&mut self.is_lost, true) {
            return;
        }
        let mut due = Vec::new();
        for (_, member, count) in self.frames.iter().rev().flat_map(Frame::rest) {
            due.extend((count < member.max).then_some(member));
            if count < member.min {
                break;
            }
        }
        let after = Some(self.previous).filter(|previous| !previous.is_empty());
        let diagnostic =
            Diagnostic::new(Fault::Misplaced, messages::records::misplaced(name, after, names(draft.tables, due)));
        draft.report_at(at, self.frames.last().map_or(TOP, |frame| frame.node), diagnostic.with_doubt(true));
    }
}

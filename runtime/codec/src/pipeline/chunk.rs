//! Handlingar on their way from the draft that they were begun in to a copy of it that judges them.

use super::Finish;
use crate::draft::Draft;
use crate::log::Transfer;
use crate::tree::{Mark, Node, NodeId};

/// The most bytes in a header that is copied, and in a handling that is passed on. A chunk is sent at this size.
const BYTES: usize = 256 << 10;

/// About what one finding takes.
const ENTRY_BYTES: usize = 512;

pub struct Chunk {
    /// The header that both drafts have. With the same header, the nodes keep their numbers.
    header: Mark,
    list: NodeId,
    /// Stray text between two handlingar marks their parent, which the rules must then see.
    is_doubtful: bool,
    nodes: Vec<Node>,
    text: String,
    pending: Vec<NodeId>,
    /// For each handling: where it ends in those three, and what drafting it found.
    ends: Vec<([usize; 3], Transfer)>,
    bytes: usize,
}

fn is_doubtful(draft: &Draft<'_>, list: NodeId) -> bool {
    draft.tree[draft.tree[list].parent].doubtful
}

impl Chunk {
    /// Whether the header is small enough to be copied.
    pub fn suits(draft: &Draft<'_>) -> bool {
        draft.tree.mark().bytes() <= BYTES
    }

    /// For the handlingar of `list` that follow in `draft`.
    pub fn new(draft: &Draft<'_>, list: NodeId) -> Self {
        let (header, (nodes, text, pending, ends)) = (draft.tree.mark(), Default::default());
        Self { header, list, is_doubtful: is_doubtful(draft, list), nodes, text, pending, ends, bytes: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.bytes >= BYTES
    }

    /// Takes the handling in hand out of `draft`, unless there is none, it is large, or the header has changed.
    pub fn pack(&mut self, draft: &mut Draft<'_>) -> bool {
        let bytes = draft.tree.mark().bytes() - self.header.bytes();
        let is_in_list = draft.handling().is_some_and(|open| (open.list, open.mark) == (self.list, self.header));
        if bytes > BYTES || !is_in_list || is_doubtful(draft, self.list) != self.is_doubtful {
            return false;
        }
        self.nodes.extend_from_slice(draft.tree.nodes_since(self.header));
        self.text.push_str(draft.tree.text_since(self.header));
        self.pending.append(&mut draft.pending);
        let found = draft.log.take_transfer();
        self.bytes += bytes + found.findings.len() * ENTRY_BYTES;
        self.ends.push(([self.nodes.len(), self.text.len(), self.pending.len()], found));
        draft.end_handling(None);
        true
    }

    /// Puts each handling in `draft` as if it had been begun there, for `finish` to take. That empties it.
    pub fn unpack<'s>(&mut self, draft: &mut Draft<'s>, finish: Finish<'_, 's>) {
        let mut starts = [0; 3];
        for (ends, found) in self.ends.drain(..) {
            let [nodes, text, pending] = [0, 1, 2].map(|part| starts[part]..ends[part]);
            let root = self.nodes[nodes.start];
            let node = draft.begin_handling(self.list, root.field, root.at);
            draft.tree.replace_since(self.header, &self.nodes[nodes], &self.text[text]);
            draft.pending.extend_from_slice(&self.pending[pending]);
            draft.log.add_transfer(found);
            finish(draft, node);
            starts = ends;
        }
        self.nodes.clear();
        self.text.clear();
        self.pending.clear();
        self.bytes = 0;
    }
}

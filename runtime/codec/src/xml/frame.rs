//! An open element that holds elements.

use kfm_diagnostics::{Diagnostic, Fault, Position, messages};
use kfm_wire::lexical::is_space;

use crate::draft::Draft;
use crate::table::{Complex, Field, FieldId, State, Tables, TypeId};
use crate::tree::NodeId;

pub struct Frame<'s> {
    pub node: NodeId,
    pub field: &'s Field<'s>,
    pub ty: TypeId,
    pub complex: &'s Complex<'s>,
    pub state: State,
    /// A child could not stand where it did, so the children are judged together at the end.
    pub has_misfit: bool,
    /// Text that may not be there has been reported.
    pub had_text: bool,
}

impl<'s> Frame<'s> {
    #[inline]
    pub fn new(node: NodeId, field: &'s Field<'s>, ty: TypeId, complex: &'s Complex<'s>) -> Self {
        Self { node, field, ty, complex, state: State::default(), has_misfit: false, had_text: false }
    }

    /// The field of the next child.
    pub fn place(&mut self, tables: &Tables<'_>, namespace: &str, local: &str) -> Option<FieldId> {
        let admits = |field: FieldId| tables.admits(field, namespace, local);
        self.complex.content.step(&mut self.state, admits).or_else(|| {
            self.has_misfit = true;
            let elsewhere = self.complex.elements.clone().filter(|field| admits(*field));
            elsewhere.min_by_key(|field| !tables.field(*field).is_named())
        })
    }

    /// Deals with the text from `start` on, which stands between children.
    pub fn take_text(&mut self, draft: &mut Draft<'_>, start: usize, at: Position) {
        if let Some(field) = self.complex.mixed_text {
            let node = draft.append(self.node, field, at);
            return draft.tree.claim_text(node, start);
        }
        let text = draft.tree.text.split_off(start);
        let text = text.trim_matches(is_space);
        if !text.is_empty() && !std::mem::replace(&mut self.had_text, true) {
            let message = messages::structure::stray_text(draft.label(self.node), text);
            draft.report_at(at, self.node, Diagnostic::new(Fault::Unknown, message));
            draft.tree[self.node].doubtful = true;
        }
    }

    /// Judges the children, once the end tag has been taken.
    pub fn close(&self, draft: &mut Draft<'_>) {
        if self.has_misfit || self.complex.unordered.is_some() || !self.complex.content.accepts(&self.state) {
            draft.check_children(self.node, self.complex);
        }
        if self.complex.mixed_text.is_some() {
            draft.check_fixed_content(self.node);
        }
        draft.complete_as(self.node, self.field);
    }
}

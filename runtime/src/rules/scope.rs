//! The element that a condition is put to.

use std::borrow::Cow;
use std::panic::RefUnwindSafe;

use jiff::civil::Date;
use kfm_codec::draft::Draft;
use kfm_codec::path::{NoValue, Path};
use kfm_codec::subject::{FieldValue, Subject};
use kfm_codec::table::FieldId;
use kfm_codec::tree::NodeId;
use kfm_diagnostics::Argument;

use super::figure_tables::FigureTables;
use super::totals::{RunningTotal, Tally};
use crate::manifest::Total;

/// True, false, or neither because a field is absent or faulty.
/// A rule is broken only by `Ok(false)`, and a `when` is met only by `Ok(true)`.
pub type Truth = Result<bool, NoValue>;

pub trait Filters: Sync + RefUnwindSafe {
    /// The condition of a count or sum, put to a `field` that it may take in.
    fn admits(&self, _filter: u32, _field: FieldId, _it: Scope<'_>) -> Truth {
        Ok(true)
    }
}

/// What conditions need that is not in the draft.
pub struct Context<'s> {
    pub filters: &'s dyn Filters,
    pub today: Date,
    pub figures: FigureTables,
    pub totals: Vec<RunningTotal<'s>>,
}

impl Context<'_> {
    /// Adds what `handling` holds to the counts and sums that reach into it.
    pub fn add_to_totals(&mut self, draft: &Draft<'_>, handling: NodeId) {
        let mut totals = std::mem::take(&mut self.totals);
        for running in &mut totals {
            let Total { is_sum, filter, .. } = running.total;
            let add =
                |tally: &mut Tally, node: NodeId| Scope { draft, context: self, node }.add_to(tally, is_sum, filter);
            running.add(&draft.tree, handling, add);
        }
        self.totals = totals;
    }
}

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub(super) draft: &'a Draft<'a>,
    pub(super) context: &'a Context<'a>,
    pub(super) node: NodeId,
}

impl<'a> Scope<'a> {
    #[inline(always)]
    pub(super) fn find(self, path: Path<'_>) -> Result<NodeId, NoValue> {
        path.find(&self.draft.tree, self.node)
    }

    #[inline(always)]
    pub(super) fn value(self, subject: &'a impl Subject) -> Result<FieldValue<'a>, NoValue> {
        subject.value(self.draft, self.node)
    }

    #[inline(always)]
    pub(super) fn text_at(self, subject: &'a impl Subject) -> Result<Cow<'a, str>, NoValue> {
        Ok(self.value(subject)?.text())
    }

    /// Adds the element to a count or sum, if it meets the condition of that.
    #[inline(always)]
    pub(super) fn add_to(self, tally: &mut Tally, is_sum: bool, filter: Option<u32>) {
        let tree = &self.draft.tree;
        let truth = filter.map_or(Ok(true), |filter| {
            // The condition on a field is put to the record or element that has it.
            let node = if self.draft.holds_value(self.node) { tree[self.node].parent } else { self.node };
            self.context.filters.admits(filter, tree[node].field, Self { node, ..self })
        });
        tally.is_uncertain |= truth == Err(NoValue::Unknown);
        if truth == Ok(true) {
            tally.add(tree, self.node, is_sum);
        }
    }

    pub(super) fn label(self, path: Path<'a>) -> Argument {
        path.label(self.draft, self.node)
    }
}

//! The element that a condition is put to.

use std::borrow::Cow;

use kfm_codec::draft::Draft;
use kfm_codec::path::{Lack, Path};
use kfm_codec::subject::{FieldValue, Subject};
use kfm_codec::tree::NodeId;

use super::memory::Memory;

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub(super) draft: &'a Draft<'a>,
    pub(super) memory: &'a Memory<'a>,
    pub(super) node: NodeId,
}

impl<'a> Scope<'a> {
    #[inline(always)]
    pub(super) fn find(self, path: Path<'_>) -> Result<NodeId, Lack> {
        path.find(&self.draft.tree, self.node)
    }

    #[inline(always)]
    pub(super) fn value(self, subject: &'a impl Subject) -> Result<FieldValue<'a>, Lack> {
        subject.value(self.draft, self.node)
    }

    #[inline(always)]
    pub(super) fn text_at(self, subject: &'a impl Subject) -> Result<Cow<'a, str>, Lack> {
        Ok(self.value(subject)?.text())
    }

    pub(super) fn label(self, path: Path<'a>) -> &'a str {
        path.label(self.draft, self.node)
    }
}

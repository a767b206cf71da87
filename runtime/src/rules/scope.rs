//! The element that a condition is put to.

use kfm_codec::draft::Draft;
use kfm_codec::tree::NodeId;

use super::memory::Memory;
use kfm_codec::path::{Lack, Path};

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
    pub(super) fn text_at(self, path: Path<'_>) -> Result<&'a str, Lack> {
        Ok(self.draft.tree.text_of(self.find(path)?))
    }

    pub(super) fn label(self, path: Path<'a>) -> &'a str {
        path.label(self.draft, self.node)
    }
}

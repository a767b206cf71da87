//! Judging one handling that has no file around it yet.

use std::io;

use kfm_diagnostics::Report;
use kfm_wire::value::Value;

use super::{Builder, Inspect};
use crate::backend::Backend;
use crate::build::header;
use crate::options::Options;

impl<'s> Builder<'s> {
    /// What `outline` and the options leave out of the header is not known, and is no fault.
    pub fn for_one_handling(code: &'s dyn Backend, outline: &Value, options: &'s Options) -> Self {
        let mut builder = Self::start(code, options, |mut json| {
            let root = json.root(outline.at);
            json.file(root, outline);
        });
        builder.preparer.stale = header::settle(&mut builder.checker, options);
        for (node, _) in header::add_missing(&mut builder.checker) {
            builder.checker.draft.give_up_on(node);
        }
        let tree = &mut builder.checker.draft.tree;
        for (stub, _) in builder.slots.values() {
            for around in Vec::from_iter(tree.lineage(tree[*stub].parent)) {
                tree[around].doubtful = true;
            }
        }
        builder.check_and_fill_all();
        builder
    }

    /// Judges `handling` as the only item of `list`. The file as a whole is not judged.
    pub fn judge_handling(mut self, list: u32, handling: &Value, inspect: Inspect<'_>) -> io::Result<Report> {
        self.draft_handling(list, handling);
        self.add_drafted(inspect)?;
        Ok(self.checker.report())
    }
}

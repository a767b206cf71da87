//! Making what an input gave ready for the rules: filling it in, and checking its values and its structure.

use kfm_codec::draft::Draft;
use kfm_codec::table::FieldId;
use kfm_codec::tree::NodeId;
use kfm_codec::xml::check_foreign;
use kfm_wire::text::encoding::Encoding;

use crate::backend::Backend;
use crate::options::Guids;
use crate::rules::{RuleEngine, Stage};

#[derive(Clone)]
pub struct Preparer<'s> {
    code: &'s dyn Backend,
    guids: &'s Guids,
    encoding: Encoding,
    /// Fields that were made from a header that the options replace.
    pub stale: Vec<FieldId>,
    /// The nodes in hand, children first, and those of them that have rules to fill in from.
    nodes: Vec<NodeId>,
    filling: Vec<NodeId>,
}

impl<'s> Preparer<'s> {
    pub fn new(code: &'s dyn Backend, guids: &'s Guids, encoding: Encoding) -> Self {
        Self { code, guids, encoding, stale: Vec::new(), nodes: Vec::new(), filling: Vec::new() }
    }

    /// Takes `top` and all below it in hand.
    pub fn take(&mut self, draft: &Draft<'s>, top: NodeId) {
        self.nodes.clear();
        self.filling.clear();
        draft.tree.visit(top, &mut |node, own| {
            self.nodes.push(node);
            if draft.tables.field(own.field).has_fills {
                self.filling.push(node);
            }
        });
    }

    /// Turns labels into GUIDs, and checks each value.
    pub fn check_values(&mut self, draft: &mut Draft<'s>, engine: &mut RuleEngine<'s>) {
        self.fill(draft, engine, Stage::Labels(self.guids));
        draft.check_given_values(&self.nodes, self.encoding, &|draft, node| check_foreign(draft, self.code, node));
    }

    /// Fills in what does not need the whole file.
    pub fn fill_early(&mut self, draft: &mut Draft<'s>, engine: &mut RuleEngine<'s>) {
        let stale = std::mem::take(&mut self.stale);
        self.fill(draft, engine, Stage::Early(&stale));
        self.stale = stale;
    }

    /// Fills in from the rules of the nodes in hand, and takes them anew if that changes them.
    #[inline(always)]
    pub fn fill(&mut self, draft: &mut Draft<'s>, engine: &mut RuleEngine<'s>, stage: Stage<'_>) {
        let Some(&top) = self.nodes.last().filter(|_| !self.filling.is_empty()) else { return };
        let before = draft.tree.node_count();
        let may_remove = matches!(stage, Stage::Early([_, ..]));
        engine.fill(draft, &self.filling, stage);
        if may_remove || draft.tree.node_count() > before {
            self.take(draft, top);
        }
    }

    /// All that is left for the handling `node` once its values are checked.
    pub fn finish_handling(&mut self, draft: &mut Draft<'s>, engine: &mut RuleEngine<'s>, node: NodeId) {
        self.fill_early(draft, engine);
        self.check_structure(draft);
        engine.judge_handling(draft, node);
    }

    pub fn check_structure(&self, draft: &mut Draft<'s>) {
        self.nodes.iter().for_each(|node| draft.check_given_structure(*node));
    }
}

//! When the rules of each element are applied.

use kfm_codec::draft::Draft;
use kfm_codec::records::{LineDecoder, RecordJudge};
use kfm_codec::table::FieldId;
use kfm_codec::tree::{NodeId, TOP};
use kfm_diagnostics::Message;
use kfm_wire::records::record::Record;

use super::judge::{Judge, Stage};
use super::line::LineJudge;
use super::memory::Memory;
use super::scope::Filters;
use crate::manifest::Manifest;
use crate::options::Options;

/// The rules of a format, by the field that they are stated in.
pub trait Rules: Filters {
    fn judge(&self, _field: FieldId, _it: &mut Judge<'_, '_>) {}

    /// The rules that fill in what the input to a build leaves out.
    fn fill(&self, _field: FieldId, _it: &mut Judge<'_, '_>) {}

    /// Judges a record of the body in its line. Only generated code does, and only where the rules allow.
    fn judge_line(&self, _field: FieldId, _line: LineDecoder<'_>, _it: &mut LineJudge<'_, '_>) -> Option<()> {
        None
    }

    /// Judges each of `nodes`. It is here so that it is compiled with the rules.
    fn judge_each(&self, nodes: &[NodeId], it: &mut Judge<'_, '_>) {
        for &node in nodes {
            self.judge(it.move_to(node), it);
        }
    }
}

/// Applies the rules throughout one file.
pub struct RuleEngine<'s> {
    rules: &'s dyn Rules,
    memory: Memory<'s>,
    /// Nobody else will look at the handlingar that are read from now on.
    pub is_unwatched: bool,
}

impl<'s> RuleEngine<'s> {
    pub fn new(rules: &'s dyn Rules, manifest: &Manifest<'s>, options: &Options) -> Self {
        Self { rules, memory: Memory::new(rules, manifest, options), is_unwatched: false }
    }

    /// Judges the nodes completed since the last call, inner ones first.
    #[inline]
    pub fn judge_pending(&mut self, draft: &mut Draft<'s>) {
        if !draft.pending.is_empty() {
            let mut pending = std::mem::take(&mut draft.pending);
            self.rules.judge_each(&pending, &mut Judge::new(draft, &mut self.memory, Stage::Judging));
            pending.clear();
            draft.pending = pending;
        }
    }

    #[inline]
    pub fn judge_handling(&mut self, draft: &mut Draft<'s>, handling: NodeId) {
        self.judge_pending(draft);
        self.memory.context.add_to_totals(draft, handling);
    }

    /// Judges a group of records that is about to be let go.
    pub fn judge_group(&mut self, draft: &mut Draft<'s>, group: NodeId) {
        self.judge_waiting(draft, group);
        self.memory.context.add_to_totals(draft, group);
        self.memory.forget_from(group);
    }

    pub fn notes(&self) -> Vec<Message> {
        self.memory.context.figures.notes(self.memory.context.today)
    }

    pub fn report_unmet_references(&mut self, draft: &mut Draft<'s>) {
        super::references::report_unmet(&mut self.memory, draft);
    }

    pub fn judge_file(&mut self, draft: &mut Draft<'s>) {
        self.judge_waiting(draft, TOP);
    }

    /// Judges the rules that have waited in the nodes from `first` on.
    fn judge_waiting(&mut self, draft: &mut Draft<'s>, first: NodeId) {
        self.judge_pending(draft);
        let waiting = &mut self.memory.waiting;
        let nodes = waiting.split_off(waiting.iter().rposition(|node| *node < first).map_or(0, |last| last + 1));
        self.rules.judge_each(&nodes, &mut Judge::new(draft, &mut self.memory, Stage::Late));
    }

    /// Fills in from the rules of `nodes`.
    pub fn fill(&mut self, draft: &mut Draft<'s>, nodes: &[NodeId], stage: Stage<'_>) {
        for &node in nodes {
            if !draft.tree[node].nil && draft.tree[node].stub().is_none() {
                let mut it = Judge::new(draft, &mut self.memory, stage);
                self.rules.fill(it.move_to(node), &mut it);
            }
        }
    }
}

impl<'s> RecordJudge<'s> for RuleEngine<'s> {
    #[inline]
    fn before_handling(&mut self, draft: &mut Draft<'s>) {
        self.judge_pending(draft);
    }

    #[inline]
    fn takes_lines(&self) -> bool {
        self.is_unwatched
    }

    #[inline]
    fn take_line(
        &mut self,
        draft: &mut Draft<'s>,
        list: NodeId,
        field: FieldId,
        (line, line_number): (&Record, u32),
    ) -> bool {
        let mut it = LineJudge { draft, memory: &mut self.memory, line_number };
        let is_taken =
            it.draft.pending.is_empty() && self.rules.judge_line(field, LineDecoder::new(line), &mut it).is_some();
        if is_taken {
            draft.count_handling(list);
        }
        is_taken
    }
}

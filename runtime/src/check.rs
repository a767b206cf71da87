//! One file on its way through the checks: its draft, its rules, and the report that comes of them.

use kfm_codec::draft::Draft;
use kfm_codec::facets::FormatTypes;
use kfm_codec::json::JsonEncoder;
use kfm_codec::log::{Log, Purpose};
use kfm_codec::path::Path;
use kfm_codec::subject::FieldValue;
use kfm_codec::tree::{NodeId, TOP};
use kfm_diagnostics::{FileHeader, Finding, Report};

use crate::backend::Backend;
use crate::manifest::{HeaderField, Manifest};
use crate::options::Options;
use crate::rules::RuleEngine;

pub struct Checker<'s> {
    pub draft: Draft<'s>,
    pub manifest: &'s Manifest<'s>,
    pub(crate) code: &'s dyn Backend,
    pub(crate) engine: RuleEngine<'s>,
    pub(crate) may_use_threads: bool,
}

impl<'s> Checker<'s> {
    pub fn new(code: &'s dyn Backend, purpose: Purpose, options: &Options) -> Self {
        let manifest = code.manifest();
        let log = Log::new(&manifest.tables, purpose, options.reporter());
        let draft = Draft::new(FormatTypes(&manifest.tables, code), log);
        Self {
            draft,
            manifest,
            code,
            engine: RuleEngine::new(code, manifest, options),
            may_use_threads: !options.one_thread,
        }
    }

    pub fn json(&self) -> JsonEncoder<'_> {
        JsonEncoder { draft: &self.draft, keep_empty: false }
    }

    /// The text at `path` as written, sound or not.
    pub fn written(&self, path: Path<'_>, from: NodeId) -> Option<&str> {
        let tree = &self.draft.tree;
        path.first_written(tree, from).map(|node| tree.text_of(node)).filter(|text| !text.is_empty())
    }

    /// The reference of the handling in hand.
    pub fn reference(&self) -> Option<NodeId> {
        self.manifest.reference_in(&self.draft)
    }

    pub fn header_node(&self, field: Option<HeaderField<'_>>) -> Option<NodeId> {
        field?.path.first_written(&self.draft.tree, TOP)
    }

    pub fn header(&self) -> FileHeader {
        let Manifest { filer, number, time, .. } = *self.manifest;
        let text = |field: Option<HeaderField<'_>>| self.written(field?.path, TOP).map(str::to_owned);
        let mut header = FileHeader::default();
        header.filer = text(filer);
        header.number = text(number);
        header.time = text(time);
        header.date = self.header_node(time).and_then(|node| FieldValue::Node(&self.draft, node).date());
        header
    }

    #[inline(always)]
    pub(crate) fn end_handling(&mut self) {
        self.manifest.end_handling(&mut self.draft);
    }

    /// Judges what had to wait for the end of the file.
    pub(crate) fn judge_file(&mut self) {
        self.draft.log.reporter.make_room();
        self.engine.judge_file(&mut self.draft);
        self.engine.report_unmet_references(&mut self.draft);
        self.draft.check_id_references();
    }

    pub fn report(&mut self) -> Report {
        self.end_handling();
        let mut report = self.draft.log.reporter.finish();
        report.handlingar = self.draft.handlingar;
        report.header = self.header();
        self.engine.notes().into_iter().for_each(|note| report.add_note(note, self.draft.log.reporter.style));
        report
    }

    /// Hands over the findings of the handling in hand, and makes room for those of the next. They stay counted.
    pub fn take_findings(&mut self) -> Vec<Finding> {
        if !self.draft.log.has_findings_in_handling() {
            return Vec::new();
        }
        if let Some(node) = self.reference() {
            self.draft.log.add_reference(self.draft.tree.text_of(node));
        }
        self.draft.log.reporter.make_room();
        self.draft.log.take_findings()
    }
}

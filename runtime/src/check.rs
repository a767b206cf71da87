//! One file on its way through the checks: its draft, its rules, and the report that comes of them.

use kfm_codec::draft::Draft;
use kfm_codec::facets::FormatTypes;
use kfm_codec::json::JsonEncoder;
use kfm_codec::log::{Entry, Log, Purpose};
use kfm_codec::path::Path;
use kfm_codec::subject::FieldValue;
use kfm_codec::tree::{NodeId, TOP};

use crate::backend::Backend;
use crate::finding::{FileHeader, Finding, Report, Severity};
use crate::manifest::{HeaderField, Manifest};
use crate::options::Options;
use crate::rules::RuleEngine;

pub struct Checker<'s> {
    pub draft: Draft<'s>,
    pub manifest: &'s Manifest<'s>,
    pub(crate) code: &'s dyn Backend,
    pub(crate) engine: RuleEngine<'s>,
}

impl<'s> Checker<'s> {
    pub fn new(code: &'s dyn Backend, purpose: Purpose, options: &Options) -> Self {
        let manifest = code.manifest();
        let log = Log::new(&manifest.tables, purpose, options.max_findings, options.mask, options.grades());
        let draft = Draft::new(FormatTypes(&manifest.tables, code), log);
        Self { draft, manifest, code, engine: RuleEngine::new(code, manifest, options) }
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
        let date = self.header_node(time).and_then(|node| FieldValue::Node(&self.draft, node).date());
        FileHeader { filer: text(filer), number: text(number), time: text(time), date }
    }

    #[inline(always)]
    pub(crate) fn end_handling(&mut self) {
        self.manifest.end_handling(&mut self.draft);
    }

    /// Judges what had to wait for the end of the file.
    pub(crate) fn judge_file(&mut self) {
        self.draft.log.make_room();
        self.engine.judge_file(&mut self.draft);
        self.engine.report_unmet_references(&mut self.draft);
        self.draft.check_id_references();
    }

    pub fn report(&mut self) -> Report {
        self.end_handling();
        let entries = std::mem::take(&mut self.draft.log.entries);
        let findings = entries.into_iter().map(|entry| self.finding(entry)).collect();
        let Log { errors, warnings, most, .. } = self.draft.log;
        let (handlingar, header, notes) = (self.draft.handlingar, self.header(), self.engine.notes());
        let mut report = Report { findings, errors, warnings, handlingar, header, notes };
        report.keep(most);
        report
    }

    /// Hands over the findings of the handling in hand, and makes room for those of the next. They stay counted.
    pub fn take_findings(&mut self) -> Vec<Finding> {
        if !self.draft.log.has_entries_in_handling() {
            return Vec::new();
        }
        if let Some(node) = self.reference() {
            self.draft.log.add_reference(self.draft.tree.text_of(node));
        }
        self.draft.log.make_room();
        let entries = self.draft.log.take_entries();
        entries.into_iter().map(|entry| self.finding(entry)).collect()
    }

    fn finding(&self, entry: Entry) -> Finding {
        let Entry { is_warning, rule, name, code, section, message, mend, at, .. } = entry;
        let Entry { path, value, handling, reference, absence, .. } = entry;
        let rule = rule.map(|rule| &self.draft.tables.rules[rule as usize]);
        let severity = if is_warning { Severity::Warning } else { Severity::Error };
        let code = rule.map_or(code, |rule| rule.code.map(Into::into));
        let section = rule.map_or(section, |rule| Some(rule.section.into()));
        let plain = Finding::new(severity, rule.map_or(&name, |rule| rule.id), message, mend, at);
        Finding { code, section, path, value, handling, reference, absence, ..plain }
    }
}

//! Collecting findings, up to a limit.

use kfm_wire::fault::Objection;
use kfm_wire::position::Position;
use kfm_wire::wording::{self, MASK};

use super::Purpose;
use crate::finding::{Finding, Report, Severity};
use crate::grammar::Grammar;
use crate::model::Level;
use crate::options::Options;
use crate::tree::{NodeId, Tree};

pub struct Findings<'g> {
    grammar: &'g Grammar,
    report: Report,
    purpose: Purpose,
    most: usize,
    mask: bool,
    /// The count past which a finding of one severity is only counted.
    ceiling: u64,
    /// The number of the handling in hand, and the first of its findings.
    handling: Option<(u64, usize)>,
    errors_before_handling: u64,
}

impl<'g> Findings<'g> {
    pub fn new(grammar: &'g Grammar, purpose: Purpose, options: &Options) -> Self {
        let most = options.max_findings;
        Self {
            grammar,
            report: Report::default(),
            purpose,
            most,
            mask: options.mask,
            ceiling: most as u64,
            handling: None,
            errors_before_handling: 0,
        }
    }

    pub fn errors(&self) -> u64 {
        self.report.errors
    }

    /// Makes room for what is found at the end, such as a wrong total on the first lines.
    pub fn keep_all(&mut self) {
        self.ceiling = self.report.errors.max(self.report.warnings).saturating_add(self.most as u64);
    }

    pub fn enter_handling(&mut self, number: u64) {
        self.handling = Some((number, self.report.findings.len()));
        self.errors_before_handling = self.report.errors;
    }

    pub fn errors_in_handling(&self) -> u64 {
        self.handling.map_or(0, |_| self.report.errors - self.errors_before_handling)
    }

    pub fn wants_reference(&self) -> bool {
        self.handling.is_some_and(|(_, first)| first < self.report.findings.len())
    }

    /// The reference may stand after a fault, so findings get it only now.
    #[inline]
    pub fn leave_handling(&mut self, reference: Option<String>) {
        let (Some((_, first)), Some(reference)) = (self.handling.take(), reference) else { return };
        let reference = Some(self.kept(&reference));
        self.report.findings[first..].iter_mut().for_each(|finding| finding.reference.clone_from(&reference));
    }

    /// A user's value as a finding keeps it.
    fn kept(&self, value: &str) -> String {
        if self.mask { MASK.into() } else { value.chars().take(200).collect() }
    }

    pub fn add_objection(
        &mut self,
        tree: &Tree,
        node: NodeId,
        at: Position,
        rule: Option<usize>,
        objection: Objection,
    ) {
        let is_warning = match rule {
            _ if self.purpose == Purpose::Read => !objection.leaves_doubt,
            Some(rule) => self.grammar.definition.rules[rule].level == Level::Warning,
            None => objection.fault.is_warning(),
        };
        let severity = if is_warning { Severity::Warning } else { Severity::Error };
        if self.count(severity) {
            self.keep(
                tree,
                node,
                rule,
                Finding::new(severity, objection.fault.word(), objection.message, objection.mend, at),
            );
        }
    }

    pub fn add(&mut self, tree: &Tree, node: NodeId, finding: Finding) {
        if self.count(finding.severity) {
            self.keep(tree, node, None, finding);
        }
    }

    /// Reports a broken rule. `message` is only called if the finding is kept.
    pub fn add_breach(&mut self, tree: &Tree, node: NodeId, rule: usize, message: impl FnOnce() -> String) {
        let severity = if self.grammar.definition.rules[rule].level == Level::Warning {
            Severity::Warning
        } else {
            Severity::Error
        };
        if self.count(severity) {
            self.keep(tree, node, Some(rule), Finding::new(severity, "", message(), String::new(), tree[node].at));
        }
    }

    fn count(&mut self, severity: Severity) -> bool {
        self.report.count(severity);
        self.ceiling >= if severity == Severity::Error { self.report.errors } else { self.report.warnings }
    }

    fn keep(&mut self, tree: &Tree, node: NodeId, rule: Option<usize>, mut finding: Finding) {
        if let Some(rule) = rule.map(|rule| &self.grammar.definition.rules[rule]) {
            (finding.rule, finding.code, finding.section) =
                (rule.id.clone(), rule.code.clone(), Some(rule.section.clone()));
            finding.message.extend(rule.assumed.then_some(" (an assumed rule)"));
            if !rule.mend.is_empty() {
                finding.mend.clone_from(&rule.mend);
            }
        }
        finding.message = wording::finished(&finding.message, self.mask);
        finding.mend = wording::finished(&finding.mend, self.mask);
        finding.path = tree.path(node, self.grammar);
        let has_value =
            self.grammar.decl(tree[node].decl).is_named() && self.grammar.text_type(tree[node].ty).is_some();
        finding.value = has_value.then(|| self.kept(tree.text_of(node)));
        finding.handling = self.handling.map(|(number, _)| number);
        self.report.findings.push(finding);
    }

    pub fn take(&mut self) -> Report {
        let mut report = std::mem::take(&mut self.report);
        report.findings.sort_by_key(|finding| (finding.severity, finding.line, finding.column));
        report.findings.truncate(self.most);
        report.findings.sort_by_key(|finding| (finding.line, finding.column));
        report
    }
}

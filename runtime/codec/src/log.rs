//! The findings about one file, each with the rule, the path and the handling that it belongs to.

use kfm_diagnostics::{
    Absence, Argument, Diagnostic, Fault, Finding, Message, Position, Report, Reporter, Severity, messages,
};

use crate::table::{Level, Rule, RuleId, Tables};
use crate::tree::{NodeId, Tree};

/// The most characters of a value or a reference that a finding keeps.
const KEPT_CHARACTERS: usize = 200;

/// Why a file is being gone through.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Validate,
    /// Rules are not judged, and only what leaves a value in doubt is an error.
    Read,
    Build,
}

/// Where a finding is.
#[derive(Debug, Default)]
pub struct Location {
    pub at: Position,
    pub path: String,
    pub value: Option<String>,
    pub handling: Option<u64>,
    /// Set if the finding is about something that is missing.
    pub absence: Option<Absence>,
}

impl Location {
    fn put_in(self, finding: &mut Finding) {
        finding.path = self.path;
        finding.value = self.value;
        finding.handling = self.handling;
        finding.absence = self.absence;
    }
}

/// Findings on their way to another thread's log, and how many errors and warnings were only counted.
pub(crate) struct Transfer {
    pub findings: Vec<Finding>,
    errors: u64,
    warnings: u64,
}

/// The handling in hand.
#[derive(Clone, Copy)]
struct Handling {
    number: u64,
    /// The index of its first finding.
    first: usize,
    errors_before: u64,
}

pub struct Log<'s> {
    tables: &'s Tables<'s>,
    pub purpose: Purpose,
    pub reporter: Reporter,
    handling: Option<Handling>,
}

fn kept(text: &str) -> String {
    text.chars().take(KEPT_CHARACTERS).collect()
}

/// `message` with what the spec says about `rule`: what it rests on, and its advice.
fn with_notes_of(rule: &Rule<'_>, mut message: Message) -> Message {
    if !rule.law.is_empty() {
        message = message.in_context(messages::rule::our_reading(Argument::translated(rule.law, rule.swedish_law)));
    } else if rule.assumed {
        message = message.in_context(messages::rule::assumed());
    }
    if rule.mend.is_empty() {
        message
    } else {
        message.with_help(messages::rule::own_advice(Argument::translated(rule.mend, rule.swedish_mend)))
    }
}

impl<'s> Log<'s> {
    pub fn new(tables: &'s Tables<'s>, purpose: Purpose, reporter: Reporter) -> Self {
        Self { tables, purpose, reporter, handling: None }
    }

    /// An empty one with the same settings.
    pub(crate) fn fork(&self) -> Self {
        Self::new(self.tables, self.purpose, self.reporter.fork())
    }

    #[inline]
    pub fn errors(&self) -> u64 {
        self.reporter.report.errors
    }

    #[inline]
    pub fn warnings(&self) -> u64 {
        self.reporter.report.warnings
    }

    pub fn findings(&self) -> &[Finding] {
        &self.reporter.report.findings
    }

    pub(crate) fn take_transfer(&mut self) -> Transfer {
        let Report { findings, errors, warnings, .. } = &mut self.reporter.report;
        let findings = std::mem::take(findings);
        let kept_warnings = findings.iter().filter(|finding| finding.severity == Severity::Warning).count() as u64;
        let kept_errors = findings.len() as u64 - kept_warnings;
        Transfer {
            findings,
            errors: std::mem::take(errors) - kept_errors,
            warnings: std::mem::take(warnings) - kept_warnings,
        }
    }

    pub(crate) fn add_transfer(&mut self, Transfer { findings, errors, warnings }: Transfer) {
        for finding in findings {
            if self.reporter.count(finding.severity) {
                // What was found just before the handling in hand is no part of it.
                if let (None, Some(handling)) = (finding.handling, &mut self.handling) {
                    handling.first += 1;
                }
                self.reporter.report.findings.push(finding);
            }
        }
        self.reporter.report.errors += errors;
        self.reporter.report.warnings += warnings;
    }

    pub(crate) fn enter_handling(&mut self, number: u64) {
        self.handling = Some(Handling { number, first: self.findings().len(), errors_before: self.errors() });
    }

    #[inline]
    pub(crate) fn leave_handling(&mut self) {
        self.handling = None;
    }

    pub fn errors_in_handling(&self) -> u64 {
        self.handling.map_or(0, |handling| self.errors() - handling.errors_before)
    }

    pub fn has_findings_in_handling(&self) -> bool {
        self.handling.is_some_and(|handling| handling.first < self.findings().len())
    }

    /// Hands over the findings of the handling in hand or, if there is none, all that are left.
    pub fn take_findings(&mut self) -> Vec<Finding> {
        self.reporter.report.findings.split_off(self.handling.map_or(0, |handling| handling.first))
    }

    /// The reference may stand after a fault, so findings get it only now.
    pub fn add_reference(&mut self, reference: &str) {
        let Some(handling) = self.handling else { return };
        for finding in &mut self.reporter.report.findings[handling.first..] {
            finding.reference = Some(kept(reference));
            finding.restyle(self.reporter.style);
        }
    }

    /// The severity that the spec gives `rule`.
    pub fn severity_of(&self, rule: RuleId) -> Severity {
        match self.tables.rules[rule as usize].level {
            Level::Warning | Level::Optional => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// Whether the optional `rule` has been asked for.
    #[inline]
    pub fn is_on(&self, rule: RuleId) -> bool {
        self.reporter.levels.is_on(self.tables.rules[rule as usize].id)
    }

    /// Says whether a breach of `rule` is a warning that will not be kept, and counts it if need be.
    pub fn passes_over(&mut self, rule: RuleId) -> bool {
        if self.severity_of(rule) == Severity::Error {
            return false;
        }
        match self.reporter.levels.grade(self.tables.rules[rule as usize].id, Severity::Warning) {
            Some(severity) if self.reporter.has_room(severity) => false,
            Some(severity) => !self.reporter.count(severity),
            None => true,
        }
    }

    /// Gives the location of `node` when it is called, since most of a flood of findings are only counted.
    pub fn locator<'t>(
        &self,
        tree: &'t Tree,
        node: NodeId,
        at: Position,
        absence: Option<Absence>,
    ) -> impl FnOnce() -> Location + use<'s, 't> {
        let tables = self.tables;
        let handling = self.handling.map(|handling| handling.number);
        move || {
            let has_value = tables.field(tree[node].field).is_named() && tables.ty(tree[node].ty).text.is_some();
            let value = has_value.then(|| kept(tree.text_of(node)));
            Location { at, path: tree.path(node, tables), value, handling, absence }
        }
    }

    /// Reports a failed built-in check, under `rule` if the spec has one for it.
    pub fn add_diagnostic(
        &mut self,
        tree: &Tree,
        node: NodeId,
        at: Position,
        rule: Option<RuleId>,
        diagnostic: Diagnostic,
    ) {
        let Diagnostic { fault, mut message, leaves_doubt } = diagnostic;
        let severity = match self.purpose {
            Purpose::Read if leaves_doubt => Severity::Error,
            Purpose::Read => Severity::Warning,
            _ => rule.map_or(fault.severity(), |rule| self.severity_of(rule)),
        };
        // In the input to a build the names are kfm's own, and a rule of its own rests on the description.
        let is_of_name = matches!(fault, Fault::Unknown | Fault::Enumeration) && rule == self.tables.rule_for(fault);
        if is_of_name && self.tables.names_assumed && self.purpose != Purpose::Build {
            message = message.in_context(messages::structure::spelling_assumed());
        }
        let absence = (fault == Fault::Missing && tree[node].placeholder).then_some(Absence::Mandatory);
        let locate = self.locator(tree, node, at, absence);
        match rule {
            Some(rule) => self.add_under(rule, severity, message, locate),
            None => self.reporter.add_with(fault.word(), severity, |severity, style| {
                let mut finding = Finding::in_style(severity, fault.word(), message, at, style);
                locate().put_in(&mut finding);
                finding
            }),
        }
    }

    /// Reports that `rule` is broken.
    pub fn add_breach(&mut self, rule: RuleId, message: Message, locate: impl FnOnce() -> Location) {
        self.add_under(rule, self.severity_of(rule), message, locate);
    }

    fn add_under(&mut self, id: RuleId, severity: Severity, message: Message, locate: impl FnOnce() -> Location) {
        let rule = &self.tables.rules[id as usize];
        if rule.level == Level::Optional && !self.is_on(id) {
            return;
        }
        self.reporter.add_with(rule.id, severity, |severity, style| {
            let location = locate();
            let mut finding = Finding::in_style(severity, rule.id, with_notes_of(rule, message), location.at, style);
            finding.code = rule.code.map(Into::into);
            finding.section = Some(rule.section.into());
            location.put_in(&mut finding);
            finding
        });
    }

    /// Adds a finding that is under no rule of the format, with the path and value of `node`.
    pub fn add_finding(&mut self, tree: &Tree, node: NodeId, mut finding: Finding) {
        self.locator(tree, node, tree[node].at, None)().put_in(&mut finding);
        self.reporter.add(finding);
    }
}

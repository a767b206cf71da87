//! Grading, masking and counting findings.

use crate::finding::{Finding, Severity};
use crate::report::Report;
use crate::style::Style;

/// The user's choices about warnings, by rule id.
#[derive(Debug, Clone, Default)]
pub struct LintLevels {
    /// Their warnings are left out.
    pub allowed: Vec<String>,
    /// Their warnings are errors.
    pub denied: Vec<String>,
    /// Optional rules that are turned on.
    pub warned: Vec<String>,
}

impl LintLevels {
    /// The severity to report for `rule`, whose own is `severity`. `None` if it is to be left out.
    pub fn grade(&self, rule: &str, severity: Severity) -> Option<Severity> {
        if severity == Severity::Error || self.denied.iter().any(|id| id == rule) {
            return Some(Severity::Error);
        }
        self.allowed.iter().all(|id| id != rule).then_some(Severity::Warning)
    }

    /// Whether the optional `rule` has been asked for.
    #[inline]
    pub fn is_on(&self, rule: &str) -> bool {
        self.warned.iter().chain(&self.denied).any(|id| id == rule)
    }
}

/// Takes findings as they come, and keeps a limited number of each severity.
#[derive(Debug, Clone)]
pub struct Reporter {
    pub levels: LintLevels,
    pub style: Style,
    /// What has been kept and counted so far.
    pub report: Report,
    /// The most findings in the finished report.
    most: usize,
    /// Past this count, findings of one severity are only counted.
    ceiling: u64,
}

impl Reporter {
    pub fn new(levels: LintLevels, style: Style, most: usize) -> Self {
        Self { levels, style, report: Report::default(), most, ceiling: most as u64 }
    }

    /// An empty one with the same settings.
    pub fn fork(&self) -> Self {
        Self::new(self.levels.clone(), self.style, self.most)
    }

    /// Makes room for what is found at the end, such as a wrong total on the first lines.
    pub fn make_room(&mut self) {
        self.ceiling = self.report.errors.max(self.report.warnings).saturating_add(self.most as u64);
    }

    pub fn has_room(&self, severity: Severity) -> bool {
        let count = if severity == Severity::Error { self.report.errors } else { self.report.warnings };
        count < self.ceiling
    }

    /// Counts a graded finding, and says whether there is room to keep it.
    pub fn count(&mut self, severity: Severity) -> bool {
        let has_room = self.has_room(severity);
        self.report.count(severity);
        has_room
    }

    /// Grades and counts a finding of `rule`. It is made only if it will be kept.
    pub fn add_with(&mut self, rule: &str, severity: Severity, make: impl FnOnce(Severity, Style) -> Finding) {
        let Some(severity) = self.levels.grade(rule, severity) else { return };
        if self.count(severity) {
            let mut finding = make(severity, self.style);
            finding.restyle(self.style);
            self.report.findings.push(finding);
        }
    }

    pub fn add(&mut self, finding: Finding) {
        self.add_with(&finding.rule.clone(), finding.severity, |severity, _| Finding { severity, ..finding });
    }

    /// `finding` graded, masked and worded, for a caller that keeps it elsewhere. `None` if it is left out.
    pub fn graded(&self, mut finding: Finding) -> Option<Finding> {
        finding.severity = self.levels.grade(&finding.rule, finding.severity)?;
        finding.restyle(self.style);
        Some(finding)
    }

    /// Hands over the findings, errors before warnings if they are too many. The counts stay.
    pub fn finish(&mut self) -> Report {
        let mut report = Report { findings: std::mem::take(&mut self.report.findings), ..self.report.clone() };
        report.keep(self.most);
        report
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Position, messages};

    fn finding(severity: Severity, rule: &str, line: u64) -> Finding {
        Finding::new(severity, rule, messages::structure::unknown_element("Fil", "Hemlig"), Position::new(line, 1))
    }

    #[test]
    fn only_warnings_can_be_allowed_and_denying_wins() {
        let levels = LintLevels { allowed: vec!["a".into(), "b".into()], denied: vec!["b".into()], warned: vec![] };
        assert_eq!(levels.grade("a", Severity::Warning), None);
        assert_eq!(levels.grade("a", Severity::Error), Some(Severity::Error));
        assert_eq!(levels.grade("b", Severity::Warning), Some(Severity::Error));
        assert_eq!(levels.grade("c", Severity::Warning), Some(Severity::Warning));
    }

    #[test]
    fn a_late_error_goes_before_early_warnings_and_all_are_counted() {
        let mut reporter = Reporter::new(LintLevels::default(), Style { mask: true, ..Style::default() }, 2);
        (1..=3).for_each(|line| reporter.add(finding(Severity::Warning, "a", line)));
        reporter.add(finding(Severity::Error, "b", 9));
        let report = reporter.finish();
        assert_eq!((report.errors, report.warnings, report.omitted()), (1, 3, 2));
        assert_eq!(report.findings.iter().map(|finding| finding.line).collect::<Vec<_>>(), [Some(1), Some(9)]);
        assert_eq!(report.findings[0].message, "Fil has no element ***");
    }
}

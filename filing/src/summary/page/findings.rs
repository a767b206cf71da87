//! The findings: in groups at the top of the page, and one by one in their cases.

use std::collections::HashMap;
use std::io;

use kfm_diagnostics::Message;
use kfm_runtime::{Finding, Severity};
use kfm_wire::html::Text;

use super::Page;
use crate::messages::review as words;
use crate::summary::review::{line_of, message};

/// How many findings of a group are in view before it is opened.
const IN_VIEW: usize = 3;

/// Whether the findings of a group have the same advice, which is then given once.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Advice {
    Shared,
    Own,
}

/// The findings of each kind, errors first, and otherwise in the order of the file.
fn grouped(findings: &[Finding]) -> Vec<Vec<&Finding>> {
    let mut places = HashMap::new();
    let mut groups: Vec<Vec<&Finding>> = Vec::new();
    for finding in findings {
        let kind = (finding.severity == Severity::Error, &finding.rule, &finding.code, finding.typed_message().id());
        let place = *places.entry(kind).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(finding);
    }
    groups.sort_by_key(|group| group[0].severity);
    groups
}

/// The word for the severity of `finding`, and the class that gives it its colour.
fn grade(finding: &Finding) -> (&'static str, Message) {
    if finding.severity == Severity::Error { ("error", words::error()) } else { ("warning", words::warning()) }
}

impl Page<'_> {
    pub(super) fn needs_attention(&mut self) -> io::Result<()> {
        let report = self.review.report;
        if report.findings.is_empty() && report.notes.is_empty() {
            return Ok(());
        }
        writeln!(self.out, r#"<section id="findings"><h2>{}</h2>"#, self.say(words::needs_attention()))?;
        grouped(&report.findings).iter().try_for_each(|group| self.group(group))?;
        for note in &report.notes {
            let badge = self.say(words::note());
            writeln!(self.out, r#"<p class="note"><span class="badge">{badge}</span> {}</p>"#, Text(note))?;
        }
        writeln!(self.out, "</section>")
    }

    fn group(&mut self, group: &[&Finding]) -> io::Result<()> {
        let first = group[0];
        let (class, severity) = grade(first);
        write!(self.out, r#"<div class="group {class}"><h3><span class="badge">{}</span> "#, self.say(severity))?;
        if group.len() > 1 {
            let count = group.len() as u64;
            let has_all = self.review.report.omitted() == 0;
            write!(
                self.out,
                "{} ",
                self.say(if has_all {
                    words::times(self.style.number(count))
                } else {
                    words::at_least_times(self.style.number(count))
                })
            )?;
        }
        write!(self.out, "<small>{}", self.say(words::rule(&first.rule)))?;
        if let Some(code) = first.code.clone() {
            write!(self.out, " · {}", self.say(words::likely_code(code)))?;
        }
        writeln!(self.out, "</small></h3>")?;
        let shared_advice = Some(&first.mend).filter(|mend| group.iter().all(|finding| finding.mend == **mend));
        let advice = if shared_advice.is_some() { Advice::Shared } else { Advice::Own };
        // Folding a single finding away would save no room.
        let (in_view, folded) = group.split_at(if group.len() > IN_VIEW + 1 { IN_VIEW } else { group.len() });
        self.occurrences(in_view, advice)?;
        if !folded.is_empty() {
            let more = self.say(words::show_more_findings(self.style.number(folded.len())));
            write!(self.out, "<details><summary>{more}</summary>")?;
            self.occurrences(folded, advice)?;
            writeln!(self.out, "</details>")?;
        }
        if let Some(advice) = shared_advice.filter(|advice| !advice.is_empty()) {
            writeln!(self.out, "<p><b>{}</b> {}</p>", self.say(words::what_to_do()), Text(advice))?;
        }
        writeln!(self.out, "</div>")
    }

    fn occurrences(&mut self, findings: &[&Finding], advice: Advice) -> io::Result<()> {
        write!(self.out, "<ul>")?;
        for finding in findings {
            write!(self.out, "<li><span>{}</span> <span>{}", self.case_of(finding), self.described(finding))?;
            if advice == Advice::Own {
                write!(self.out, ". {}", Text(&finding.mend))?;
            }
            writeln!(self.out, "</span>")?;
        }
        write!(self.out, "</ul>")
    }

    /// The case that `finding` is in, as a link if the page has it.
    fn case_of(&self, finding: &Finding) -> String {
        let Some(number) = finding.handling else { return self.say(words::whole_file()) };
        let name = self.case_name(number, finding.reference.as_deref());
        if number > self.review.summary.last_handling() {
            name
        } else {
            format!(r##"<a href="#h{number}">{name}</a>"##)
        }
    }

    /// What is wrong, and on which line.
    fn described(&self, finding: &Finding) -> String {
        let line = line_of(finding).map(|number| self.say(words::line(number)));
        let line = line.map(|line| format!(" <small>({line})</small>")).unwrap_or_default();
        format!("{}{line}", Text(&message(finding)))
    }

    pub(super) fn findings_in_case(&mut self, findings: &[&Finding]) -> io::Result<()> {
        for finding in findings {
            let (class, severity) = grade(finding);
            let badge = self.say(severity);
            write!(self.out, r#"<p class="finding {class}"><span class="badge">{badge}</span> "#)?;
            writeln!(self.out, "{}. {}</p>", self.described(finding), Text(&finding.mend))?;
        }
        Ok(())
    }
}

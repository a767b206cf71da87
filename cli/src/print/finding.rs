//! One finding as text.

use std::fmt::Write;

use clap::builder::styling::{AnsiColor, Style};
use kfm_diagnostics::wording::printable;
use kfm_filing::{Finding, Severity};

use super::snippet::Snippets;
use crate::messages;

pub fn shown(finding: &Finding, label: &str, snippets: &Snippets, has_colour: bool) -> String {
    let colour = if finding.severity == Severity::Error { AnsiColor::Red } else { AnsiColor::Yellow };
    let style = if has_colour { colour.on_default().bold() } else { Style::new() };
    let code = finding.code.as_ref().unwrap_or(&finding.rule);
    let place = finding.line.zip(finding.column);
    let severity = finding.severity.in_language(finding.style.language);
    let mut text = format!("{style}{severity}[{}]{style:#}: {}\n", printable(code), printable(&finding.message));
    let margin = " ".repeat(finding.line.map_or(1, |line| line.to_string().len()));
    let file = finding.input.as_ref().map_or(label.into(), |input| input.to_string_lossy());
    let at = match place {
        Some((line, column)) => format!("{file}:{line}:{column}"),
        None if finding.path.is_empty() => file.into(),
        None => messages::report::at_path(file, &finding.path).text(finding.style),
    };
    let _ = writeln!(text, "{margin}--> {}", printable(&at));
    if let Some(((line, _), snippet)) = place.and_then(|place| Some((place, snippets.get(&place)?))) {
        let _ = writeln!(text, "{line} | {}\n{margin} | {}{style}^{style:#}", snippet.text, " ".repeat(snippet.caret));
    }
    let notes = [
        finding.handling.map(|number| messages::report::in_handling(number, finding.reference.as_ref())),
        finding.section.as_ref().map(|section| messages::report::under_rule(&finding.rule, section)),
        (!finding.mend.is_empty()).then(|| messages::report::advice(&finding.mend)),
    ];
    text.extend(notes.iter().flatten().map(|note| format!("{margin} = {}\n", note.text(finding.style))));
    text + "\n"
}

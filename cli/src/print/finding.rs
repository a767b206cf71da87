//! One finding as text.

use std::fmt::Write;

use clap::builder::styling::{AnsiColor, Style};
use kfm_filing::{Finding, Severity};
use kfm_wire::wording::{printable, shortened};

use super::snippet::Snippets;

pub fn shown(finding: &Finding, label: &str, snippets: &Snippets, has_colour: bool) -> String {
    let colour = if finding.severity == Severity::Error { AnsiColor::Red } else { AnsiColor::Yellow };
    let style = if has_colour { colour.on_default().bold() } else { Style::new() };
    let (code, place) = (finding.code.as_ref().unwrap_or(&finding.rule), finding.line.zip(finding.column));
    let mut text =
        format!("{style}{}[{}]{style:#}: {}\n", finding.severity, printable(code), printable(&finding.message));
    let margin = " ".repeat(finding.line.map_or(1, |line| line.to_string().len()));
    let at = place.map_or(
        Some(&finding.path).filter(|path| !path.is_empty()).map(|path| format!(", at {path}")),
        |(line, column)| Some(format!(":{line}:{column}")),
    );
    let label = finding.input.as_ref().map_or(label.into(), |input| input.to_string_lossy());
    let _ = writeln!(text, "{margin}--> {}", printable(&format!("{label}{}", at.unwrap_or_default())));
    if let Some(((line, _), snippet)) = place.and_then(|place| Some((place, snippets.get(&place)?))) {
        let _ = writeln!(text, "{line} | {}\n{margin} | {}{style}^{style:#}", snippet.text, " ".repeat(snippet.caret));
    }
    let reference =
        finding.reference.as_ref().map(|reference| format!(", reference {}", shortened(reference))).unwrap_or_default();
    let notes = [
        finding.handling.map(|number| format!("handling {number}{reference}")),
        finding.section.as_ref().map(|section| format!("rule {}, §{section}", finding.rule)),
        Some(format!("mend: {}", finding.mend)).filter(|_| !finding.mend.is_empty()),
    ];
    text.extend(notes.iter().flatten().map(|note| format!("{margin} = {}\n", printable(note))));
    text + "\n"
}

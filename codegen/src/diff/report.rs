//! A diff as plain text and as Markdown.

use std::fmt::{self, Write};

use kfm_diagnostics::wording::{counted, printable, shortened};

use super::{Change, Diff, SpecLine};
use crate::describe::{markdown_code, markdown_text};

const PLACES_SHOWN: usize = 3;

impl fmt::Display for SpecLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", printable(&self.file), self.line)
    }
}

pub(super) fn effect(change: &Change) -> String {
    let files =
        change.breaks_files.then_some(if change.undecided { "may break files (undecided)" } else { "breaks files" });
    let effects: Vec<&str> = files.into_iter().chain(change.breaks_code.then_some("breaks code")).collect();
    let effect = if effects.is_empty() { "compatible".into() } else { effects.join(", ") };
    if change.accepted { format!("accepted: {effect}") } else { effect }
}

pub(super) fn example(change: &Change, quote: impl Fn(&str) -> String) -> Option<String> {
    let text = change.example.as_ref()?;
    let verb = if change.breaks_files { "no longer valid" } else { "now valid" };
    let length =
        Some(text.chars().count()).filter(|length| *length > 20).map(|length| format!(" ({length} characters)"));
    Some(format!("{verb}: {}{}", quote(&shortened(text)), length.unwrap_or_default()))
}

fn other_places(change: &Change, code: impl Fn(&str) -> String) -> Option<String> {
    let others = change.places.get(1..).filter(|others| !others.is_empty())?;
    let shown: Vec<String> = others.iter().take(PLACES_SHOWN).map(|place| code(place)).collect();
    Some(format!("also at {}{}", shown.join(", "), if others.len() > PLACES_SHOWN { " and more" } else { "" }))
}

/// What breaks files first, then what breaks code, and last what is accepted.
fn weight(change: &Change) -> (bool, bool, bool) {
    (change.accepted, !change.breaks_files, !change.breaks_files && !change.breaks_code)
}

fn by_weight<'d>(diff: &'d Diff<'_>) -> Vec<&'d Change> {
    let mut changes: Vec<&Change> = diff.changes.iter().collect();
    changes.sort_by_key(|change| weight(change));
    changes
}

pub(super) fn summary(diff: &Diff<'_>) -> String {
    let count = |breaks: fn(&Change) -> bool| diff.changes.iter().filter(|change| breaks(change)).count();
    let head = format!("{} to {}", diff.old.format, diff.new.format);
    if diff.changes.len() + diff.left_out == 0 {
        return format!("{head}: no changes");
    }
    let files = count(|change| change.breaks_files && !change.accepted);
    let code = count(|change| change.breaks_code && !change.accepted);
    let total = counted(diff.changes.len() + diff.left_out, "change", "changes");
    let mut summary = format!("{head}: {total}, {files} breaking files, {code} breaking code");
    for (count, word) in [(count(|change| change.accepted), "accepted"), (diff.left_out, "left out")] {
        summary.extend((count > 0).then(|| format!(", {count} {word}")));
    }
    summary
}

pub(super) const NAMES_LEAD: &str =
    "Likely renames. To keep the old names in rules, Rust and JSON, check these and add them to the new spec.toml:";

impl fmt::Display for Diff<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_text(f, &|_| Vec::new())
    }
}

impl Diff<'_> {
    /// The report in plain text, with more `notes` under each change.
    #[doc(hidden)]
    pub fn write_text(&self, f: &mut dyn Write, notes: &dyn Fn(&Change) -> Vec<String>) -> fmt::Result {
        let (renamed, others): (Vec<&Change>, Vec<&Change>) =
            by_weight(self).into_iter().partition(|change| change.kind == "type-renamed");
        for change in others {
            writeln!(f, "{} [{}]\n  {}: {}", change.kind, effect(change), printable(&change.path), change.message)?;
            for note in example(change, |text| format!("\"{text}\""))
                .into_iter()
                .chain(other_places(change, printable))
                .chain(notes(change).iter().map(|note| printable(note)))
            {
                writeln!(f, "  {note}")?;
            }
            writeln!(f, "  {} -> {}\n  id: {}\n", change.old_line, change.new_line, printable(&change.id))?;
        }
        if !renamed.is_empty() {
            let lines = renamed.iter().map(|change| {
                let old = change.old_line.line;
                let new = change.new_line.line;
                let id = printable(&change.id);
                let mark = if change.accepted { ", accepted" } else { "" };
                format!("  {} (lines {old} and {new}{mark})\n    id: {id}\n", change.message)
            });
            writeln!(f, "type-renamed [breaks code]\n{}", lines.collect::<String>())?;
        }
        if let Some(table) = self.names_table() {
            writeln!(f, "{NAMES_LEAD}\n\n{table}")?;
        }
        writeln!(f, "{}", printable(&summary(self)))
    }
}

pub fn markdown(diff: &Diff<'_>) -> String {
    let code = |text: &str| markdown_code(text).replace('|', "\\|");
    let mut page = format!("## {}\n", markdown_text(&summary(diff)));
    if !diff.changes.is_empty() {
        page += "\n| Effect | Kind | Where | Change | Old line | New line | Id |\n|---|---|---|---|---|---|---|\n";
    }
    for change in by_weight(diff) {
        let places: Vec<String> = [code(&change.path)].into_iter().chain(other_places(change, code)).collect();
        let words: Vec<String> = [markdown_text(&change.message)].into_iter().chain(example(change, code)).collect();
        let [old, new] = [&change.old_line, &change.new_line].map(|line| code(&line.to_string()));
        let _ = writeln!(
            page,
            "| {} | `{}` | {} | {} | {old} | {new} | {} |",
            effect(change),
            change.kind,
            places.join("; "),
            words.join("; "),
            code(&change.id)
        );
    }
    page.extend(diff.names_table().map(|table| format!("\n{NAMES_LEAD}\n\n```toml\n{table}```\n")));
    page
}

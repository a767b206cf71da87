//! A diff as one page, to hand to colleagues.

use std::io::{self, Write};

use kfm_diagnostics::wording::counted;
use kfm_model::definition::{Cell, Record};
use kfm_wire::html::{self, Text};

use super::{Change, Diff, report, trees};
use crate::export::ruler;

/// The most that is shown of one witness.
const WITNESS_BYTES: usize = 20_000;
/// A longer list of affected cases starts folded.
const CASES_IN_VIEW: usize = 10;

/// What is known about one change, beyond the two specs.
pub struct Evidence {
    /// A file that shows the break, or why there is none.
    pub witness: Result<Vec<u8>, &'static str>,
    /// The cases that it affects, if any were tried.
    pub affected: Option<Vec<String>>,
}

/// The worst that a change does. The page lists the changes in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    BreaksFiles,
    BreaksCode,
    Compatible,
    Accepted,
}

impl Effect {
    const ALL: [Self; 4] = [Self::BreaksFiles, Self::BreaksCode, Self::Compatible, Self::Accepted];

    fn of(change: &Change) -> Self {
        match change {
            Change { accepted: true, .. } => Self::Accepted,
            Change { breaks_files: true, .. } => Self::BreaksFiles,
            Change { breaks_code: true, .. } => Self::BreaksCode,
            _ => Self::Compatible,
        }
    }

    fn class(self) -> &'static str {
        match self {
            Self::BreaksFiles => "error",
            Self::BreaksCode => "warning",
            Self::Compatible => "fine",
            Self::Accepted => "accepted",
        }
    }

    fn heading(self) -> &'static str {
        match self {
            Self::BreaksFiles => "Changes that break files",
            Self::BreaksCode => "Changes that break only code",
            Self::Compatible => "Compatible changes",
            Self::Accepted => "Accepted changes",
        }
    }
}

fn verdict(diff: &Diff<'_>, remarks: &[String], out: &mut dyn Write) -> io::Result<()> {
    let has = |effect: Effect| diff.changes.iter().any(|change| Effect::of(change) == effect);
    let is_certain = |change: &Change| Effect::of(change) == Effect::BreaksFiles && !change.undecided;
    let (class, verdict) = if diff.changes.iter().any(is_certain) {
        ("error", "Some files that were valid no longer are")
    } else if has(Effect::BreaksFiles) {
        ("error", "Some files that were valid may no longer be")
    } else if has(Effect::Accepted) && !has(Effect::BreaksCode) {
        ("fine", "No file breaks but by the changes that are accepted")
    } else if has(Effect::BreaksCode) {
        ("warning", "Programs written for the old types need a change")
    } else {
        ("fine", "Every file that was valid still is")
    };
    writeln!(out, r#"<section class="verdict {class}"><h2>{verdict}</h2><p>{}</p>"#, Text(&report::summary(diff)))?;
    remarks.iter().try_for_each(|remark| writeln!(out, "<p>{}</p>", Text(remark)))?;
    writeln!(out, "</section>")
}

fn changes(diff: &Diff<'_>, evidence: &[Evidence], out: &mut dyn Write) -> io::Result<()> {
    for effect in Effect::ALL {
        let numbered = (1..).zip(diff.changes.iter().zip(evidence));
        let own: Vec<_> = numbered.filter(|(_, (change, _))| Effect::of(change) == effect).collect();
        if own.is_empty() {
            continue;
        }
        writeln!(out, "<section><h2>{} <small>{}</small></h2>", effect.heading(), own.len())?;
        own.into_iter().try_for_each(|(number, (one, evidence))| change(number, one, evidence, out))?;
        writeln!(out, "</section>")?;
    }
    Ok(())
}

fn change(number: usize, change: &Change, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<article id="c{number}" class="{}" tabindex="-1">"#, Effect::of(change).class())?;
    let name = Text(change.path.rsplit('/').find(|step| !step.is_empty()).unwrap_or(&change.path));
    writeln!(out, "<h3>{number}. {name}: {}</h3>", Text(&change.message))?;
    writeln!(
        out,
        r#"<p><span class="badge">{}</span> <small>{}</small></p><dl>"#,
        report::effect(change),
        change.kind
    )?;
    let facts = [
        ("Where", Some(change.path.clone())),
        ("Also at", (change.places.len() > 1).then(|| change.places[1..].join(", "))),
        ("Example", report::example(change, |text| format!("\"{text}\""))),
        ("In the specs", Some(format!("{} → {}", change.old_line, change.new_line))),
        ("Id", Some(change.id.clone())),
    ];
    for (label, fact) in facts {
        fact.iter().try_for_each(|fact| writeln!(out, "<dt>{label} <dd>{}", Text(fact)))?;
    }
    writeln!(out, "</dl>")?;
    evidence.affected.iter().try_for_each(|cases| affected(cases, out))?;
    match &evidence.witness {
        Ok(bytes) => witness(bytes, out)?,
        Err(reason) if change.breaks_files => write!(out, "<p><small>No witness: {reason}.</small></p>")?,
        Err(_) => {}
    }
    writeln!(out, "</article>")
}

fn affected(cases: &[String], out: &mut dyn Write) -> io::Result<()> {
    if cases.is_empty() {
        return write!(out, "<p>It affects none of the cases that were tried.</p>");
    }
    let state = if cases.len() <= CASES_IN_VIEW { " open" } else { "" };
    write!(out, "<details{state}><summary>It affects {}</summary><ul>", counted(cases.len(), "case", "cases"))?;
    cases.iter().try_for_each(|case| writeln!(out, "<li>{}", Text(case)))?;
    write!(out, "</ul></details>")
}

fn witness(bytes: &[u8], out: &mut dyn Write) -> io::Result<()> {
    let text = str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), str::to_owned);
    let (shown, rest) = text.split_at(text.floor_char_boundary(WITNESS_BYTES));
    write!(out, "<details><summary>Witness: a file that the old structure accepts and the new one refuses</summary>")?;
    let more = if rest.is_empty() { "" } else { "…" };
    write!(out, "<pre>{}{more}</pre></details>", Text(&shown.replace("\r\n", "\n")))
}

fn rulers(diff: &Diff<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Some((old, new)) = diff.old.definition().layout.as_ref().zip(diff.new.definition().layout.as_ref()) else {
        return Ok(());
    };
    let new_name = |record: &Record| {
        let renamed = diff
            .changes
            .iter()
            .find(|change| change.kind == "record-renamed" && change.old.as_ref() == Some(&record.name));
        renamed.and_then(|change| change.new.clone()).unwrap_or(record.name.clone())
    };
    let mut pairs: Vec<[Option<&Record>; 2]> = old
        .records
        .iter()
        .map(|record| [Some(record), new.records.iter().find(|other| other.name == new_name(record))])
        .collect();
    pairs.extend(
        new.records
            .iter()
            .filter(|record| old.records.iter().all(|other| new_name(other) != record.name))
            .map(|record| [None, Some(record)]),
    );
    writeln!(out, "<section><h2>Records, before and after</h2>")?;
    for pair in pairs {
        // A narrow window scrolls the picture, which takes focus so that a keyboard can do that too.
        write!(out, r#"<figure tabindex="0">"#)?;
        let is_unchanged = matches!(pair, [Some(old), Some(new)] if old.name == new.name && old.cells == new.cells);
        let words: &[&str] = if is_unchanged { &["Unchanged"] } else { &["Before", "After"] };
        for (side, word) in words.iter().enumerate() {
            let Some(record) = pair[side] else {
                write!(out, "<p class=\"faint\">{word}: no such record</p>")?;
                continue;
            };
            let is_marked = |cell: &Cell| pair[1 - side].is_none_or(|other| !other.cells.contains(cell));
            writeln!(
                out,
                "<p><span class=\"faint\">{word}:</span> <b>{}</b></p>{}",
                Text(&record.name),
                ruler::svg(record, &is_marked)
            )?;
        }
        writeln!(out, "</figure>")?;
    }
    writeln!(out, "</section>")
}

/// `evidence` has an item for each change, and `remarks` stand under the heading.
pub fn write(diff: &Diff<'_>, evidence: &[Evidence], remarks: &[String], out: &mut dyn Write) -> io::Result<()> {
    let [old, new] = [diff.old, diff.new].map(|spec| spec.format().to_string());
    html::begin(out, "en", &format!("{old} to {new}"), include_str!("page.css"))?;
    let [title, old, new] = [diff.old.format().title(), &old, &new].map(Text);
    writeln!(out, r#"<header><h1>{title}</h1> <p class="faint">From {old} to {new}</p></header><main>"#)?;
    verdict(diff, remarks, out)?;
    out.write_all(include_bytes!("legend.html"))?;
    changes(diff, evidence, out)?;
    if let Some(table) = diff.names_table() {
        writeln!(out, "<section><h2>Names</h2><p>{}</p>", report::NAMES_LEAD)?;
        writeln!(out, "<pre>{}</pre></section>", Text(&table))?;
    }
    rulers(diff, out)?;
    writeln!(out, "<section><h2>The two structures</h2>")?;
    writeln!(out, r#"<p class="faint">What a type holds is shown at its first place only.</p>"#)?;
    writeln!(out, r#"<div class="row headings"><span>{old}</span> <span>{new}</span> <span>Changes</span></div>"#)?;
    writeln!(out, "{}</section></main>", trees::html(diff))?;
    html::end(out)
}

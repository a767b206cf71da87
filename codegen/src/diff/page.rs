//! A diff as one page, to hand to colleagues.

use std::io::{self, Write};

use kfm_model::definition::{Cell, Record};
use kfm_wire::html::{self, Text};
use kfm_wire::wording::counted;

use super::{Change, Diff, report, trees};
use crate::export::ruler;

/// The most that is shown of one witness.
const WITNESS_BYTES: usize = 20_000;

/// What is known about one change, beyond the two specs.
pub struct Evidence {
    /// A file that shows the break, or why there is none.
    pub witness: Result<Vec<u8>, &'static str>,
    /// The cases that it affects, if any were tried.
    pub affected: Option<Vec<String>>,
}

fn change(number: usize, change: &Change, evidence: &Evidence, out: &mut dyn Write) -> io::Result<()> {
    let grade = if change.accepted {
        "faint"
    } else if change.breaks_files {
        "error"
    } else if change.breaks_code {
        "warning"
    } else {
        "fine"
    };
    write!(
        out,
        "<article id=\"c{number}\"><h3>{number}. {} <small class=\"{grade}\">{}</small></h3>",
        change.kind,
        report::effect(change)
    )?;
    writeln!(out, "<p><code>{}</code>: {}</p>", Text(&change.path), Text(&change.message))?;
    let others = (change.places.len() > 1).then(|| format!("also at {}", change.places[1..].join(", ")));
    let notes = report::example(change, |text| format!("\"{text}\""))
        .into_iter()
        .chain(others)
        .chain([format!("{} → {}", change.old_line, change.new_line), format!("id: {}", change.id)]);
    notes.into_iter().try_for_each(|note| write!(out, "<p><small>{}</small></p>", Text(&note)))?;
    match &evidence.affected {
        Some(cases) if cases.is_empty() => {
            write!(out, "<p class=\"fine\">It affects none of the cases that were tried.</p>")?
        }
        Some(cases) => {
            write!(out, "<details open><summary>It affects {}</summary><ul>", counted(cases.len(), "case", "cases"))?;
            cases.iter().try_for_each(|case| writeln!(out, "<li>{}", Text(case)))?;
            write!(out, "</ul></details>")?;
        }
        None => {}
    }
    match &evidence.witness {
        Ok(bytes) => {
            let text = String::from_utf8(bytes.clone())
                .unwrap_or_else(|_| bytes.iter().map(|byte| char::from(*byte)).collect());
            let (shown, rest) = text.split_at(text.floor_char_boundary(WITNESS_BYTES));
            write!(
                out,
                "<details><summary>A file that the old structure accepts and the new one \
                 refuses</summary><pre>{}{}</pre></details>",
                Text(&shown.replace("\r\n", "\n")),
                if rest.is_empty() { "" } else { "…" }
            )?;
        }
        Err(reason) if change.breaks_files => write!(out, "<p><small>No witness: {reason}.</small></p>")?,
        Err(_) => {}
    }
    writeln!(out, "</article>")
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
    writeln!(out, "<h2>Records, before and after</h2>")?;
    for pair in pairs {
        write!(out, "<figure>")?;
        for (side, word) in ["Before", "After"].into_iter().enumerate() {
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
    Ok(())
}

/// `evidence` has an item for each change, and `remarks` stand under the heading.
pub fn write(diff: &Diff<'_>, evidence: &[Evidence], remarks: &[String], out: &mut dyn Write) -> io::Result<()> {
    let [old, new] = [diff.old, diff.new].map(|spec| spec.format().to_string());
    html::begin(out, "en", &format!("{old} to {new}"), include_str!("page.css"))?;
    writeln!(out, "<h1>{}</h1><p><b>{}</b></p>", Text(diff.old.format().title()), Text(&report::summary(diff)))?;
    remarks.iter().try_for_each(|remark| writeln!(out, "<p>{}</p>", Text(remark)))?;
    writeln!(out, "<h2>Changes</h2>")?;
    let mut order: Vec<usize> = (0..diff.changes.len()).collect();
    order.sort_by_key(|index| report::weight(&diff.changes[*index]));
    order.into_iter().try_for_each(|index| change(index + 1, &diff.changes[index], &evidence[index], out))?;
    diff.names_table()
        .iter()
        .try_for_each(|table| writeln!(out, "<h2>Likely renames</h2><pre>{}</pre>", Text(table)))?;
    rulers(diff, out)?;
    writeln!(
        out,
        "<h2>The two structures</h2><p class=\"faint\">What a type holds is shown at its first place only.</p>"
    )?;
    writeln!(
        out,
        "<div class=\"row\"><span>{}</span><span>{}</span><span>Changes</span></div>\n{}",
        Text(&old),
        Text(&new),
        trees::html(diff)
    )?;
    html::end(out)
}

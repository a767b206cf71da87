//! `kfm diff`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use kfm_codegen::page::{self, Evidence};
use kfm_codegen::{Change, Diff, SpecLine};
use kfm_wire::staged::Staged;
use serde_json::{Value, json};

use super::diff_against::{OwnCases, Trials};
use crate::exit::{Exit, Failure, Ran};
use crate::flags::{Common, Output};
use crate::lookup;
use crate::print::Printer;

/// How many affected cases the text names for each change.
const CASES_SHOWN: usize = 10;

#[derive(Args)]
pub struct Arguments {
    /// ID@UTGÅVA, a spec folder or an XSD
    old: String,
    /// ID@UTGÅVA, a spec folder or an XSD
    new: String,
    /// Write a file here for each structural change that breaks files
    #[arg(long, value_name = "DIR")]
    witness: Option<PathBuf>,
    #[command(flatten)]
    cases: OwnCases,
}

/// The path of a witness, or why there is none.
type Written = Result<String, &'static str>;

fn write_witness(folder: &Path, number: usize, change: &Change, evidence: &Evidence) -> Result<Written, Failure> {
    let bytes = match &evidence.witness {
        Ok(bytes) => bytes,
        Err(reason) => return Ok(Err(reason)),
    };
    let path =
        folder.join(format!("{number:03}-{}.{}", change.kind, if bytes.starts_with(b"<?xml") { "xml" } else { "txt" }));
    Staged::new(&path, |file| file.write_all(bytes))?.publish(true)?;
    Ok(Ok(path.display().to_string()))
}

fn as_json(diff: &Diff<'_>, witnesses: &[Option<Written>], trials: &Trials) -> Value {
    let line = |at: &SpecLine| json!({"file": at.file, "line": at.line});
    let changes = diff.changes().iter().zip(witnesses).enumerate().map(|(index, (change, witness))| json!({
"kind": change.kind, "path": change.path, "old": change.old, "new": change.new, "message": change.message,
"breaks_files": change.breaks_files, "breaks_code": change.breaks_code,
"witness": witness.as_ref().and_then(|witness| witness.as_ref().ok()), "no_witness": witness.as_ref().and_then(|witness| witness.as_ref().err()),
"undecided": change.undecided, "example": change.example, "places": change.places, "old_at": line(&change.old_line), "new_at": line(&change.new_line),
"affected": trials.affected_json(index),
}));
    json!({"breaking": diff.is_breaking(), "changes": changes.collect::<Value>(), "names": diff.names_table(), "against": trials.were_made().then(|| trials.json())})
}

fn affected_in_words(evidence: &Evidence) -> Vec<String> {
    let Some(cases) = &evidence.affected else { return Vec::new() };
    let mut lines: Vec<String> = cases.iter().take(CASES_SHOWN).map(|case| format!("affects {case}")).collect();
    lines.extend(
        cases
            .len()
            .checked_sub(CASES_SHOWN)
            .filter(|more| *more > 0)
            .map(|more| format!("and {more} more; --output json or html has all")),
    );
    if lines.is_empty() { vec!["affects none of your cases".into()] } else { lines }
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> Ran {
    let (old, new) = (lookup::spec(&args.old)?, lookup::spec(&args.new)?);
    let diff = old.diff(new);
    let Some(trials) = args.cases.try_all(&diff, common, out)? else { return Ok(Exit::Wanting) };
    let (mut evidence, mut witnesses, mut remarks) = (Vec::new(), Vec::new(), Vec::new());
    for (index, change) in diff.changes().iter().enumerate() {
        let witness = if args.witness.is_some() || common.output == Output::Html {
            diff.witness_or_reason(change)
        } else {
            Err("")
        };
        evidence.push(Evidence { witness, affected: trials.were_made().then(|| trials.affected_in_words(index)) });
        let folder = args.witness.as_ref().filter(|_| change.breaks_files);
        witnesses.push(folder.map(|folder| write_witness(folder, index + 1, change, &evidence[index])).transpose()?);
        remarks.extend(witnesses[index].as_ref().map(|written| {
            format!(
                "witness for {} at {}: {}",
                change.kind,
                change.path,
                written.clone().unwrap_or_else(|reason| format!("none, since {reason}"))
            )
        }));
    }
    match common.output {
        Output::Json => out.json(&as_json(&diff, &witnesses, &trials))?,
        Output::Html => page::write(&diff, &evidence, &trials.remarks(), &mut out.raw)?,
        Output::Markdown => {
            out.raw.write_all(diff.markdown().as_bytes())?;
            let affected = diff.changes().iter().zip(&evidence).flat_map(|(change, evidence)| {
                affected_in_words(evidence)
                    .into_iter()
                    .map(move |words| format!("{} at {} {words}", change.kind, change.path))
            });
            affected
                .chain(trials.remarks())
                .try_for_each(|words| out.line(format!("- {}", kfm_codegen::markdown_text(&words))))?;
            remarks.into_iter().try_for_each(|words| out.remark(words))?;
        }
        Output::Text => {
            let notes = |change: &Change| {
                diff.changes()
                    .iter()
                    .zip(&evidence)
                    .find(|(own, _)| std::ptr::eq(*own, change))
                    .map(|(_, evidence)| affected_in_words(evidence))
                    .unwrap_or_default()
            };
            let mut text = String::new();
            diff.write_text(&mut text, &notes).map_err(|error| Failure::new(error.to_string()))?;
            out.raw.write_all(text.as_bytes())?;
            remarks.into_iter().chain(trials.remarks()).try_for_each(|words| out.line(words))?;
        }
    }
    Ok(Exit::fine_if(
        !(diff.is_breaking() || (common.strict && diff.changes().iter().any(|change| change.breaks_code))),
    ))
}

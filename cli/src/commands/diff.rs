//! `kfm diff`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use kfm_codegen::page::{self, Evidence};
use kfm_codegen::{Change, Diff};
use kfm_wire::staged::{Staged, at_path};

use super::diff_against::{OwnCases, Trials};
use crate::exit::{CommandResult, Exit, Failure};
use crate::flags::{Common, Output};
use crate::json::specs::{self as json, ChangeWithEvidence, Comparison};
use crate::print::{Printer, sarif};

/// How many affected cases the text names for each change.
const CASES_SHOWN: usize = 10;

#[derive(Args)]
pub struct Arguments {
    /// ID@UTGÅVA, a spec folder or an XSD; or git:REVISION:PATH for one of those
    old: String,
    /// ID@UTGÅVA, a spec folder or an XSD; or git:REVISION:PATH for one of those
    new: String,
    /// Write a file here for each structural change that breaks files
    #[arg(long, value_name = "DIR")]
    witness: Option<PathBuf>,
    /// The ids of changes that are known, one on a line; they do not fail the run
    #[arg(long, value_name = "FILE")]
    accept: Option<PathBuf>,
    /// Leave out the other changes
    #[arg(long, value_enum, value_name = "WHAT")]
    only: Option<Only>,
    #[command(flatten)]
    cases: OwnCases,
}

#[derive(Clone, Copy, ValueEnum)]
enum Only {
    /// Those that break files and, with --strict, code
    Breaking,
}

/// Accepts the changes that the file at `path` names, and gives each line whose id matches none.
fn accept(diff: &mut Diff<'_>, path: &Path) -> Result<Vec<(usize, String)>, Failure> {
    let text = std::fs::read_to_string(path).map_err(|error| at_path(path, &error))?;
    let ids = text.trim_start_matches('\u{feff}').lines().map(|line| line.split('#').next().unwrap_or(line).trim());
    Ok((1..)
        .zip(ids)
        .filter(|(_, id)| !id.is_empty() && !diff.accept(id))
        .map(|(line, id)| (line, id.into()))
        .collect())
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

/// What there is to tell of each change, beyond the change itself.
#[derive(Default)]
struct Details {
    evidence: Vec<Evidence>,
    json: Vec<ChangeWithEvidence>,
    of_witnesses: Vec<String>,
}

impl Details {
    fn add(
        &mut self,
        diff: &Diff<'_>,
        index: usize,
        trials: &Trials,
        args: &Arguments,
        output: Output,
    ) -> Result<(), Failure> {
        let change = &diff.changes()[index];
        let witness =
            if args.witness.is_some() || output == Output::Html { diff.witness_or_reason(change) } else { Err("") };
        let evidence = Evidence { witness, affected: trials.were_made().then(|| trials.affected_in_words(index)) };
        let folder = args.witness.as_ref().filter(|_| change.breaks_files);
        let written = folder.map(|folder| write_witness(folder, index + 1, change, &evidence)).transpose()?;
        self.json.push(ChangeWithEvidence {
            change: json::Change::new(change),
            witness: written.clone().and_then(Result::ok),
            no_witness: written.clone().and_then(Result::err),
            affected: trials.affected_json(index),
        });
        self.of_witnesses.extend(written.map(|written| {
            let path = written.unwrap_or_else(|reason| format!("none, since {reason}"));
            format!("witness for {} at {}: {path}", change.kind, change.path)
        }));

        self.evidence.push(evidence);
        Ok(())
    }
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let old = common.lookup.spec(&args.old)?;
    let new = common.lookup.spec(&args.new)?;
    common.check_rule_names(&[old.format(), new.format()])?;
    let mut diff = old.diff(new);
    let mut unmatched = Vec::new();
    let mut stale_lines = Vec::new();
    if let Some(path) = &args.accept {
        for (line, id) in accept(&mut diff, path)? {
            out.remark(format!("warning: {}:{line}: no change has the id {id}", path.display()))?;
            stale_lines.push(sarif::of_unmatched_id(&id, (&path.to_string_lossy(), line as u32)));
            unmatched.push(id);
        }
    }
    let Some(trials) = args.cases.try_all(&diff, common, out)? else { return Ok(Exit::Rejected) };
    let breaks = |change: &Change| change.breaks_files || (common.strict && change.breaks_code);
    let is_shown = |change: &Change| args.only.is_none() || breaks(change);
    let mut details = Details::default();
    for index in (0..diff.changes().len()).filter(|index| is_shown(&diff.changes()[*index])) {
        details.add(&diff, index, &trials, args, common.output)?;
    }
    diff.keep(is_shown);
    let Details { evidence, json: changes, of_witnesses } = details;
    match common.output {
        Output::Json => out.json(&Comparison {
            breaking: diff.is_breaking(),
            changes,
            names: diff.names_table(),
            against: trials.were_made().then(|| trials.json()),
            unmatched: unmatched.clone(),
        })?,
        Output::Html => page::write(&diff, &evidence, &trials.remarks(), &mut out.raw)?,
        Output::Sarif => {
            sarif::write(diff.changes().iter().map(sarif::of_change).chain(stale_lines).collect(), out)?;
            of_witnesses.into_iter().chain(trials.remarks()).try_for_each(|words| out.remark(words))?;
        }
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
            of_witnesses.into_iter().try_for_each(|words| out.remark(words))?;
        }
        Output::Text => {
            let notes = |change: &Change| {
                let index = diff.changes().iter().position(|own| own.id == change.id);
                index.map(|index| affected_in_words(&evidence[index])).unwrap_or_default()
            };
            let mut text = String::new();
            diff.write_text(&mut text, &notes).map_err(Failure::of)?;
            out.raw.write_all(text.as_bytes())?;
            of_witnesses.into_iter().chain(trials.remarks()).try_for_each(|words| out.line(words))?;
        }
    }
    let has_break = diff.changes().iter().any(|change| breaks(change) && !change.accepted);
    Ok(Exit::fine_if(!has_break && (unmatched.is_empty() || !common.strict)))
}

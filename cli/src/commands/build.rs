//! `kfm build`.

use std::path::PathBuf;

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use kfm_filing::{ColumnMap, ExpectedTotal, HiddenRows, Job, JobInput, Review};

use super::destination::{Destination, Writing};
use super::history::Against;
use super::table::{TableFlags, read_settings};
use crate::exit::{CommandResult, Exit, Failure, judged};
use crate::flags::{Common, Output};
use crate::input::Input;
use crate::messages;
use crate::print::built::Built;
use crate::print::{self, Printer};

/// A smaller batch is done before a bar could be read.
const WORTH_A_BAR: u64 = 500;

#[derive(Args)]
pub struct Arguments {
    /// The format to build; or a spec folder or XSD
    #[arg(value_name = "ID[@UTGÅVA]")]
    format: String,
    /// JSON, CSV or xlsx; several make one file, and - is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    destination: Destination,
    /// A column map, for a table with your own headings; kfm columns proposes one
    #[arg(long, value_name = "FILE")]
    columns: Option<PathBuf>,
    #[command(flatten)]
    table: TableFlags,
    /// Whether the hidden rows of a workbook count; without this, one that has any is refused
    #[arg(long, value_parser = ["include", "skip"], value_name = "WHAT")]
    hidden_rows: Option<String>,
    /// Write nothing unless all claims add up to this; with several currencies, one for each, as "120.50 EUR"
    #[arg(long, value_name = "AMOUNT", allow_negative_numbers = true)]
    expect_total: Vec<String>,
    /// Write nothing unless the input makes so many handlingar
    #[arg(long, value_name = "N")]
    expect_count: Option<u64>,
    /// Check everything and tell what would be claimed, but write nothing
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    against: Against,
}

fn open_all(paths: &[PathBuf]) -> Result<Vec<Input>, Failure> {
    if paths.iter().filter(|path| path.as_os_str() == "-").count() > 1 {
        return Err(messages::usage::standard_input_twice().into());
    }
    Ok(paths.iter().map(|path| Input::open(path)).collect::<Result<_, _>>()?)
}

/// What comes through a pipe has its attachments in the working folder.
fn job_input(input: &mut Input) -> JobInput<'_> {
    let name = input.path.clone();
    match input.file_name {
        Some(_) => JobInput::of_file(&name, input),
        None => JobInput { name, attachments: Some(".".into()), reader: input },
    }
}

fn progress_bar() -> Result<ProgressBar, Failure> {
    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} handlingar").map_err(Failure::of)?;
    Ok(ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear))
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let format = common.lookup.format(&args.format)?;
    // Not left to clap, which parses before the language is known.
    let totals: Vec<ExpectedTotal> = args.expect_total.iter().map(|total| total.parse()).collect::<Result<_, _>>()?;
    let mut inputs = open_all(&args.inputs)?;
    let has_table = !inputs.iter().all(Input::is_json);
    let columns = args.columns.clone().or(common.settings.of(format).columns.filter(|_| has_table));
    args.destination.check_hold_back(args.table.defaults(format, common).iter().chain(&columns).chain(&args.inputs))?;
    common.check_rules(format)?;
    let mut options = args.writing.options(common);
    options.filer.clone_from(&common.settings.filer);
    let ledger = if args.dry_run { common.ledger() } else { common.ledger_to_make() };
    let summary = args.dry_run.then(print::summary::on_disk).transpose()?;
    let Some(history) = args.against.history(ledger, common, out)? else { return Ok(Exit::Rejected) };
    let bar = progress_bar()?;
    let mut job = args.destination.job(format, &options, common).with_history(history);
    job = job.with_progress(|done, due| {
        if due >= WORTH_A_BAR && done % 100 == 0 {
            bar.set_length(due);
            bar.set_position(done);
        }
    });
    job = totals.into_iter().fold(job, Job::with_expected_total);
    job = args.expect_count.into_iter().fold(job, Job::with_expected_count);
    if let Some(summary) = &summary {
        job = job.with_dry_run(true).with_summary(summary);
    }
    if let Some(word) = &args.hidden_rows {
        job = job.with_hidden_rows(if word == "skip" { HiddenRows::Skip } else { HiddenRows::Include });
    }
    let Some(mut job) = args.table.apply(job, format, common, out)? else { return Ok(Exit::Rejected) };
    if let Some(path) = &columns {
        let read = |file: &mut Input| ColumnMap::read(format, file, &options);
        let Some(map) = read_settings(path, format, read, ColumnMap::warnings, out)? else { return Ok(Exit::Rejected) };
        job = job.with_columns(map);
    }
    let result = judged(job.build_inputs(&mut Vec::from_iter(inputs.iter_mut().map(job_input))))?;
    bar.finish_and_clear();
    let label = inputs.iter().map(Input::label).collect::<Vec<_>>().join(", ");
    match &summary {
        Some(summary) if result.is_ok() || common.output == Output::Html => {
            let review = Review::of_dry_run(&label, format, summary, result.as_ref().map_err(|report| &**report));
            print::summary::write(review, result.as_ref().ok(), common, out)?;
        }
        _ => {
            let texts = inputs.iter_mut().filter(|input| input.is_json()).collect();
            Built { result: &result, format, label, texts }.print(out)?;
        }
    }
    Ok(Exit::fine_if(result.is_ok_and(|outcome| outcome.held_back == 0)))
}

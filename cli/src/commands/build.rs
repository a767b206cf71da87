//! `kfm build`.

use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use kfm_filing::{ColumnMap, Encoding, Format, HiddenRows, Job, Options, Outcome, Report};
use kfm_wire::wording::counted;

use super::history::Against;
use super::table::{TableFlags, read_settings};
use crate::exit::{Exit, Failure, Ran, judged};
use crate::flags::{self, Common};
use crate::input::Input;
use crate::lookup;
use crate::print::summary::{Cases, Sheet};
use crate::print::{self, Channel, Printer};

/// A smaller batch is done before a bar could be read.
const WORTH_A_BAR: u64 = 500;

#[derive(Args)]
pub struct Arguments {
    /// The format to build; or a spec folder or XSD
    #[arg(value_name = "ID[@UTGÅVA]")]
    format: String,
    /// JSON, CSV or xlsx; - is standard input
    input: PathBuf,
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
    /// Check everything and tell what would be claimed, but write nothing
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    against: Against,
}

/// Where the files go, which `convert` shares.
#[derive(Args)]
pub struct Destination {
    /// The folder to write in; made if need be
    #[arg(long, default_value = ".", value_name = "DIR")]
    pub out: PathBuf,
    /// The filer's intressentkod, in place of the input's
    #[arg(long, value_name = "CODE")]
    filer: Option<String>,
    /// The löpnummer, in place of the input's; with a ledger, a build needs it only the first time
    #[arg(long, value_name = "N")]
    number: Option<u64>,
    /// Build from the sound handlingar, and write the others here
    #[arg(long, value_name = "FILE")]
    hold_back: Option<PathBuf>,
    /// Replace files that exist
    #[arg(long)]
    pub force: bool,
}

impl Destination {
    pub fn job<'a>(&self, format: &'a Format, options: &Options, common: &Common) -> Job<'a> {
        let mut options = options.clone();
        (options.filer, options.number) = (self.filer.clone(), self.number);
        let job = Job::new(format, &self.out, options).with_replace(self.force).with_strict(common.strict);
        self.hold_back.iter().fold(job, Job::with_hold_back)
    }

    pub fn check_hold_back<'p>(&self, inputs: impl Iterator<Item = &'p PathBuf>) -> Result<(), Failure> {
        let Some(held) = &self.hold_back else { return Ok(()) };
        if held.as_os_str() == "-" {
            return Err(Failure::new("--hold-back needs a file, since standard output has the paths that are written"));
        }
        let mut inputs = inputs.map(|path| if path.as_os_str() == "-" { Path::new("/dev/stdin") } else { path });
        if inputs.any(|path| path.canonicalize().is_ok_and(|path| held.canonicalize().is_ok_and(|held| held == path))) {
            return Err(Failure::new(format!(
                "{}: the input cannot also take what is held back; give that another name",
                held.display()
            )));
        }
        Ok(())
    }
}

/// How a file is written, which `sample` shares.
#[derive(Args)]
pub struct Writing {
    /// UTF-8, windows-1252 or ISO-8859-1, where the format allows a choice
    #[arg(long, value_parser = flags::encoding, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// The namespace to write, for a format whose own is not known
    #[arg(long, value_name = "URI")]
    namespace: Option<String>,
    /// End lines with CRLF instead of LF
    #[arg(long)]
    crlf: bool,
}

impl Writing {
    pub fn options(&self, common: &Common) -> Options {
        let mut options = common.options();
        (options.encoding, options.namespace, options.crlf, options.time) =
            (self.encoding, self.namespace.clone(), self.crlf, common.now);
        options
    }
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> Ran {
    args.destination.check_hold_back(args.table.defaults.iter().chain(&args.columns).chain([&args.input]))?;
    let (format, mut input, mut options) =
        (lookup::format(&args.format)?, Input::open(&args.input)?, args.writing.options(common));

    options.attachments = input.file_name.is_none().then(|| ".".into());
    common.check_rules(format)?;
    let ledger = if args.dry_run { common.ledger() } else { common.ledger_to_make() };
    let cases = args.dry_run.then(Cases::new).transpose()?;
    let Some(history) = args.against.history(ledger, common, out)? else { return Ok(Exit::Wanting) };
    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} handlingar")
        .map_err(|error| Failure::new(error.to_string()))?;
    let bar = ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear);
    let mut job = args.destination.job(format, &options, common).with_history(history);
    job = job.with_progress(|done, due| {
        if due >= WORTH_A_BAR && done % 100 == 0 {
            bar.set_length(due);
            bar.set_position(done);
        }
    });

    if let Some(cases) = &cases {
        job = job.with_dry_run(true).with_listener(|case| cases.add(&case));
    }
    if let Some(word) = &args.hidden_rows {
        job = job.with_hidden_rows(if word == "skip" { HiddenRows::Skip } else { HiddenRows::Include });
    }
    let Some(mut job) = args.table.apply(job, format, &options, out)? else { return Ok(Exit::Wanting) };
    if let Some(path) = &args.columns {
        let read = |file: &mut Input| ColumnMap::read(format, file, &options);
        let Some(map) = read_settings(path, format, read, ColumnMap::warnings, out)? else { return Ok(Exit::Wanting) };
        job = job.with_columns(map);
    }
    let built = judged(if input.file_name.is_some() { job.build_file(&args.input) } else { job.build(&mut input) })?;
    bar.finish_and_clear();
    match (&cases, &built) {
        (Some(cases), Ok(outcome)) => {
            let sheet = Sheet {
                label: input.label(),
                format,
                report: &outcome.report,
                unknown_cases: outcome.unknown_cases,
                planned: Some(outcome),
                cases,
            };
            print::summary::write(&sheet, common.output, out)?;
        }
        (Some(cases), Err(report)) if common.output == flags::Output::Html => {
            let sheet = Sheet { label: input.label(), format, report, unknown_cases: None, planned: None, cases };
            print::summary::write(&sheet, common.output, out)?;
        }
        // In a table a column is a cell and not a character, so no line is shown.
        _ => {
            let has_lines = input.is_json();
            report_built(&built, &args.destination, format, &mut input, has_lines, out)?
        }
    }
    Ok(Exit::fine_if(built.is_ok_and(|outcome| outcome.held_back == 0)))
}

/// Files that are built must be told of, even if the usual way fails: a second try would file it all again.
pub fn report_built(
    built: &Result<Outcome, Box<Report>>,
    args: &Destination,
    format: &Format,
    input: &mut Input,
    has_lines: bool,
    out: &mut Printer,
) -> Result<(), Failure> {
    let told = tell_of_build(built, args, format, input, has_lines, out).and_then(|()| out.flush());
    told.map_err(|error| {
        let files = built.iter().flat_map(|outcome| &outcome.files);
        let each = files.map(|file| format!("{} is built all the same; do not build it again", file.path.display()));
        Failure([format!("the result cannot be printed: {error}")].into_iter().chain(each).collect())
    })
}

fn tell_of_build(
    built: &Result<Outcome, Box<Report>>,
    args: &Destination,
    format: &Format,
    input: &mut Input,
    has_lines: bool,
    out: &mut Printer,
) -> std::io::Result<()> {
    let known_payments = built.as_ref().map_or(0, |outcome| outcome.known_payments);
    let (label, report) = (input.label(), built.as_ref().map_or_else(|report| &**report, |outcome| &outcome.report));
    let (files, held_back, unknown_cases) =
        built.as_ref().map_or((&[][..], 0, None), |outcome| (&outcome.files, outcome.held_back, outcome.unknown_cases));
    if out.is_json {
        let mut object = print::json::report(&label, Some(format), report);

        (object["files"], object["held_back"], object["unknown_cases"]) =
            (print::json::files(files), held_back.into(), unknown_cases.into());
        object["known_payments"] = known_payments.into();
        out.json(&object)?;
    } else {
        out.report(Channel::Remarks, &label, report, has_lines.then_some(input))?;
        files.iter().try_for_each(|file| out.line(file.path.display().to_string()))?;
        let held = args.hold_back.as_ref().filter(|_| held_back > 0);
        let held = held.map(|path| {
            format!("{} held back in {}", counted(held_back, "handling is", "handlingar are"), path.display())
        });
        let nothing = files.is_empty().then(|| format!("no file is built: {}", print::tally(report)));
        [held, nothing, print::known_payments(known_payments), print::unknown_cases(unknown_cases)]
            .iter()
            .flatten()
            .try_for_each(|words| out.remark(format!("{label}: {words}")))?;
    }
    if format.names_are_assumed() && !files.is_empty() {
        out.remark(format!(
            "note: some element names of {} are assumed; to be sure of them, drop in Kronofogden's official XSD.",
            format.id()
        ))?;
    }
    Ok(())
}

//! `kfm check`.

use std::io::{self, BufRead, Read};
use std::path::PathBuf;

use clap::Args;
use kfm_filing::{Checked, Defaults, HandlingChecker, Job};

use super::history::Against;
use super::table::read_settings;
use crate::exit::{CommandResult, Exit, Failure};
use crate::flags::Common;
use crate::json::files::{InputReport, Validation};
use crate::messages;
use crate::print::Printer;

const INPUT: &str = "-";

#[derive(Args)]
pub struct Arguments {
    /// The format; or a spec folder
    #[arg(value_name = "ID[@UTGÅVA]")]
    format: String,
    /// What is the same in every case, as JSON or as a table
    #[arg(long, value_name = "FILE")]
    defaults: Option<PathBuf>,
    /// The filer's intressentkod; without it, what depends on the filer is not judged
    #[arg(long, value_name = "CODE")]
    filer: Option<String>,
    #[command(flatten)]
    against: Against,
}

/// The rest of a line. It is never held whole, so a line of any length takes only what the limits allow.
struct Line<'a, R> {
    input: &'a mut R,
    has_ended: bool,
}

impl<R: BufRead> Read for Line<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.has_ended || out.is_empty() {
            return Ok(0);
        }
        let waiting = self.input.fill_buf()?;
        let offered = &waiting[..waiting.len().min(out.len())];
        let end = offered.iter().position(|byte| *byte == b'\n');
        let length = end.unwrap_or(offered.len());
        out[..length].copy_from_slice(&offered[..length]);
        self.has_ended = end.is_some() || offered.is_empty();
        self.input.consume(length + usize::from(end.is_some()));
        Ok(length)
    }
}

/// Checks the next line, and reads it to its end. The inner error concerns only that line.
fn check_line(checker: &HandlingChecker<'_>, input: &mut impl BufRead) -> io::Result<io::Result<Checked>> {
    let mut line = Line { input, has_ended: false };
    let checked = checker.check(&mut line);
    io::copy(&mut line, &mut io::sink())?;
    Ok(checked)
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let format = common.lookup.format(&args.format)?;
    common.check_rules(format)?;
    let defaults = args.defaults.clone().or(common.settings.of(format).defaults);
    if defaults.iter().chain(args.against.paths()).any(|path| path.as_os_str() == INPUT) {
        return Err(messages::usage::standard_input_twice().into());
    }
    let mut options = common.options();
    options.filer = args.filer.clone().or(common.settings.filer.clone());
    options.attachments = Some(".".into());
    let Some(history) = args.against.history(common.ledger(), common, out)? else { return Ok(Exit::Rejected) };
    let mut job = Job::new(format, "", options.clone()).with_history(history);
    if let Some(path) = &defaults {
        let read = read_settings(path, format, |file| Defaults::read(format, file, &options), Defaults::warnings, out)?;
        let Some(defaults) = read else { return Ok(Exit::Rejected) };
        job = job.with_defaults(defaults);
    }
    let checker = job.checker()?;
    let mut input = io::stdin().lock();
    let mut worst = Exit::Fine;
    while out.has_reader() && !input.fill_buf()?.is_empty() {
        let exit = match check_line(&checker, &mut input)? {
            Ok(Checked { report, unknown_cases, .. }) => {
                let input = InputReport::new(INPUT, Some(format), &report, out.style);
                out.json(&Validation { input, unknown_cases, valid_as: None, error: None })?;
                Exit::of(&report, common.strict)
            }
            Err(error) => {
                // Standard error may be a pipe that nobody reads, which would stop the process once it is full.
                out.json(&Validation::failed(INPUT, &Failure::from(error), out.style))?;
                Exit::CouldNotRun
            }
        };
        out.flush()?;
        worst = worst.max(exit);
    }
    Ok(worst)
}

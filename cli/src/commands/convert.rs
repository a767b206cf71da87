//! `kfm convert`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use kfm_codegen::Spec;
use kfm_filing::{Defaults, Format, Job};
use kfm_wire::limits;

use super::destination::{Destination, Writing};
use super::table::read_settings;
use crate::exit::{CommandResult, Exit, Failure, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::messages;
use crate::print::Printer;
use crate::print::built::Built;

#[derive(Args)]
pub struct Arguments {
    /// A finished file; - is standard input
    file: PathBuf,
    /// The utgåva to write; or a spec folder
    #[arg(long, value_name = "ID[@UTGÅVA]")]
    to: String,
    /// The utgåva that the file is in; by default the latest other one that accepts it
    #[arg(long, visible_alias = "from", value_name = "ID[@UTGÅVA]")]
    format: Option<String>,
    /// Values for the fields that the file lacks, as JSON or as a table
    #[arg(long, value_name = "FILE")]
    defaults: Option<PathBuf>,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    writing: Writing,
}

/// The spec that the file is in, unless its format is not recognised, which has then been reported.
fn source(
    args: &Arguments,
    target: &Format,
    input: &mut Input,
    common: &Common,
    out: &mut Printer,
) -> Result<Option<&'static Spec>, Failure> {
    if let Some(name) = &args.format {
        return common.lookup.spec(name).map(Some);
    }
    match judged(common.lookup.formats.identify_to_convert(input, target, &common.options()))? {
        Ok(format) => common.lookup.spec_of(format).map(Some),
        Err(report) => Ok(out.refusal(input, None, &report).map(|()| None)?),
    }
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let new = common.lookup.spec(&args.to)?;
    let mut input = Input::open(&args.file)?;
    let format = common.lookup.format(&args.to)?;
    let mut options = args.writing.options(common);
    let resolved = |path: &Path| path.canonicalize().ok();
    if args.destination.force
        && resolved(&args.file)
            .is_some_and(|file| file.parent() == resolved(args.destination.folder(common)).as_deref())
    {
        return Err(messages::usage::force_in_own_folder().into());
    }
    args.destination.check_hold_back(args.defaults.iter().chain([&args.file]))?;
    common.check_rules(format)?;
    // The file is read more than once, so all of a pipe must be kept.
    if input.file_name.is_none() {
        io::copy(&mut input.by_ref().take(limits::INPUT_BYTES + 1), &mut io::sink())?;
    }
    let Some(old) = source(args, format, &mut input, common, out)? else { return Ok(Exit::Rejected) };
    options.time = None;
    let diff = old.diff(new);
    let mut job = args.destination.job(format, &options, common);
    if let Some(path) = &args.defaults {
        let Some(defaults) =
            read_settings(path, format, |file| Defaults::read(format, file, &options), Defaults::warnings, out)?
        else {
            return Ok(Exit::Rejected);
        };
        job = Job::with_defaults(job, defaults);
    }
    let built = judged(job.convert(&diff, input.again().ok_or_else(messages::usage::cannot_read_again)?))?;
    Built { result: &built, format, label: input.label(), texts: vec![&mut input] }.print(out)?;
    // A rename is a guess from names and places, so it is never followed in silence.
    for change in diff.changes().iter().filter(|change| {
        built.is_ok()
            && ["element-renamed", "attribute-renamed", "field-renamed"].contains(&change.kind)
            && change.breaks_code
    }) {
        out.remark_on(&messages::report::carried_over(&change.path, change.new.as_deref().unwrap_or_default()))?;
    }
    Ok(Exit::fine_if(built.is_ok_and(|outcome| outcome.held_back == 0)))
}

//! `kfm validate`.

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::Args;
use kfm_filing::{Format, History, Options, Purpose, Receipt, ReceiptVersion, Report};
use kfm_wire::staged::Staged;

use super::history::Against;
use crate::exit::{CommandResult, Exit, Failure, FailureKind};
use crate::flags::Common;
use crate::input::Input;
use crate::json::files::{InputReport, Validation};
use crate::messages;
use crate::print::{self, Channel, Printer};

#[derive(Args)]
pub struct Arguments {
    /// The files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The format, if it is not to be told from the content; or a spec folder or XSD
    #[arg(long, value_name = "ID[@UTGÅVA]")]
    format: Option<String>,
    /// Write the receipt to expect here, marked as simulated
    #[arg(long, value_name = "PATH")]
    receipt: Option<PathBuf>,
    /// The version of that receipt: 1.0 or 2.0
    #[arg(long, default_value = "2.0", value_parser = version, value_name = "VERSION", requires = "receipt")]
    receipt_version: ReceiptVersion,
    /// Let that receipt replace a file that is not a simulated receipt
    #[arg(long, requires = "receipt")]
    force: bool,
    #[command(flatten)]
    against: Against,
}

fn version(text: &str) -> Result<ReceiptVersion, String> {
    match text {
        "1" | "1.0" => Ok(ReceiptVersion::V1),
        "2" | "2.0" => Ok(ReceiptVersion::V2),
        _ => Err("use 1.0 or 2.0".into()),
    }
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    if args.receipt.is_some() && args.files.len() > 1 {
        return Err(messages::usage::receipt_of_several().into());
    }
    let resolved = |path: &PathBuf| path.canonicalize().ok();
    if args.receipt.as_ref().and_then(resolved).is_some_and(|path| Some(path) == args.files.first().and_then(resolved))
    {
        return Err(messages::usage::receipt_replaces_file().into());
    }
    let named = common.lookup.named(args.format.as_deref())?;
    let Some(history) = args.against.history(common.ledger(), common, out)? else { return Ok(Exit::Rejected) };
    let exits = args.files.iter().map(|path| {
        one(path, named, &history, args, common, out).unwrap_or_else(|failure| {
            if out.is_json {
                let _ = out.json(&Validation::failed(&path.display().to_string(), &failure, out.style));
            }
            out.remark_on_failure(&failure);
            Exit::CouldNotRun
        })
    });
    Ok(exits.max().unwrap_or(Exit::Fine))
}

fn one(
    path: &Path,
    named: Option<&'static Format>,
    history: &History,
    args: &Arguments,
    common: &Common,
    out: &mut Printer,
) -> CommandResult {
    let mut input = Input::open(path)?;
    let mut options = common.options();
    options.file_name.clone_from(&input.file_name);
    let formats = &common.lookup.formats;
    let (identified, report, unknown_cases) = match common.identify(&mut input, named, Purpose::Check)? {
        Ok(identified) => {
            common.check_rules(identified.format)?;
            let mut checked = history.validate(identified.format, &mut input, &options)?;
            formats.warn_if_superseded(&mut input, identified, &options, &mut checked.report);
            (Some(identified), checked.report, checked.unknown_cases)
        }
        Err(report) => (None, *report, None),
    };
    let label = input.label();
    let format = identified.map(|identified| identified.format);
    let valid_as = identified
        .filter(|_| !report.is_valid())
        .and_then(|identified| formats.valid_as(&mut input, identified, &options));
    let receipt = args.receipt.as_ref().zip(format);
    let failure = receipt.and_then(|(path, format)| write_receipt(path, format, &report, args, &options).err());
    if out.is_json {
        out.json(&Validation {
            input: InputReport::new(&label, format, &report, out.style),
            unknown_cases,
            valid_as: valid_as.map(ToString::to_string),
            error: failure.as_ref().map(|failure| out.error_info(failure)),
        })?;
    } else {
        out.report(Channel::Results, &label, &report, Some(&mut input))?;
        let tally = (report.errors + report.warnings > 0).then(|| print::tally(&report));
        let unchecked = print::unknown_cases(unknown_cases);
        out.say(&messages::report::verdict(&label, report.is_valid(), format, report.handlingar, tally, unchecked))?;
        if let Some((other, format)) = valid_as.zip(format) {
            out.say(&messages::report::valid_as_other(&label, other, format))?;
        }
    }
    if let Some(failure) = &failure {
        out.remark_on_failure(failure);
        return Ok(Exit::CouldNotRun);
    }
    if args.receipt.is_some() && format.is_none() {
        out.remark_on(&messages::report::no_receipt())?;
    }
    Ok(Exit::of(&report, common.strict))
}

fn write_receipt(
    path: &Path,
    format: &Format,
    report: &Report,
    args: &Arguments,
    options: &Options,
) -> Result<(), Failure> {
    let is_precious = |file: File| {
        file.metadata().is_ok_and(|metadata| metadata.len() > 0)
            && !Receipt::read(file).is_ok_and(|old| old.is_simulated())
    };
    if path.metadata().is_ok_and(|metadata| !metadata.is_file())
        || (!args.force && File::open(path).is_ok_and(is_precious))
    {
        return Err(
            Failure::from(messages::usage::receipt_exists(path.display())).with_kind(FailureKind::AlreadyExists)
        );
    }
    let bytes = Receipt::simulate(format, report, args.receipt_version, options)?;
    Ok(Staged::new(path, |file| file.write_all(&bytes))?.publish(true)?)
}

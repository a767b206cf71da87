//! `kfm sample`.

use clap::{Args, value_parser};
use kfm_diagnostics::{Argument, Finding};

use super::destination::Writing;
use crate::exit::{CommandResult, Exit, Failure, FailureKind, judged};
use crate::flags::Common;
use crate::print::Printer;

#[derive(Args)]
pub struct Arguments {
    /// The format; or a spec folder or XSD
    #[arg(value_name = "ID[@UTGÅVA]")]
    format: String,
    /// How many handlingar
    #[arg(long, default_value_t = 3, value_parser = value_parser!(u64).range(1..=50_000_000), value_name = "N")]
    count: u64,
    /// The same seed gives the same file
    #[arg(long, default_value_t = 0, value_name = "S")]
    seed: u64,
    /// The root element, where a schema has several
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    #[command(flatten)]
    writing: Writing,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let spec = common.lookup.spec(&args.format)?;
    let options = args.writing.options(common);
    common.check_rule_names(&[spec.format()])?;
    let sample = match &args.root {
        Some(root) => spec.sample_of(root, args.count, args.seed, &options),
        None => spec.sample(args.count, args.seed, &options),
    };
    match judged(sample)? {
        Ok(built) => Ok(built.write_to(&mut out.raw).map(|()| Exit::Fine)?),
        Err(report) => {
            let reasons = report.findings.iter().take(3).map(|Finding { rule, message, .. }| {
                Argument::Name(format!("no sample could be made that meets the rule {rule}: {message}"))
            });
            Err(Failure { kind: FailureKind::Spec, reasons: reasons.collect() })
        }
    }
}

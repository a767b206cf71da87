//! `kfm columns`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use kfm_filing::Job;

use super::table::TableFlags;
use crate::exit::{CommandResult, Exit, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::json::files::Proposal;
use crate::print::Printer;

#[derive(Args)]
pub struct Arguments {
    /// The format that the table is to become; or a spec folder
    #[arg(value_name = "ID[@UTGÅVA]")]
    format: String,
    /// CSV or xlsx; - is standard input
    input: PathBuf,
    #[command(flatten)]
    table: TableFlags,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let format = common.lookup.format(&args.format)?;
    let mut input = Input::open(&args.input)?;
    let options = common.options();
    common.check_rule_names(&[format])?;
    let Some(job) = args.table.apply(Job::new(format, ".", options), format, common, out)? else {
        return Ok(Exit::Rejected);
    };
    match judged(job.propose_columns(&mut input))? {
        Ok(map) if out.is_json => out.json(&Proposal { file: input.label(), format: format.id(), map })?,
        Ok(map) => out.raw.write_all(map.as_bytes())?,
        Err(report) => return Ok(out.refusal(&mut input, Some(format), &report).map(|()| Exit::Rejected)?),
    }
    Ok(Exit::Fine)
}

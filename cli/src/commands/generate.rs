//! `kfm generate`.

use std::path::PathBuf;

use clap::Args;

use super::export;
use crate::exit::{CommandResult, Exit};
use crate::flags::Common;
use crate::json::specs::Staleness;
use crate::print::Printer;

#[derive(Args)]
pub struct Arguments {
    /// A spec folder, an XSD or ID@UTGÅVA
    spec: String,
    /// The folder for the module
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Write nothing, and fail if the module there is stale
    #[arg(long)]
    check: bool,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let spec = common.lookup.spec(&args.spec)?;
    common.lookup.warn(spec);
    spec.faults().iter().try_for_each(|fault| out.remark(format!("warning: {fault}")))?;
    let path = args.out.join(spec.module_name() + ".rs");
    let code = spec.rust();
    if !args.check {
        return export::write(vec![(path, code.as_bytes())], true, out);
    }
    // A checkout may have given it CRLF.
    let is_current = std::fs::read_to_string(&path).is_ok_and(|old| old.replace("\r\n", "\n") == code);
    let verdict = if is_current {
        "is up to date".into()
    } else {
        format!("is stale or missing; run: kfm generate {} --out {}", args.spec, args.out.display())
    };
    if out.is_json {
        out.json(&Staleness { file: path.display().to_string(), stale: !is_current })
    } else {
        out.line(format!("{} {verdict}", path.display()))
    }?;
    Ok(Exit::fine_if(is_current))
}

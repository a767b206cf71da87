//! `kfm schema`.

use std::io::Write;

use clap::Args;
use clap::builder::PossibleValuesParser;

use crate::exit::{CommandResult, Exit};
use crate::json::schemas;
use crate::print::Printer;

#[derive(Args)]
pub struct Arguments {
    /// The command; several share one schema, and so one set of classes
    #[arg(required = true, value_name = "COMMAND", value_parser = PossibleValuesParser::new(schemas::commands()))]
    commands: Vec<String>,
}

pub fn run(args: &Arguments, out: &mut Printer) -> CommandResult {
    writeln!(out.raw, "{:#}", schemas::of(&args.commands))?;
    Ok(Exit::Fine)
}

//! `kfm completions`.

use clap::{Args, CommandFactory};
use clap_complete::{Generator, Shell};

use crate::args::Cli;
use crate::exit::{Exit, Ran};
use crate::print::Printer;

#[derive(Args)]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Arguments, out: &mut Printer) -> Ran {
    let mut command = Cli::command().bin_name("kfm");
    command.build();
    args.shell.try_generate(&command, &mut out.raw)?;
    Ok(Exit::Fine)
}

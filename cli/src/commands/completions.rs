//! `kfm completions`.

use clap::{Args, Command};
use clap_complete::{Generator, Shell};

use crate::exit::{CommandResult, Exit};
use crate::print::Printer;

#[derive(Args)]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Arguments, command: Command, out: &mut Printer) -> CommandResult {
    let mut command = command.bin_name("kfm");
    command.build();
    args.shell.try_generate(&command, &mut out.raw)?;
    Ok(Exit::Fine)
}

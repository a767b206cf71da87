//! The `kfm` command: arguments and printing. The work is done by the library crates.

mod args;
mod commands;
mod exit;
mod flags;
mod git;
mod input;
mod lookup;
mod messages;
mod print;
mod settings;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use kfm_codegen::registry;

use self::args::{Cli, Command};
use self::exit::{CommandResult, Exit, Failure};
use self::flags::Output;
use self::lookup::Lookup;
use self::print::Printer;

fn run(cli: &mut Cli, out: &mut Printer) -> CommandResult {
    let settled = cli.common.settle();
    out.style = cli.common.style();
    settled?;
    // For `adopt`, the folder of specs may be the one that is about to be made or mended.
    if !matches!(cli.command, Command::Adopt(_)) {
        if let Some(root) = cli.common.specs_folder() {
            let lookup = Lookup::with_own(registry::load_folders(root)?);
            cli.common.figures = lookup.own_figures(root)?;
            cli.common.lookup = lookup;
        }
        cli.common.settings.check_formats(&cli.common.lookup.formats)?;
    }
    let common = &cli.common;
    if common.output == Output::Markdown && !matches!(cli.command, Command::Diff(_)) {
        return Err(Failure::new("only kfm diff has --output markdown"));
    }
    if common.output == Output::Sarif && !matches!(cli.command, Command::Diff(_) | Command::Lint(_)) {
        return Err(Failure::new("only kfm diff and kfm lint have --output sarif"));
    }
    if matches!(cli.command, Command::Receipt(_) | Command::Ledger(_)) {
        common.check_rule_names(&[])?;
    }
    let has_page = match &cli.command {
        Command::Build(args) => args.dry_run,
        other => matches!(other, Command::Show(_) | Command::Diff(_)),
    };
    if common.output == Output::Html && !has_page {
        return Err(Failure::new("only kfm show, kfm diff and kfm build --dry-run have --output html"));
    }
    match &cli.command {
        Command::Columns(args) => commands::columns::run(args, common, out),
        Command::Show(args) => commands::show::run(args, common, out),
        Command::Validate(args) => commands::validate::run(args, common, out),
        Command::Read(args) => commands::read::run(args, common, out),
        Command::Build(args) => commands::build::run(args, common, out),
        Command::Receipt(args) => commands::receipt::run(args, common, out),
        Command::Diff(args) => commands::diff::run(args, common, out),
        Command::Adopt(args) => commands::adopt::run(args, common, out),
        Command::Convert(args) => commands::convert::run(args, common, out),
        Command::Formats => commands::formats::run(common, out),
        Command::Explain(args) => commands::explain::run(args, common, out),
        Command::Rules(args) => commands::rules::run(args, common, out),
        Command::Sample(args) => commands::sample::run(args, common, out),
        Command::Export(args) => commands::export::run(args, common, out),
        Command::Lint(args) => commands::lint::run(args, common, out),
        Command::Generate(args) => commands::generate::run(args, common, out),
        Command::Ledger(command) => commands::ledger::run(command, common, out),
        Command::Completions(args) => commands::completions::run(args, Cli::command(), out),
    }
}

fn main() -> ExitCode {
    let mut cli = Cli::parse();
    let mut out = Printer::new(&cli.common);
    let exit = run(&mut cli, &mut out).and_then(|exit| Ok(out.flush().map(|()| exit)?)).unwrap_or_else(|failure| {
        out.failure(&failure);
        Exit::CouldNotRun
    });
    ExitCode::from(exit as u8)
}

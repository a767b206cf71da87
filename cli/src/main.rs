//! The `kfm` command: arguments and printing. The work is done by the library crates.

mod args;
mod commands;
mod exit;
mod flags;
mod git;
mod input;
mod json;
mod lookup;
mod messages;
mod print;
mod settings;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use kfm_codegen::registry;
use kfm_diagnostics::Style;

use self::args::{Cli, Command};
use self::exit::{CommandResult, Exit, Failure};
use self::flags::Output;
use self::json::failure::{ErrorInfo, Failed};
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
        Command::Check(args) => commands::check::run(args, common, out),
        Command::Schema(args) => commands::schema::run(args, out),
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

/// Ends the process for arguments that cannot be parsed. If they ask for JSON, it says why in that too.
fn refuse_arguments(error: &clap::Error) -> ! {
    let words: Vec<OsString> = std::env::args_os().take_while(|word| word != "--").collect();
    let wants_json =
        words.iter().any(|word| word == "--output=json") || words.windows(2).any(|pair| pair == ["--output", "json"]);
    if wants_json && error.use_stderr() {
        let text = error.to_string();
        let reason = text.split("\n\n").next().unwrap_or(&text).trim_start_matches("error: ");
        let failure = Failure::new(reason.split_whitespace().collect::<Vec<_>>().join(" "));
        let _ = json::write_line(&Failed { error: ErrorInfo::of(&failure, Style::default()) }, &mut std::io::stdout());
    }
    error.exit()
}

fn main() -> ExitCode {
    let mut cli = Cli::try_parse().unwrap_or_else(|error| refuse_arguments(&error));
    let mut out = Printer::new(&cli.common);
    out.is_json |= matches!(cli.command, Command::Check(_));
    let exit = run(&mut cli, &mut out).and_then(|exit| Ok(out.flush().map(|()| exit)?)).unwrap_or_else(|failure| {
        out.failure(&failure);
        Exit::CouldNotRun
    });
    ExitCode::from(exit as u8)
}

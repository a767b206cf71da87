//! The command line. Each command's own arguments stand with the command.

use std::path::PathBuf;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use kfm_filing::jiff::{Timestamp, civil};
use kfm_filing::{Encoding, Ledger, Options};
use kfm_runtime::lexical::moment::SWEDEN;
use kfm_runtime::limits;

use crate::commands::{build, completions, diff, explain, export, generate, ledger, read, receipt, sample, validate};
use crate::exit::Failure;

/// Check, read and build the files exchanged with Kronofogden.
#[derive(Parser)]
#[command(name = "kfm", version, arg_required_else_help = true)]
#[command(
    after_help = "Example:\n  kfm validate ABC.NEDS\n\nExit codes: 0 fine; 1 the input was found wanting; 2 the command could not run."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check files as Kronofogden would
    #[command(after_help = "Example:\n  kfm validate ABC.NEDS --against ABC.BF.ANSOKAN.V2.260915.xml")]
    Validate(validate::Arguments),
    /// Print a file as JSON, without judging rules
    #[command(after_help = "Example:\n  kfm read ABC.NEDS > reductions.json")]
    Read(read::Arguments),
    /// Make a finished file from JSON, CSV or xlsx
    #[command(after_help = "Example:\n  kfm build nedsattning reductions.csv --filer ABC --number 31 --out out")]
    Build(build::Arguments),
    /// Explain a receipt or a SARA report
    #[command(after_help = "Example:\n  kfm receipt ABC.NEDS.KVITTENS --file ABC.NEDS")]
    Receipt(receipt::Arguments),
    /// Show what has changed between two specs, and what that breaks
    #[command(after_help = "Example:\n  kfm diff bf-ansokan@1.2 bf-ansokan@1.3 --witness proofs")]
    Diff(diff::Arguments),
    /// List the formats and their utgåvor
    #[command(after_help = "Example:\n  kfm formats --output json")]
    Formats,
    /// Say what an error code or a rule means
    #[command(after_help = "Example:\n  kfm explain M30921")]
    Explain(explain::Arguments),
    /// Print a made-up file that passes every rule
    #[command(after_help = "Example:\n  kfm sample bf-ansokan --count 10 --seed 7 > sample.xml")]
    Sample(sample::Arguments),
    /// Give a format's spec folder, reference page, JSON Schema or table template
    #[command(after_help = "Example:\n  kfm export nedsattning --as csv > template.csv")]
    Export(export::Arguments),
    /// Write the Rust code for a spec
    #[command(after_help = "Example:\n  kfm generate order.xsd --out src/generated")]
    Generate(generate::Arguments),
    /// See and mend the record of sent files
    #[command(subcommand, after_help = "Example:\n  kfm ledger status --ledger ledger.db")]
    Ledger(ledger::Command),
    /// Print a script that completes kfm's arguments in a shell
    #[command(after_help = "Example:\n  kfm completions bash > ~/.local/share/bash-completion/completions/kfm")]
    Completions(completions::Arguments),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Output {
    Text,
    /// One object for each input, on one line
    Json,
    /// For kfm diff only
    Markdown,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// The form of the results
    #[arg(long, global = true, value_enum, default_value = "text", value_name = "FORM")]
    pub output: Output,
    /// Set the clock, as 2026-12-20T10:00:00+01:00; without an offset it is Swedish time
    #[arg(long, global = true, value_parser = timestamp, value_name = "TIME")]
    pub now: Option<Timestamp>,
    /// Let warnings count as errors
    #[arg(long, global = true)]
    pub strict: bool,
    /// Hide personnummer, names and other values in findings, for logs
    #[arg(long, global = true)]
    pub mask: bool,
    /// The most findings to print; the rest are counted
    #[arg(long, global = true, default_value_t = limits::FINDINGS, value_name = "N")]
    pub max_findings: usize,
    /// The SQLite file that records sent files; made on first use
    #[arg(long, global = true, env = "KFM_LEDGER", value_name = "FILE", value_parser = OsStringValueParser::new().map(PathBuf::from))]
    pub ledger: Option<PathBuf>,
}

impl Common {
    pub fn options(&self) -> Options {
        let mut options = Options::new();
        (options.now, options.mask, options.max_findings) = (self.now, self.mask, self.max_findings);
        options
    }

    /// An empty `KFM_LEDGER` means none.
    pub fn ledger(&self) -> Result<Option<Ledger>, Failure> {
        Ok(self.ledger.as_ref().filter(|path| !path.as_os_str().is_empty()).map(Ledger::open).transpose()?)
    }
}

fn timestamp(text: &str) -> Result<Timestamp, String> {
    let swedish = || SWEDEN.to_timestamp(text.parse::<civil::DateTime>().ok()?).ok();
    text.parse().ok().or_else(swedish).ok_or("write it as 2026-12-20T10:00:00+01:00, or as 2026-12-20".into())
}

pub fn encoding(name: &str) -> Result<Encoding, String> {
    Encoding::from_name(name).ok_or("use UTF-8, windows-1252 or ISO-8859-1".into())
}

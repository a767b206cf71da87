//! The command line. Each command's own arguments stand with the command.

use clap::{Parser, Subcommand};

use crate::commands::{
    adopt, build, check, columns, completions, convert, diff, explain, export, generate, ledger, lint, read, receipt,
    rules, sample, schema, show, validate,
};
use crate::flags::Common;

/// Check, read and build the files exchanged with Kronofogden.
#[derive(Parser)]
#[command(name = "kfm", version, arg_required_else_help = true)]
#[command(after_help = "Example:\n  kfm validate ABC.NEDS\n\nExit codes: 0 fine; 1 the input was found wanting; 2 \
                        the command could not run.")]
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
    /// Check one handling in JSON on each line of standard input, and answer each with a line of JSON
    #[command(after_help = "Example:\n  kfm check bf-ansokan --defaults ombud.json < applications.jsonl")]
    Check(check::Arguments),
    /// Propose a column map for a table with your own headings
    #[command(after_help = "Example:\n  kfm columns bf-ansokan export.csv > export.toml")]
    Columns(columns::Arguments),
    /// Tell what a file claims: who owes what, and on what ground
    #[command(after_help = "Example:\n  kfm show ABC.BF.ANSOKAN.V2.260915.xml --output html > claims.html")]
    Show(show::Arguments),
    /// Explain a receipt or a SARA report
    #[command(after_help = "Example:\n  kfm receipt ABC.NEDS.KVITTENS --file ABC.NEDS")]
    Receipt(receipt::Arguments),
    /// Show what has changed between two specs, and what that breaks
    #[command(after_help = "Example:\n  kfm diff bf-ansokan@1.2 bf-ansokan@1.3 --witness proofs")]
    Diff(diff::Arguments),
    /// Make a spec folder of an official XSD, with the rules of the utgåva before it
    #[command(after_help = "Example:\n  kfm adopt bf-ansokan official.xsd --edition 1.4 --out specs")]
    Adopt(adopt::Arguments),
    /// Rewrite a finished file in another utgåva
    #[command(after_help = "Example:\n  kfm convert ABC.BF.ANSOKAN.V2.260915.xml --to bf-ansokan@1.3 --out converted")]
    Convert(convert::Arguments),
    /// List the formats and their utgåvor
    #[command(after_help = "Example:\n  kfm formats --output json")]
    Formats,
    /// Say what an error code or a rule means
    #[command(after_help = "Example:\n  kfm explain M30921")]
    Explain(explain::Arguments),
    /// List the rules of a format, each with its level and source
    #[command(after_help = "Example:\n  kfm rules bf-ansokan")]
    Rules(rules::Arguments),
    /// Print a made-up file that passes every rule
    #[command(after_help = "Example:\n  kfm sample bf-ansokan --count 10 --seed 7 > sample.xml")]
    Sample(sample::Arguments),
    /// Give a format's spec folder, reference page, JSON Schema or table template
    #[command(after_help = "Example:\n  kfm export nedsattning --as csv > template.csv")]
    Export(export::Arguments),
    /// Print the JSON Schema of a command's output
    #[command(after_help = "Example:\n  kfm schema check build receipt > output.schema.json")]
    Schema(schema::Arguments),
    /// Say whether a spec is sound, and what a new utgåva has left behind in it
    #[command(after_help = "Example:\n  kfm lint order.xsd")]
    Lint(lint::Arguments),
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

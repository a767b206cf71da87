//! `kfm ledger`.

mod case;
mod erase;
mod files;
mod status;
mod todo;

use std::path::PathBuf;

use clap::{Args, Subcommand};

use kfm_filing::summary::in_ore;
use kfm_filing::{CaseHistory, Decimal, Entry, EntryState, Ledger};

use crate::exit::{CommandResult, Exit, Failure, FailureKind};
use crate::flags::Common;
use crate::messages::ledger as messages;
use crate::print::Printer;

#[derive(Subcommand)]
pub enum Command {
    /// Show what is waiting and what comes next
    #[command(after_help = "Example:\n  kfm ledger status --ledger ledger.db")]
    Status,
    /// List what needs a person, and exit with 1 if there is anything
    #[command(after_help = "Example:\n  kfm ledger todo --ledger ledger.db")]
    Todo,
    /// Close what kfm ledger todo lists for a case or a file, once it is dealt with by other means
    #[command(after_help = "Example:\n  kfm ledger dismiss 2026-1001 --ledger ledger.db")]
    Dismiss(todo::Dismissal),
    /// Show a case: its files, payments and answers, and what remains
    #[command(after_help = "Example:\n  kfm ledger show 2026-1001 --ledger ledger.db")]
    Show {
        /// Its Referensnummer or SkuldId
        reference: String,
    },
    /// Record files that were made by other means, or that are sent again as they were
    #[command(after_help = "Example:\n  kfm ledger add ABC.NEDS --ledger ledger.db")]
    Add {
        /// The files, in the order that they were sent
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// The format, if it is not to be told from the content
        #[arg(long, value_name = "ID[@UTGÅVA]")]
        format: Option<String>,
    },
    /// Withdraw a file that was never sent, which frees its löpnummer
    #[command(after_help = "Example:\n  kfm ledger drop nedsattning --number 32 --ledger ledger.db")]
    Drop(files::Which),
    /// Take back a receipt or a SARA report that was recorded by mistake
    #[command(after_help = "Example:\n  kfm ledger undo ABC.NEDS.KVITTENS --ledger ledger.db")]
    Undo {
        /// The receipt or report
        #[arg(value_name = "FILE")]
        receipt: PathBuf,
    },
    /// Erase the cases that nothing has touched since a date, and of which nothing is open
    #[command(after_help = "Example:\n  kfm ledger prune --before 2024-01-01 --dry-run --ledger ledger.db")]
    Prune(erase::Prune),
    /// Erase one case
    #[command(after_help = "Example:\n  kfm ledger forget 2026-1001 --ledger ledger.db")]
    Forget(erase::Forget),
}

/// For where several cases have one reference, or several files one löpnummer.
#[derive(Args)]
struct Filter {
    /// Only in this format
    #[arg(long, value_name = "ID")]
    format: Option<String>,
    /// Only of this Ombudskod or filer
    #[arg(long, visible_alias = "filer", value_name = "CODE")]
    ombud: Option<String>,
}

impl Filter {
    fn matches(&self, format: &str, code: &str) -> bool {
        self.format.as_ref().is_none_or(|own| own == format)
            && self.ombud.as_ref().is_none_or(|own| own.to_uppercase() == code.to_uppercase())
    }

    /// Fails if these formats and codes are of more than one case or file. What was held back may lack its code.
    fn check_one(mut subjects: Vec<(String, String)>) -> Result<(), Failure> {
        subjects.sort_by(|a, b| b.cmp(a));
        subjects.dedup_by(|later, first| later.0 == first.0 && (later.1 == first.1 || later.1.is_empty()));
        if subjects.len() < 2 {
            return Ok(());
        }
        let choices = subjects.iter().rev().map(|(format, code)| messages::subject_flags(format, code));
        Err(messages::several_subjects(choices).into())
    }

    /// What the ledger has of the one case with `reference`, which may be nothing.
    fn one_case(&self, ledger: &Ledger, reference: &str) -> Result<Vec<CaseHistory>, Failure> {
        let mut cases = ledger.cases(reference)?;
        cases.retain(|case| self.matches(&case.format, &case.ombud));
        Self::check_one(cases.iter().map(|case| (case.format.clone(), case.ombud.clone())).collect())?;
        Ok(cases)
    }
}

/// The file's state as the messages name it.
fn state_word(entry: &Entry) -> String {
    if entry.is_unsettled && entry.state == EntryState::Waiting { "in-doubt".into() } else { entry.state.to_string() }
}

fn money(amount: Decimal, currency: Option<&str>) -> String {
    currency.map_or(in_ore(amount), |currency| format!("{} {currency}", in_ore(amount)))
}

pub fn run(command: &Command, common: &Common, out: &mut Printer) -> CommandResult {
    let ledger = match (command, common.ledger_path()) {
        (Command::Show { .. }, Some(path)) if !path.exists() => {
            return Err(Failure::from(messages::not_found(path.display())).with_kind(FailureKind::NotFound));
        }
        (Command::Add { .. }, _) => common.ledger_to_make(),
        _ => common.ledger(),
    };
    let ledger = ledger.ok_or_else(messages::not_named)?;
    match command {
        Command::Status => status::show(&ledger, common, out),
        Command::Todo => todo::show(&ledger, common, out),
        Command::Dismiss(args) => todo::dismiss(&ledger, args, common, out),
        Command::Show { reference } => case::show(&ledger.cases(reference)?, out),
        Command::Add { files, format } => files.iter().try_fold(Exit::Fine, |worst, path| {
            Ok(worst.max(files::add(&ledger, path, format.as_deref(), common, out)?))
        }),
        Command::Drop(which) => files::withdraw(&ledger, which, common, out),
        Command::Undo { receipt } => files::undo(&ledger, receipt, common, out),
        Command::Prune(args) => erase::prune(&ledger, args, common, out),
        Command::Forget(args) => erase::forget(&ledger, args, common, out),
    }
}

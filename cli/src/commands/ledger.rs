//! `kfm ledger`.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use kfm_filing::jiff::civil::Date;
use kfm_filing::{DueDate, Entry, EntryState, Error, Ledger, Next, Receipt, Recorded, SaraReport, Series};
use kfm_wire::limits;
use kfm_wire::wording::counted;
use serde_json::json;

use super::ledger_case;
use super::receipt::due_date;
use crate::exit::{Exit, Failure, Ran, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::lookup;
use crate::print::Printer;
use crate::print::json::entry as entry_json;

#[derive(Subcommand)]
pub enum Command {
    /// Show what is waiting and what comes next
    #[command(after_help = "Example:\n  kfm ledger status --ledger ledger.db")]
    Status,
    /// Show a case: its files, its reductions and what remains
    #[command(after_help = "Example:\n  kfm ledger show 2026-1001 --ledger ledger.db")]
    Show {
        /// Its Referensnummer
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
    Drop(Which),
    /// Take back a receipt or a SARA report that was recorded by mistake
    #[command(after_help = "Example:\n  kfm ledger undo ABC.NEDS.KVITTENS --ledger ledger.db")]
    Undo {
        /// The receipt or report
        #[arg(value_name = "FILE")]
        receipt: PathBuf,
    },
    /// Remove the cases that nothing has touched since a date
    #[command(after_help = "Example:\n  kfm ledger prune --before 2024-01-01 --ledger ledger.db")]
    Prune {
        /// The first day to keep
        #[arg(long, value_name = "DATE")]
        before: Date,
    },
}

/// As much as is needed to tell one waiting file from the others.
#[derive(Args)]
pub struct Which {
    /// The file itself, or its format
    #[arg(value_name = "FILE|ID")]
    what: Option<String>,
    /// Its filer
    #[arg(long, value_name = "CODE")]
    filer: Option<String>,
    /// Its löpnummer
    #[arg(long, value_name = "N")]
    number: Option<u64>,
}

pub fn run(command: &Command, common: &Common, out: &mut Printer) -> Ran {
    if let (Command::Show { .. }, Some(path)) = (command, common.ledger_path().filter(|path| !path.exists())) {
        return Err(Failure::new(format!("{}: there is no such ledger", path.display())));
    }
    let ledger = common.ledger()?.ok_or(Failure::new("name the ledger with --ledger FILE or KFM_LEDGER"))?;
    match command {
        Command::Status => status(&ledger.status()?, out),
        Command::Add { files, format } => files
            .iter()
            .try_fold(Exit::Fine, |worst, path| Ok(worst.max(add(&ledger, path, format.as_deref(), common, out)?))),
        Command::Show { reference } => ledger_case::show(&ledger.cases(reference)?, common.mask, out),
        Command::Undo { receipt } => undo(&ledger, receipt, out),
        Command::Drop(which) => withdraw(&ledger, which, out),
        Command::Prune { before } => {
            let removed = ledger.prune(*before).map_err(|error| Failure::new(error.to_string()))?;
            if out.is_json {
                out.json(&json!({"removed": removed}))
            } else {
                out.line(format!("{} removed", counted(removed, "case is", "cases are")))
            }?;
            Ok(Exit::Fine)
        }
    }
}

fn report_entry(entry: &Entry, action: &str, out: &mut Printer) -> Ran {
    let mut object = entry_json(entry);
    object["action"] = action.into();
    if out.is_json {
        out.json(&object)
    } else {
        out.line(format!("{action}: {} file {} from {}, dated {}", entry.format, entry.number, entry.filer, entry.date))
    }?;
    Ok(Exit::Fine)
}

fn next_in_words(next: Next) -> String {
    let date = match next.date {
        DueDate::Exactly(date) => format!(", dated {date}"),
        DueDate::NotBefore(date) => format!(", dated {date} or later"),
        _ => String::new(),
    };
    format!(
        "next löpnummer {}{date}{}",
        next.number,
        if next.is_resend { ", in place of the rejected file" } else { "" }
    )
}

fn status(all: &[Series], out: &mut Printer) -> Ran {
    if out.is_json {
        let series = all.iter().map(|series| {
            let next = series.next.map(|next| json!({"number": next.number.to_string(), "resend": next.is_resend, "date_rule": due_date(next.date).0, "date": due_date(next.date).1}));
            let (last, open) = (series.last_accepted.map(|number| number.to_string()), series.open.iter().map(entry_json).collect::<Vec<_>>());
            json!({"format": series.format, "filer": series.filer, "last_accepted": last, "next": next, "open": open})
        });
        return Ok(out.json(&json!({"series": series.collect::<Vec<_>>()})).map(|()| Exit::Fine)?);
    }
    if all.is_empty() {
        out.line("The ledger has no files. Give the first löpnummer with kfm build --number.")?;
    }
    for series in all {
        let last = series.last_accepted.map(|number| format!("last accepted {number}"));
        out.line(format!(
            "{} {}: {}",
            series.format,
            series.filer,
            last.into_iter().chain(series.next.map(next_in_words)).collect::<Vec<_>>().join("; ")
        ))?;
        for entry in &series.open {
            let state = match entry.state {
                EntryState::Rejected => "rejected; mend it and build it again",
                EntryState::Resend => "flagged for resending, since an earlier file was rejected",
                _ if entry.is_unsettled => {
                    "its build was cut off, and the file is not in sight; if it was not sent, run kfm ledger drop"
                }
                _ => "waiting for a receipt",
            };
            out.line(format!(
                "  {} of {}, {}: {state}",
                entry.number,
                entry.date,
                counted(entry.handlingar, "handling", "handlingar")
            ))?;
        }
    }
    Ok(Exit::Fine)
}

fn add(ledger: &Ledger, path: &Path, format: Option<&str>, common: &Common, out: &mut Printer) -> Ran {
    let mut input = Input::open(path)?;
    let added = match lookup::format_of_sent(&mut input, format.map(lookup::format).transpose()?, &common.options()) {
        Ok(format) => judged(ledger.add(format, &mut input, &common.options()))?,
        Err(report) => Err(report),
    };
    match added {
        Ok(Recorded::Changed(entry)) => report_entry(&entry, "recorded", out),
        Ok(Recorded::Repeated(entry)) => report_entry(&entry, "unchanged", out),
        Ok(_) => Ok(Exit::Wanting),
        Err(report) => Ok(out.refusal(&mut input, None, &report).map(|()| Exit::Wanting)?),
    }
}

fn withdraw(ledger: &Ledger, which: &Which, out: &mut Printer) -> Ran {
    let format = which.what.as_deref().and_then(kfm_filing::formats::find);
    let withdrawn = match which.what.as_deref().filter(|_| format.is_none()) {
        Some(path) => ledger.withdraw_file(Input::open(path.as_ref())?),
        None => {
            let open = ledger.status()?.into_iter().flat_map(|series| series.open);
            let mut entries: Vec<Entry> = open.filter(|entry| entry.state != EntryState::Rejected).collect();
            entries.retain(|entry| {
                format.is_none_or(|format| format.id() == entry.format)
                    && which.number.is_none_or(|number| number == entry.number)
                    && which.filer.as_ref().is_none_or(|filer| filer.to_uppercase() == entry.filer)
            });
            match entries.as_slice() {
                [] => {
                    out.remark("kfm: no such file waits for a receipt; kfm ledger status shows those that do")?;
                    return Ok(Exit::Wanting);
                }
                [entry] => ledger.withdraw(lookup::format(&entry.format)?, &entry.filer, entry.number),
                _ => {
                    return Err(Failure::new(format!(
                        "{} files wait for a receipt; name one by its file, or by format, --filer and --number",
                        entries.len()
                    )));
                }
            }
        }
    };
    report_change(withdrawn, "withdrawn", out)
}

fn undo(ledger: &Ledger, path: &Path, out: &mut Printer) -> Ran {
    let (mut input, mut bytes) = (Input::open(path)?, Vec::new());
    input.by_ref().take(limits::SMALL_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    match judged(Receipt::read_all(bytes.as_slice()))? {
        Ok(receipts) => receipts.iter().rev().try_fold(Exit::Fine, |worst, receipt| {
            Ok(worst.max(report_change(ledger.undo_receipt(receipt), "unanswered", out)?))
        }),
        Err(_) if let Ok(report) = SaraReport::read(bytes.as_slice()) => {
            let count = ledger.undo_report(&report).map_err(|error| Failure::new(error.to_string()))?;
            if out.is_json {
                out.json(&json!({"restored": count}))
            } else {
                out.line(format!("{} again", counted(count, "reduction counts", "reductions count")))
            }?;
            Ok(Exit::Fine)
        }
        Err(report) => Ok(out.refusal(&mut input, None, &report).map(|()| Exit::Wanting)?),
    }
}

fn report_change(changed: Result<Entry, Error>, action: &str, out: &mut Printer) -> Ran {
    match judged(changed)? {
        Ok(entry) => report_entry(&entry, action, out),
        Err(report) => {
            let mut reasons =
                report.findings.iter().map(|finding| format!("kfm: {}. {}", finding.message, finding.mend));
            Ok(reasons.try_for_each(|reason| out.remark(reason)).map(|()| Exit::Wanting)?)
        }
    }
}

//! `kfm ledger add`, `drop` and `undo`.

use std::path::Path;

use clap::Args;
use kfm_diagnostics::Argument;
use kfm_filing::{Entry, EntryState, Error, Identified, Ledger, Purpose, Recorded, Reply};

use crate::exit::{CommandResult, Exit, Failure, FailureKind, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::json::ledger::{ChangedFile, LedgerFile, Restored};
use crate::messages::{ledger as messages, report};
use crate::print::Printer;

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

fn report_entry(entry: &Entry, action: &str, out: &mut Printer) -> CommandResult {
    if out.is_json {
        out.json(&ChangedFile { file: LedgerFile::new(entry, out.style), action })?;
    } else {
        out.say(&messages::file_changed(action, &entry.format, entry.number, &entry.filer, entry.date))?;
    }
    Ok(Exit::Fine)
}

pub fn add(ledger: &Ledger, path: &Path, format: Option<&str>, common: &Common, out: &mut Printer) -> CommandResult {
    let mut input = Input::open(path)?;
    let added = match common.identify(&mut input, common.lookup.named(format)?, Purpose::Sent)? {
        Ok(Identified { format, .. }) => {
            if format.manifest().lost_ledger_fields().next().is_some() {
                common.lookup.warn(common.lookup.spec_of(format)?);
            }
            judged(ledger.add(format, &mut input, &common.options()))?
        }
        Err(report) => Err(report),
    };
    match added {
        Ok(Recorded::Changed(entry)) => report_entry(&entry, "recorded", out),
        Ok(Recorded::Repeated(entry)) => report_entry(&entry, "unchanged", out),
        Ok(_) => Ok(Exit::Rejected),
        Err(report) => Ok(out.refusal(&mut input, None, &report).map(|()| Exit::Rejected)?),
    }
}

pub fn withdraw(ledger: &Ledger, which: &Which, common: &Common, out: &mut Printer) -> CommandResult {
    let today = common.options().today();
    let open_before = ledger.todo(today)?;
    let format = which.what.as_deref().and_then(|name| common.lookup.formats.find(name));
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
                    out.failure(&Failure::from(messages::no_waiting_file()).with_kind(FailureKind::NotFound));
                    return Ok(Exit::Rejected);
                }
                [entry] => ledger.withdraw(common.lookup.format(&entry.format)?, &entry.filer, entry.number),
                _ => return Err(messages::several_waiting_files(entries.len()).into()),
            }
        }
    };
    let exit = report_change(withdrawn, "withdrawn", out)?;
    if let Some(note) = ledger.withdrawal_note(&open_before, today)? {
        out.remark_on(&report::note(note))?;
    }
    Ok(exit)
}

pub fn undo(ledger: &Ledger, path: &Path, common: &Common, out: &mut Printer) -> CommandResult {
    let mut input = Input::open(path)?;
    match judged(Reply::read_among(&mut input, &common.lookup.formats))? {
        Ok(Reply::Receipts(receipts)) => receipts.iter().rev().try_fold(Exit::Fine, |worst, receipt| {
            Ok(worst.max(report_change(ledger.undo_receipt(receipt), "unanswered", out)?))
        }),
        Ok(Reply::Report(report)) => {
            let count = ledger.undo_report(&report)?;
            if out.is_json {
                out.json(&Restored { restored: count })
            } else {
                out.say(&messages::reductions_restored(count))
            }?;
            Ok(Exit::Fine)
        }
        Ok(_) => Ok(Exit::Rejected),
        Err(report) => Ok(out.refusal(&mut input, None, &report).map(|()| Exit::Rejected)?),
    }
}

fn report_change(changed: Result<Entry, Error>, action: &str, out: &mut Printer) -> CommandResult {
    match judged(changed)? {
        Ok(entry) => report_entry(&entry, action, out),
        Err(mut report) => {
            report.restyle(out.style);
            let reasons =
                report.findings.iter().map(|finding| Argument::Name(format!("{}. {}", finding.message, finding.mend)));
            out.failure(&Failure { kind: FailureKind::Invalid, reasons: reasons.collect() });
            Ok(Exit::Rejected)
        }
    }
}

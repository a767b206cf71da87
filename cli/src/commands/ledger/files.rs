//! `kfm ledger add`, `drop` and `undo`.

use std::io::Read;
use std::path::Path;

use clap::Args;
use kfm_filing::{Entry, EntryState, Error, Ledger, Receipt, Recorded, SaraReport, TodoKind};
use kfm_wire::limits;
use kfm_wire::wording::counted;
use serde_json::json;

use crate::exit::{Exit, Failure, Ran, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::lookup;
use crate::print::{Printer, json};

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

fn report_entry(entry: &Entry, action: &str, out: &mut Printer) -> Ran {
    let mut object = json::entry(entry);
    object["action"] = action.into();
    if out.is_json {
        out.json(&object)
    } else {
        out.line(format!("{action}: {} file {} from {}, dated {}", entry.format, entry.number, entry.filer, entry.date))
    }?;
    Ok(Exit::Fine)
}

pub fn add(ledger: &Ledger, path: &Path, format: Option<&str>, common: &Common, out: &mut Printer) -> Ran {
    let mut input = Input::open(path)?;
    let added = match lookup::format_of_sent(&mut input, format.map(lookup::format).transpose()?, &common.options()) {
        Ok(format) => {
            if format.manifest().lost_ledger_fields().next().is_some() {
                lookup::warn(lookup::spec_of(format)?);
            }
            judged(ledger.add(format, &mut input, &common.options()))?
        }
        Err(report) => Err(report),
    };
    match added {
        Ok(Recorded::Changed(entry)) => report_entry(&entry, "recorded", out),
        Ok(Recorded::Repeated(entry)) => report_entry(&entry, "unchanged", out),
        Ok(_) => Ok(Exit::Wanting),
        Err(report) => Ok(out.refusal(&mut input, None, &report).map(|()| Exit::Wanting)?),
    }
}

pub fn withdraw(ledger: &Ledger, which: &Which, common: &Common, out: &mut Printer) -> Ran {
    let open_before = ledger.todo(common.options().today())?;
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
    let exit = report_change(withdrawn, "withdrawn", out)?;
    let open = ledger.todo(common.options().today())?;
    if open.iter().any(|item| item.kind == TodoKind::PaymentNotApplied && !open_before.contains(item)) {
        out.remark(
            "note: its payments are now in no file; kfm ledger todo lists them until they are built from again",
        )?;
    }
    Ok(exit)
}

pub fn undo(ledger: &Ledger, path: &Path, out: &mut Printer) -> Ran {
    let (mut input, mut bytes) = (Input::open(path)?, Vec::new());
    input.by_ref().take(limits::SMALL_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    match judged(Receipt::read_all(bytes.as_slice()))? {
        Ok(receipts) => receipts.iter().rev().try_fold(Exit::Fine, |worst, receipt| {
            Ok(worst.max(report_change(ledger.undo_receipt(receipt), "unanswered", out)?))
        }),
        Err(_) if let Ok(report) = SaraReport::read(bytes.as_slice()) => {
            let count = ledger.undo_report(&report).map_err(Failure::of)?;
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

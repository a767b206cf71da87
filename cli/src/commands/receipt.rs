//! `kfm receipt`, for a receipt.

use std::io::Read;
use std::path::PathBuf;

use clap::Args;
use kfm_filing::{Finding, Format, Located, NextStep, Options, Receipt, ReceiptVersion, SaraReport, Status};
use kfm_wire::limits;
use kfm_wire::wording::{MASK, shortened};
use serde_json::{Value, json};

use super::{ledger, sara};
use crate::exit::{Exit, Failure, Ran, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::lookup;
use crate::print::{self, Channel, Printer};

#[derive(Args)]
pub struct Arguments {
    /// The receipt or SARA report; - is standard input
    #[arg(value_name = "FILE")]
    receipt: PathBuf,
    /// The file that was sent, to show each error at its place in it
    #[arg(long, value_name = "SENT")]
    file: Option<PathBuf>,
}

/// The file that was sent, and what the receipt has to do with it.
struct Sent {
    input: Input,
    format: &'static Format,
    located: Located,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> Ran {
    let (mut input, mut bytes) = (Input::open(&args.receipt)?, Vec::new());
    input.by_ref().take(limits::SMALL_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    let receipts = match judged(Receipt::read_all(bytes.as_slice()))? {
        Ok(receipts) => receipts,
        Err(_) if let Ok(report) = SaraReport::read(bytes.as_slice()) => {
            return sara::show(&report, &input.label(), common, out);
        }
        Err(report) if out.is_json => {
            let findings: Vec<Value> = report.findings.iter().map(print::json::finding).collect();
            out.json(&json!({"file": input.label(), "kind": null, "accepted": false, "filer": null, "number": null, "errors": [], "findings": findings}))?;
            return Ok(Exit::Wanting);
        }
        Err(report) => return Ok(out.refusal(&mut input, None, &report).map(|()| Exit::Wanting)?),
    };
    receipts
        .iter()
        .try_fold(Exit::Fine, |worst, receipt| Ok(worst.max(one(receipt, &input.label(), args, common, out)?)))
}

fn one(receipt: &Receipt, label: &str, args: &Arguments, common: &Common, out: &mut Printer) -> Ran {
    let (options, mut sent, mut refusals) = (common.options(), None, Vec::new());
    if let Some(path) = &args.file {
        let mut input = Input::open(path)?;
        match lookup::format_of_sent(&mut input, None, &options).or_else(|report| receipt.format().ok_or(report)) {
            Ok(format) => sent = Some(Sent { located: receipt.locate(format, &mut input, &options)?, input, format }),
            Err(_) => refusals.push(format!(
                "the format of {} is not recognised, so the errors cannot be shown in it",
                path.display()
            )),
        }
    }
    let mismatches = sent.iter().flat_map(|sent| {
        sent.located
            .mismatches
            .iter()
            .map(|why| format!("the receipt is for another file than {}: {why}", sent.input.label()))
    });
    refusals.extend(mismatches);
    let mut notes: Vec<String> = sent
        .iter()
        .flat_map(|sent| {
            sent.located
                .doubts
                .iter()
                .take(20)
                .map(|why| format!("{} may have changed since it was sent: {why}", sent.input.label()))
        })
        .collect();
    let mut next = receipt.next_step();
    if let Some(ledger) = common.ledger().filter(|_| refusals.is_empty()) {
        let recorded = match sent.as_mut().and_then(|sent| Some((sent.format, sent.input.again()?))) {
            Some((format, file)) => ledger.record_receipt_for(receipt, format, file),
            None => ledger.record_receipt(receipt),
        };
        match judged(recorded)? {
            Ok(recorded) => {
                let (note, step) = ledger::note::of(&ledger, &recorded, receipt)?;
                notes.push(note);
                next = step;
            }
            Err(report) => {
                refusals.extend(report.findings.iter().map(|finding| format!("{}. {}", finding.message, finding.mend)))
            }
        }
    }
    let unplaced = || receipt.errors.iter().map(|error| error.as_finding(None, &options)).collect();
    let findings: Vec<Finding> = sent.as_ref().map_or_else(unplaced, |sent| sent.located.findings.clone());
    let is_fine = receipt.is_accepted() && refusals.is_empty() && next == NextStep::Done;
    notes.splice(..0, refusals);
    if out.is_json {
        out.json(&as_json(receipt, next, label, &findings, &notes, sent.as_ref(), &options))?;
    } else {
        show(
            receipt,
            label,
            &findings,
            sent.as_mut().filter(|sent| sent.located.mismatches.is_empty()),
            &options,
            out,
        )?;
        out.line(format!("Next: {next}"))?;
        notes.iter().try_for_each(|note| out.line(format!("Note: {note}")))?;
    }
    Ok(Exit::fine_if(is_fine))
}

fn status(receipt: &Receipt) -> (&'static str, &'static str) {
    match receipt.status {
        Status::Accepted => ("accepted", "accepted"),
        Status::FormatErrors => ("format-errors", "rejected for format errors"),
        Status::Rejected => ("rejected", "rejected"),
        _ => ("unknown", "unknown status"),
    }
}

fn show(
    receipt: &Receipt,
    label: &str,
    findings: &[Finding],
    sent: Option<&mut Sent>,
    options: &Options,
    out: &mut Printer,
) -> Result<(), Failure> {
    let (shown, left_out) = findings.split_at(findings.len().min(options.max_findings));
    let place = sent.as_ref().map_or(label.into(), |sent| sent.input.label());
    out.findings(Channel::Results, &place, shown, sent.map(|sent| &mut sent.input))?;
    let [filer, number] =
        [&receipt.filer, &receipt.number].map(|text| text.as_deref().map_or("not given".into(), shortened));
    out.line(format!("{label}: {}; filer {filer}, löpnummer {number}", status(receipt).1))?;
    let extras = receipt.extras.iter().take(50).map(|(name, text)| {
        format!(
            "Also in the receipt: {}: {}",
            shortened(name),
            if options.mask { MASK.into() } else { text.chars().take(300).collect::<String>() }
        )
    });
    let lines = [
        receipt.is_simulated().then(|| "This receipt is simulated by kfm. It is not from Kronofogden.".into()),
        Some(format!("Status: {}", receipt.status_text.chars().take(300).collect::<String>())),
        receipt.description.as_ref().map(|text| format!("Description: {}", text.chars().take(500).collect::<String>())),
        (!left_out.is_empty())
            .then(|| format!("{} more errors were left out; --max-findings shows more.", left_out.len())),
        receipt
            .stopped_early()
            .then(|| "Checking stopped early, so the file may have more errors; kfm validate looks for all.".into()),
    ];
    lines.into_iter().flatten().chain(extras).try_for_each(|line: String| out.line(line))?;
    Ok(())
}

fn as_json(
    receipt: &Receipt,
    next: NextStep,
    label: &str,
    findings: &[Finding],
    notes: &[String],
    sent: Option<&Sent>,
    options: &Options,
) -> Value {
    let errors = receipt.errors.iter().zip(findings).map(|(error, finding)| {
        json!({
            "code": error.code,
            "text": if options.mask { &finding.message } else { &error.text },
            "handling": error.handling,
            "reference": finding.reference,
            "row": error.row,
            "field": error.field,
            "value": finding.value,
            "meaning": error.meaning(),
            "line": finding.line,
            "column": finding.column,
        })
    });
    let next = match next {
        NextStep::Done => json!({"action": "none"}),
        NextStep::Resend(resend) => {
            let (rule, date) = print::json::due_date(resend.date);
            json!({"action": "resend", "number": resend.number.map(|number| number.to_string()), "same_number": resend.is_same_number, "date_rule": rule, "date": date})
        }
        _ => json!({"action": "ask"}),
    };
    let [file_time, received, processed] =
        [receipt.file_time, receipt.received, receipt.processed].map(|time| time.map(|time| time.to_string()));
    json!({
        "file": label,
        "kind": "receipt",
        "accepted": receipt.is_accepted(),
        "filer": receipt.filer,
        "number": receipt.number,
        "errors": errors.collect::<Vec<_>>(),
        "status": status(receipt).0,
        "status_text": receipt.status_text,
        "version": if receipt.version() == ReceiptVersion::V1 { "1.0" } else { "2.0" },
        "simulated": receipt.is_simulated(),
        "stopped_early": receipt.stopped_early(),
        "file_time": file_time,
        "received": received,
        "processed": processed,
        "next": next,
        "matches_file": sent.map(|sent| sent.located.mismatches.is_empty()),
        "extras": receipt.extras.iter().map(|(name, text)| json!({"name": name, "text": if options.mask { MASK } else { text }})).collect::<Vec<_>>(),
        "notes": notes,
    })
}

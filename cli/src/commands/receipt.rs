//! `kfm receipt`, for a receipt.

use std::io;
use std::path::PathBuf;

use clap::Args;
use kfm_diagnostics::{Argument, Style};
use kfm_filing::messages::reply as messages;
use kfm_filing::{
    Finding, Format, Ledger, Located, Message, NextStep, Purpose, Receipt, ReceiptError, ReceiptVersion, Reply,
    fixed_text, reply_text,
};
use serde_json::{Value, json};

use super::{masked, sara};
use crate::exit::{CommandResult, Exit, Failure, judged};
use crate::flags::Common;
use crate::input::Input;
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

/// What there is to print about one receipt.
struct Reading<'r> {
    receipt: &'r Receipt,
    label: &'r str,
    sent: Option<Sent>,
    findings: Vec<Finding>,
    next: NextStep,
    /// Why the receipt was not set against the sent file, or was not recorded.
    problems: Vec<Argument>,
    notes: Vec<Argument>,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let mut input = Input::open(&args.receipt)?;
    let label = input.label();
    let receipts = match judged(Reply::read_among(&mut input, &common.lookup.formats))? {
        Ok(Reply::Receipts(receipts)) => receipts,
        Ok(Reply::Report(report)) => return sara::show(&report, &label, common, out),
        Ok(_) => return Ok(Exit::Rejected),
        Err(mut report) if out.is_json => {
            report.restyle(out.style);
            out.json(&json!({
                "file": label,
                "kind": null,
                "accepted": false,
                "filer": null,
                "number": null,
                "errors": [],
                "findings": report.findings,
            }))?;
            return Ok(Exit::Rejected);
        }
        Err(report) => return Ok(out.refusal(&mut input, None, &report).map(|()| Exit::Rejected)?),
    };
    receipts.iter().try_fold(Exit::Fine, |worst, receipt| Ok(worst.max(one(receipt, &label, args, common, out)?)))
}

fn one(receipt: &Receipt, label: &str, args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let options = common.options();
    let mut reading = Reading {
        receipt,
        label,
        sent: None,
        findings: receipt.errors.iter().map(|error| error.as_finding(None, &options)).collect(),
        next: receipt.next_step(),
        problems: Vec::new(),
        notes: Vec::new(),
    };
    if let Some(path) = &args.file {
        let mut input = Input::open(path)?;
        let identified = common.identify(&mut input, None, Purpose::Sent)?;
        match identified.map(|identified| identified.format).or_else(|report| receipt.format().ok_or(report)) {
            Ok(format) => {
                reading.add_sent(Sent { located: receipt.locate(format, &mut input, &options)?, input, format });
            }
            Err(_) => reading.problems.push(Argument::Message(messages::unknown_format(path.display()))),
        }
    }
    if let Some(ledger) = common.ledger().filter(|_| reading.problems.is_empty()) {
        reading.record(&ledger, out.style)?;
    }
    if out.is_json {
        out.json(&reading.as_json(out.style))?;
    } else {
        reading.print(options.max_findings, out)?;
    }
    Ok(Exit::fine_if(receipt.is_accepted() && reading.problems.is_empty() && reading.next == NextStep::Done))
}

impl Reading<'_> {
    fn add_sent(&mut self, sent: Sent) {
        let file = sent.input.label();
        self.problems.extend(reply_text::mismatches(&sent.located, &file).into_iter().map(Argument::Message));
        self.notes.extend(reply_text::doubts(&sent.located, &file).into_iter().map(Argument::Message));
        self.findings.clone_from(&sent.located.findings);
        self.sent = Some(sent);
    }

    fn record(&mut self, ledger: &Ledger, style: Style) -> Result<(), Failure> {
        let recorded = match self.sent.as_mut().and_then(|sent| Some((sent.format, sent.input.again()?))) {
            Some((format, file)) => ledger.record_receipt_for(self.receipt, format, file),
            None => ledger.record_receipt(self.receipt),
        };
        match judged(recorded)? {
            Ok(recorded) => {
                let outcome = ledger.receipt_outcome(self.receipt, &recorded)?;
                self.notes.push(Argument::Message(outcome.note));
                self.next = outcome.next_step;
            }
            Err(report) => {
                let with_advice = |message: &Message| format!("{}. {}", message.text(style), message.help(style));
                self.problems.extend(report.findings.iter().map(|finding| Argument::Name(with_advice(&finding.typed))));
            }
        }
        Ok(())
    }

    fn print(&mut self, most_findings: usize, out: &mut Printer) -> io::Result<()> {
        let receipt = self.receipt;
        let (listed, omitted) = self.findings.split_at(self.findings.len().min(most_findings));
        let sent = self.sent.as_mut().filter(|sent| sent.located.mismatches.is_empty());
        let place = sent.as_ref().map_or(self.label.into(), |sent| sent.input.label());
        out.findings(Channel::Results, &place, listed, sent.map(|sent| &mut sent.input))?;

        out.say(&reply_text::verdict(receipt, self.label))?;
        reply_text::details(receipt, omitted.len(), out.style).iter().try_for_each(|line| out.say(line))?;
        out.say(&messages::next(self.next.message()))?;
        self.problems.iter().chain(&self.notes).try_for_each(|note| out.say(&messages::note(note.clone())))
    }

    fn as_json(&self, style: Style) -> Value {
        let receipt = self.receipt;
        let errors =
            receipt.errors.iter().zip(&self.findings).map(|(error, finding)| error_json(error, finding, style));
        let number = receipt.number.as_ref().map(|number| {
            if fixed_text::is_serial_number(number) { number.clone() } else { masked::value(number, style) }
        });
        let extras = receipt.extras_in(style).into_iter().map(
            |(name, text)| json!({"name": masked::unless_fixed(&name, style), "text": masked::value(text, style)}),
        );
        json!({
            "file": self.label,
            "kind": "receipt",
            "accepted": receipt.is_accepted(),
            "filer": masked::optional(receipt.filer.as_ref(), style),
            "number": number,
            "errors": errors.collect::<Value>(),
            "status": reply_text::status_word(receipt),
            "status_text": masked::unless_fixed(&receipt.status_text, style),
            "version": if receipt.version() == ReceiptVersion::V1 { "1.0" } else { "2.0" },
            "simulated": receipt.is_simulated(),
            "stopped_early": receipt.stopped_early(),
            "file_time": receipt.file_time.map(|time| time.to_string()),
            "received": receipt.received.map(|time| time.to_string()),
            "processed": receipt.processed.map(|time| time.to_string()),
            "next": next_json(self.next),
            "matches_file": self.sent.as_ref().map(|sent| sent.located.mismatches.is_empty()),
            "extras": extras.collect::<Value>(),
            "notes": self.problems.iter().chain(&self.notes).map(|note| note.text(style)).collect::<Value>(),
        })
    }
}

fn error_json(error: &ReceiptError, finding: &Finding, style: Style) -> Value {
    json!({
        "code": masked::unless_fixed(&error.code, style),
        "text": if style.mask { &finding.message } else { &error.text },
        "handling": error.handling,
        "reference": finding.reference,
        "row": error.row,
        "field": error.field.as_ref().map(|field| masked::unless_fixed(field, style)),
        "value": finding.value,
        "meaning": error.meaning_in(style.language),
        "line": finding.line,
        "column": finding.column,
    })
}

fn next_json(next: NextStep) -> Value {
    match next {
        NextStep::Done => json!({"action": "none"}),
        NextStep::Resend(resend) => {
            let (rule, date) = print::json::due_date(resend.date);
            json!({
                "action": "resend",
                "number": resend.number.map(|number| number.to_string()),
                "same_number": resend.is_same_number,
                "date_rule": rule,
                "date": date,
            })
        }
        _ => json!({"action": "ask"}),
    }
}

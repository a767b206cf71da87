//! `kfm receipt`, for a receipt.

use std::io;
use std::path::PathBuf;

use clap::Args;
use kfm_diagnostics::{Argument, Style};
use kfm_filing::messages::reply as messages;
use kfm_filing::{Finding, Format, Ledger, Located, Message, NextStep, Purpose, Receipt, Reply, reply_text};

use super::sara;
use crate::exit::{CommandResult, Exit, Failure, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::json::receipts::{NoReceipt, ReceiptResult};
use crate::print::{Channel, Printer};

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
            out.json(&NoReceipt::new(&label, &report.findings))?;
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

    fn as_json(&self, style: Style) -> ReceiptResult<'_> {
        let mut result = ReceiptResult::new(self.label, self.receipt, &self.findings, self.next, style);
        result.matches_file = self.sent.as_ref().map(|sent| sent.located.mismatches.is_empty());
        result.notes = self.problems.iter().chain(&self.notes).map(|note| note.text(style)).collect();
        result
    }
}

//! `kfm receipt`, for a SARA report.

use std::io;

use kfm_diagnostics::Argument;
use kfm_filing::messages::reply as messages;
use kfm_filing::{Ledger, SaraFile, SaraReport, reply_text};

use crate::exit::{CommandResult, Exit, judged};
use crate::flags::Common;
use crate::json::receipts::ReportResult;
use crate::print::Printer;

fn print_file(file: &SaraFile, label: &str, out: &mut Printer) -> io::Result<()> {
    out.say(&reply_text::counts(file, label))?;
    for refusal in &file.refusals {
        out.line(format!("  {}", reply_text::refusal(refusal).text(out.style)))?;
        out.line(format!("    {}", reply_text::meaning(refusal, out.style)))?;
    }
    Ok(())
}

pub fn show(report: &SaraReport, label: &str, common: &Common, out: &mut Printer) -> CommandResult {
    let known = common.ledger().map(|ledger| judged(ledger.record_report(report))).transpose()?.and_then(Result::ok);
    let exit = Exit::fine_if(report.is_clean() && (report.unread.is_empty() || !common.strict));
    if out.is_json {
        out.json(&ReportResult::new(label, report, out.style))?;
        return Ok(exit);
    }
    for file in &report.files {
        print_file(file, label, out)?;
    }
    reply_text::unread(report).iter().try_for_each(|line| out.say(line))?;
    for note in known.map(|known| Ledger::report_notes(report, known)).unwrap_or_default() {
        out.say(&messages::note(Argument::Message(note)))?;
    }
    Ok(exit)
}

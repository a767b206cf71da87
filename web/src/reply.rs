//! A receipt or a SARA report, as `kfm receipt` tells of it.

use kfm_filing::messages::reply as words;
use kfm_filing::{Finding, Message, NextStep, Purpose, Receipt, Reply, SaraReport, reply_text};

use crate::host::File;
use crate::page::{Page, Tone};
use crate::request::Request;
use crate::{Answer, Refusal, messages};

pub fn run(request: &Request) -> Result<Answer, Refusal> {
    let file = &request.input;
    let mut page = Page::new(&file.name, request.style());
    match Reply::read(file.open()).map_err(Refusal::of(&file.name))? {
        Reply::Receipts(receipts) => {
            receipts.iter().try_for_each(|receipt| add_receipt(receipt, request, &mut page))?
        }
        Reply::Report(report) => add_report(&report, request, &mut page),
        _ => page.verdict(Tone::Error, &messages::cannot_be_used(), &[]),
    }
    Ok(Answer { page: page.finish(), ..Answer::default() })
}

/// The errors of a receipt, and what the sent file has to say to them.
#[derive(Default)]
struct Errors {
    findings: Vec<Finding>,
    /// Why the receipt is not for that file.
    problems: Vec<Message>,
    doubts: Vec<Message>,
}

fn unlocated(receipt: &Receipt, request: &Request) -> Errors {
    let options = request.options();
    Errors {
        findings: receipt.errors.iter().map(|error| error.as_finding(None, &options)).collect(),
        ..Errors::default()
    }
}

fn located(receipt: &Receipt, sent: &File, request: &Request) -> Result<Errors, Refusal> {
    let identified = request.identify(sent, None, Purpose::Sent).ok();
    let Some(format) = identified.map(|identified| identified.format).or(receipt.format()) else {
        return Ok(Errors { problems: vec![words::unknown_format(&sent.name)], ..unlocated(receipt, request) });
    };
    let located = receipt.locate(format, sent.open(), &request.options()).map_err(Refusal::of(&sent.name))?;
    Ok(Errors {
        problems: reply_text::mismatches(&located, &sent.name),
        doubts: reply_text::doubts(&located, &sent.name),
        findings: located.findings,
    })
}

fn add_receipt(receipt: &Receipt, request: &Request, page: &mut Page) -> Result<(), Refusal> {
    let Errors { findings, problems, doubts } = match &request.sent {
        Some(sent) => located(receipt, sent, request)?,
        None => unlocated(receipt, request),
    };
    let next = receipt.next_step();
    let tone = match receipt.is_accepted() {
        true if problems.is_empty() && next == NextStep::Done => Tone::Fine,
        true => Tone::Warning,
        false => Tone::Error,
    };
    let (listed, omitted) = findings.split_at(findings.len().min(request.options().max_findings));
    let verdict = reply_text::verdict(receipt, &request.input.name);
    page.verdict(tone, &messages::headline(reply_text::status_word(receipt)), &[verdict, words::next(next.message())]);
    problems.iter().chain(&doubts).for_each(|note| page.note(note));
    page.findings(listed);
    page.paragraphs(&reply_text::details(receipt, omitted.len(), request.style()));
    Ok(())
}

fn add_report(report: &SaraReport, request: &Request, page: &mut Page) {
    let counts: Vec<_> = report.files.iter().map(|file| reply_text::counts(file, &request.input.name)).collect();
    let (tone, headline) = if report.files.iter().any(|file| !file.refusals.is_empty() || file.refused > Some(0)) {
        (Tone::Error, messages::some_refused())
    } else if report.is_clean() && report.unread.is_empty() {
        (Tone::Fine, messages::none_refused())
    } else {
        (Tone::Warning, messages::not_settled())
    };
    page.verdict(tone, &headline, &counts);
    for file in &report.files {
        for refusal in &file.refusals {
            let style = request.style();
            let text = reply_text::refusal(refusal).text(style);
            page.card(
                Tone::Error,
                &messages::in_file(file.number).text(style),
                &text,
                &reply_text::meaning(refusal, style),
            );
        }
    }
    reply_text::unread(report).iter().for_each(|line| page.note(line));
}

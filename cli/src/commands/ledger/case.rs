//! `kfm ledger show`.

use std::io;

use kfm_diagnostics::Argument;
use kfm_diagnostics::kinds::{Prose, argument};
use kfm_filing::messages::ledger::claim;
use kfm_filing::{Balance, CaseHistory, Entry, Message, Payment, Reduction, fixed_text};

use super::{money, state_word};
use crate::exit::{CommandResult, Exit};
use crate::json::cases::{CaseList, LedgerCase};
use crate::messages::case as messages;
use crate::print::Printer;

fn balance_message(balance: &Balance) -> Message {
    let currency = balance.currency.as_deref();
    let accrued = balance.accrued.map(|amount| messages::accrued_interest(money(amount, currency), balance.accrued_to));
    let amounts = [
        balance.amount.map(|amount| argument::<Prose>(money(amount, currency))),
        accrued.map(Argument::Message),
        balance.runs_from.map(messages::interest_from).map(Argument::Message),
    ];
    messages::balance(claim(balance.kind, balance.delkrav), amounts.into_iter().flatten())
}

fn file_message(file: &Entry) -> Message {
    messages::file(&file.format, file.number, file.date, state_word(file), &file.codes)
}

fn reduction_message(reduction: &Reduction) -> Message {
    let balance = balance_message(&reduction.to);
    if reduction.is_refused || reduction.reason.is_some() {
        messages::reduction_refused(balance, reduction.reason.as_deref().map(fixed_text::prose))
    } else if reduction.is_confirmed {
        messages::reduction_made(balance)
    } else {
        balance
    }
}

fn payment_message(payment: &Payment) -> Message {
    let numbers = payment.files.chunk_by(|a, b| a.number == b.number).map(|same| Argument::Count(same[0].number));
    let files = numbers.reduce(|earlier, later| Argument::Message(messages::and_then(earlier, later)));
    messages::payment(
        payment.id.as_ref(),
        payment.amount.map(|amount| money(amount, payment.currency.as_deref())),
        payment.is_interest,
        payment.kind.map(|kind| claim(kind, payment.delkrav)),
        payment.date,
        files,
        payment.status,
    )
}

fn print_section(heading: &Message, lines: impl IntoIterator<Item = Message>, out: &mut Printer) -> io::Result<()> {
    out.line(format!("  {}", heading.text(out.style)))?;
    lines.into_iter().try_for_each(|line| out.line(format!("    {}", line.text(out.style))))
}

pub fn print(case: &CaseHistory, out: &mut Printer) -> io::Result<()> {
    let ombud = Some(case.ombud.trim_start()).filter(|ombud| !ombud.is_empty());
    out.say(&messages::heading(ombud, &case.reference))?;
    for filing in &case.filings {
        let heading = messages::filed_in(file_message(&filing.file));
        print_section(&heading, filing.amounts.iter().map(balance_message), out)?;
    }
    if !case.payments.is_empty() {
        print_section(&messages::paid(), case.payments.iter().map(payment_message), out)?;
    }
    for in_file in case.reductions.chunk_by(|a, b| a.file == b.file) {
        let heading = messages::reduced_in(file_message(&in_file[0].file));
        print_section(&heading, in_file.iter().map(reduction_message), out)?;
    }
    for (format, date) in &case.left_out {
        print_section(&messages::left_out(format, date), [], out)?;
    }
    if case.current.is_empty() {
        let heading = if case.applied.is_empty() { messages::not_filed() } else { messages::remainder_unknown() };
        return print_section(&heading, [], out);
    }
    print_section(&messages::remains(), case.current.iter().map(balance_message), out)?;
    if case.owed != case.current {
        let lower = case.owed.iter().filter(|owed| !case.current.contains(owed));
        print_section(&messages::owed(), lower.map(balance_message), out)?;
    }
    if case.current.iter().any(|balance| balance.currency.is_none()) {
        print_section(&messages::currency_unknown(), [], out)?;
    }
    Ok(())
}

pub fn show(cases: &[CaseHistory], out: &mut Printer) -> CommandResult {
    if out.is_json {
        out.json(&CaseList { cases: cases.iter().map(|case| LedgerCase::new(case, out.style)).collect() })?;
    } else if cases.is_empty() {
        out.remark_on(&crate::messages::ledger::no_such_case())?;
    } else {
        cases.iter().try_for_each(|case| print(case, out))?;
    }
    Ok(Exit::fine_if(!cases.is_empty()))
}

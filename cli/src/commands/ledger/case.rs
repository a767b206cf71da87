//! `kfm ledger show`.

use std::io;

use kfm_filing::{Balance, CaseHistory, Entry, EntryState, Payment, PaymentStatus, Reduction};
use serde_json::{Value, json};

use super::{hidden, money};
use crate::exit::{Exit, Ran};
use crate::print::{Printer, json};

fn balance_json(balance: &Balance) -> Value {
    json!({
        "kind": balance.kind,
        "delkrav": balance.delkrav,
        "amount": json::amount(balance.amount),
        "currency": balance.currency,
        "accrued": json::amount(balance.accrued),
        "accrued_to": json::date(balance.accrued_to),
        "runs_from": json::date(balance.runs_from),
    })
}

fn balances_json(balances: &[Balance]) -> Value {
    balances.iter().map(balance_json).collect()
}

fn reduction_json(reduction: &Reduction) -> Value {
    json!({
        "file": json::entry(&reduction.file),
        "to": balance_json(&reduction.to),
        "refused": reduction.is_refused,
        "confirmed": reduction.is_confirmed,
        "rule": reduction.rule,
        "reason": reduction.reason,
    })
}

fn payment_json(payment: &Payment, mask: bool) -> Value {
    json!({
        "id": payment.id.as_ref().map(|id| hidden(id, mask)),
        "date": json::date(payment.date),
        "kind": payment.kind,
        "delkrav": payment.delkrav,
        "interest": payment.is_interest,
        "amount": json::amount(payment.amount),
        "currency": payment.currency,
        "status": payment.status.to_string(),
        "files": payment.files.iter().map(json::entry).collect::<Value>(),
    })
}

fn as_json(case: &CaseHistory, mask: bool) -> Value {
    let filings =
        case.filings.iter().map(|one| json!({"file": json::entry(&one.file), "amounts": balances_json(&one.amounts)}));
    let left_out = case.left_out.iter().map(|(format, date)| json!({"format": format, "date": date.to_string()}));
    json!({
        "format": case.format,
        "ombud": case.ombud,
        "reference": hidden(&case.reference, mask),
        "files": case.files.iter().map(json::entry).collect::<Value>(),
        "filings": filings.collect::<Value>(),
        "applied": balances_json(&case.applied),
        "payments": case.payments.iter().map(|payment| payment_json(payment, mask)).collect::<Value>(),
        "reductions": case.reductions.iter().map(reduction_json).collect::<Value>(),
        "left_out": left_out.collect::<Value>(),
        "current": balances_json(&case.current),
        "owed": balances_json(&case.owed),
    })
}

fn claim_name(kind: &str, delkrav: Option<u32>) -> String {
    delkrav.map_or(kind.into(), |number| format!("{kind} {number}"))
}

fn balance_in_words(balance: &Balance) -> String {
    let currency = balance.currency.as_deref();
    let until = balance.accrued_to.map(|date| format!(" up to {date}")).unwrap_or_default();
    let parts = [
        balance.amount.map(|amount| money(amount, currency)),
        balance.accrued.map(|accrued| format!("accrued interest {}{until}", money(accrued, currency))),
        balance.runs_from.map(|date| format!("interest from {date}")),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    let amounts = if parts.is_empty() { "no amount".into() } else { parts.join(", ") };
    format!("{}: {amounts}", claim_name(balance.kind, balance.delkrav))
}

fn file_in_words(file: &Entry) -> String {
    let codes = if file.codes.is_empty() { String::new() } else { format!(" with {}", file.codes.join(", ")) };
    let state = match file.state {
        EntryState::Resend => "flagged for resending".into(),
        _ if file.is_unsettled => "in doubt".into(),
        state => state.to_string(),
    };
    format!("{} file {} of {}, {state}{codes}", file.format, file.number, file.date)
}

fn reduction_in_words(reduction: &Reduction) -> String {
    let answer = match &reduction.reason {
        Some(reason) => format!("; refused by SARA: {reason}"),
        None if reduction.is_refused => "; refused by SARA".into(),
        None if reduction.is_confirmed => "; made by SARA".into(),
        None => String::new(),
    };
    balance_in_words(&reduction.to) + &answer
}

fn payment_in_words(payment: &Payment, mask: bool) -> String {
    let interest = if payment.is_interest { "the interest of " } else { "" };
    let mut numbers: Vec<String> = payment.files.iter().map(|file| file.number.to_string()).collect();
    numbers.dedup();
    let parts = [
        payment.id.as_ref().map(|id| format!("{}: ", hidden(id, mask))),
        Some(
            payment
                .amount
                .map_or("an amount that is not known".into(), |amount| money(amount, payment.currency.as_deref())),
        ),
        payment.kind.map(|kind| format!(" towards {interest}{}", claim_name(kind, payment.delkrav))),
        payment.date.map(|date| format!(" on {date}")),
        (!numbers.is_empty()).then(|| format!(", in file {}", numbers.join(" and then "))),
    ];
    let status = match payment.status {
        PaymentStatus::NotApplied => "; has not reached Kronofogden",
        PaymentStatus::HeldBack => "; held back, and not counted",
        PaymentStatus::Withdrawn => "; its file was withdrawn, so it is not counted",
        PaymentStatus::Superseded => "; its application was replaced, so it is not counted",
        PaymentStatus::Void => "; taken back",
        _ => "",
    };
    String::from_iter(parts.into_iter().flatten()) + status
}

fn section(heading: &str, lines: impl Iterator<Item = String>, out: &mut Printer) -> io::Result<()> {
    out.line(format!("  {heading}"))?;
    lines.into_iter().try_for_each(|line| out.line(format!("    {line}")))
}

pub fn tell(case: &CaseHistory, mask: bool, out: &mut Printer) -> io::Result<()> {
    out.line(format!("{} {}", case.ombud, hidden(&case.reference, mask)).trim_start())?;
    for filing in &case.filings {
        section(
            &format!("Filed in {}", file_in_words(&filing.file)),
            filing.amounts.iter().map(balance_in_words),
            out,
        )?;
    }
    if !case.payments.is_empty() {
        section("Paid", case.payments.iter().map(|payment| payment_in_words(payment, mask)), out)?;
    }
    for in_file in case.reductions.chunk_by(|a, b| a.file == b.file) {
        section(
            &format!("Reduced in {}", file_in_words(&in_file[0].file)),
            in_file.iter().map(reduction_in_words),
            out,
        )?;
    }
    for (format, date) in &case.left_out {
        out.line(format!("  Left out of a build of {format} on {date}"))?;
    }
    if case.current.is_empty() {
        let known =
            if case.applied.is_empty() { "No filing of it stands in the ledger" } else { "What remains is not known" };
        return out.line(format!("  {known}"));
    }
    section("Remains", case.current.iter().map(balance_in_words), out)?;
    if case.owed != case.current {
        let lower = case.owed.iter().filter(|owed| !case.current.contains(owed));
        section("Owed, after what has not reached Kronofogden", lower.map(balance_in_words), out)?;
    }
    if case.current.iter().any(|balance| balance.currency.is_none()) {
        out.line(
            "  The ledger does not know the currency of the capital; kfm ledger add learns it from the application",
        )?;
    }
    Ok(())
}

pub fn show(cases: &[CaseHistory], mask: bool, out: &mut Printer) -> Ran {
    if out.is_json {
        out.json(&json!({"cases": cases.iter().map(|case| as_json(case, mask)).collect::<Value>()}))?;
    } else if cases.is_empty() {
        out.remark("kfm: the ledger has no case with that reference")?;
    } else {
        cases.iter().try_for_each(|case| tell(case, mask, out))?;
    }
    Ok(Exit::fine_if(!cases.is_empty()))
}

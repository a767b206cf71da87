//! `kfm ledger show`.

use kfm_filing::{Balance, CaseHistory, Entry};
use kfm_wire::wording::MASK;
use serde_json::{Value, json};

use crate::exit::{Exit, Ran};
use crate::print::{Printer, json};

fn balance_json(balance: &Balance) -> Value {
    let [amount, accrued] = [balance.amount, balance.accrued].map(|amount| amount.map(|amount| format!("{amount:.2}")));
    json!({"kind": balance.kind, "delkrav": balance.delkrav, "amount": amount, "accrued": accrued, "accrued_to": balance.accrued_to.map(|date| date.to_string())})
}

fn in_words(balance: &Balance) -> String {
    let name = balance.delkrav.map_or(balance.kind.into(), |number| format!("{} {number}", balance.kind));
    let until = balance.accrued_to.map(|date| format!(" up to {date}")).unwrap_or_default();
    let amounts = [
        balance.amount.map(|amount| format!("{amount:.2}")),
        balance.accrued.map(|accrued| format!("accrued interest {accrued:.2}{until}")),
    ];
    format!(
        "{name}: {}",
        Some(amounts.into_iter().flatten().collect::<Vec<_>>().join(", "))
            .filter(|text| !text.is_empty())
            .unwrap_or("no amount".into())
    )
}

fn file_in_words(file: &Entry) -> String {
    format!("{} file {} of {}, {}", file.format, file.number, file.date, file.state)
}

pub fn show(cases: &[CaseHistory], mask: bool, out: &mut Printer) -> Ran {
    let reference = |case: &CaseHistory| if mask { MASK.into() } else { case.reference.clone() };
    if out.is_json {
        let balances = |all: &[Balance]| all.iter().map(balance_json).collect::<Value>();
        let one = |case: &CaseHistory| {
            let reductions = case.reductions.iter().map(
                |one| json!({"file": json::entry(&one.file), "to": balance_json(&one.to), "refused": one.is_refused}),
            );
            json!({"ombud": case.ombud, "reference": reference(case), "files": case.files.iter().map(json::entry).collect::<Value>(), "applied": balances(&case.applied), "reductions": reductions.collect::<Value>(), "current": balances(&case.current)})
        };
        out.json(&json!({"cases": cases.iter().map(one).collect::<Value>()}))?;
        return Ok(Exit::fine_if(!cases.is_empty()));
    }
    if cases.is_empty() {
        out.remark("kfm: the ledger has no case with that reference")?;
    }
    for case in cases {
        out.line(format!("{} {}", case.ombud, reference(case)))?;
        case.files.iter().try_for_each(|file| out.line(format!("  Applied for in {}", file_in_words(file))))?;
        case.applied.iter().try_for_each(|balance| out.line(format!("    {}", in_words(balance))))?;
        for in_file in case.reductions.chunk_by(|a, b| a.file == b.file) {
            out.line(format!("  Reduced in {}", file_in_words(&in_file[0].file)))?;
            in_file.iter().try_for_each(|one| {
                out.line(format!("    {}{}", in_words(&one.to), if one.is_refused { "; refused by SARA" } else { "" }))
            })?;
        }
        out.line(if case.current.is_empty() { "  No application for it stands in the ledger" } else { "  Remains" })?;
        case.current.iter().try_for_each(|balance| out.line(format!("    {}", in_words(balance))))?;
    }
    Ok(Exit::fine_if(!cases.is_empty()))
}

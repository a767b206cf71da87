//! `kfm ledger todo` and `kfm ledger dismiss`.

use std::io;

use clap::Args;
use kfm_filing::{Ledger, Todo};
use kfm_wire::wording::{alternatives, counted};
use serde_json::{Value, json};

use super::{Narrowing, hidden, money};
use crate::exit::{Exit, Failure, Ran};
use crate::flags::Common;
use crate::print::{Printer, json};

#[derive(Args)]
pub struct Dismissal {
    /// The Referensnummer or SkuldId of a case
    #[arg(required_unless_present = "number")]
    reference: Option<String>,
    /// The löpnummer of a file; alone, it closes all the items of that file
    #[arg(long, value_name = "N")]
    number: Option<u64>,
    /// Only the items of this kind
    #[arg(long, value_name = "KIND")]
    kind: Option<String>,
    #[command(flatten)]
    narrowing: Narrowing,
    /// Take back, as mistakes, the payments and remainders of the case that have not reached Kronofogden
    #[arg(long, requires = "reference", conflicts_with_all = ["number", "kind"])]
    void: bool,
}

fn as_json(item: &Todo, mask: bool) -> Value {
    json!({
        "kind": item.kind.to_string(),
        "format": item.format,
        "filer": item.filer,
        "ombud": item.ombud,
        "reference": item.reference.as_ref().map(|reference| hidden(reference, mask)),
        "number": item.number.map(|number| number.to_string()),
        "amount": json::amount(item.amount),
        "currency": item.currency,
        "message": item.message,
    })
}

fn heading(item: &Todo, mask: bool) -> String {
    let subject = match (&item.reference, item.number) {
        (Some(reference), _) => hidden(reference, mask).into(),
        (None, Some(number)) => format!("file {number}"),
        (None, None) => String::new(),
    };
    let words = [Some(&item.format), item.ombud.as_ref().or(item.filer.as_ref()), Some(&subject)];
    let words: Vec<&str> = words.into_iter().flatten().map(String::as_str).filter(|word| !word.is_empty()).collect();
    let amount = item.amount.map(|amount| format!(", {}", money(amount, item.currency.as_deref())));
    format!("{}: {}{}", item.kind, words.join(" "), amount.unwrap_or_default())
}

/// Items that are told the same, as the cases of one rejected file are, share their message.
fn list(items: &[Todo], common: &Common, out: &mut Printer) -> io::Result<()> {
    let (listed, rest) = items.split_at(items.len().min(common.max_findings));
    for alike in listed.chunk_by(|a, b| a.message == b.message) {
        alike.iter().try_for_each(|item| out.line(heading(item, common.mask)))?;
        out.line(format!("  {}", alike[0].message))?;
    }
    if !rest.is_empty() {
        out.line(format!(
            "{} left out; --max-findings shows more.",
            counted(rest.len(), "more item is", "more items are")
        ))?;
    }
    Ok(())
}

pub fn show(ledger: &Ledger, common: &Common, out: &mut Printer) -> Ran {
    let items = ledger.todo(common.options().today())?;
    if out.is_json {
        out.json(&json!({"todo": items.iter().map(|item| as_json(item, common.mask)).collect::<Value>()}))?;
    } else if items.is_empty() {
        out.line("Nothing to do.")?;
    } else {
        list(&items, common, out)?;
    }
    Ok(Exit::fine_if(items.is_empty()))
}

impl Dismissal {
    /// An empty reference names the items that have neither a reference nor a file.
    fn names(&self, item: &Todo) -> bool {
        let has_reference = match self.reference.as_deref().map(str::trim_end) {
            Some("") => item.reference.is_none() && item.number.is_none(),
            Some(reference) => item.reference.as_deref() == Some(reference),
            None => true,
        };
        let owner =
            if self.reference.is_some() { item.ombud.as_ref().or(item.filer.as_ref()) } else { item.filer.as_ref() };
        let formats =
            [Some(item.format.clone()), item.case().map(|case| case.format).filter(|_| self.reference.is_some())];
        has_reference
            && self.kind.as_ref().is_none_or(|kind| *kind == item.kind.to_string())
            && self.number.is_none_or(|number| item.number == Some(number))
            && formats.iter().flatten().any(|format| self.narrowing.admits(format, owner.map_or("", String::as_str)))
    }

    /// The cases or the files that `items` are of, as a format and an Ombudskod or filer.
    fn subjects(&self, items: &[Todo]) -> Vec<(String, String)> {
        let subject = |item: &Todo| match item.case().filter(|_| self.reference.is_some()) {
            Some(case) => (case.format, case.ombud),
            None => (item.format.clone(), item.filer.clone().unwrap_or_default()),
        };
        items.iter().map(subject).collect()
    }
}

pub fn dismiss(ledger: &Ledger, args: &Dismissal, common: &Common, out: &mut Printer) -> Ran {
    let mut items = ledger.todo(common.options().today())?;
    items.retain(|item| args.names(item));
    Narrowing::check_one(args.subjects(&items))?;
    // A rejected file and the one in its place share a number.
    let mut kinds: Vec<String> = items.iter().map(|item| format!("--kind {}", item.kind)).collect();
    kinds.dedup();
    if args.reference.is_none() && kinds.len() > 1 {
        return Err(Failure::new(format!("more than one thing may be meant; add {}", alternatives(kinds))));
    }
    let mut voided = 0;
    if let Some(reference) = args.reference.as_ref().filter(|_| args.void) {
        for case in args.narrowing.one_case(ledger, reference)? {
            voided += ledger.void(&case.id()).map_err(Failure::of)?;
        }
    }
    if !items.is_empty() {
        ledger.dismiss(&items).map_err(Failure::of)?;
    }
    if out.is_json {
        let dismissed: Value = items.iter().map(|item| as_json(item, common.mask)).collect();
        out.json(&json!({"dismissed": dismissed, "voided": voided}))?;
    } else if items.is_empty() && voided == 0 {
        out.remark("kfm: nothing of that is open; kfm ledger todo shows what is")?;
    } else {
        items.iter().try_for_each(|item| out.line(format!("dismissed {}", heading(item, common.mask))))?;
        if args.void {
            out.line(format!(
                "{} taken back",
                counted(voided, "payment or remainder is", "payments or remainders are")
            ))?;
        }
    }
    Ok(Exit::fine_if(!items.is_empty() || voided > 0))
}

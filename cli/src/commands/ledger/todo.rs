//! `kfm ledger todo` and `kfm ledger dismiss`.

use std::io;

use clap::Args;

use kfm_filing::{Ledger, Message, Todo};

use super::{Filter, money};

use crate::exit::{CommandResult, Exit};
use crate::flags::Common;
use crate::json::ledger::{Dismissed, TodoItem, TodoList};
use crate::messages::ledger as messages;
use crate::print::Printer;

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
    filter: Filter,
    /// Take back, as mistakes, the payments and remainders of the case that have not reached Kronofogden
    #[arg(long, requires = "reference", conflicts_with_all = ["number", "kind"])]
    void: bool,
}

fn heading(item: &Todo) -> Message {
    let owner = item.ombud.as_ref().or(item.filer.as_ref()).filter(|code| !code.is_empty());
    let amount = item.amount.map(|amount| money(amount, item.currency.as_deref()));
    messages::item(item.kind, &item.format, owner, item.reference.as_ref(), item.number, amount)
}

/// Items with the same message, such as the cases of one rejected file, are listed together above it.
fn list(items: &[Todo], common: &Common, out: &mut Printer) -> io::Result<()> {
    let (listed, rest) = items.split_at(items.len().min(common.max_findings));
    for alike in listed.chunk_by(|a, b| a.message == b.message) {
        alike.iter().try_for_each(|item| out.say(&heading(item)))?;
        out.line(format!("  {}", alike[0].typed_message().text(out.style)))?;
    }
    if !rest.is_empty() {
        out.say(&messages::items_omitted(rest.len()))?;
    }
    Ok(())
}

pub fn show(ledger: &Ledger, common: &Common, out: &mut Printer) -> CommandResult {
    let items = ledger.todo(common.options().today())?;
    if out.is_json {
        out.json(&TodoList { todo: TodoItem::each(&items, out.style) })?;
    } else if items.is_empty() {
        out.say(&messages::nothing_to_do())?;
    } else {
        list(&items, common, out)?;
    }
    Ok(Exit::fine_if(items.is_empty()))
}

impl Dismissal {
    /// An empty reference names the items that have neither a reference nor a file.
    fn selects(&self, item: &Todo) -> bool {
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
            && formats.iter().flatten().any(|format| self.filter.matches(format, owner.map_or("", String::as_str)))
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

pub fn dismiss(ledger: &Ledger, args: &Dismissal, common: &Common, out: &mut Printer) -> CommandResult {
    let mut items = ledger.todo(common.options().today())?;
    items.retain(|item| args.selects(item));
    Filter::check_one(args.subjects(&items))?;
    // A rejected file and the one in its place share a number.
    let mut kinds: Vec<String> = items.iter().map(|item| format!("--kind {}", item.kind)).collect();
    kinds.dedup();
    if args.reference.is_none() && kinds.len() > 1 {
        return Err(messages::several_kinds(kinds).into());
    }
    let mut voided = 0;
    if let Some(reference) = args.reference.as_ref().filter(|_| args.void) {
        for case in args.filter.one_case(ledger, reference)? {
            voided += ledger.void(&case.id())?;
        }
    }
    if !items.is_empty() {
        ledger.dismiss(&items)?;
    }
    if out.is_json {
        out.json(&Dismissed { dismissed: TodoItem::each(&items, out.style), voided })?;
    } else if items.is_empty() && voided == 0 {
        out.remark_on(&messages::nothing_to_dismiss())?;
    } else {
        items.iter().try_for_each(|item| out.say(&messages::dismissed(heading(item))))?;
        if args.void {
            out.say(&messages::voided(voided))?;
        }
    }
    Ok(Exit::fine_if(!items.is_empty() || voided > 0))
}

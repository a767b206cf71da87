//! `kfm ledger prune` and `kfm ledger forget`.

use clap::Args;
use kfm_diagnostics::Style;
use kfm_filing::jiff::civil::Date;
use kfm_filing::{CaseId, Ledger};
use serde_json::{Value, json};

use super::{Filter, case};
use crate::commands::masked;
use crate::exit::{CommandResult, Exit};
use crate::flags::Common;
use crate::messages::{ledger as messages, report};
use crate::print::Printer;

#[derive(Args)]
pub struct Prune {
    /// The first day to keep
    #[arg(long, value_name = "DATE")]
    before: Date,
    /// List the cases that would go, and remove nothing
    #[arg(long)]
    dry_run: bool,
    /// Take a date after today
    #[arg(long)]
    force: bool,
}

#[derive(Args)]
pub struct Forget {
    /// Its Referensnummer or SkuldId
    reference: String,
    #[command(flatten)]
    filter: Filter,
    /// Show what would go, and remove nothing
    #[arg(long)]
    dry_run: bool,
}

fn case_json(case: &CaseId, style: Style) -> Value {
    json!({
        "format": case.format,
        "ombud": masked::value(&case.ombud, style),
        "reference": masked::value(&case.reference, style),
    })
}

pub fn prune(ledger: &Ledger, args: &Prune, common: &Common, out: &mut Printer) -> CommandResult {
    let Prune { before, dry_run, force } = *args;
    if dry_run {
        let idle = ledger.idle_cases(before)?;
        if out.is_json {
            let cases: Value = idle.iter().map(|case| case_json(case, out.style)).collect();
            out.json(&json!({"removed": idle.len(), "dry_run": true, "cases": cases}))?;
        } else {
            for case in &idle {
                out.say(&messages::idle_case(&case.format, &case.ombud, &case.reference))?;
            }
            out.say(&messages::would_prune(idle.len()))?;
        }
        return Ok(Exit::Fine);
    }
    if before > common.options().today() && !force {
        return Err(messages::prune_after_today(before).into());
    }
    let removed = ledger.prune(before)?;
    if out.is_json {
        out.json(&json!({"removed": removed, "dry_run": false}))?;
    } else {
        out.say(&messages::pruned(removed))?;
    }
    Ok(Exit::Fine)
}

pub fn forget(ledger: &Ledger, args: &Forget, common: &Common, out: &mut Printer) -> CommandResult {
    let cases = args.filter.one_case(ledger, &args.reference)?;
    let mut open = ledger.todo(common.options().today())?;
    open.retain(|item| cases.iter().any(|case| item.case() == Some(case.id())));
    for case in cases.iter().filter(|_| !args.dry_run) {
        ledger.forget(&case.id())?;
    }
    if out.is_json {
        let ids: Value = cases.iter().map(|case| case_json(&case.id(), out.style)).collect();
        out.json(&json!({"removed": cases.len(), "dry_run": args.dry_run, "cases": ids}))?;
    } else if cases.is_empty() {
        out.remark_on(&messages::no_such_case())?;
    } else if args.dry_run {
        cases.iter().try_for_each(|one| case::print(one, out))?;
        out.say(&messages::would_erase())?;
    } else {
        out.say(&messages::erased(&args.reference))?;
    }
    for item in &open {
        out.remark_on(&report::warning(messages::item_erased(item.kind, item.typed_message().clone())))?;
    }
    Ok(Exit::fine_if(!cases.is_empty()))
}

//! `kfm ledger prune` and `kfm ledger forget`.

use clap::Args;

use kfm_filing::Ledger;
use kfm_filing::jiff::civil::Date;

use super::{Filter, case};

use crate::exit::{CommandResult, Exit};
use crate::flags::Common;
use crate::json::cases::{CaseName, Erased};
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

pub fn prune(ledger: &Ledger, args: &Prune, common: &Common, out: &mut Printer) -> CommandResult {
    let Prune { before, dry_run, force } = *args;
    if dry_run {
        let idle = ledger.idle_cases(before)?;
        if out.is_json {
            let cases = idle.iter().map(|case| CaseName::new(case, out.style)).collect();
            out.json(&Erased { removed: idle.len() as u64, dry_run: true, cases: Some(cases) })?;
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
        out.json(&Erased { removed, dry_run: false, cases: None })?;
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
        let names = cases.iter().map(|case| CaseName::new(&case.id(), out.style)).collect();
        out.json(&Erased { removed: cases.len() as u64, dry_run: args.dry_run, cases: Some(names) })?;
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

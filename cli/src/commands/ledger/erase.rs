//! `kfm ledger prune` and `kfm ledger forget`.

use clap::Args;
use kfm_filing::jiff::civil::Date;
use kfm_filing::{CaseId, Ledger};
use kfm_wire::wording::counted;
use serde_json::{Value, json};

use super::{Narrowing, case, hidden};
use crate::exit::{Exit, Failure, Ran};
use crate::flags::Common;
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
    narrowing: Narrowing,
    /// Show what would go, and remove nothing
    #[arg(long)]
    dry_run: bool,
}

fn case_json(case: &CaseId, mask: bool) -> Value {
    json!({"format": case.format, "ombud": case.ombud, "reference": hidden(&case.reference, mask)})
}

pub fn prune(ledger: &Ledger, args: &Prune, common: &Common, out: &mut Printer) -> Ran {
    let Prune { before, dry_run, force } = *args;
    if dry_run {
        let idle = ledger.idle_cases(before)?;
        if out.is_json {
            let cases: Value = idle.iter().map(|case| case_json(case, common.mask)).collect();
            out.json(&json!({"removed": idle.len(), "dry_run": true, "cases": cases}))?;
        } else {
            for case in &idle {
                out.line(format!("{} {} {}", case.format, case.ombud, hidden(&case.reference, common.mask)))?;
            }
            out.line(format!("{} would be removed", counted(idle.len(), "case", "cases")))?;
        }
        return Ok(Exit::Fine);
    }
    if before > common.options().today() && !force {
        return Err(Failure::new(format!(
            "{before} is after today, and pruning cannot be undone; see what would go with --dry-run, or give --force"
        )));
    }
    let removed = ledger.prune(before).map_err(Failure::of)?;
    if out.is_json {
        out.json(&json!({"removed": removed, "dry_run": false}))?;
    } else {
        out.line(format!("{} removed", counted(removed, "case is", "cases are")))?;
    }
    Ok(Exit::Fine)
}

pub fn forget(ledger: &Ledger, args: &Forget, common: &Common, out: &mut Printer) -> Ran {
    let cases = args.narrowing.one_case(ledger, &args.reference)?;
    let mut open = ledger.todo(common.options().today())?;
    open.retain(|item| cases.iter().any(|case| item.case() == Some(case.id())));
    for case in cases.iter().filter(|_| !args.dry_run) {
        ledger.forget(&case.id()).map_err(Failure::of)?;
    }
    if out.is_json {
        let ids: Value = cases.iter().map(|case| case_json(&case.id(), common.mask)).collect();
        out.json(&json!({"removed": cases.len(), "dry_run": args.dry_run, "cases": ids}))?;
    } else if cases.is_empty() {
        out.remark("kfm: the ledger has no case with that reference")?;
    } else if args.dry_run {
        cases.iter().try_for_each(|one| case::tell(one, common.mask, out))?;
        out.line("All of this would be erased")?;
    } else {
        out.line(format!("{} is erased", hidden(&args.reference, common.mask)))?;
    }
    for item in &open {
        out.remark(format!("warning: its {} item goes with it: {}", item.kind, item.message))?;
    }
    Ok(Exit::fine_if(!cases.is_empty()))
}

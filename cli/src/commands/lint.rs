//! `kfm lint`.

use clap::Args;
use kfm_codegen::Spec;
use kfm_diagnostics::wording::counted;

use crate::exit::{CommandResult, Exit};
use crate::flags::{Common, Output};
use crate::json::specs::{Lint, SpecFault};
use crate::lookup;

use crate::print::{Printer, sarif};

#[derive(Args)]
pub struct Arguments {
    /// A spec folder, an XSD or ID@UTGÅVA
    spec: String,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let judge = |spec: &Spec| (spec.faults(), spec.warnings().to_vec());
    let (faults, warnings) = if common.lookup.is_spec_path(&args.spec) {
        lookup::load(&args.spec)?.map_or_else(|error| (error.diagnostics, Vec::new()), |spec| judge(&spec))
    } else {
        judge(common.lookup.spec(&args.spec)?)
    };
    if common.output == Output::Sarif {
        sarif::write(faults.iter().map(sarif::of_fault).chain(warnings.iter().map(sarif::of_warning)).collect(), out)?;
    } else if out.is_json {
        out.json(&Lint {
            spec: &args.spec,
            sound: faults.is_empty(),
            faults: SpecFault::each(&faults),
            warnings: SpecFault::each(&warnings),
        })?;
    } else {
        faults.iter().try_for_each(|fault| out.line(format!("error: {fault}")))?;
        warnings.iter().try_for_each(|warning| out.line(format!("warning: {warning}")))?;
        let verdict = if faults.is_empty() { "sound" } else { "not sound" };
        out.line(format!(
            "{}: {verdict}, {}, {}",
            args.spec,
            counted(faults.len(), "fault", "faults"),
            counted(warnings.len(), "warning", "warnings")
        ))?;
    }
    Ok(Exit::fine_if(faults.is_empty() && (warnings.is_empty() || !common.strict)))
}

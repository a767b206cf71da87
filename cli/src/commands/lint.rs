//! `kfm lint`.

use std::path::Path;

use clap::Args;
use kfm_codegen::{Diagnostic, Spec};
use kfm_wire::wording::counted;
use serde_json::{Value, json};

use crate::exit::{Exit, Ran};
use crate::flags::Common;
use crate::lookup;
use crate::print::Printer;

#[derive(Args)]
pub struct Arguments {
    /// A spec folder, an XSD or ID@UTGÅVA
    spec: String,
}

fn listed(diagnostics: &[Diagnostic]) -> Value {
    diagnostics
        .iter()
        .map(|one| json!({"file": one.file, "line": one.line, "message": one.message, "mend": one.mend}))
        .collect()
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> Ran {
    let judge = |spec: &Spec| (spec.faults(), spec.warnings().to_vec());
    let (faults, warnings) = if lookup::is_spec_path(&args.spec) {
        Spec::load(Path::new(&args.spec)).map_or_else(|error| (error.diagnostics, Vec::new()), |spec| judge(&spec))
    } else {
        judge(lookup::spec(&args.spec)?)
    };
    if out.is_json {
        out.json(&json!({"spec": args.spec, "sound": faults.is_empty(), "faults": listed(&faults), "warnings": listed(&warnings)}))?;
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

//! `kfm rules`.

use clap::Args;
use kfm_filing::RuleSummary;

use crate::exit::{CommandResult, Exit};
use crate::flags::Common;
use crate::json::specs::{Rule, RuleList};
use crate::print::Printer;

#[derive(Args)]
pub struct Arguments {
    /// A format, such as bf-ansokan or bf-ansokan@1.2
    format: String,
}

fn source(rule: &RuleSummary) -> String {
    match &rule.law {
        Some(law) => format!("our reading of {law}"),
        None if rule.assumed => format!("assumed from §{}", rule.section),
        None => format!("§{}", rule.section),
    }
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let format = common.lookup.format(&args.format)?;
    let rules = kfm_filing::rules(format);
    if out.is_json {
        out.json(&RuleList { format: format.id(), edition: format.edition(), rules: Rule::each(&rules) })?;
        return Ok(Exit::Fine);
    }
    let width = rules.iter().map(|rule| rule.rule.chars().count()).max().unwrap_or_default();
    for one in &rules {
        let code = one.code.as_deref().unwrap_or("-");
        out.line(format!("{:width$}  {:8}  {code:7}  {}", one.rule, Rule::level(one), source(one)))?;
    }
    Ok(Exit::Fine)
}

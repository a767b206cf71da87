//! `kfm explain`.

use clap::Args;

use crate::exit::{CommandResult, Exit, judged};
use crate::flags::Common;
use crate::json::specs::{Explanation, Rule, Unexplained};
use crate::messages::explain as messages;
use crate::print::Printer;

#[derive(Args)]
pub struct Arguments {
    /// A code such as M30921, or a rule such as summa-belopp
    #[arg(value_name = "CODE|RULE")]
    name: String,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let known = match judged(common.lookup.formats.explain(&args.name, common.language))? {
        Ok(known) => known,
        Err(report) => {
            if out.is_json {
                out.json(&Unexplained { name: &args.name, findings: &report.findings })?;
            }
            report
                .findings
                .iter()
                .try_for_each(|finding| out.remark(format!("kfm: {}. {}", finding.message, finding.mend)))?;
            return Ok(Exit::Rejected);
        }
    };
    if out.is_json {
        out.json(&Explanation {
            name: &known.name,
            text: known.text.as_deref(),
            meaning: &known.meaning,
            section: known.section.as_deref(),
            rules: Rule::each(&known.rules),
        })?;
        return Ok(Exit::Fine);
    }
    out.line(&known.name)?;
    let mut lines = Vec::from_iter(known.text.map(messages::official_text));
    lines.push(messages::meaning(known.meaning));
    lines.extend(known.section.map(messages::section));
    lines.extend((!known.rules.is_empty()).then(messages::rules));
    for rule in &known.rules {
        lines.push(messages::rule(
            &rule.format,
            &rule.section,
            rule.assumed,
            Rule::level(rule),
            &rule.rule,
            rule.code.as_ref(),
        ));
        lines.push(messages::demand(&rule.scope, &rule.demand));
        lines.extend(rule.law.as_ref().map(messages::law));
        lines.extend(rule.exceptions.as_ref().map(messages::exceptions));
        lines.extend(rule.is_optional.then(|| messages::optional(&rule.rule)));
    }
    lines.iter().try_for_each(|line| out.say(line))?;
    Ok(Exit::Fine)
}

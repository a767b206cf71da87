//! `kfm explain`.

use clap::Args;
use serde_json::{Value, json};

use crate::exit::{CommandResult, Exit, judged};
use crate::flags::Common;
use crate::print::Printer;
use crate::print::rule::{self, level};

#[derive(Args)]
pub struct Arguments {
    /// A code such as M30921, or a rule such as summa-belopp
    #[arg(value_name = "CODE|RULE")]
    name: String,
}

pub fn run(args: &Arguments, common: &Common, out: &mut Printer) -> CommandResult {
    let known = match judged(common.lookup.formats.explain(&args.name))? {
        Ok(known) => known,
        Err(mut report) => {
            report.restyle(out.style);
            if out.is_json {
                out.json(&json!({"name": args.name, "findings": report.findings}))?;
            }
            report
                .findings
                .iter()
                .try_for_each(|finding| out.remark(format!("kfm: {}. {}", finding.message, finding.mend)))?;
            return Ok(Exit::Rejected);
        }
    };
    if out.is_json {
        let rules: Vec<Value> = known.rules.iter().map(rule::json).collect();
        out.json(&json!({"name": known.name, "text": known.text, "meaning": known.meaning, "section": known.section, "rules": rules}))?;
        return Ok(Exit::Fine);
    }
    out.line(&known.name)?;
    let facts = [("Kronofogden's text", known.text), ("Meaning", Some(known.meaning)), ("Section", known.section)];
    facts
        .into_iter()
        .filter_map(|(name, text)| Some(format!("  {name}: {}", text?)))
        .try_for_each(|line| out.line(line))?;
    if !known.rules.is_empty() {
        out.line("  Rules (their codes are predictions):")?;
    }
    for rule in &known.rules {
        let code = rule.code.as_deref().unwrap_or("no code");
        let assumed = if rule.assumed { ", assumed" } else { "" };
        out.line(format!("    {} §{}{assumed}: {} {} ({code})", rule.format, rule.section, level(rule), rule.rule))?;
        out.line(format!("      in {}: {}", rule.scope, rule.demand))?;
        let off = rule.is_optional.then(|| format!("--warn {0} or --deny {0} names it", rule.rule));
        for (name, text) in
            [("Our reading of", &rule.law), ("Lawful all the same", &rule.exceptions), ("Off until", &off)]
        {
            text.iter().try_for_each(|text| out.line(format!("      {name}: {text}")))?;
        }
    }
    Ok(Exit::Fine)
}

//! `kfm explain`.

use clap::Args;
use kfm_filing::RuleSummary;
use serde_json::{Value, json};

use crate::exit::{Exit, Ran, judged};
use crate::print::{self, Printer};

#[derive(Args)]
pub struct Arguments {
    /// A code such as M30921, or a rule such as summa-belopp
    #[arg(value_name = "CODE|RULE")]
    name: String,
}

fn level(rule: &RuleSummary) -> String {
    rule.severity.map_or("default".into(), |severity| severity.to_string())
}

fn rule_json(rule: &RuleSummary) -> Value {
    json!({"format": rule.format, "rule": rule.rule, "level": level(rule), "code": rule.code, "section": rule.section, "in": rule.scope, "demand": rule.demand, "assumed": rule.assumed})
}

pub fn run(args: &Arguments, out: &mut Printer) -> Ran {
    let known = match judged(kfm_filing::explain(&args.name))? {
        Ok(known) => known,
        Err(report) => {
            if out.is_json {
                out.json(&json!({"name": args.name, "findings": report.findings.iter().map(print::json::finding).collect::<Vec<_>>()}))?;
            }
            report
                .findings
                .iter()
                .try_for_each(|finding| out.remark(format!("kfm: {}. {}", finding.message, finding.mend)))?;
            return Ok(Exit::Wanting);
        }
    };
    if out.is_json {
        let rules: Vec<Value> = known.rules.iter().map(rule_json).collect();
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
        let (code, assumed) = (rule.code.as_deref().unwrap_or("no code"), if rule.assumed { ", assumed" } else { "" });
        out.line(format!("    {} §{}{assumed}: {} {} ({code})", rule.format, rule.section, level(rule), rule.rule))?;
        out.line(format!("      in {}: {}", rule.scope, rule.demand))?;
    }
    Ok(Exit::Fine)
}

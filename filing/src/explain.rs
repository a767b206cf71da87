//! What a code or a rule means.

use kfm_codec::table::{Level, Rule};
use kfm_diagnostics::wording::{nearest_three, shortened};
use kfm_diagnostics::{Argument, Fault, Language};
use kfm_runtime::{Error, Finding, Format, Position, Severity};

use crate::facts::{CATALOGUE, SARA};
use crate::formats::Formats;

use crate::{messages, rule_ids};

/// The section of Nedsättning that lists SARA's messages.
pub const SARA_SECTION: &str = "4.4";

/// What is known about one error code or rule.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The code or rule id, in its proper spelling.
    pub name: String,
    /// Kronofogden's own text, with `%s` where a value goes.
    pub text: Option<String>,
    /// What it means.
    pub meaning: String,
    /// Where the documents have it, if that is not told by `rules`.
    pub section: Option<String>,
    /// The rules of that name, or those that raise that code, in the latest utgåva of each format.
    pub rules: Vec<RuleSummary>,
}

/// One rule of one format.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleSummary {
    /// The format, as `id@utgåva`.
    pub format: String,
    /// The rule's id.
    pub rule: String,
    /// What breaking it gives; `None` if it only fills a value in.
    pub severity: Option<Severity>,
    /// The code that Kronofogden would probably give.
    pub code: Option<String>,
    /// The section of the format's technical description.
    pub section: String,
    /// Where it applies.
    pub scope: String,
    /// What it demands.
    pub demand: String,
    /// It rests on a reading of the description, not on its word.
    pub assumed: bool,
    /// It is off until `Options` has it in `warned` or `denied`.
    pub is_optional: bool,
    /// The statute that it is our reading of.
    pub law: Option<String>,
    /// When a claim that breaks it is lawful all the same.
    pub exceptions: Option<String>,
}

fn summary(format: &Format, rule: &Rule<'_>) -> RuleSummary {
    let text = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    RuleSummary {
        format: format.to_string(),
        rule: rule.id.into(),
        severity: match rule.level {
            Level::Error | Level::Computed => Some(Severity::Error),
            Level::Warning | Level::Optional => Some(Severity::Warning),
            Level::Default => None,
        },
        code: rule.code.map(Into::into),
        section: rule.section.into(),
        scope: rule.scope.into(),
        demand: rule.demand.into(),
        assumed: rule.assumed,
        is_optional: rule.level == Level::Optional,
        law: text(rule.law),
        exceptions: text(rule.exceptions),
    }
}

/// Every rule that the spec of `format` declares, in the spec's order.
///
/// ```
/// let rules = kfm_filing::rules(kfm_filing::find("bf-ansokan").expect("it is built in"));
/// assert!(rules.iter().any(|rule| rule.rule == "time-barred" && rule.is_optional));
/// ```
pub fn rules(format: &Format) -> Vec<RuleSummary> {
    format.manifest().tables.rules.iter().map(|rule| summary(format, rule)).collect()
}

/// Explains an error code such as `M30921`, or a rule id such as `summa-belopp`, in any letter case.
///
/// ```
/// assert!(kfm_filing::explain("M30921")?.text.is_some_and(|text| text.starts_with("Felaktig summa")));
/// # Ok::<(), kfm_filing::Error>(())
/// ```
///
/// # Errors
/// If there is none of that name. The finding names the nearest.
pub fn explain(name: &str) -> Result<Explanation, Error> {
    Formats::built_in().explain(name, Language::English)
}

impl Formats {
    /// As [`explain`], with the rules of these formats and the meaning in `language`. A rule's demand stays as its
    /// spec has it.
    ///
    /// # Errors
    /// As [`explain`].
    pub fn explain(&self, name: &str, language: Language) -> Result<Explanation, Error> {
        let latest_rules =
            || self.latest().flat_map(|format| format.manifest().tables.rules.iter().map(move |rule| (format, rule)));
        let code = name.trim().to_uppercase();
        let id = name.trim().to_lowercase();
        let rules = latest_rules().filter(|(_, rule)| rule.id == id || rule.code == Some(&code));
        let rules: Vec<RuleSummary> = rules.map(|(format, rule)| summary(format, rule)).collect();
        let of_rule = rules.iter().find_map(|rule| CATALOGUE.get(rule.code.as_ref()?));
        let (name, message, section) = match (CATALOGUE.get(&code), SARA.messages.get(&id)) {
            (Some(message), _) => (code, Some(message), None),
            (_, Some(message)) => (id, Some(message), Some(format!("nedsattning §{SARA_SECTION}"))),
            _ => (id, of_rule, None),
        };
        let demand = rules.first().map(|rule| rule.demand.as_str()).or(Fault::from_word(&name).map(Fault::demand));
        let demand = demand.or(rule_ids::demand(&name));
        let law = latest_rules().find(|(_, rule)| rule.id == name && !rule.law.is_empty());
        let of_law =
            law.map(|(_, rule)| messages::format::against_the_law(Argument::translated(rule.law, rule.swedish_law)));
        let of_check =
            of_law.or(demand.map(messages::format::checks_that)).map(|meaning| meaning.in_language(language));
        let Some(meaning) = message.map(|entry| entry.meaning_in(language).to_owned()).or(of_check) else {
            let codes = CATALOGUE.keys().chain(SARA.messages.keys()).map(String::as_str);
            let ids = latest_rules().map(|(_, rule)| rule.id).chain(codes);
            let message = messages::format::nothing_to_explain(shortened(&name), nearest_three(&name, ids));
            return Err(Finding::in_style(
                Severity::Error,
                Fault::Input.word(),
                message,
                Position::default(),
                language.into(),
            )
            .into());
        };
        Ok(Explanation { name, text: message.map(|message| message.text.clone()), meaning, section, rules })
    }
}

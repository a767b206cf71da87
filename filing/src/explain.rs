//! What a code or a rule means.

use kfm_codec::table::{Level, Rule};
use kfm_runtime::{Error, Format, Severity};
use kfm_wire::fault::Fault;
use kfm_wire::wording::{nearest_few, shortened};

use crate::facts::{CATALOGUE, SARA};
use crate::small_text::refusal;

/// The section of Nedsättning that lists SARA's messages.
pub const SARA_SECTION: &str = "4.4";

/// The rule of the warning that a table gives for a personnummer of ten digits.
pub const GUESSED_CENTURY: &str = "guessed-century";
/// The rule of the warnings that a table may mean something else than it is read as.
pub const TABLE_DOUBT: &str = "table-doubt";
/// The rule of the warning that a build replaces a file that has had no receipt.
pub const REPLACES_WAITING: &str = "replaces-waiting";

const JOB_RULES: [(&str, &str); 3] = [
    (REPLACES_WAITING, "no file that the ledger waits for a receipt for is replaced"),
    (GUESSED_CENTURY, "a personnummer in a table has its century, which must otherwise be guessed"),
    (TABLE_DOUBT, "no row, amount or person in a table seems to be left out, merged or repeated by mistake"),
];

/// What is known about one error code or rule.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The code or rule id, in its proper spelling.
    pub name: String,
    /// Kronofogden's own text, with `%s` where a value goes.
    pub text: Option<String>,
    /// What it means, in English.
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
}

fn summary(format: &Format, rule: &Rule<'_>) -> RuleSummary {
    RuleSummary {
        format: format.to_string(),
        rule: rule.id.into(),
        severity: match rule.level {
            Level::Error | Level::Computed => Some(Severity::Error),
            Level::Warning => Some(Severity::Warning),
            Level::Default => None,
        },
        code: rule.code.map(Into::into),
        section: rule.section.into(),
        scope: rule.scope.into(),
        demand: rule.demand.into(),
        assumed: rule.assumed,
    }
}

fn latest_rules() -> impl Iterator<Item = (&'static Format, &'static Rule<'static>)> {
    let latest = kfm_formats::all().chunk_by(|a, b| a.id() == b.id()).map(|editions| editions[0]);
    latest.flat_map(|format| format.manifest().tables.rules.iter().map(move |rule| (format, rule)))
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
    let (code, id) = (name.trim().to_uppercase(), name.trim().to_lowercase());
    let rules = latest_rules().filter(|(_, rule)| rule.id == id || rule.code == Some(&code));
    let rules: Vec<RuleSummary> = rules.map(|(format, rule)| summary(format, rule)).collect();
    let of_rule = rules.iter().find_map(|rule| CATALOGUE.get(rule.code.as_ref()?));
    let (name, message, section) = match (CATALOGUE.get(&code), SARA.messages.get(&id)) {
        (Some(message), _) => (code, Some(message), None),
        (_, Some(message)) => (id, Some(message), Some(format!("nedsattning §{SARA_SECTION}"))),
        _ => (id, of_rule, None),
    };
    let demand = rules.first().map(|rule| rule.demand.as_str()).or(Fault::from_word(&name).map(Fault::demand));
    let demand = demand.or(JOB_RULES.iter().find(|(rule, _)| *rule == name).map(|(_, demand)| *demand));
    let Some(meaning) =
        message.map(|message| message.meaning.clone()).or(demand.map(|demand| format!("It checks that {demand}.")))
    else {
        let codes = CATALOGUE.keys().chain(SARA.messages.keys()).map(String::as_str);
        let ids = latest_rules().map(|(_, rule)| rule.id).chain(codes);
        let mend = format!("The nearest are {}.", nearest_few(&name, ids));
        return Err(refusal("input", &format!("there is no code or rule {}", shortened(&name)), &mend));
    };
    Ok(Explanation { name, text: message.map(|message| message.text.clone()), meaning, section, rules })
}

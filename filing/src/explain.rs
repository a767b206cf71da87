//! What a code or a rule means.

use kfm_codec::table::{Level, Rule};
use kfm_diagnostics::Fault;
use kfm_runtime::{Error, Format, Severity};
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

/// The rules of more of a table's warnings, which have ids of their own so that each can be allowed alone.
pub const CELL_FORMAT: &str = "cell-format";
pub const EMPTY_PART: &str = "empty-part";
pub const EXPORT_LEFTOVER: &str = "export-leftover";
pub const STRUCK_THROUGH: &str = "struck-through";
pub const TOTAL_ROW: &str = "total-row";
pub const GUESSED_DELKRAV: &str = "guessed-delkrav";
pub const SHARED_LIABILITY: &str = "shared-liability";

/// The rule of the error that an input does not add up to a total or a count that it is said to have.
pub const CONTROL_FIGURE: &str = "control-figure";

/// The rule of the warning that a file is valid only by a spec that an official one has taken the place of.
pub const SUPERSEDED_SPEC: &str = "superseded-spec";

/// The rule of a value that a conversion has no place for.
pub const LOST_VALUE: &str = "lost-value";

/// The rules of what only a ledger or an earlier application can show.
pub const EARLIER_PAYMENT: &str = "earlier-payment";
pub const IN_DOUBT: &str = "in-doubt";
pub const INTEREST_LEFT_BEHIND: &str = "interest-left-behind";
pub const LEDGER_FIELD: &str = "ledger-field";
pub const RESERVED_DELKRAV: &str = "reserved-delkrav";

const JOB_RULES: [(&str, &str); 18] = [
    (SUPERSEDED_SPEC, "a file follows the latest official XSD, where there is one"),
    (EARLIER_PAYMENT, "what remains does not rest on a guess about an earlier payment or remainder"),
    (IN_DOUBT, "no earlier file is in doubt after a build that was cut off"),
    (INTEREST_LEFT_BEHIND, "the interest is brought up to date when the amount that it runs on is lowered"),
    (LEDGER_FIELD, "the spec has each field that the ledger takes a fact from"),
    (RESERVED_DELKRAV, "the number of the förseningsersättning is not also that of a Kapital in the case"),
    (LOST_VALUE, "every value of a file that is converted has a place in the new utgåva"),
    (CELL_FORMAT, "a cell in a workbook shows the value that it holds"),
    (STRUCK_THROUGH, "no cell of a workbook that is filed is struck through"),
    (EXPORT_LEFTOVER, "no cell has what an export leaves behind, such as NULL, &amp; or a line break in a name"),
    (CONTROL_FIGURE, "the input adds up to the totals that it has, and to those that it is expected to have"),
    (TOTAL_ROW, "no row of a table is left out as a total, unless the column map says that it is one"),
    (EMPTY_PART, "no cell that a column map makes a text from is empty"),
    (GUESSED_DELKRAV, "a reduction names its delkrav, where the case has several"),
    (SHARED_LIABILITY, "a table says who owes what, where its rows give the parties different debts"),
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

fn latest_rules() -> impl Iterator<Item = (&'static Format, &'static Rule<'static>)> {
    let latest = crate::formats::all().chunk_by(|a, b| a.id() == b.id()).map(|editions| editions[0]);
    latest.flat_map(|format| format.manifest().tables.rules.iter().map(move |rule| (format, rule)))
}

/// Why `rule` cannot be allowed, or else denied, in a file of `format`.
#[doc(hidden)]
pub fn why_not_graded(rule: &str, is_allowed: bool, format: &Format) -> Option<String> {
    let own = format.manifest().tables.rules;
    let is_error = match own.iter().find(|known| known.id == rule) {
        Some(known) => !matches!(known.level, Level::Warning | Level::Optional),
        None => {
            ["receipt", CONTROL_FIGURE].contains(&rule)
                || Fault::from_word(rule).is_some_and(|fault| fault.severity() == kfm_runtime::Severity::Error)
        }
    };
    let of_specs = own.iter().chain(latest_rules().map(|(_, rule)| rule)).map(|rule| rule.id);
    let known: Vec<&str> = of_specs
        .chain(Fault::ALL.iter().map(|fault| fault.word()))
        .chain(JOB_RULES.map(|(id, _)| id))
        .chain(SARA.messages.keys().map(String::as_str))
        .collect();
    if is_error {
        return is_allowed.then(|| format!("{rule} is an error in {}, and an error cannot be allowed", format.id()));
    }
    (!known.contains(&rule))
        .then(|| format!("there is no rule {}; the nearest are {}", shortened(rule), nearest_few(rule, known)))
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
    let of_law = rules.first().and_then(|rule| rule.law.as_ref()).map(|law| {
        format!(
            "It warns of a claim that seems to go against {law}. This is our reading, and no check of Kronofogden's."
        )
    });
    let Some(meaning) = message
        .map(|message| message.meaning.clone())
        .or(of_law)
        .or(demand.map(|demand| format!("It checks that {demand}.")))
    else {
        let codes = CATALOGUE.keys().chain(SARA.messages.keys()).map(String::as_str);
        let ids = latest_rules().map(|(_, rule)| rule.id).chain(codes);
        let mend = format!("The nearest are {}.", nearest_few(&name, ids));
        return Err(refusal("input", &format!("there is no code or rule {}", shortened(&name)), &mend));
    };
    Ok(Explanation { name, text: message.map(|message| message.text.clone()), meaning, section, rules })
}

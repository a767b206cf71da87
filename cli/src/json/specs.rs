//! The results of the commands about formats, rules and specs.

use kfm_codegen::{Diagnostic, SpecLine};
use kfm_filing::{Finding, RuleSummary};
use schemars::JsonSchema;
use serde::Serialize;

/// The formats and their utgåvor.
#[derive(Serialize, JsonSchema)]
pub struct FormatList<'a> {
    /// One for each utgåva.
    pub formats: Vec<Edition<'a>>,
}

/// One utgåva of one format.
#[derive(Serialize, JsonSchema)]
pub struct Edition<'a> {
    /// The id of the format.
    pub format: &'a str,
    /// The utgåva.
    pub edition: &'a str,
    /// What Kronofogden calls it.
    pub title: &'a str,
    /// Whether the id alone means this utgåva.
    pub default: bool,
    /// Whether some of its element names are guesses.
    pub names_assumed: bool,
    /// `built-in`, or the folder that it comes from.
    pub source: String,
}

/// The rules of a format.
#[derive(Serialize, JsonSchema)]
pub struct RuleList<'a> {
    /// The id of the format.
    pub format: &'a str,
    /// Its utgåva.
    pub edition: &'a str,
    /// The rules.
    pub rules: Vec<Rule<'a>>,
}

/// One rule of a format.
#[derive(Serialize, JsonSchema)]
pub struct Rule<'a> {
    /// The format that has it.
    format: &'a str,
    /// Its id.
    rule: &'a str,
    /// `error`, `warning`, `optional` or `default`.
    level: String,
    /// The code that Kronofogden would probably give.
    code: Option<&'a str>,
    /// The section of the technical description.
    section: &'a str,
    /// The element that it is judged in.
    #[serde(rename = "in")]
    scope: &'a str,
    /// What it demands.
    demand: &'a str,
    /// Whether it is our assumption, and not Kronofogden's word.
    assumed: bool,
    /// The law that it is our reading of.
    law: Option<&'a str>,
    /// When a claim that breaks it is lawful all the same.
    exceptions: Option<&'a str>,
}

impl<'a> Rule<'a> {
    pub fn level(rule: &RuleSummary) -> String {
        match rule.severity {
            _ if rule.is_optional => "optional".into(),
            Some(severity) => severity.to_string(),
            None => "default".into(),
        }
    }

    pub fn each(rules: &'a [RuleSummary]) -> Vec<Self> {
        let each = rules.iter().map(|rule| Self {
            format: &rule.format,
            rule: &rule.rule,
            level: Self::level(rule),
            code: rule.code.as_deref(),
            section: &rule.section,
            scope: &rule.scope,
            demand: &rule.demand,
            assumed: rule.assumed,
            law: rule.law.as_deref(),
            exceptions: rule.exceptions.as_deref(),
        });
        each.collect()
    }
}

/// What a code or a rule means.
#[derive(Serialize, JsonSchema)]
pub struct Explanation<'a> {
    /// The code, or the id of the rule.
    pub name: &'a str,
    /// Kronofogden's text for it.
    pub text: Option<&'a str>,
    /// What it means.
    pub meaning: &'a str,
    /// The section of the technical description.
    pub section: Option<&'a str>,
    /// The rules that raise it.
    pub rules: Vec<Rule<'a>>,
}

/// A name that is neither a code nor a rule.
#[derive(Serialize, JsonSchema)]
pub struct Unexplained<'a> {
    /// The name.
    pub name: &'a str,
    /// What may have been meant.
    pub findings: &'a [Finding],
}

/// Something to mend in a spec.
#[derive(Serialize, JsonSchema)]
pub struct SpecFault<'a> {
    /// The spec file.
    file: &'a str,
    /// The line, from 1.
    line: u32,
    /// What is wrong.
    message: &'a str,
    /// What to do about it.
    mend: &'a str,
}

impl<'a> SpecFault<'a> {
    pub fn each(all: &'a [Diagnostic]) -> Vec<Self> {
        all.iter().map(|one| Self { file: &one.file, line: one.line, message: &one.message, mend: &one.mend }).collect()
    }
}

/// Whether a spec is sound.
#[derive(Serialize, JsonSchema)]
pub struct Lint<'a> {
    /// The spec as it was named.
    pub spec: &'a str,
    /// Whether it has no fault.
    pub sound: bool,
    /// What is wrong with it.
    pub faults: Vec<SpecFault<'a>>,
    /// What is doubtful.
    pub warnings: Vec<SpecFault<'a>>,
}

/// The files that were written.
#[derive(Serialize, JsonSchema)]
pub struct WrittenFiles {
    /// Their paths.
    pub files: Vec<String>,
}

/// Whether generated code is up to date.
#[derive(Serialize, JsonSchema)]
pub struct Staleness {
    /// The path of the module.
    pub file: String,
    /// Whether it is missing, or differs from what the spec gives.
    pub stale: bool,
}

/// The spec folder that was made of an XSD.
#[derive(Serialize, JsonSchema)]
pub struct Adoption<'a> {
    /// Its path.
    pub folder: String,
    /// The paths of the files in it.
    pub files: Vec<String>,
    /// Whether nothing is left to decide.
    pub ready: bool,
    /// How it differs from the utgåva before.
    pub changes: Vec<Change>,
    /// What a person must settle.
    pub to_decide: Vec<SpecFault<'a>>,
    /// What is wrong with the XSD, though it can be used.
    pub faults: Vec<SpecFault<'a>>,
}

/// A place in a spec.
#[derive(Serialize, JsonSchema)]
struct SpecPlace {
    /// The spec file.
    file: String,
    /// The line, from 1.
    line: u32,
}

/// One difference between two specs.
#[derive(Serialize, JsonSchema)]
pub struct Change {
    /// Names this very change, for `--accept`.
    id: String,
    /// What kind of change it is, such as `max-length-tightened`.
    kind: &'static str,
    /// The first of `places`, or the name of a rule or a key of the manifest.
    path: String,
    /// What it was.
    old: Option<String>,
    /// What it is.
    new: Option<String>,
    /// The change in words.
    message: String,
    /// Whether some file that was valid no longer is.
    breaks_files: bool,
    /// Whether a program written for the old types needs a change.
    breaks_code: bool,
    /// Whether `--accept` names it.
    accepted: bool,
    /// Whether `breaks_files` is set only since it could not be ruled out.
    undecided: bool,
    /// A value that one side accepts and the other does not.
    example: Option<String>,
    /// The elements that it reaches, up to twenty.
    places: Vec<String>,
    /// Where it stands in the old spec.
    old_at: SpecPlace,
    /// Where it stands in the new spec.
    new_at: SpecPlace,
}

impl Change {
    pub fn new(change: &kfm_codegen::Change) -> Self {
        let place = |at: &SpecLine| SpecPlace { file: at.file.clone(), line: at.line };
        Self {
            id: change.id.clone(),
            kind: change.kind,
            path: change.path.clone(),
            old: change.old.clone(),
            new: change.new.clone(),
            message: change.message.clone(),
            breaks_files: change.breaks_files,
            breaks_code: change.breaks_code,
            accepted: change.accepted,
            undecided: change.undecided,
            example: change.example.clone(),
            places: change.places.clone(),
            old_at: place(&change.old_line),
            new_at: place(&change.new_line),
        }
    }
}

/// A change, with the evidence for it.
#[derive(Serialize, JsonSchema)]
pub struct ChangeWithEvidence {
    #[serde(flatten)]
    pub change: Change,
    /// With `--witness`, the path of a file that proves it.
    pub witness: Option<String>,
    /// With `--witness`, why there is no such file.
    pub no_witness: Option<&'static str>,
    /// With `--against`, the cases that it affects.
    pub affected: Option<Vec<AffectedCase>>,
}

/// A case of your own that a change affects.
#[derive(Serialize, JsonSchema)]
pub struct AffectedCase {
    /// The input that it is in.
    pub file: String,
    /// Which handling it is, from 1. Null for the file as a whole.
    pub handling: Option<u64>,
    /// Its reference.
    pub reference: Option<String>,
}

/// How your own cases fare under the new spec.
#[derive(Serialize, JsonSchema)]
pub struct TriedCases {
    /// How many handlingar were tried.
    pub handlingar: u64,
    /// How many of those would be refused.
    pub refused: u64,
    /// How many were not tried, since the old spec refuses them.
    pub not_tried: u64,
}

/// What has changed between two specs.
#[derive(Serialize, JsonSchema)]
pub struct Comparison {
    /// Whether a change that is not accepted breaks files.
    pub breaking: bool,
    /// The changes.
    pub changes: Vec<ChangeWithEvidence>,
    /// The tables `[names]` and `[values]` that would keep the old names, as TOML.
    pub names: Option<String>,
    /// With `--against`, how your own cases fare.
    pub against: Option<TriedCases>,
    /// The ids in `--accept` that match no change.
    pub unmatched: Vec<String>,
}

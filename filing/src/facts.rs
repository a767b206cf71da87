//! The spec files that belong to no one format: error codes, receipt texts and SARA's messages.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use kfm_diagnostics::Argument;
use kfm_runtime::Language;
use serde::Deserialize;
use serde::de::DeserializeOwned;

pub static CATALOGUE: LazyLock<BTreeMap<String, CatalogueEntry>> = LazyLock::new(|| load("catalogue.toml"));
pub static RECEIPTS: LazyLock<Receipts> = LazyLock::new(|| load("receipts.toml"));
pub static SARA: LazyLock<Sara> = LazyLock::new(|| load("sara.toml"));

fn load<T: DeserializeOwned>(path: &str) -> T {
    toml::from_str(kfm_specs::text(path).unwrap_or_default()).expect("the tests load every bundled spec file")
}

/// One of Kronofogden's messages. The head of `catalogue.toml` and of `sara.toml` describes the fields.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CatalogueEntry {
    pub text: String,
    pub text_2: Option<String>,
    pub same_as: Option<String>,
    pub meaning: String,
    pub meaning_sv: String,
    #[serde(default)]
    pub arguments: Vec<Placeholder>,
    pub calls_for: Option<Correction>,
    #[serde(default)]
    pub follows_rejection: bool,
    pub scope: Option<Scope>,
}

impl CatalogueEntry {
    pub fn meaning_in(&self, language: Language) -> &str {
        language.pick([&self.meaning, &self.meaning_sv])
    }

    /// The meaning in both languages, for a message.
    pub fn translated_meaning(&self) -> Argument {
        Argument::translated(&self.meaning, &self.meaning_sv)
    }
}

/// What a message of SARA's is about, if that is more than the one reduction.
#[derive(Deserialize, Clone, Copy, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub enum Scope {
    Case,
    CaseForGood,
}

/// What a `%s` in Kronofogden's text stands for.
#[derive(Deserialize, Clone, Copy, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub enum Placeholder {
    Filer,
    Value,
    Due,
}

/// What must change in the header when the file is sent again.
#[derive(Deserialize, Clone, Copy, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub enum Correction {
    Number,
    NumberAndSameDate,
    Date,
    DateOrLater,
    OtherDate,
    LaterDate,
}

#[derive(Deserialize)]
pub struct Receipts {
    pub text_1_most_errors: usize,
    pub stopping_prefix: String,
    pub status: Statuses,
    pub description: Descriptions,
    #[serde(rename = "part")]
    pub parts: Vec<PartNames>,
}

#[derive(Deserialize)]
pub struct Statuses {
    pub accepted: [String; 3],
    pub format_errors: [String; 1],
    pub rejected: [String; 3],
}

#[derive(Deserialize)]
pub struct Descriptions {
    pub format_errors: String,
    pub rejected: String,
}

#[derive(Deserialize)]
pub struct PartNames {
    pub part: Part,
    pub names: BTreeMap<Shape, String>,
}

#[derive(Deserialize, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    #[serde(rename = "text_1")]
    Text1,
    #[serde(rename = "text_2")]
    Text2,
    #[serde(rename = "xml_1")]
    Xml1,
    #[serde(rename = "xml_2")]
    Xml2,
}

#[derive(Deserialize, Debug, Clone, Copy, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    TransactionId,
    FileType,
    Version,
    Status,
    Description,
    FileTime,
    Number,
    FileName,
    Filer,
    Received,
    Processed,
    Handlingar,
    FaultyHandlingar,
}

impl Receipts {
    /// Each part that `shape` has, and its name there.
    pub fn names(&self, shape: Shape) -> impl Iterator<Item = (Part, &str)> {
        self.parts.iter().filter_map(move |part| Some((part.part, part.names.get(&shape)?.as_str())))
    }
}

#[derive(Deserialize)]
pub struct Sara {
    pub labels: SaraLabels,
    pub messages: BTreeMap<String, CatalogueEntry>,
}

#[derive(Deserialize)]
pub struct SaraLabels {
    pub filer: String,
    pub date: String,
    pub number: String,
    pub total: String,
    pub accepted: String,
    pub refused: String,
    pub pending: String,
    pub headings: Vec<String>,
    /// Capital, förseningsersättning, collection costs and procedural costs.
    pub kinds: [String; 4],
}

//! The parts of a summary. They serialise to the JSON of `kfm show`.

use kfm_runtime::Decimal;
use kfm_wire::lexical::number;
use serde::{Deserialize, Serialize};

/// The value of what could not be read.
pub const UNKNOWN: &str = "?";

/// What one handling claims, or what stands outside the handlingar.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct CaseSummary {
    /// Its number in the file, from 1. What stands outside the handlingar has 0.
    pub handling: u64,
    /// The filer's own reference.
    pub reference: Option<String>,
    /// Those whom it names.
    pub parties: Vec<PartySummary>,
    /// What is claimed, reduced or withdrawn.
    pub claims: Vec<ClaimSummary>,
    /// The documents that go with it.
    pub attachments: Vec<AttachmentSummary>,
    /// Its other fields.
    pub details: Vec<FieldSummary>,
    /// A part that may hold amounts could not be read, so no sum that includes it is known.
    pub incomplete: bool,
}

/// A field and its value.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct FieldSummary {
    /// Its name in the spec, after that of the element around it where that is needed: `Pantbrev/Overhypotek`.
    pub name: String,
    /// Its value as in the file, or `***` if it is masked.
    pub value: String,
}

/// A person or an organisation in a handling.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PartySummary {
    /// The name of its element, such as `Svarande`.
    pub kind: String,
    /// Its name. Empty if the file gives none.
    pub name: String,
    /// Its personnummer, organisationsnummer or code.
    pub id: Option<String>,
    /// Its other fields.
    pub details: Vec<FieldSummary>,
    /// All that it is liable for, alone or with others.
    pub owes: Vec<CurrencyTotal>,
}

/// One delkrav, debt or reduction.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ClaimSummary {
    /// The name of its element or record, such as `Kapital`.
    pub kind: String,
    /// Its number or reference.
    pub id: Option<String>,
    /// Why it is claimed.
    pub ground: Option<String>,
    /// The currency of its amounts. A Nedsättning states none, so there only the application can tell.
    pub currency: Option<String>,
    /// The amounts that count towards the totals.
    pub amounts: Vec<AmountSummary>,
    /// Who owes it, as indexes into the parties.
    pub debtors: Vec<usize>,
    /// Whom it is owed to, likewise, in a format that ties each claim to a creditor.
    pub creditor: Option<usize>,
    /// The terms of its interest.
    pub interest: Vec<FieldSummary>,
    /// Its other fields.
    pub details: Vec<FieldSummary>,
}

/// One amount of a claim.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct AmountSummary {
    /// The name of its field.
    pub name: String,
    /// The amount with at least two decimals. If it is no number, what the file has, or `?`.
    pub value: String,
    /// In a reduction, what the amount was before, if that is known.
    #[serde(with = "as_text")]
    #[cfg_attr(feature = "schemars", schemars(with = "Option<String>"))]
    pub before: Option<Decimal>,
}

impl AmountSummary {
    /// The amount, if it could be read.
    pub fn number(&self) -> Option<Decimal> {
        number::parse(&self.value).ok()
    }
}

/// A document in a handling.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct AttachmentSummary {
    /// Its number.
    pub id: Option<String>,
    /// Its title.
    pub name: String,
    /// Its size, if it could be read.
    pub bytes: Option<usize>,
}

/// The sum of the amounts in one currency.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schemars", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct CurrencyTotal {
    /// Not given for the amounts whose currency is not known.
    pub currency: Option<String>,
    /// Not known if something that belongs in it could not be read, or if it has too many digits.
    #[serde(with = "as_text")]
    #[cfg_attr(feature = "schemars", schemars(with = "Option<String>"))]
    pub sum: Option<Decimal>,
    /// The sum of each kind of amount, or `?`, under a name such as `Kapital/Belopp`. Empty for a party.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<FieldSummary>,
    /// By how much amounts are lowered, of those whose earlier value is known.
    #[serde(default, skip_serializing_if = "Option::is_none", with = "as_text")]
    #[cfg_attr(feature = "schemars", schemars(with = "Option<String>"))]
    pub lowered_by: Option<Decimal>,
    /// By how much amounts are raised, if any is.
    #[serde(default, skip_serializing_if = "Option::is_none", with = "as_text")]
    #[cfg_attr(feature = "schemars", schemars(with = "Option<String>"))]
    pub raised_by: Option<Decimal>,
}

/// Amounts are strings in JSON, so that no reader rounds them.
mod as_text {
    use kfm_runtime::Decimal;
    use kfm_wire::lexical::number;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(amount: &Option<Decimal>, serializer: S) -> Result<S::Ok, S::Error> {
        amount.map(crate::sums::in_ore).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Decimal>, D::Error> {
        let text = Option::<String>::deserialize(deserializer)?;
        text.map(|text| number::parse(&text).map_err(|_| D::Error::custom("not an amount"))).transpose()
    }
}

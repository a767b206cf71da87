//! The parts of a summary. Their names are the keys of `kfm show --output json`.

use kfm_runtime::Decimal;
use kfm_wire::lexical::number;
use serde::{Deserialize, Serialize};

use crate::cases::in_ore;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Case {
    pub handling: u64,
    pub reference: Option<String>,
    pub parties: Vec<Party>,
    pub claims: Vec<Claim>,
    pub attachments: Vec<Attachment>,
    pub details: Vec<Detail>,
}

/// A field that the spec says nothing more about.
#[derive(Debug, Serialize, Deserialize)]
pub struct Detail {
    pub name: String,
    pub value: String,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Party {
    pub kind: String,
    pub name: String,
    pub id: Option<String>,
    pub details: Vec<Detail>,
    /// All that it is liable for, alone or with others.
    pub owes: Vec<Total>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Claim {
    pub kind: String,
    pub id: Option<String>,
    pub ground: Option<String>,
    pub currency: Option<String>,
    pub amounts: Vec<Amount>,
    /// Indexes into the parties.
    pub debtors: Vec<usize>,
    pub creditor: Option<usize>,
    pub interest: Vec<Detail>,
    pub details: Vec<Detail>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Amount {
    pub name: String,
    pub value: String,
    pub before: Option<String>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Attachment {
    pub id: Option<String>,
    pub name: String,
    pub bytes: Option<usize>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Total {
    pub currency: Option<String>,
    /// `None` if an amount in it cannot be read, or if it has too many digits.
    pub sum: Option<String>,
    /// The sum of each kind of amount.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Detail>,
    /// How much less than before the amounts are whose earlier value is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lowered_by: Option<String>,
}

#[derive(Clone, Copy)]
struct Sum(Option<Decimal>);

impl Sum {
    const ZERO: Self = Self(Some(Decimal::ZERO));

    fn add(&mut self, amount: Option<Decimal>) {
        self.0 = self.0.zip(amount).and_then(|(sum, amount)| number::add(sum, amount));
    }
}

struct InCurrency {
    currency: Option<String>,
    sum: Sum,
    parts: Vec<([String; 2], Sum)>,
    lowered_by: Option<Sum>,
}

/// Sums by currency, in the order that they are met.
#[derive(Default)]
pub struct Totals(Vec<InCurrency>);

impl Totals {
    pub fn add(&mut self, claim: &Claim) {
        if claim.amounts.is_empty() {
            return;
        }
        let index = self.0.iter().position(|own| own.currency == claim.currency).unwrap_or_else(|| {
            self.0.push(InCurrency {
                currency: claim.currency.clone(),
                sum: Sum::ZERO,
                parts: Vec::new(),
                lowered_by: None,
            });
            self.0.len() - 1
        });
        let InCurrency { sum, parts, lowered_by, .. } = &mut self.0[index];
        for amount in &claim.amounts {
            let value = number::parse(&amount.value).ok();
            sum.add(value);
            match parts.iter_mut().find(|([kind, name], _)| *kind == claim.kind && *name == amount.name) {
                Some((_, part)) => part.add(value),
                None => parts.push(([claim.kind.clone(), amount.name.clone()], Sum(value))),
            }
            if let Some(before) = amount.before.as_ref().and_then(|before| number::parse(before).ok()) {
                lowered_by.get_or_insert(Sum::ZERO).add(value.and_then(|value| number::add(before, -value)));
            }
        }
    }

    pub fn finish(self) -> Vec<Total> {
        let part = |([kind, name], sum): ([String; 2], Sum)| Detail {
            name: format!("{kind}/{name}"),
            value: sum.0.map_or("?".into(), in_ore),
        };
        let total = |own: InCurrency| Total {
            currency: own.currency,
            sum: own.sum.0.map(in_ore),
            parts: own.parts.into_iter().map(part).collect(),
            lowered_by: own.lowered_by.and_then(|sum| sum.0).map(in_ore),
        };
        self.0.into_iter().map(total).collect()
    }
}

//! How the names, values and parties of a summary are put to a reader.

use std::fmt::Display;

use kfm_diagnostics::kinds::{AllOf, Prose, argument};
use kfm_diagnostics::{Message, Style as Wording};
use kfm_runtime::{Decimal, Format};
use kfm_wire::lexical::number;

use super::labels::{Labels, ValueKind};
use super::locale;
use super::model::{AmountSummary, CaseSummary, ClaimSummary, CurrencyTotal, FieldSummary, PartySummary};
use crate::messages::review as words;
use crate::sums::in_ore;

pub struct Style<'a> {
    wording: Wording,
    /// `None` where names and values are shown as the file has them.
    labels: Option<Labels<'a>>,
}

impl<'a> Style<'a> {
    /// With the spec's labels, and numbers and dates as the language writes them.
    pub fn plain_words(format: &'a Format, wording: Wording) -> Self {
        Self { wording, labels: Some(Labels::of(format.manifest(), wording.language)) }
    }

    pub fn as_in_file(wording: Wording) -> Self {
        Self { wording, labels: None }
    }

    pub fn say(&self, message: Message) -> String {
        message.text(self.wording)
    }

    /// A message that takes `count` both as it is and as it is written.
    pub fn counted(&self, message: impl Fn(u64, String) -> Message, count: u64) -> Message {
        message(count, self.number(count))
    }

    pub fn label(&self, path: &str) -> String {
        self.labels.as_ref().map_or_else(|| path.into(), |labels| labels.label(path))
    }

    pub fn label_within(&self, element: &str, path: &str) -> String {
        self.labels.as_ref().map_or_else(|| path.into(), |labels| labels.label_within(element, path))
    }

    /// "Capital 1".
    pub fn claim_title(&self, claim: &ClaimSummary) -> String {
        let kind = self.label(&claim.kind);
        claim.id.iter().fold(kind, |kind, id| format!("{kind} {id}"))
    }

    pub fn value(&self, field: &FieldSummary) -> String {
        self.labels.as_ref().and_then(|labels| self.reworded(labels, field)).unwrap_or_else(|| field.value.clone())
    }

    /// `None` for a text, and for a value that is faulty or masked.
    fn reworded(&self, labels: &Labels<'_>, FieldSummary { name, value }: &FieldSummary) -> Option<String> {
        if let Some(label) = labels.of_value(name, value) {
            return Some(label.into());
        }
        match (labels.kind(name), value.as_str()) {
            (ValueKind::Decimal, _) => Some(self.number(number::parse(value).ok()?)),
            (ValueKind::Percent, _) => {
                Some(locale::percent(&number::parse(value).ok()?.normalize().to_string(), self.wording.language))
            }
            (ValueKind::Moment, _) => locale::moment(value, self.wording.language),
            (ValueKind::Boolean, "true" | "1") => Some(self.say(words::yes())),
            (ValueKind::Boolean, "false" | "0") => Some(self.say(words::no())),
            (ValueKind::Boolean | ValueKind::Text, _) => None,
        }
    }

    pub fn number(&self, number: impl Display) -> String {
        let plain = number.to_string();
        if self.labels.is_some() { locale::number(&plain, self.wording.language) } else { plain }
    }

    pub fn money(&self, amount: Decimal, currency: Option<&str>) -> String {
        with_currency(self.number(in_ore(amount)), currency)
    }

    /// An amount that the summary holds as text, which may be no number.
    pub fn written_amount(&self, text: &str) -> String {
        number::parse(text).map_or_else(|_| text.into(), |amount| self.money(amount, None))
    }

    /// `12500.10 → 8000.00 SEK`, or just the amount.
    pub fn amount(&self, amount: &AmountSummary, claim: &ClaimSummary) -> String {
        let now = with_currency(self.written_amount(&amount.value), claim.currency.as_deref());
        amount.before.into_iter().fold(now, |now, before| format!("{} → {now}", self.money(before, None)))
    }

    pub fn total(&self, total: &CurrencyTotal) -> String {
        match (total.sum, &total.currency) {
            (Some(sum), currency) => self.money(sum, currency.as_deref()),
            (None, Some(currency)) => self.say(words::unknown_sum_in(currency)),
            (None, None) => self.say(words::unknown_sum()),
        }
    }

    /// "A and B".
    pub fn list(&self, items: impl Iterator<Item = String>) -> Option<String> {
        Some(argument::<AllOf<Prose>>(items).text(self.wording)).filter(|list| !list.is_empty())
    }

    /// All that `party` is liable for, if anything.
    pub fn debt(&self, party: &PartySummary) -> Option<String> {
        self.list(party.owes.iter().map(|total| self.total(total)))
    }

    /// "Owed by A and B to C".
    pub fn liability(&self, claim: &ClaimSummary, case: &CaseSummary) -> Option<String> {
        let debtors = self.list(claim.debtors.iter().map(|index| self.short_name(*index, case)));
        let creditor = claim.creditor.map(|index| self.short_name(index, case));
        Some(self.say(match (debtors, creditor) {
            (Some(debtors), Some(creditor)) => words::owed_by_to(debtors, creditor),
            (Some(debtors), None) => words::owed_by(debtors),
            (None, Some(creditor)) => words::owed_to(creditor),
            (None, None) => return None,
        }))
    }

    /// A party whose name is not its own, as when it is masked, is told by its number.
    fn short_name(&self, index: usize, case: &CaseSummary) -> String {
        // Keeps the search for namesakes linear in a case with thousands of parties.
        const COMPARED: usize = 50;
        let party = &case.parties[index];
        let namesakes = case.parties.iter().take(COMPARED).filter(|other| other.name == party.name).count();
        if namesakes < 2 && !party.name.is_empty() {
            return party.name.clone();
        }
        let first_of_kind = case.parties.iter().position(|other| other.kind == party.kind).unwrap_or(0);
        format!("{} {}", self.label(&party.kind), 1 + index - first_of_kind)
    }
}

fn with_currency(amount: String, currency: Option<&str>) -> String {
    currency.into_iter().fold(amount, |amount, currency| format!("{amount} {currency}"))
}

/// "Åsa Testsson (198204142387)", or as much of that as is known.
pub fn full_name(party: &PartySummary) -> String {
    match (party.name.as_str(), &party.id) {
        ("", Some(id)) => id.clone(),
        (name, Some(id)) => format!("{name} ({id})"),
        (name, None) => name.into(),
    }
}

//! Reading the facts of a case out of a handling, from the fields that its spec names under `[ledger]`.

use kfm_runtime::jiff::civil::Date;
use kfm_runtime::manifest::{Manifest, Role};
use kfm_runtime::{Decimal, Message, Position, Value};
use kfm_wire::lexical::{Builtin, number};
use kfm_wire::value::Data;

use super::{APPLICATION_FORMAT, Case, CaseId, Claim, ClaimId, Kind, Part, REDUCTION_FORMAT, Slot};
use crate::messages::history as messages;

/// The last digits of a personnummer, which are the same with and without its century.
const PERSON_DIGITS: usize = 10;

kfm_diagnostics::words! {
    /// What `[ledger]` names beside the amounts.
    Fact {
        Ombud "ombud",
        Debtor "debtor",
        Guid "guid",
        Delkrav "delkrav",
        Currency "currency",
        Accrued "accrued",
        AccruedTo "accrued_to",
        RunsFrom "runs_from",
        NoInterest "no_interest",
    }
}

/// An entry of `[ledger]`: `element/field = value`.
#[derive(Clone, Copy, Default)]
struct Place<'f> {
    element: &'f str,
    field: &'f str,
    value: &'f str,
}

impl<'f> Place<'f> {
    fn parse(text: &'f str) -> Self {
        let (path, value) = text.split_once('=').unwrap_or((text, ""));
        let mut steps = path.trim().rsplit('/');
        let field = steps.next().unwrap_or_default();
        Self { field, element: steps.next().unwrap_or_default(), value: value.trim() }
    }
}

pub struct CaseFields<'f> {
    pub manifest: &'f Manifest<'f>,
    facts: Vec<(Fact, Place<'f>)>,
    amounts: Vec<(Kind, Place<'f>)>,
    /// The name and the JSON key of each element whose key differs from its name.
    lists: Vec<(&'f str, &'f str)>,
}

fn text<'v>(value: &'v Value, field: &str) -> Option<&'v str> {
    value.find(field)?.as_str()
}

fn amount(value: &Value, field: &str) -> Option<Decimal> {
    number::parse(text(value, field)?).ok()
}

fn date(value: &Value, field: &str) -> Option<Date> {
    text(value, field)?.get(..10)?.parse().ok()
}

fn digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_digit).collect()
}

fn collect<'v>(value: &'v Value, is_wanted: &dyn Fn(&str) -> bool, found: &mut Vec<&'v Value>) {
    value.items().iter().for_each(|item| collect(item, is_wanted, found));
    for (key, member) in value.members() {
        match &member.data {
            _ if !is_wanted(key) => collect(member, is_wanted, found),
            Data::List(items) => found.extend(items),
            Data::Null => {}
            _ => found.push(member),
        }
    }
}

/// Makes one claim of two that a Nedsättning cannot tell apart.
fn add_up(sum: &mut Claim, other: Claim) {
    let both = |a: Option<Decimal>, b: Option<Decimal>| a.zip(b).map_or(a.or(b), |(a, b)| number::add(a, b));
    let days_differ = sum.accrued_to.zip(other.accrued_to).is_some_and(|(a, b)| a != b);
    sum.amount = both(sum.amount, other.amount);
    sum.accrued = both(sum.accrued, other.accrued);
    sum.accrued_to = sum.accrued_to.or(other.accrued_to).filter(|_| !days_differ);
    sum.runs_from = sum.runs_from.or(other.runs_from);
    sum.has_interest |= other.has_interest;
}

impl<'f> CaseFields<'f> {
    pub fn of(manifest: &'f Manifest<'f>) -> Self {
        let place =
            |word: &str| manifest.ledger.iter().find(|(own, _)| *own == word).map(|(_, text)| Place::parse(text));
        let tables = &manifest.tables;
        let keys = tables.types.iter().flat_map(|ty| &ty.complex).flat_map(|complex| complex.keys);
        let lists = keys.filter_map(|key| Some((tables.field(key.item.or(key.fields.clone().next())?).name, key.name)));
        Self {
            manifest,
            facts: Fact::ALL.iter().filter_map(|fact| Some((*fact, place(fact.word())?))).collect(),
            amounts: Kind::ALL.iter().filter_map(|kind| Some((*kind, place(kind.word())?))).collect(),
            lists: lists.filter(|(name, key)| name != key).collect(),
        }
    }

    pub fn is_application(&self) -> bool {
        self.manifest.id == APPLICATION_FORMAT
    }

    pub fn is_reduction(&self) -> bool {
        self.manifest.id == REDUCTION_FORMAT
    }

    /// Why some facts of this format would not reach a ledger.
    pub fn losses(&self) -> impl Iterator<Item = Message> {
        let lost = self.manifest.lost_ledger_fields();
        let missing = lost.map(|(fact, place)| messages::missing_ledger_field(fact, place, self.manifest.id));
        let words = self.manifest.ledger.iter().map(|(word, _)| *word);
        let unknown = words.filter(|word| Fact::from_word(word).is_none() && Kind::from_word(word).is_none());
        missing.chain(unknown.map(messages::unknown_ledger_fact))
    }

    fn place(&self, fact: Fact) -> Place<'f> {
        self.facts.iter().find(|(own, _)| *own == fact).map(|(_, place)| *place).unwrap_or_default()
    }

    fn place_of_amount(&self, kind: Kind) -> Place<'f> {
        self.amounts.iter().find(|(own, _)| *own == kind).map(|(_, place)| *place).unwrap_or_default()
    }

    pub fn name(&self, fact: Fact) -> &'f str {
        self.place(fact).field
    }

    pub fn reference_name(&self) -> &'f str {
        self.manifest.reference.unwrap_or_default()
    }

    pub fn amount_name(&self, kind: Kind) -> &'f str {
        self.place_of_amount(kind).field
    }

    /// The element or record that has this kind of amount.
    pub fn element_name(&self, kind: Kind) -> &'f str {
        self.place_of_amount(kind).element
    }

    /// Whether `field` holds an amount that can be paid.
    pub fn is_amount(&self, field: &str) -> bool {
        field == self.name(Fact::Accrued) || self.amounts.iter().any(|(_, place)| place.field == field)
    }

    /// Whether no amount of `handling` is given in a way that cannot be read.
    pub fn has_readable_amounts(&self, handling: &Value) -> bool {
        let mut amounts = Vec::new();
        collect(handling, &|key| self.is_amount(key), &mut amounts);
        amounts.iter().all(|value| value.as_str().is_some_and(|text| number::parse(text).is_ok()))
    }

    /// Each element called `name` in `value`, in order.
    pub fn each<'v>(&self, value: &'v Value, name: &str) -> Vec<&'v Value> {
        let mut found = Vec::new();
        collect(value, &|key| key == name || self.lists.contains(&(name, key)), &mut found);
        found
    }

    /// The GUID of each svarande, in lower case, and where it stands.
    pub fn guids(&self, handling: &Value) -> Vec<(String, Position)> {
        let Place { element, field, .. } = self.place(Fact::Guid);
        let stated = self.each(handling, element).into_iter().filter_map(|debtor| debtor.find(field));
        stated.filter_map(|guid| Some((guid.as_str()?.to_lowercase(), guid.at))).collect()
    }

    /// The case of an application or a reduction. A record cannot tell trailing blanks from its padding.
    pub fn case_id(&self, handling: &Value) -> Option<CaseId> {
        let ombud = text(handling, self.name(Fact::Ombud))?;
        Some(CaseId::reducible(ombud.trim_end().into(), self.reference(handling)?.into()))
    }

    pub fn reference<'v>(&self, value: &'v Value) -> Option<&'v str> {
        text(value, self.reference_name()).map(str::trim_end).filter(|reference| !reference.is_empty())
    }

    /// The cases that `handling` files: each debt that has a reference of its own, or else the handling as a whole.
    pub fn cases(&self, handling: &Value, filer: &str) -> Vec<(CaseId, Case)> {
        if self.is_application() {
            let svarande = self.each(handling, self.name(Fact::Debtor)).len() as u32;
            let case = Case { svarande, claims: self.claims(|element| self.each(handling, element)) };
            return self.case_id(handling).map(|id| (id, case)).into_iter().collect();
        }
        let named = |scope: &Value, claims: Vec<Claim>| {
            let reference = self.reference(scope).filter(|reference| !self.contains_person_id(reference, handling))?;
            let id = CaseId { format: self.manifest.id.into(), ombud: filer.into(), reference: reference.into() };
            Some((id, Case { svarande: 0, claims })).filter(|_| !self.amounts.is_empty())
        };
        if self.reference(handling).is_some() {
            return named(handling, self.claims(|element| self.each(handling, element))).into_iter().collect();
        }
        let names = self.manifest.roles.iter().filter(|(role, _)| *role == Role::Debt).map(|(_, name)| *name);
        let debts = names.flat_map(|name| self.each(handling, name));
        debts.filter_map(|debt| named(debt, self.claims(|_| vec![debt]))).collect()
    }

    /// What tells `handling` from others with its reference: the dates in its key or, of a reduction, whether it is
    /// of capital. `None` if nothing does.
    pub fn mark(&self, handling: &Value) -> Option<String> {
        if self.is_reduction() {
            let has_amount = |(_, place): &&(Kind, Place<'_>)| {
                handling.get(place.element).is_some_and(|record| record.get(place.field).is_some())
            };
            return self.amounts.iter().find(has_amount).map(|(kind, _)| u8::from(*kind == Kind::Kapital).to_string());
        }
        let tables = &self.manifest.tables;
        let is_date = |name: &str| {
            tables.fields.iter().any(|field| field.name == name && tables.builtin(field.ty) == Some(Builtin::Date))
        };
        let days = self.manifest.key.iter().filter(|name| is_date(name)).filter_map(|name| date(handling, name));
        Some(days.map(|day| day.to_string()).collect::<Vec<_>>().join(" ")).filter(|days| !days.is_empty())
    }

    /// Whether `reference` is made from a personnummer of the handling, as that of a tax account may be.
    fn contains_person_id(&self, reference: &str, handling: &Value) -> bool {
        let own = digits(reference);
        if own.len() < PERSON_DIGITS {
            return false;
        }
        let fields = self.manifest.tables.fields.iter().filter(|field| field.is_person_id);
        let people = fields.flat_map(|field| self.each(handling, field.name)).filter_map(Value::as_str).map(digits);
        people.filter(|id| id.len() >= PERSON_DIGITS).any(|id| own.contains(&id[id.len() - PERSON_DIGITS..]))
    }

    fn claims<'v>(&self, elements: impl Fn(&str) -> Vec<&'v Value>) -> Vec<Claim> {
        let mut claims: Vec<Claim> = Vec::new();
        for (index, (kind, place)) in self.amounts.iter().enumerate() {
            for item in elements(place.element) {
                // An element has one interest, which goes with the first of its amounts.
                let mut before = self.amounts[..index].iter().filter(|(_, other)| other.element == place.element);
                let is_first = before.all(|(_, other)| amount(item, other.field).is_none());
                let claim = self.claim(*kind, item, is_first);
                let may_lack_amount = matches!(kind, Kind::Kapital | Kind::Forseningsersattning | Kind::Aterkallat);
                match claims.iter_mut().find(|earlier| earlier.id == claim.id) {
                    _ if claim.amount.is_none() && !may_lack_amount => {}
                    // Only in an input that is not built yet do capitals lack their numbers.
                    Some(earlier) if earlier.currency == claim.currency => add_up(earlier, claim),
                    _ => claims.push(claim),
                }
            }
        }
        claims
    }

    fn claim(&self, kind: Kind, item: &Value, with_interest: bool) -> Claim {
        let usual = self.manifest.roles.iter().find(|(role, _)| *role == Role::UsualCurrency).map(|(_, code)| *code);
        let currency = self.place(Fact::Currency);
        let states_currency = currency.element == self.element_name(kind);
        let mut claim = Claim::empty(self.claim_id(kind, item).unwrap_or(ClaimId { kind, delkrav: 0 }));
        claim.amount = amount(item, self.amount_name(kind));
        claim.currency = text(item, currency.field).or(usual.filter(|_| !states_currency)).map(Into::into);
        if with_interest {
            let no_interest = self.place(Fact::NoInterest);
            claim.has_interest = text(item, no_interest.field).is_some_and(|kind| kind != no_interest.value);
            claim.accrued = amount(item, self.name(Fact::Accrued));
            claim.accrued_to = date(item, self.name(Fact::AccruedTo));
            claim.runs_from = date(item, self.name(Fact::RunsFrom));
        }
        claim
    }

    /// `None` for a capital without its number.
    fn claim_id(&self, kind: Kind, item: &Value) -> Option<ClaimId> {
        let delkrav = if kind == Kind::Kapital { text(item, self.name(Fact::Delkrav))?.parse().ok()? } else { 0 };
        Some(ClaimId { kind, delkrav })
    }

    /// The changes that one record of a Nedsättning asks for.
    pub fn changes(&self, handling: &Value) -> Vec<Claim> {
        let changes = self.amounts.iter().filter_map(|(kind, place)| {
            let record = handling.get(place.element)?;
            let change = Claim { id: self.claim_id(*kind, record)?, ..self.claim(*kind, record, true) };
            (!kind.is_cost() || change.amount.is_some()).then_some(change)
        });
        changes.collect()
    }

    /// The amount of a case that `field` of a record is about.
    pub fn slot(&self, handling: &Value, field: &str) -> Option<Slot> {
        let part = if field == self.name(Fact::Accrued) { Part::Interest } else { Part::Principal };
        self.amounts
            .iter()
            .filter(|(_, place)| part == Part::Interest || place.field == field)
            .find_map(|(kind, place)| Some(Slot { claim: self.claim_id(*kind, handling.get(place.element)?)?, part }))
    }

    /// The number that marks a record as one for förseningsersättning, and so can name no Kapital.
    pub fn reserved_delkrav(&self) -> Option<u32> {
        let mut fields = self.manifest.tables.fields.iter().filter(|field| field.name == self.name(Fact::Delkrav));
        fields.find_map(|field| field.fixed()?.parse().ok())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_has_an_optional_element_and_value() {
        let parts = |text| {
            let place = Place::parse(text);
            (place.element, place.field, place.value)
        };
        assert_eq!(parts("Kapital/Belopp"), ("Kapital", "Belopp", ""));
        assert_eq!(parts("Rantetyp = Ingen"), ("", "Rantetyp", "Ingen"));
    }
}

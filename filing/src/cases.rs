//! What an application claims and what a Nedsättning reduces, in common terms. It holds nothing about people.

use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{Decimal, Position, Value};
use kfm_wire::lexical::number;

pub const APPLICATION_FORMAT: &str = "bf-ansokan";
pub const REDUCTION_FORMAT: &str = "nedsattning";

/// Ombudskod and Referensnummer.
pub type CaseKey = (String, String);

/// One thing that can be reduced.
#[derive(Debug, PartialEq, Eq)]
pub struct Kind {
    /// Its name in the ledger and in the ids of SARA's messages.
    pub name: &'static str,
    /// The kind of delkrav that it is in, as an index into those of SARA's report.
    pub group: usize,
    /// Where an application has it.
    list: &'static str,
    field: &'static str,
    /// Where a Nedsättning has it.
    pub record: &'static str,
    pub column: &'static str,
}

pub const KAPITAL: usize = 0;
pub const FORSENINGSERSATTNING: usize = 1;
pub const INKASSO: usize = 2;
pub const PROCESS: usize = 3;

const fn kind(
    name: &'static str,
    group: usize,
    [list, field]: [&'static str; 2],
    [record, column]: [&'static str; 2],
) -> Kind {
    Kind { name, group, list, field, record, column }
}

pub static KINDS: [Kind; 7] = [
    kind("kapital", KAPITAL, ["ListaKapital", "Belopp"], ["Kapitalpost", "KAPITAL"]),
    kind("forseningsersattning", FORSENINGSERSATTNING, ["Forseningsersattning", "Belopp"], ["Beloppspost", "BELOPP"]),
    kind("ansokningsavgift", PROCESS, ["ListaProcesskostnad", "Ansokningsavgift"], ["Kostnadspost", "ANS-AVG"]),
    kind("ombudsarvode", PROCESS, ["ListaProcesskostnad", "Ombudsarvode"], ["Kostnadspost", "OMBUD"]),
    kind("inkassokrav", INKASSO, ["ListaInkasso", "InkassokravKostnad"], ["Kostnadspost", "INK-KRAV"]),
    kind("paminnelse", INKASSO, ["ListaInkasso", "Betalningspaminnelseavgift"], ["Kostnadspost", "PAMINN"]),
    kind("amortering", INKASSO, ["ListaInkasso", "Amorteringskostnad"], ["Kostnadspost", "AMORT"]),
];

/// A claim as it stands, or a change to one. In a change, `None` leaves a value as it is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Claim {
    pub kind: &'static Kind,
    /// The number of the delkrav for capital; 0 for the rest, which a Nedsättning does not tell apart.
    pub delkrav: u32,
    pub amount: Option<Decimal>,
    pub has_interest: bool,
    pub accrued: Option<Decimal>,
    pub accrued_to: Option<Date>,
    pub runs_from: Option<Date>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Case {
    pub svarande: u32,
    pub claims: Vec<Claim>,
}

impl Case {
    /// The claim that the amount `field` of a `record` of a Nedsättning is about.
    pub fn claim_at(&self, record: &str, field: &str, delkrav: Option<u32>) -> Option<&Claim> {
        self.claims.iter().find(|claim| {
            claim.kind.record == record
                && (field == ACCRUED || claim.kind.column == field)
                && (claim.kind.group != KAPITAL || Some(claim.delkrav) == delkrav)
        })
    }
}

impl Claim {
    pub fn amount_at(&self, field: &str) -> Option<Decimal> {
        if field == ACCRUED { self.accrued } else { self.amount }
    }

    pub fn is_for(&self, other: &Self) -> bool {
        self.kind == other.kind && self.delkrav == other.delkrav
    }

    pub fn apply(&mut self, change: &Self) {
        self.amount = change.amount.or(self.amount);
        self.accrued = change.accrued.or(self.accrued);
        self.accrued_to = change.accrued_to.or(self.accrued_to);
        self.runs_from = change.runs_from.or(self.runs_from);
    }
}

fn text<'v>(value: &'v Value, key: &str) -> Option<&'v str> {
    value.find(key)?.as_str()
}

fn amount(value: &Value, key: &str) -> Option<Decimal> {
    number::parse(text(value, key)?).ok()
}

fn date(value: &Value, key: &str) -> Option<Date> {
    text(value, key)?.get(..10)?.parse().ok()
}

/// A record cannot tell trailing blanks from its padding.
fn key(value: &Value, ombud: &str, reference: &str) -> Option<CaseKey> {
    Some((text(value, ombud)?.trim_end().into(), text(value, reference)?.trim_end().into()))
}

/// The GUID of each svarande in an application, in lower case, and where it stands.
pub fn guids(handling: &Value) -> impl Iterator<Item = (String, Position)> {
    let stated =
        handling.find("ListaSvarande").map_or(&[][..], Value::items).iter().filter_map(|one| one.find("SvarandeGuid"));
    stated.filter_map(|guid| Some((guid.as_str()?.to_lowercase(), guid.at)))
}

pub fn application(handling: &Value) -> Option<(CaseKey, Case)> {
    let mut claims: Vec<Claim> = Vec::new();
    for kind in &KINDS {
        let Some(list) = handling.find(kind.list) else { continue };
        for item in if list.members().is_empty() { list.items() } else { std::slice::from_ref(list) } {
            let claim = Claim {
                kind,
                delkrav: text(item, "Delkravsnummer")
                    .and_then(|number| number.parse().ok())
                    .filter(|_| kind.group == KAPITAL)
                    .unwrap_or(0),
                amount: amount(item, kind.field),
                has_interest: text(item, "RanteTyp").is_some_and(|kind| kind != "IngetRanteyrkande"),
                accrued: amount(item, "UpplupenRanta"),
                accrued_to: date(item, "TomDatum"),
                runs_from: date(item, "FromDatum"),
            };
            match claims.iter_mut().find(|earlier| earlier.is_for(&claim)) {
                _ if kind.group >= INKASSO && claim.amount.is_none() => {}
                Some(earlier) => earlier.amount = earlier.amount.zip(claim.amount).and_then(|(a, b)| number::add(a, b)),
                None => claims.push(claim),
            }
        }
    }
    let svarande = handling.find("ListaSvarande").map_or(0, |list| list.items().len() as u32);
    Some((key(handling, "Ombudskod", "Referensnummer")?, Case { svarande, claims }))
}

/// The changes that one record asks for.
pub fn reduction(handling: &Value) -> Option<(CaseKey, Vec<Claim>)> {
    let changes = KINDS.iter().filter_map(|kind| {
        let record = handling.get(kind.record)?;
        let change = Claim {
            kind,
            delkrav: if kind.group == KAPITAL { text(record, DELKRAV)?.parse().ok()? } else { 0 },
            amount: amount(record, kind.column),
            has_interest: false,
            accrued: amount(record, ACCRUED),
            accrued_to: date(record, ACCRUED_TO),
            runs_from: date(record, RUNS_FROM),
        };
        (kind.group < INKASSO || change.amount.is_some()).then_some(change)
    });
    Some((reduced_case(handling)?, changes.collect()))
}

pub fn reduced_case(record: &Value) -> Option<CaseKey> {
    key(record, "OMB-KOD", REFERENCE)
}

/// Whether a field of a Nedsättning holds an amount.
pub fn is_amount(field: &str) -> bool {
    field == ACCRUED || KINDS.iter().any(|kind| kind.column == field)
}

pub const DELKRAV: &str = "LOPNR-DELKRAV";

pub const REFERENCE: &str = "OMB-REFNR";
pub const ACCRUED: &str = "UPPL-RENTA";
pub const ACCRUED_TO: &str = "UPPL-DAT";
pub const RUNS_FROM: &str = "RENTE-DAT";

//! All that a summary is printed from, and the words that its forms share.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use kfm_filing::summary::{Amount, Case, Claim, Detail, Party, Total, Totals};
use kfm_filing::{Finding, Format, Outcome, Report};
use kfm_wire::spool::TemporaryFile;
use kfm_wire::wording::counted;

use crate::print;

struct Spooled {
    file: BufWriter<TemporaryFile>,
    header: String,
    totals: Totals,
}

pub struct Cases(Mutex<Spooled>);

impl Cases {
    pub fn new() -> io::Result<Self> {
        Ok(Self(Mutex::new(Spooled {
            file: BufWriter::new(TemporaryFile::new()?),
            header: String::new(),
            totals: Totals::default(),
        })))
    }

    fn lock(&self) -> MutexGuard<'_, Spooled> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, case: &Case) -> io::Result<()> {
        let mut spooled = self.lock();
        case.claims.iter().for_each(|claim| spooled.totals.add(claim));
        if case.handling == 0 {
            spooled.header = serde_json::to_string(case)?;
            return Ok(());
        }
        serde_json::to_writer(&mut spooled.file, case)?;
        spooled.file.write_all(b"\n")
    }

    /// What stands outside the handlingar, if the file could be read to its end.
    pub fn header(&self) -> Option<Case> {
        serde_json::from_str(&self.lock().header).ok()
    }

    pub fn each(&self, visit: &mut dyn FnMut(Case) -> io::Result<()>) -> io::Result<()> {
        let mut spooled = self.lock();
        spooled.file.flush()?;
        let TemporaryFile(file) = spooled.file.get_mut();
        file.rewind()?;
        BufReader::new(file).lines().try_for_each(|line| visit(serde_json::from_str(&line?)?))
    }
}

pub struct Sheet<'a> {
    pub label: String,
    pub format: &'a Format,
    pub report: &'a Report,
    pub unknown_cases: Option<u64>,
    /// What a dry run would have written.
    pub planned: Option<&'a Outcome>,
    pub cases: &'a Cases,
}

impl Sheet<'_> {
    pub fn is_held(&self, case: &Case) -> bool {
        self.planned.is_some_and(|outcome| outcome.held.get((case.handling as usize).wrapping_sub(1)) == Some(&true))
    }

    /// Of the handlingar that are not held back.
    pub fn totals(&self) -> io::Result<Vec<Total>> {
        if self.planned.is_none_or(|outcome| outcome.held_back == 0) {
            return Ok(std::mem::take(&mut self.cases.lock().totals).finish());
        }
        let mut totals = Totals::default();
        self.cases.each(&mut |case| {
            case.claims.iter().filter(|_| !self.is_held(&case)).for_each(|claim| totals.add(claim));
            Ok(())
        })?;
        Ok(totals.finish())
    }

    /// Those of no handling are under 0.
    pub fn findings_by_handling(&self) -> HashMap<u64, Vec<&Finding>> {
        let mut found: HashMap<u64, Vec<&Finding>> = HashMap::new();
        self.report
            .findings
            .iter()
            .for_each(|finding| found.entry(finding.handling.unwrap_or(0)).or_default().push(finding));
        found
    }

    /// The verdict, and then what else a reader should know about the file as a whole.
    pub fn remarks(&self) -> Vec<String> {
        let (report, count) = (self.report, |count: u64| counted(count, "handling", "handlingar"));
        let verdict = match self.planned {
            Some(_) => "a dry run, so nothing is written",
            None if report.is_valid() => "valid",
            None => "invalid",
        };
        let mut remarks =
            vec![format!("{}, {}: {verdict}; {}", self.format, count(report.handlingar), print::tally(report))];
        for outcome in self.planned.iter() {
            remarks.extend(
                outcome.files.iter().map(|file| {
                    format!("A build would write {}, with {}.", file.path.display(), count(file.handlingar))
                }),
            );
            remarks.extend(
                (outcome.held_back > 0)
                    .then(|| format!("It would hold back {}, which the totals leave out.", count(outcome.held_back))),
            );
            remarks.extend(print::known_payments(outcome.known_payments).map(|words| format!("{words}.")));
        }
        remarks.extend(
            (self.planned.is_none() && !report.is_valid())
                .then(|| "What could not be read is missing here and in the totals.".into()),
        );
        remarks.extend(print::unknown_cases(self.unknown_cases).map(|words| format!("{words}.")));
        remarks.extend((report.omitted() > 0).then(|| {
            format!(
                "{} left out; --max-findings shows more.",
                counted(report.omitted(), "more finding is", "more findings are")
            )
        }));
        remarks
    }
}

/// The message, after the name of its input if there are several.
pub fn message(finding: &Finding) -> String {
    let input = finding.input.as_ref().map(|input| format!("{}: ", input.display()));
    input.unwrap_or_default() + &finding.message
}

pub fn details(all: &[Detail]) -> String {
    all.iter().map(|detail| format!("{} {}", detail.name, detail.value)).collect::<Vec<_>>().join("; ")
}

pub fn money(sum: Option<&str>, currency: Option<&str>) -> String {
    let sum = sum.unwrap_or("a sum that cannot be told");
    currency.map_or(sum.into(), |currency| format!("{sum} {currency}"))
}

/// `12500.10 → 8000.00`, or just the amount.
pub fn amount(amount: &Amount, claim: &Claim) -> String {
    let now = money(Some(&amount.value), claim.currency.as_deref());
    amount.before.as_ref().map_or_else(|| now.clone(), |before| format!("{before} → {now}"))
}

pub fn owes(party: &Party) -> String {
    party
        .owes
        .iter()
        .map(|total| money(total.sum.as_deref(), total.currency.as_deref()))
        .collect::<Vec<_>>()
        .join(" and ")
}

pub fn party_name(party: &Party) -> String {
    match (party.name.as_str(), &party.id) {
        ("", Some(id)) => id.clone(),
        (name, Some(id)) => format!("{name} ({id})"),
        (name, None) => name.into(),
    }
}

/// "Owed by A and B to C". A party whose name is not its own, as when masked, is told by its number.
pub fn liability(claim: &Claim, case: &Case) -> Option<String> {
    let name = |index: &usize| {
        let party = &case.parties[*index];
        if case.parties.iter().take(50).filter(|other| other.name == party.name).count() < 2 && !party.name.is_empty() {
            return party.name.clone();
        }
        format!(
            "{} {}",
            party.kind,
            1 + index - case.parties.iter().position(|other| other.kind == party.kind).unwrap_or(0)
        )
    };
    let debtors = (!claim.debtors.is_empty())
        .then(|| format!(" by {}", claim.debtors.iter().map(name).collect::<Vec<_>>().join(" and ")));
    let parts: String =
        debtors.into_iter().chain(claim.creditor.map(|index| format!(" to {}", name(&index)))).collect();
    (!parts.is_empty()).then(|| format!("Owed{parts}"))
}

pub fn numbered(kind: &str, id: Option<&str>) -> String {
    id.map_or(kind.into(), |id| format!("{kind} {id}"))
}

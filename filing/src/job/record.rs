//! Telling the ledger what a build has made, and what it has held back.

use std::collections::HashMap;
use std::io;
use std::path::absolute;

use kfm_runtime::{Error, FileHeader, Value};

use super::Job;
use super::input::Input;
use super::publish::Pending;
use crate::cases::{CaseFields, Fact, Money};
use crate::ledger::{Identity, Omission, Session};

/// Records `files` with the payments and invoices that only their table knows of, and gives their ids.
pub fn files(job: &Job<'_>, files: &[Pending], input: &Input<'_>, session: &Session) -> Result<Vec<i64>, Error> {
    let mut ids = Vec::new();
    // The file and the number there of each handling of the input.
    let mut places: HashMap<usize, (i64, u64)> = HashMap::new();
    let has_more = !input.payments().is_empty() || !input.invoices().is_empty();
    for file in files {
        let Some(staged) = &file.staged else { continue };
        let paths = [absolute(staged.current_path())?, absolute(&staged.path)?];
        let id = session.record_built(job.format, [&paths[0], &paths[1]], ids.first().copied(), &job.options)?;
        places
            .extend(file.handlingar.iter().zip(1..).filter(|_| has_more).map(|(index, number)| (*index, (id, number))));
        ids.push(id);
    }
    for paid in input.payments() {
        if let Some((file, _)) = places.get(&paid.handling) {
            session.record_payment(&paid.case, &paid.fact, *file)?;
        }
    }
    for (handling, invoices) in input.invoices() {
        if let Some((file, number)) = places.get(handling) {
            session.record_invoices(*file, *number, invoices)?;
        }
    }
    Ok(ids)
}

/// Records the handlingar that are `held`, and their payments. `header` is that of the file that they were meant for.
pub fn held_back(
    job: &Job<'_>,
    held: &[bool],
    header: &FileHeader,
    input: &mut Input<'_>,
    session: &Session,
) -> io::Result<()> {
    if !held.contains(&true) {
        return Ok(());
    }
    let step = session.next_step()?;
    let fields = CaseFields::of(job.format.manifest());
    let filer = Identity::filer(header.filer.as_deref().unwrap_or_default());
    let mut paid_in_case: HashMap<_, Vec<_>> = HashMap::new();
    for paid in input.payments().iter().filter(|paid| held[paid.handling] && paid.is_new) {
        session.hold_payment(&paid.case, &paid.fact, step)?;
        paid_in_case.entry(paid.case.clone()).or_default().push(paid.fact.money());
    }
    for index in (0..held.len()).filter(|index| held[*index]) {
        let handling = input.handling(index)?;
        let mut omission = omission(job, &fields, &handling, &filer);
        let case = omission.case();
        // One that is held back for being filed already is not missing.
        if let Some(case) = case.as_ref().filter(|_| fields.is_application())
            && session.file_with_application(case, None)?.is_some()
        {
            continue;
        }
        if let Some(paid) = case.and_then(|case| paid_in_case.get(&case)) {
            let amounts: Option<Vec<_>> =
                paid.iter().map(|money| money.as_ref().map(|money| (money.amount, &money.currency))).collect();
            omission.money = amounts.and_then(Money::sum);
        }
        session.record_omission(&omission, step)?;
    }
    Ok(())
}

fn omission(job: &Job<'_>, fields: &CaseFields<'_>, handling: &Value, filer: &str) -> Omission {
    let cases = if fields.is_reduction() { Vec::new() } else { fields.cases(handling, filer) };
    let (ombud, reference) = if fields.is_application() || fields.is_reduction() {
        let ombud = handling.find(fields.name(Fact::Ombud)).and_then(Value::as_str);
        (ombud.map(str::trim_end), fields.reference(handling))
    } else {
        (Some(filer), cases.first().map(|(id, _)| id.reference.as_str()))
    };
    // A value that its field cannot hold may be anything, such as a name from the next column.
    let fitting = |text: Option<&str>, name: &str| {
        let mut named = job.format.manifest().tables.fields.iter().filter(|field| field.name == name);
        text.filter(|text| named.all(|field| job.format.value_types().check(field.ty, text).is_ok())).map(String::from)
    };
    let claims: Vec<_> = cases.iter().flat_map(|(_, case)| case.claims.clone()).collect();
    Omission {
        format: job.format.id().into(),
        filer: filer.into(),
        ombud: fitting(ombud, fields.name(Fact::Ombud)),
        reference: fitting(reference, fields.reference_name()),
        day: job.options.today(),
        number: None,
        money: Money::claimed(&claims).filter(|_| fields.has_readable_amounts(handling)),
    }
}

//! Telling the ledger what a build has made.

use std::collections::HashMap;
use std::path::absolute;

use kfm_runtime::Error;

use super::Job;
use super::input::InputFiles;
use super::publish::Pending;
use crate::ledger::Session;

/// Records `files` with the payments and invoices that only their table knows of, and gives their ids.
pub fn files(job: &Job<'_>, files: &[Pending], input: &InputFiles<'_>, session: &Session) -> Result<Vec<i64>, Error> {
    let mut ids = Vec::new();
    // The file and the number there of each handling of the input.
    let mut places: HashMap<usize, (i64, u64)> = HashMap::new();
    let has_more = input.payments().next().is_some() || input.invoices().next().is_some();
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

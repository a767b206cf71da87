//! An export, as `kfm build` builds it and `kfm columns` maps it.

use std::io;

use kfm_filing::{ColumnMap, Defaults, Error, Finding, HiddenRows, Job, Report, Review, Summary, is_json};

use crate::attachments::Attachments;
use crate::host::{self, File};
use crate::request::{Hidden, Request};
use crate::{Answer, Refusal, messages, page};

/// The page is told of every so many handlingar.
const PROGRESS_STEP: u64 = 50;

fn notes_on(file: &File, warnings: &[Finding], request: &Request) -> Vec<String> {
    let note = |warning: &Finding| messages::warning_in(&file.name, warning.line, &warning.message, &warning.mend);
    warnings.iter().map(|warning| note(warning).text(request.style())).collect()
}

/// Whether the export is a table that was refused before any case was read, and has no map.
fn lacks_map(request: &Request, report: &Report) -> bool {
    request.map.is_none() && report.handlingar == 0 && request.input.start().is_ok_and(|start| !is_json(&start))
}

pub fn run(request: &Request) -> Result<Answer, Refusal> {
    let export = &request.input;
    let format = request
        .format()
        .ok_or_else(|| Refusal::of(&export.name)(messages::no_format().into_io_error(io::ErrorKind::InvalidInput)))?;
    let attachments = Attachments::new(request.attachments.clone(), request.style());
    let mut options = request.options().with_attachment_source(move |path| attachments.open(path));
    options.filer.clone_from(&request.filer);
    options.number = request.number;

    let summary = Summary::new();
    let mut notes = Vec::new();
    let mut job = Job::new(format, "", options.clone())
        .with_history(request.history()?)
        .with_summary(&summary)
        .with_progress(|done, due| {
            if done % PROGRESS_STEP == 0 {
                host::progress(done as f64, due as f64);
            }
        })
        .with_receiver(|path, bytes| {
            host::receive(&path.to_string_lossy(), &bytes);
            Ok(())
        });
    job = request.sheet.iter().fold(job, Job::with_sheet);
    job = match request.hidden_rows {
        Some(Hidden::Include) => job.with_hidden_rows(HiddenRows::Include),
        Some(Hidden::Skip) => job.with_hidden_rows(HiddenRows::Skip),
        None => job,
    };
    if let Some(file) = &request.defaults {
        let defaults = Defaults::read(format, file.open(), &options).map_err(Refusal::of(&file.name))?;
        notes.extend(notes_on(file, defaults.warnings(), request));
        job = job.with_defaults(defaults);
    }
    if let Some(file) = &request.map {
        let map = ColumnMap::read(format, file.open(), &options).map_err(Refusal::of(&file.name))?;
        notes.extend(notes_on(file, map.warnings(), request));
        job = job.with_columns(map);
    }

    let result = match job.build(export.open()) {
        Ok(outcome) => Ok(outcome),
        Err(Error::Invalid(report)) => Err(*report),
        Err(other) => return Err(Refusal::of(&export.name)(other)),
    };
    let proposal = match &result {
        Err(report) if lacks_map(request, report) => job.propose_columns(export.open()).ok(),
        _ => None,
    };
    if result.is_ok() && format.names_are_assumed() {
        notes.push(messages::names_assumed().text(request.style()));
    }
    let review = Review::of_build(&export.name, format, &summary, result.as_ref());
    Ok(Answer { page: page::of_review(review, &options).map_err(Refusal::of(&export.name))?, proposal, notes })
}

//! The passes of a job: judge the whole batch, and build it again in parts if some is held back or it is too large.

use std::io;
use std::path::PathBuf;

use kfm_runtime::build::{Batch, Builder, Inspect, check_options};
use kfm_runtime::{Built, Error, Options, Report, Value};
use kfm_wire::staged::Staged;
use kfm_wire::value::write_json;

use super::control::Claimed;
use super::held_file::{self, HeldFile};
use super::hold_back::HoldBackSorter;
use super::input::{FindingCollector, Input, InputFiles, Origins};
use super::losses::LossReporter;
use super::publish::{self, Pending};
use super::typed::TypedInput;
use super::{Job, Outcome, part, split};
#[cfg(feature = "batch")]
use super::{held_back, record};
use crate::cases::CaseFields;
use crate::history::Checks;
use crate::ledger::{Access, Session};
use crate::messages;
use crate::summary::{CaseSummary, Listener, Summariser};
use crate::watch::{Judged, Watcher};

/// Where the attachments of each handling are.
#[derive(Default)]
pub(super) struct Folders(Vec<Option<PathBuf>>, Origins);

impl Folders {
    fn of(files: &InputFiles<'_>) -> Self {
        Self(files.all.iter().map(|file| file.attachments.clone()).collect(), files.origins.clone())
    }
}

/// What a pass takes its handlingar from.
pub(super) struct Handlingar<'a, 'g> {
    pub batch: &'a mut Batch,
    pub typed: Option<&'a TypedInput<'g>>,
    pub folders: &'a Folders,
}

/// Builds the `chosen` handlingar under `outline`, and notes their sizes.
pub(super) fn pass(
    job: &Job<'_>,
    Handlingar { batch, typed, folders: Folders(folders, origins) }: Handlingar<'_, '_>,
    (outline, chosen): (&Value, &[usize]),
    options: &Options,
    watcher: &mut dyn Watcher,
    sizes: Option<&mut Vec<u64>>,
) -> Result<Built, Error> {
    let mut builder = Builder::new(job.format.backend(), outline, options)?;
    let mut own_sizes = Vec::new();
    let is_final = sizes.is_none();
    let sizes = sizes.unwrap_or(&mut own_sizes);
    for (done, &index) in (1..).zip(chosen) {
        // Handlingar are numbered as in the input, though some are left out.
        builder.checker.draft.handlingar = index as u64;
        if let Some(folder) = folders.get(origins.of(index)) {
            builder.attachments = options.attachments_or(folder.as_deref());
        }
        let inspect: Inspect<'_> = &mut |checker, node| watcher.handling(&mut Judged { checker, node });
        sizes.push(match typed {
            Some(typed) => builder.add_inspected(batch.list_of(index), typed.handling(index), inspect)?,
            None => builder.add(batch, index, inspect)?,
        });
        job.progress.iter().for_each(|progress| progress(done, chosen.len() as u64));
    }
    builder.finish(is_final, &mut |checker, node| watcher.file(&mut Judged { checker, node }))
}

/// What the first pass found.
struct Verdict {
    /// The batch as one file, if it is sound.
    whole: Option<Built>,
    report: Report,
    held: Vec<bool>,
    sizes: Vec<u64>,
    unknown_cases: Option<u64>,
}

fn judge(job: &Job<'_>, input: &mut Input<'_>, options: &Options, session: Option<&Session>) -> Result<Verdict, Error> {
    let (all, outline, mut sizes): (Vec<usize>, Value, _) =
        ((0..input.batch.count()).collect(), input.batch.outline.clone(), Vec::new());
    let manifest = job.format.manifest();
    let mut checks = Checks::new(job.format, job.history.earlier(session), None);
    let claimed = Claimed::default();
    let origins = input.files.origins.clone();
    let add_claimed = |case: CaseSummary| {
        claimed.add(&case, origins.of((case.handling as usize).saturating_sub(1)));
        Ok(())
    };
    let earlier = job.history.earlier(session);
    let summariser_of = |inner, listener, mask| Summariser {
        inner,
        format: job.format,
        fields: CaseFields::of(manifest),
        earlier,
        mask,
        listener,
    };
    let mut adder =
        summariser_of(&mut checks, (!job.expected.totals.is_empty()).then_some(&add_claimed as Listener<'_>), false);
    let listener = job.listener.as_deref().map(|listener| listener as Listener<'_>);
    let mut summariser = summariser_of(&mut adder, listener, options.mask);
    let mut reporter = LossReporter { inner: &mut summariser, losses: &input.losses };
    let mut sorter = HoldBackSorter::new(
        &mut reporter,
        job.hold_back.is_some() && manifest.tables.is_flat_layout() && !manifest.key.is_empty(),
    );
    let source =
        Handlingar { batch: &mut input.batch, typed: input.typed.as_ref(), folders: &Folders::of(&input.files) };
    let mut gatherer = FindingCollector { inner: &mut sorter, files: &mut input.files };
    let (report, whole) = match pass(job, source, (&outline, &all), options, &mut gatherer, Some(&mut sizes)) {
        Ok(built) => (built.report().clone(), Some(built)),
        Err(Error::Invalid(report)) => (*report, None),
        Err(other) => return Err(other),
    };
    let denied = input.files.denied();
    denied.iter().flatten().for_each(|handling| sorter.mark_faulty(*handling));
    let mut held = sorter.held();
    let can_hold_back =
        job.hold_back.is_some() && report.errors == sorter.errors && held.len() == all.len() && denied.is_some();
    if can_hold_back {
        input.files.hold_continued(&mut held)?;
    }
    let mut report = input.placed(report, job)?;
    input.losses.of_left_out(options).take(options.max_findings.max(1)).for_each(|finding| report.add(finding));
    if !report.is_valid() && !can_hold_back {
        return Err(report.into());
    }
    let superseded = job.formats.superseding(job.format, true, options).map(|(_, finding)| finding);
    let errors = report.errors;
    let handlingar = (all.len() + input.losses.left_out.len()) as u64;
    for finding in job.expected.findings(handlingar, claimed.sums(&input.files)).chain(superseded) {
        report.count(finding.severity);
        report.findings.push(finding);
    }
    if report.errors > errors || (job.strict && report.warnings > 0) {
        return Err(report.into());
    }
    Ok(Verdict {
        whole: whole.filter(|_| report.is_valid()),
        report,
        held,
        sizes,
        unknown_cases: checks.unknown_cases(),
    })
}

/// Builds and stages the sound handlingar, in as many files as the size limit calls for.
fn in_parts(job: &Job<'_>, input: &mut Input<'_>, verdict: &Verdict, options: &Options) -> Result<Vec<Pending>, Error> {
    let manifest = job.format.manifest();
    let batch = &mut input.batch;
    let chosen: Vec<usize> = (0..batch.count()).filter(|index| !verdict.held[*index]).collect();
    // XML takes a few times the room of JSON, and the input may leave the whole header out.
    let mut header = kfm_wire::spool::Outline::default();
    write_json(&batch.outline, &mut header);
    let room = manifest
        .tables
        .file_size
        .map_or(u64::MAX, |limit| limit.build.saturating_sub(8 * header.bytes.len() as u64 + 1_000));
    let parts = split::parts(&chosen, &verdict.sizes, room);
    let first: Option<u64> = verdict.report.header.number.as_ref().and_then(|number| number.parse().ok());
    let mut pending = Vec::new();
    let folders = &Folders::of(&input.files);
    for (later, part) in (0..).zip(&parts) {
        let outline = part::outline_of(manifest, batch, part);
        let mut options = options.clone();
        if later > 0 {
            let next = first.and_then(|first| first.checked_add(later));
            options.number = Some(next.ok_or_else(publish::no_consecutive_numbers)?);
        }
        let source = Handlingar { batch, typed: input.typed.as_ref(), folders };
        let built = pass(job, source, (&outline, part), &options, &mut (), None)?;
        let subfolder = built.report().header.number.clone().filter(|_| parts.len() > 1 && first.is_some());
        pending.push(Pending::stage(job, &built, &options, subfolder.as_deref(), part.to_vec())?);
    }
    Ok(pending)
}

/// The files for what is `held` back. What an earlier build has left there must not be taken for this one's.
fn held_files(job: &Job<'_>, input: &Input<'_>, held: &[bool]) -> Result<Vec<HeldFile>, Error> {
    let mut files = job.hold_back.as_ref().map(|path| held_file::plan(path, input, held)).unwrap_or_default();
    files.retain(|file| file.has_any || (job.replace && file.path.is_file()));
    for name in input.files.all.iter().filter_map(|file| file.name.as_ref()) {
        files.iter().try_for_each(|file| publish::check_is_no_input(&file.path, name))?;
    }
    Ok(files)
}

pub fn run<'g>(job: &Job<'g>, read: &mut dyn FnMut() -> Result<Input<'g>, Error>) -> Result<Outcome, Error> {
    check_options(job.format.manifest(), &job.options)?;
    if job.receiver.is_some() && job.history.has_ledger() {
        return Err(messages::job::receiver_with_ledger().into_io_error(io::ErrorKind::InvalidInput).into());
    }
    // Every part gets the same time, though midnight may pass.
    let options = job.options.clone().with_now(job.options.clock());
    let mut input = read().map_err(|error| error.restyled(options.style()))?;
    let mut outcome = build(job, &mut input, options);
    let report = match &mut outcome {
        Ok(outcome) => &mut outcome.report,
        Err(Error::Invalid(report)) => report,
        Err(_) => return outcome,
    };
    report.restyle(job.options.style());
    // The files may be written by now, and must be reported even without pointers.
    let _ = input.add_pointers(report, job);
    outcome
}

fn build<'g>(job: &Job<'g>, input: &mut Input<'g>, mut options: Options) -> Result<Outcome, Error> {
    let manifest = job.format.manifest();
    options.attachments = options.attachments.or(input.files.all.first().and_then(|file| file.attachments.clone()));
    let session = job.history.session(if job.is_dry_run { Access::Trial } else { Access::Create })?;
    input.assemble(job, &job.history.earlier(session.as_ref()))?;
    if let Some(session) = &session {
        let header = Builder::new(job.format.backend(), &input.batch.outline, &options)?.checker.header();
        session.settle_header(job.format, &header, &mut options)?;
    }
    let mut verdict = judge(job, input, &options, session.as_ref())?;
    let fits = |built: &Built| manifest.tables.file_size.is_none_or(|limit| built.size() <= limit.build);
    let files = match verdict.whole.take().filter(fits) {
        Some(built) => vec![Pending::stage(job, &built, &options, None, (0..input.batch.count()).collect())?],
        None if verdict.held.is_empty() => return Err(publish::too_large()),
        None => in_parts(job, input, &verdict, &options).map_err(|mut error| {
            if let Error::Invalid(report) = &mut error {
                input.files.reword(report);
            }
            error
        })?,
    };
    if let Some(session) = session.as_ref().filter(|_| job.replace) {
        let errors = verdict.report.errors;
        for file in &files {
            file.replaces_waiting(session, &options)?.into_iter().for_each(|finding| verdict.report.add(finding));
        }
        if verdict.report.errors > errors || (job.strict && verdict.report.warnings > 0) {
            return Err(verdict.report.into());
        }
    }
    let held_back = verdict.held.iter().filter(|is_held| **is_held).count() as u64
        + job.hold_back.as_ref().map_or(0, |_| input.losses.left_out.len() as u64);
    let held_files = held_files(job, input, &verdict.held)?;
    publish::check_names(job, &files, &held_files)?;
    let files = if job.is_dry_run {
        files.into_iter().map(|file| file.written).collect()
    } else if let Some(receive) = &job.receiver {
        let mut held = Vec::new();
        for file in held_files.iter().filter(|file| file.has_any) {
            let mut bytes = Vec::new();
            file.write(job, input, &verdict.held, &mut bytes)?;
            held.push((file.path.as_path(), bytes));
        }
        publish::hand_over(receive, files, held)?
    } else {
        let stage = |file: &HeldFile| Staged::new(&file.path, |out| file.write(job, input, &verdict.held, out));
        let held = held_files.iter().map(stage).collect::<Result<_, _>>()?;
        let ids = match &session {
            #[cfg(feature = "batch")]
            Some(session) => {
                let ids = record::files(job, &files, &input.files, session)?;
                held_back::record(job, &verdict.held, &verdict.report.header, input, session)?;
                session.commit()?;
                ids
            }
            _ => Vec::new(),
        };
        publish::all(job, files, held, session.as_ref().map(|session| (session, &ids[..])))?
    };
    Ok(Outcome {
        files,
        held_back,
        held_back_in: held_files.into_iter().filter(|file| file.has_any).map(|file| file.path).collect(),
        held: verdict.held,
        report: verdict.report,
        unknown_cases: verdict.unknown_cases,
        known_payments: input.files.tables().map(|table| table.known_payments).sum(),
    })
}

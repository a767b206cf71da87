//! Trying a filer's own cases against another utgåva.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::PathBuf;

use kfm_codegen::Diff;
use kfm_diagnostics::wording::MASK;
use kfm_diagnostics::{Finding, Severity};
use kfm_runtime::build::{Batch, Builder};
use kfm_runtime::detect::{START_BYTES, detect};
use kfm_runtime::{Error, Options, Report};

use super::convert::Carried;
use super::input::Input;
use super::run::{Folders, Handlingar};
use super::{Job, JobInput, run};
use crate::Defaults;
use crate::watch::{self, Judged, Watcher};

/// What a new utgåva makes of the cases in one input.
#[derive(Debug, Default)]
pub struct Trial {
    /// How many were sound under the old spec, and so were tried.
    pub tried: u64,
    /// How many of those the new spec refuses.
    pub refused: u64,
    /// For each change: the number and reference of each handling that it affects, or 0 for the file as a whole.
    pub affected: Vec<BTreeMap<u64, Option<String>>>,
    /// How many findings there were under each rule that no one change accounts for.
    pub unexplained: BTreeMap<String, u64>,
    /// What the old spec says.
    pub before: Report,
}

struct Judge<'a> {
    diff: &'a Diff<'a>,
    carried: &'a Carried<'a>,
    trial: Trial,
    mask: bool,
    is_refused_whole: bool,
}

impl Judge<'_> {
    /// Says whether the handling `number` is refused.
    fn note(&mut self, number: u64, reference: Option<&str>, findings: Vec<Finding>) -> bool {
        let losses = &self.carried.losses;
        let own = losses[losses.partition_point(|(of, _)| *of < number)..].iter().take_while(|(of, _)| *of == number);
        let mut is_refused = own.clone().next().is_some();
        let mut causes = Vec::from_iter(own.flat_map(|(_, loss)| self.diff.causes_of_loss(loss)));
        for finding in findings {
            let is_error = finding.severity == Severity::Error;
            let mut found = self.diff.causes(&finding.rule, &finding.path, finding.value.as_deref());
            found.retain(|index| is_error || self.diff.changes()[*index].kind.starts_with("rule-"));
            if found.is_empty() && is_error {
                *self.trial.unexplained.entry(finding.rule).or_default() += 1;
            }
            is_refused |= is_error;
            causes.extend(found);
        }
        let reference = reference.map(|reference| if self.mask { MASK } else { reference }.to_owned());
        causes.into_iter().for_each(|index| drop(self.trial.affected[index].insert(number, reference.clone())));
        is_refused
    }
}

impl Watcher for Judge<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let number = self.carried.numbers[judged.number() as usize - 1];
        let findings = judged.checker.draft.log.take_findings();
        self.trial.refused += u64::from(self.note(number, judged.reference(), findings));
        Ok(())
    }

    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.is_refused_whole = self.note(0, None, judged.checker.draft.log.take_findings());
        Ok(())
    }
}

impl<'a> Job<'a> {
    /// Carries the cases of a finished file, JSON or a table of this job's format over `diff`, and judges them.
    /// `defaults` are for the new side, as in a conversion.
    #[doc(hidden)]
    pub fn try_against(
        &self,
        diff: &'a Diff<'a>,
        mut input: impl Read,
        defaults: Option<&Defaults>,
    ) -> Result<Trial, Error> {
        let mut carried = Carried::new(diff, false)?;
        let before = self.read_into(&mut input, &mut carried)?;
        if (carried.batch.outline.members().is_empty() || before.handlingar == 0) && !before.is_valid() {
            return Err(before.into());
        }
        let mut batch = std::mem::take(&mut carried.batch);
        let tried = (carried.numbers.len() + carried.left_out.len()) as u64;
        if let Some(defaults) = defaults {
            batch = defaults.applied_to(diff.target(), &mut batch, Some(diff.source()))?;
        }
        let trial = Trial { tried, affected: vec![BTreeMap::new(); diff.changes().len()], before, ..Trial::default() };
        let mut judge = Judge { diff, carried: &carried, trial, mask: self.options.mask, is_refused_whole: false };
        for (number, reference) in &carried.left_out {
            judge.trial.refused += u64::from(judge.note(*number, reference.as_deref(), Vec::new()));
        }
        let mut options = Options::new();
        (options.now, options.max_findings) = (self.options.now, usize::MAX);
        if batch.count() > 0 || judge.trial.before.handlingar == 0 {
            verdict(Job::new(diff.target(), "", options.clone()).judge_batch(&mut batch, &options, &mut judge))?;
        }
        Ok(Trial { refused: if judge.is_refused_whole { tried } else { judge.trial.refused }, ..judge.trial })
    }

    fn judge_batch(&self, batch: &mut Batch, options: &Options, watcher: &mut dyn Watcher) -> Result<Report, Error> {
        let (all, outline): (Vec<usize>, _) = ((0..batch.count()).collect(), batch.outline.clone());
        let source = Handlingar { batch, typed: None, folders: &Folders::default() };
        Ok(run::pass(self, source, (&outline, &all), options, watcher, Some(&mut Vec::new()))?.report().clone())
    }

    /// Shows `watcher` the handlingar of `input`, and gives what this job's format says of them.
    fn read_into(&self, input: &mut dyn Read, watcher: &mut dyn Watcher) -> Result<Report, Error> {
        let mut start = Vec::new();
        input.take(START_BYTES as u64).read_to_end(&mut start)?;
        let mut whole = start.as_slice().chain(input);
        let mut options = self.options.clone();
        if start.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'<')
            || detect(&[self.format], &start, None).is_some()
        {
            return Ok(watch::validate(self.format, &mut whole, &options, watcher)?);
        }
        let mut input =
            Input::read(self, &mut [JobInput { name: PathBuf::new(), attachments: None, reader: &mut whole }])?;
        input.assemble(self, &self.history.earlier(None))?;
        // A table has no header, and which one it gets makes no difference to its cases.
        let header = Builder::new(self.format.backend(), &input.batch.outline, &options)?.checker.header();
        options.filer = options.filer.or(header.filer.is_none().then(|| "ABC".into()));
        options.number = options.number.or(header.number.is_none().then_some(1));
        let report = verdict(self.judge_batch(&mut input.batch, &options, watcher))?;
        Ok(input.placed(report, self)?)
    }
}

fn verdict(judged: Result<Report, Error>) -> Result<Report, Error> {
    match judged {
        Err(Error::Invalid(report)) => Ok(*report),
        other => other,
    }
}

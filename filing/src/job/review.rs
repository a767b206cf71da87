//! What a build tells the person who is to approve it.

use std::sync::Arc;

use kfm_runtime::{Format, Report};

use super::{Job, Outcome};
use crate::summary::{Plan, Review, Run, Subject, Summary};

impl<'a> Job<'a> {
    /// Adds what each handling claims to `summary`, those that are held back included.
    #[must_use]
    pub fn with_summary(self, summary: &'a Summary) -> Self {
        Self { listener: Some(Arc::new(|case| summary.add(case))), ..self }
    }
}

impl<'a> Review<'a> {
    /// The review of a dry run over the input called `name`: of its outcome, or of the report that stopped it.
    pub fn of_dry_run(
        name: &str,
        format: &'a Format,
        summary: &'a Summary,
        result: Result<&'a Outcome, &'a Report>,
    ) -> Self {
        Self::of_job(name, format, summary, result, Run::Dry)
    }

    /// As [`Self::of_dry_run`], for a job that has built its files.
    pub fn of_build(
        name: &str,
        format: &'a Format,
        summary: &'a Summary,
        result: Result<&'a Outcome, &'a Report>,
    ) -> Self {
        Self::of_job(name, format, summary, result, Run::Real)
    }

    fn of_job(
        name: &str,
        format: &'a Format,
        summary: &'a Summary,
        result: Result<&'a Outcome, &'a Report>,
        run: Run,
    ) -> Self {
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(report) => return Self::new(name, format, summary, report, Subject::FailedJob),
        };
        let plan = Plan {
            run,
            files: outcome.files.iter().map(|file| (file.path.display().to_string(), file.handlingar)).collect(),
            held: &outcome.held,
            held_back: outcome.held_back,
            known_payments: outcome.known_payments,
        };
        Self::new(name, format, summary, &outcome.report, Subject::Job(plan)).with_unknown_cases(outcome.unknown_cases)
    }
}

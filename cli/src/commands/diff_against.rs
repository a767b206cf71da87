//! `kfm diff --against`: which of a filer's own cases each change affects.

use std::path::{Path, PathBuf};

use clap::Args;
use kfm_codegen::Diff;
use kfm_diagnostics::wording::counted;
use kfm_filing::{ColumnMap, Defaults, Job, Options, Trial};

use super::table::{TableFlags, read_settings};
use crate::exit::{Failure, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::json::specs::{AffectedCase, TriedCases};
use crate::print::{Channel, Printer};

#[derive(Args)]
pub struct OwnCases {
    /// Try the cases in these finished files, JSON files or tables of the old spec against the new
    #[arg(long, num_args = 1.., value_name = "FILE")]
    against: Vec<PathBuf>,
    /// A column map for those tables
    #[arg(long, value_name = "FILE", requires = "against")]
    columns: Option<PathBuf>,
    #[command(flatten)]
    table: TableFlags,
}

/// Each input, and what the new spec makes of it.
pub struct Trials(Vec<(String, Trial)>);

impl OwnCases {
    /// The defaults for the old side and for the new. `None` if they suit neither, which has then been reported.
    fn defaults(
        &self,
        diff: &Diff<'_>,
        options: &Options,
        out: &mut Printer,
    ) -> Result<Option<[Option<Defaults>; 2]>, Failure> {
        let Some(path) = self.table.defaults.as_ref().filter(|_| !self.against.is_empty()) else {
            return Ok(Some([None, None]));
        };
        let mut file = Input::open(path)?;
        let for_old = judged(Defaults::read(diff.source(), &mut file, options))?;
        let for_new = file.again().and_then(|file| Defaults::read(diff.target(), file, options).ok());
        match for_old {
            Ok(for_old) => {
                out.findings(Channel::Remarks, &file.label(), for_old.warnings(), None)?;
                Ok(Some([Some(for_old), for_new]))
            }
            // Defaults that name a new field are for the new side alone.
            Err(_) if for_new.is_some() => Ok(Some([None, for_new])),
            Err(report) => Ok(out.refusal(&mut file, Some(diff.source()), &report).map(|()| None)?),
        }
    }

    /// `None` if an input could not be used, which has then been reported.
    pub fn try_all(&self, diff: &Diff<'_>, common: &Common, out: &mut Printer) -> Result<Option<Trials>, Failure> {
        let format = diff.source();
        let mut trials = Vec::new();
        let Some([for_old, for_new]) = self.defaults(diff, &common.options(), out)? else { return Ok(None) };
        for path in &self.against {
            let mut input = Input::open(path)?;
            let mut options = common.options();
            options.attachments = Some(Path::new(".").join(path).with_file_name(""));
            let job = self.table.sheet.iter().fold(Job::new(format, "", options.clone()), Job::with_sheet);
            let mut job = for_old.iter().cloned().fold(job, Job::with_defaults);
            if let Some(path) = self.columns.as_ref().filter(|_| !input.is_json()) {
                let Some(map) = read_settings(
                    path,
                    format,
                    |file| ColumnMap::read(format, file, &options),
                    ColumnMap::warnings,
                    out,
                )?
                else {
                    return Ok(None);
                };
                job = job.with_columns(map);
            }
            match judged(job.try_against(diff, &mut input, for_new.as_ref()))? {
                Ok(trial) => {
                    let errors =
                        trial.before.findings.iter().filter(|finding| finding.severity == kfm_filing::Severity::Error);
                    out.findings(Channel::Remarks, &input.label(), &errors.take(5).cloned().collect::<Vec<_>>(), None)?;
                    trials.push((input.label(), trial));
                }
                Err(report) => return Ok(out.refusal(&mut input, Some(format), &report).map(|()| None)?),
            }
        }
        Ok(Some(Trials(trials)))
    }
}

impl Trials {
    pub fn were_made(&self) -> bool {
        !self.0.is_empty()
    }

    fn affected(&self, change: usize) -> impl Iterator<Item = (&str, Option<u64>, Option<&str>)> {
        self.0.iter().flat_map(move |(file, trial)| {
            trial.affected[change].iter().map(move |(number, reference)| {
                (file.as_str(), Some(*number).filter(|number| *number > 0), reference.as_deref())
            })
        })
    }

    pub fn affected_json(&self, change: usize) -> Option<Vec<AffectedCase>> {
        let each = self.affected(change).map(|(file, handling, reference)| AffectedCase {
            file: file.into(),
            handling,
            reference: reference.map(Into::into),
        });
        self.were_made().then(|| each.collect())
    }

    pub fn affected_in_words(&self, change: usize) -> Vec<String> {
        let in_words = |(file, handling, reference): (&str, Option<u64>, Option<&str>)| match (handling, reference) {
            (Some(number), Some(reference)) => format!("{file}, handling {number} ({reference})"),
            (Some(number), None) => format!("{file}, handling {number}"),
            (None, _) => format!("{file}, as a whole"),
        };
        self.affected(change).map(in_words).collect()
    }

    fn sum(&self, part: fn(&Trial) -> u64) -> u64 {
        self.0.iter().map(|(_, trial)| part(trial)).sum()
    }

    pub fn json(&self) -> TriedCases {
        TriedCases {
            handlingar: self.sum(|trial| trial.tried),
            refused: self.sum(|trial| trial.refused),
            not_tried: self.sum(|trial| trial.before.handlingar - trial.tried),
        }
    }

    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        for (file, trial) in &self.0 {
            let errors = counted(trial.before.errors, "error", "errors");
            remarks.extend((!trial.before.is_valid()).then(|| {
                format!(
                    "{file} has {errors} under the old spec, so {} not tried",
                    counted(trial.before.handlingar - trial.tried, "handling is", "handlingar are")
                )
            }));
            remarks.extend(trial.unexplained.iter().map(|(rule, count)| {
                format!(
                    "{file} gets {} under the rule {rule}, which no one change accounts for; kfm convert shows them",
                    counted(count, "error", "errors")
                )
            }));
        }
        let tried = counted(self.sum(|trial| trial.tried), "handling", "handlingar");
        remarks.extend(
            self.were_made().then(|| format!("{} of {tried} would be refused", self.sum(|trial| trial.refused))),
        );
        if self.were_made() {
            remarks.push("each was tried as kfm convert would write it; unconverted, more may be refused".into());
        }
        remarks
    }
}

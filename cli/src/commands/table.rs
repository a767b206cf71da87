//! The flags for a table that `build` and `columns` share.

use std::path::{Path, PathBuf};

use clap::Args;
use kfm_filing::{Defaults, Error, Finding, Format, Job};

use crate::exit::{Failure, judged};
use crate::flags::Common;
use crate::input::Input;
use crate::print::{Channel, Printer};

#[derive(Args)]
pub struct TableFlags {
    /// What is the same in every case, as JSON or as a table
    #[arg(long, value_name = "FILE")]
    pub defaults: Option<PathBuf>,
    /// The sheet to read in a workbook; by default the one visible sheet that has a table
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
}

impl TableFlags {
    pub fn defaults(&self, format: &Format, common: &Common) -> Option<PathBuf> {
        self.defaults.clone().or(common.settings.of(format).defaults)
    }

    /// `None` if the defaults could not be used, which has then been reported.
    pub fn apply<'a>(
        &self,
        job: Job<'a>,
        format: &Format,
        common: &Common,
        out: &mut Printer,
    ) -> Result<Option<Job<'a>>, Failure> {
        let job = self.sheet.iter().fold(job, Job::with_sheet);
        let Some(path) = &self.defaults(format, common) else { return Ok(Some(job)) };
        let defaults = read_settings(
            path,
            format,
            |file| Defaults::read(format, file, &common.options()),
            Defaults::warnings,
            out,
        )?;
        Ok(defaults.map(|defaults| job.with_defaults(defaults)))
    }
}

/// Reads defaults or a column map, and reports its findings. `None` if it has an error.
pub fn read_settings<T>(
    path: &Path,
    format: &Format,
    read: impl FnOnce(&mut Input) -> Result<T, Error>,
    warnings: fn(&T) -> &[Finding],
    out: &mut Printer,
) -> Result<Option<T>, Failure> {
    let mut file = Input::open(path)?;
    match judged(read(&mut file))? {
        Ok(settings) => {
            Ok(out.findings(Channel::Remarks, &file.label(), warnings(&settings), None).map(|()| Some(settings))?)
        }
        Err(report) => Ok(out.refusal(&mut file, Some(format), &report).map(|()| None)?),
    }
}

//! What a build or a conversion has made.

use std::io;

use kfm_filing::{Format, Outcome, Report};

use super::{Channel, Printer};
use crate::exit::{Failure, FailureKind};
use crate::input::Input;
use crate::json::files::{Build, InputReport};
use crate::messages;

pub struct Built<'a> {
    pub result: &'a Result<Outcome, Box<Report>>,
    pub format: &'a Format,
    /// What the input is called.
    pub label: String,
    /// The inputs that are texts. In a table a column is a cell and not a character, so no line of it is shown.
    pub texts: Vec<&'a mut Input>,
}

impl Built<'_> {
    /// Files that are built must be told of, even if the usual way fails: a second try would file it all again.
    pub fn print(mut self, out: &mut Printer) -> Result<(), Failure> {
        self.write(out).and_then(|()| out.flush()).map_err(|error| {
            let files = self.result.iter().flat_map(|outcome| &outcome.files);
            let each = files.map(|file| messages::report::built_all_the_same(file.path.display()));
            Failure::several([messages::report::unprintable_result(&error)].into_iter().chain(each))
                .with_kind(FailureKind::Io)
        })
    }

    fn write(&mut self, out: &mut Printer) -> io::Result<()> {
        let outcome = self.result.as_ref().ok();
        let report = self.result.as_ref().map_or_else(|report| &**report, |outcome| &outcome.report);
        let files = outcome.map_or(&[][..], |outcome| &outcome.files);
        let held_back = outcome.map_or(0, |outcome| outcome.held_back);
        let held_in: Vec<String> =
            outcome.iter().flat_map(|outcome| &outcome.held_back_in).map(|path| path.display().to_string()).collect();
        let unknown_cases = outcome.and_then(|outcome| outcome.unknown_cases);
        let known_payments = outcome.map_or(0, |outcome| outcome.known_payments);
        if out.is_json {
            out.json(&Build::new(InputReport::new(&self.label, Some(self.format), report, out.style), outcome))?;
        } else {
            for findings in report.findings.chunk_by(|a, b| a.input == b.input) {
                let is_source = |text: &&mut &mut Input| {
                    findings[0].input.as_ref().map_or(text.label() == self.label, |input| *input == text.path)
                };
                let source = self.texts.iter_mut().find(is_source).map(|text| &mut **text);
                out.findings(Channel::Remarks, &self.label, findings, source)?;
            }
            out.omitted(Channel::Remarks, report)?;
            out.notes(report)?;
            files.iter().try_for_each(|file| out.line(file.path.display().to_string()))?;
            let held = (!held_in.is_empty()).then(|| messages::report::held_back(held_back, &held_in));
            let nothing = files.is_empty().then(|| messages::report::nothing_built(super::tally(report)));
            [held, nothing, super::known_payments(known_payments), super::unknown_cases(unknown_cases)]
                .into_iter()
                .flatten()
                .try_for_each(|remark| out.remark_on(&messages::report::about_file(&self.label, remark)))?;
        }
        if self.format.names_are_assumed() && !files.is_empty() {
            out.remark_on(&messages::report::names_assumed(self.format.id()))?;
        }
        Ok(())
    }
}

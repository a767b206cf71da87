//! All output. Control characters from an input never pass it raw.

pub mod built;
mod finding;

pub mod sarif;
mod snippet;
pub mod summary;

use std::io::{self, BufWriter, Stdout, Write};

use anstream::{AutoStream, ColorChoice};
use kfm_diagnostics::wording::printable;
use kfm_diagnostics::{Message, Style};
use kfm_filing::{Finding, Format, Report};
use serde::Serialize;

use crate::exit::Failure;
use crate::flags::{Common, Output};
use crate::input::Input;
use crate::json::failure::{ErrorInfo, Failed};
use crate::json::files::InputReport;
use crate::{json, messages};

/// A reader that has gone away is no fault: the command goes on to its exit code.
pub struct IgnoreBrokenPipe<W> {
    inner: W,
    is_broken: bool,
}

impl<W> IgnoreBrokenPipe<W> {
    /// `result`, or `otherwise` if the reader has gone away.
    fn unless_broken<T>(&mut self, result: io::Result<T>, otherwise: T) -> io::Result<T> {
        match result {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                self.is_broken = true;
                Ok(otherwise)
            }
            other => other,
        }
    }
}

impl<W: Write> Write for IgnoreBrokenPipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write(bytes);
        self.unless_broken(written, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = self.inner.flush();
        self.unless_broken(flushed, ())
    }
}

/// Results go to standard output; remarks beside a result go to standard error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Results,
    Remarks,
}

pub struct Printer {
    /// For results that are bytes or are already safe.
    pub raw: BufWriter<IgnoreBrokenPipe<Stdout>>,
    pub is_json: bool,
    pub style: Style,
    printed_notes: Vec<Message>,
}

impl Printer {
    pub fn new(common: &Common) -> Self {
        Self {
            raw: BufWriter::with_capacity(1 << 16, IgnoreBrokenPipe { inner: io::stdout(), is_broken: false }),
            is_json: common.output == Output::Json,
            style: common.style(),
            printed_notes: Vec::new(),
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.raw.flush()
    }

    pub fn has_reader(&self) -> bool {
        !self.raw.get_ref().is_broken
    }

    fn send(&mut self, channel: Channel, text: &str) -> io::Result<()> {
        if channel == Channel::Results {
            return self.raw.write_all(text.as_bytes());
        }
        self.flush()?;
        // There is nowhere to report that standard error has failed.
        let _ = io::stderr().write_all(text.as_bytes());
        Ok(())
    }

    /// One line of results.
    pub fn line(&mut self, text: impl AsRef<str>) -> io::Result<()> {
        self.send(Channel::Results, &(printable(text.as_ref()) + "\n"))
    }

    pub fn remark(&mut self, text: impl AsRef<str>) -> io::Result<()> {
        self.send(Channel::Remarks, &(printable(text.as_ref()) + "\n"))
    }

    /// One line of results, in the user's language.
    pub fn say(&mut self, message: &Message) -> io::Result<()> {
        self.line(message.text(self.style))
    }

    pub fn remark_on(&mut self, message: &Message) -> io::Result<()> {
        self.remark(message.text(self.style))
    }

    pub fn error_info(&self, failure: &Failure) -> ErrorInfo {
        ErrorInfo::of(failure, self.style)
    }

    /// Tells of `failure` in a remark and, if the results are JSON, as a result too.
    pub fn failure(&mut self, failure: &Failure) {
        if self.is_json {
            let _ = self.json(&Failed { error: self.error_info(failure) });
        }
        self.remark_on_failure(failure);
    }

    pub fn remark_on_failure(&mut self, failure: &Failure) {
        let _ = self.flush();
        let lines = failure.reasons.iter().map(|reason| format!("kfm: {}\n", reason.text(self.style)));
        let _ = io::stderr().write_all(lines.collect::<String>().as_bytes());
    }

    pub fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        json::write_line(value, &mut self.raw)
    }

    /// Each finding, with its line from `source` if that is a text.
    pub fn findings(
        &mut self,
        channel: Channel,
        label: &str,
        findings: &[Finding],
        source: Option<&mut Input>,
    ) -> io::Result<()> {
        let choice = if channel == Channel::Results {
            AutoStream::choice(&io::stdout())
        } else {
            AutoStream::choice(&io::stderr())
        };
        // A Windows console shows colour only once it is asked to. A pipe cannot be asked.
        let has_colour = choice != ColorChoice::Never
            && (anstyle_query::windows::enable_ansi_colors() != Some(false) || anstyle_query::clicolor_force());
        let again = source.filter(|_| !self.style.mask && !findings.is_empty()).and_then(Input::again);
        let snippets = again.map(|file| snippet::gather(file, findings)).unwrap_or_default();
        findings.iter().cloned().try_for_each(|mut one| {
            one.restyle(self.style);
            self.send(channel, &finding::shown(&one, label, &snippets, has_colour))
        })
    }

    /// The findings of `report`, and how many were left out.
    pub fn report(
        &mut self,
        channel: Channel,
        label: &str,
        report: &Report,
        source: Option<&mut Input>,
    ) -> io::Result<()> {
        self.findings(channel, label, &report.findings, source)?;
        self.omitted(channel, report)?;
        self.notes(report)
    }

    /// Each note of `report` that this run has not printed yet.
    pub fn notes(&mut self, report: &Report) -> io::Result<()> {
        for note in &report.typed_notes {
            if !self.printed_notes.contains(note) {
                self.remark_on(&messages::report::note(note.clone()))?;
                self.printed_notes.push(note.clone());
            }
        }
        Ok(())
    }

    fn omitted(&mut self, channel: Channel, report: &Report) -> io::Result<()> {
        let left_out = messages::report::omitted(report.omitted()).text(self.style) + "\n";
        if report.omitted() > 0 { self.send(channel, &left_out) } else { Ok(()) }
    }

    /// Why an input could not be used: as a JSON result, or else as remarks.
    pub fn refusal(&mut self, input: &mut Input, format: Option<&Format>, report: &Report) -> io::Result<()> {
        let label = input.label();
        if self.is_json {
            self.json(&InputReport::new(&label, format, report, self.style))
        } else {
            self.report(Channel::Remarks, &label, report, Some(input))
        }
    }
}

/// "2 errors, 1 warning".
pub fn tally(report: &Report) -> Message {
    messages::report::tally(report.errors, report.warnings)
}

/// For cases that could not be checked against an application.
pub fn unknown_cases(count: Option<u64>) -> Option<Message> {
    count.filter(|count| *count > 0).map(messages::report::unknown_cases)
}

/// For rows that a build has left out, since they are no new payments.
pub fn known_payments(count: u64) -> Option<Message> {
    (count > 0).then(|| messages::report::known_payments(count))
}

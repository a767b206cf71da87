//! What a file claims, as text, JSON or a page.

use std::io::{self, Write};

use kfm_diagnostics::Style;
use kfm_filing::{Outcome, Review, Summary};
use kfm_wire::spool::TemporaryFile;
use serde_json::{Value, json};

use super::{Printer, json};
use crate::flags::{Common, Output};

/// A summary whose cases wait in a temporary file, so that a large file takes little memory.
pub fn on_disk() -> io::Result<Summary> {
    TemporaryFile::new().map(Summary::stored_in)
}

/// `planned` is what a dry run would have written.
pub fn write(review: Review<'_>, planned: Option<&Outcome>, common: &Common, out: &mut Printer) -> io::Result<()> {
    let review = review.with_options(&common.options());
    if common.output != Output::Json {
        out.notes(review.report)?;
    }
    match common.output {
        Output::Json => as_json(&review, planned, out.style, &mut out.raw),
        Output::Html => review.write_html(&mut out.raw),
        Output::Text | Output::Markdown | Output::Sarif => review.write_text(&mut out.raw),
    }
}

fn as_json(review: &Review<'_>, planned: Option<&Outcome>, style: Style, out: &mut dyn Write) -> io::Result<()> {
    let mut head = json::report(&review.name, Some(review.format), review.report, style);
    head["unknown_cases"] = json!(review.unknown_cases);
    head["totals"] = json!(review.totals()?);
    head["header"] = json!(review.summary.header());
    if let Some(outcome) = planned {
        head["dry_run"] = true.into();
        head["files"] = json::files(&outcome.files);
        head["held_back"] = outcome.held_back.into();
        head["known_payments"] = outcome.known_payments.into();
    }
    let head = json::line(&head);
    write!(out, "{},\"cases\":[", &head[..head.len() - 1])?;
    let mut separator = "";
    review.summary.for_each_case(|case| {
        let mut object = json!(case);
        object["findings"] = review.findings_of(&case).iter().map(|finding| json::finding(finding)).collect::<Value>();
        object["held_back"] = review.is_held_back(&case).into();
        write!(out, "{}{}", std::mem::replace(&mut separator, ","), json::line(&object))
    })?;
    writeln!(out, "]}}")
}

//! What a file claims, as text, JSON or a page.

use std::io;

use kfm_filing::{Outcome, Review, Summary};
use kfm_wire::spool::TemporaryFile;

use super::Printer;
use crate::flags::{Common, Output};
use crate::json::files::Claims;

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
        Output::Json => out.json(&Claims::new(&review, planned, out.style)?),
        Output::Html => review.write_html(&mut out.raw),
        Output::Text | Output::Markdown | Output::Sarif => review.write_text(&mut out.raw),
    }
}

//! What a file claims, as text, JSON or a page. The cases wait in a temporary file, since totals come first.

mod html;
mod sheet;
mod text;

use std::io::{self, Write};

use serde_json::{Value, json};

pub use self::sheet::{Cases, Sheet};
use super::{Printer, json};
use crate::flags::Output;

pub fn write(sheet: &Sheet<'_>, output: Output, out: &mut Printer) -> io::Result<()> {
    if output != Output::Json {
        out.notes(sheet.report)?;
    }
    match output {
        Output::Json => as_json(sheet, out.style, &mut out.raw),
        Output::Html => html::write(sheet, &mut out.raw),
        Output::Text | Output::Markdown | Output::Sarif => text::write(sheet, out),
    }
}

fn as_json(sheet: &Sheet<'_>, style: kfm_diagnostics::Style, out: &mut dyn Write) -> io::Result<()> {
    let mut head = json::report(&sheet.label, Some(sheet.format), sheet.report, style);
    (head["unknown_cases"], head["totals"], head["header"]) =
        (json!(sheet.unknown_cases), json!(sheet.totals()?), json!(sheet.cases.header()));
    if let Some(outcome) = sheet.planned {
        (head["dry_run"], head["files"], head["held_back"]) =
            (true.into(), json::files(&outcome.files), outcome.held_back.into());
        head["known_payments"] = outcome.known_payments.into();
    }
    let (head, findings, mut separator) = (json::line(&head), sheet.findings_by_handling(), "");
    write!(out, "{},\"cases\":[", &head[..head.len() - 1])?;
    sheet.cases.each(&mut |case| {
        let mut object = json!(case);
        object["findings"] =
            findings.get(&case.handling).into_iter().flatten().map(|finding| json::finding(finding)).collect::<Value>();
        object["held_back"] = sheet.is_held(&case).into();
        write!(out, "{}{}", std::mem::replace(&mut separator, ","), json::line(&object))
    })?;
    writeln!(out, "]}}")
}

//! What is the same in every row of a table, such as the Ombud.

use kfm_codec::table::Blank;
use kfm_diagnostics::Message;
use kfm_runtime::{Error, Finding, Options, Position, Report, Severity, Value};
use kfm_wire::value::Data;

use super::cell_reader::CellReader;
use super::columns::Columns;
use super::header;
use super::merge::{Merger, empty, put};
use super::row::{Cell, Row};
use crate::messages;

/// Values for the cells that a table leaves empty and the columns that it lacks, or for what other input leaves out.
#[derive(Debug, Clone)]
pub struct Defaults {
    pub(super) outline: Value,
    pub(super) handling: Value,
    warnings: Report,
}

/// One default, as it is written.
pub(super) struct Stated {
    /// Which row of defaults it is in.
    pub line: usize,
    pub header: String,
    /// A row that has only its cell.
    pub cell: Row,
    pub at: Position,
}

impl Stated {
    pub fn new(line: usize, header: &str, cell: Cell<'_>, at: Position) -> Self {
        Self { line, header: header.into(), cell: Row::of(0, [cell]), at }
    }
}

/// The value of one default, or else why it cannot be used.
fn leaf(reader: &mut CellReader<'_, '_>, cell: &Row, column: usize) -> Result<Option<Value>, Message> {
    let Columns { tables, types, .. } = reader.columns;
    let field = reader.columns.field(column);
    let in_file = |text| tables.simple(field.ty).and_then(|simple| simple.wire_value(text)).unwrap_or(text);
    if field.blank == Blank::Unchanged {
        return Err(messages::table::default_not_allowed(field.name));
    }
    let value = reader.read(cell, 0, column);
    let is_attachment = tables.builtin(field.ty) == Some(kfm_wire::lexical::Builtin::Base64Binary);
    match value.as_ref().map(|value| &value.data) {
        Some(Data::Unreadable(why)) => return Err(why.clone().about(field.name)),
        Some(Data::Text(text)) if !is_attachment => {
            types.check(field.ty, in_file(text)).map_err(|diagnostic| diagnostic.message.about(field.name))?;
        }
        _ => {}
    }
    Ok(value)
}

impl Defaults {
    pub(super) fn of(columns: &Columns<'_>, stated: &[Stated], options: &Options) -> Result<Self, Error> {
        let mut reader = CellReader::new(columns, options);
        let mut report = Report::default();
        let nothing = empty(Position::default());
        let mut whole = [nothing.clone(), nothing.clone()];
        for row in stated.chunk_by(|a, b| a.line == b.line) {
            let mut parts = [nothing.clone(), nothing.clone()];
            for Stated { header: name, cell, at, .. } in row {
                let placed = header::meaning(name, columns).and_then(|found| {
                    found.into_iter().filter(|_| cell.is_filled(0)).try_for_each(|column| {
                        let part = &mut parts[usize::from(columns.all[column].kind.is_some())];
                        leaf(&mut reader, cell, column)
                            .map(|leaf| leaf.into_iter().for_each(|leaf| put(part, &columns.all[column].steps, leaf)))
                    })
                });
                if let Err(message) = placed {
                    report.add(Finding::in_style(Severity::Error, "input", message, *at, options.style()));
                }
                if report.errors == 50 {
                    return Err(report.into());
                }
            }
            for (whole, part) in whole.iter_mut().zip(parts) {
                Merger::abridging().merge(whole, part);
            }
        }
        let [outline, handling] = whole;
        let warnings = if report.is_valid() { reader.warnings.report(|_| None) } else { report };
        if warnings.is_valid() { Ok(Self { outline, handling, warnings }) } else { Err(warnings.into()) }
    }

    /// What had to be guessed in reading them.
    pub fn warnings(&self) -> &[Finding] {
        &self.warnings.findings
    }
}

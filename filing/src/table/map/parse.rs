//! Reading a column map, and placing each error at its line.

use kfm_diagnostics::Message;
use kfm_diagnostics::position::position_after;
use kfm_runtime::{Decimal, Error, Finding, Format, Options, Position, Report, Severity};
use toml::Spanned;

use super::outputs::Section;
use super::parser::{CONDITION_KEYS, Parser};
use super::written::{WrittenMap, blocks, in_order};
use super::{ColumnMap, compared};
use crate::messages;
use crate::table::columns::Columns;
use crate::table::defaults::Defaults;

/// The version of the map's language. A map that states none is of the first.
const VERSION: u32 = 1;

/// The errors in the text of one map.
struct MapErrors<'a> {
    text: &'a str,
    report: Report,
}

impl MapErrors<'_> {
    fn add(&mut self, offset: usize, message: Message) {
        let at = self.place(offset);
        self.report.add(Finding::new(Severity::Error, "input", message, at));
    }

    fn place(&self, offset: usize) -> Position {
        position_after(Position::START, self.text.get(..offset).unwrap_or(self.text))
    }

    /// Calls `read` with the place of `part`, and records its error if it fails.
    fn check<P, T>(&mut self, part: &Spanned<P>, read: impl FnOnce(Position) -> Result<T, Message>) -> Option<T> {
        read(self.place(part.span().start)).map_err(|why| self.add(part.span().start, why)).ok()
    }
}

fn read_outputs(written: &WrittenMap, parser: &mut Parser<'_, '_>, errors: &mut MapErrors<'_>) {
    for (table, section) in [(&written.fields, Section::Fields), (&written.paid, Section::Paid)] {
        for (name, value) in in_order(table) {
            errors.check(value, |at| parser.output(name, value, section, at));
        }
    }
    for (heading, block) in blocks(&written.when) {
        let Some(condition) = errors.check(block, |at| parser.condition(heading, block.get_ref(), at.line)) else {
            continue;
        };
        for (name, value) in in_order(block.get_ref()) {
            if !CONDITION_KEYS.contains(&name.as_str()) {
                errors.check(value, |at| parser.output(name, value, Section::When(condition), at));
            }
        }
    }
    for (from, into) in in_order(&written.run_on) {
        errors.check(into, |at| parser.run_on(from, into.get_ref(), at.line));
    }
}

fn check_ignored(written: &WrittenMap, parser: &Parser<'_, '_>, errors: &mut MapErrors<'_>) {
    let filed = parser.outputs.iter().flat_map(|output| output.headings(&parser.conditions));
    let filed: Vec<String> = filed.map(|heading| compared(&parser.used[heading].name)).collect();
    for name in written.ignore.iter().filter(|name| filed.contains(&compared(name.get_ref()))) {
        errors.add(name.span().start, messages::column_map::used_and_ignored(name.get_ref()));
    }
}

pub fn map(text: &str, format: &Format, columns: &Columns<'_>, options: &Options) -> Result<ColumnMap, Error> {
    let mut errors = MapErrors { text, report: Report::default() };
    let written: WrittenMap = match toml::from_str(text) {
        Ok(written) => written,
        Err(error) => {
            let cause = error.message().trim().replace('\n', "; ");
            errors.add(error.span().map_or(0, |span| span.start), messages::column_map::not_toml(cause));
            return Err(errors.report.into());
        }
    };
    if let Some(version) = written.version.as_ref().filter(|version| *version.get_ref() != VERSION) {
        errors.add(
            version.span().start,
            messages::column_map::unknown_version(Decimal::from(*version.get_ref()), VERSION),
        );
    }
    let mut parser = Parser::new(text, columns);
    read_outputs(&written, &mut parser, &mut errors);
    let mut payment = Vec::new();
    let mut same = Vec::new();
    let mut totals = Vec::new();
    for (name, value) in in_order(&written.payment) {
        payment.extend(errors.check(value, |at| parser.payment_detail(name, value, at.line)));
    }
    for (name, values) in in_order(&written.values) {
        errors.check(values, |_| parser.translate(name, values.get_ref()));
    }
    for name in &written.empty_if_zero {
        errors.check(name, |_| parser.empty_if_zero(name.get_ref()));
    }
    for (name, headings) in in_order(&written.same) {
        same.extend(errors.check(headings, |at| parser.same(name, headings.get_ref(), at.line)));
    }
    for (heading, total) in blocks(&written.totals) {
        totals.extend(errors.check(total, |at| parser.total(heading, total.get_ref(), at.line)));
    }
    check_ignored(&written, &parser, &mut errors);
    if parser.outputs.is_empty() && errors.report.is_valid() {
        errors.add(0, messages::column_map::no_fields());
    }
    let constants = match Defaults::of(columns, &parser.constants, options) {
        Ok(constants) if errors.report.is_valid() => constants,
        other => {
            other.err().iter().flat_map(Error::findings).for_each(|finding| errors.report.add(finding.clone()));
            return Err(errors.report.into());
        }
    };
    Ok(ColumnMap {
        format: format.to_string(),
        used: parser.used,
        ignored: written.ignore.iter().map(|name| compared(name.get_ref())).collect(),
        outputs: parser.outputs,
        conditions: parser.conditions,
        constants,
        same,
        payment,
        totals,
    })
}

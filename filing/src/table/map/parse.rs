//! Reading a column map, with a line and a mend for each mistake.

use std::collections::{BTreeMap, HashMap};

use kfm_runtime::{Error, Finding, Format, Options, Position, Report, Severity};
use kfm_wire::position::position_after;
use kfm_wire::wording::{alternatives, finished, folded, printable, shortened};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::{ColumnMap, Heading, Output, PaymentDetail, Piece, compared, template};
use crate::cases::CaseFields;
use crate::table::columns::Columns;
use crate::table::defaults::{Defaults, Stated};
use crate::table::header;
use crate::table::row::{Cell, Kind, Remark};

/// The version of the map's language. A map that states none is of the first.
const VERSION: u32 = 1;

type Table<T> = BTreeMap<String, Spanned<T>>;

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields)]
struct Written {
    version: Option<Spanned<u32>>,
    ignore: Vec<Spanned<String>>,
    fields: Table<Value>,
    paid: Table<Value>,
    payment: Table<Value>,
    same: Table<Vec<String>>,
    run_on: Table<String>,
    values: Table<Table<Value>>,
}

fn in_order<T>(table: &Table<T>) -> Vec<(&String, &Spanned<T>)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(_, value)| value.span().start);
    entries
}

fn mistake<T>(message: String, mend: &str) -> Result<T, Remark> {
    Err((message, mend.into()))
}

struct Parser<'a, 'g> {
    text: &'a str,
    columns: &'a Columns<'g>,
    used: Vec<Heading>,
    outputs: Vec<Output>,
    constants: Vec<Stated>,
    /// Each column of the format that has been given a value, and on which line.
    taken: Vec<(usize, u32)>,
}

fn place(text: &str, offset: usize) -> Position {
    position_after(Position::START, text.get(..offset).unwrap_or(text))
}

impl Parser<'_, '_> {
    fn heading(&mut self, name: &str, line: u32) -> usize {
        self.used.iter().position(|used| compared(&used.name) == compared(name)).unwrap_or_else(|| {
            self.used.push(Heading { name: name.into(), line, translations: HashMap::new() });
            self.used.len() - 1
        })
    }

    /// A value as it is written, so that a number stays exact.
    fn scalar(&self, value: &Spanned<Value>) -> Result<String, Remark> {
        match value.get_ref() {
            Value::String(text) => Ok(text.clone()),
            Value::Array(_) | Value::Table(_) => mistake(
                "the value is not a text".into(),
                "Write \"Kapital/Belopp\" = \"{Belopp}\", with quotes on both sides.",
            ),
            _ => Ok(self.text[value.span()].into()),
        }
    }

    fn field(&mut self, name: &str, line: u32) -> Result<Vec<usize>, Remark> {
        let found =
            header::meaning(name, self.columns).map_err(|(message, mend)| match self.columns.named(name)[..] {
                [] => (
                    format!("{} has no field {}", self.columns.manifest.id, shortened(name)),
                    header::field_mend(name, self.columns),
                ),
                _ => (message, mend),
            })?;
        if let Some((_, earlier)) = self.taken.iter().find(|(column, _)| found.contains(column)) {
            return mistake(
                format!("{} is given on line {earlier} too", shortened(name)),
                "Keep one of them. For a second item, the table needs another row.",
            );
        }
        self.taken.extend(found.iter().map(|column| (*column, line)));
        Ok(found)
    }

    fn pieces(&mut self, text: &str, line: u32) -> Result<Vec<Piece>, Remark> {
        template::parse(text, &mut |heading| self.heading(heading, line)).map_or_else(
            || {
                mistake(
                    "a brace has no mate, or nothing in it".into(),
                    "Write a column as {Heading}, and a brace itself as {{ or }}.",
                )
            },
            Ok,
        )
    }

    fn payment_detail(
        &mut self,
        name: &str,
        value: &Spanned<Value>,
        line: u32,
    ) -> Result<(PaymentDetail, Vec<Piece>), Remark> {
        let Some(detail) = PaymentDetail::from_word(name) else {
            let mend = format!("Use {}.", alternatives(PaymentDetail::ALL.iter().map(|detail| detail.word())));
            return mistake(format!("[payment] has no key {}", shortened(name)), &mend);
        };
        let pieces = self.pieces(&self.scalar(value)?, line)?;
        let has_column = pieces.iter().any(|piece| piece.column().is_some());
        if !self.outputs.iter().any(|output| output.is_paid) {
            mistake("[payment] tells of payments, but the map has none".into(), "Name what was paid under [paid].")
        } else if !has_column && (detail != PaymentDetail::Currency || pieces.is_empty()) {
            mistake(format!("the {name} of a payment must come from a column"), "Write it as \"{Heading}\".")
        } else {
            Ok((detail, pieces))
        }
    }

    fn output(&mut self, name: &str, value: &Spanned<Value>, is_paid: bool, at: Position) -> Result<(), Remark> {
        let (text, columns) = (self.scalar(value)?, self.field(name, at.line)?);
        let pieces = self.pieces(&text, at.line)?;
        let fields = CaseFields::of(self.columns.manifest);
        let can_be_paid = fields.is_reduction() && fields.is_amount(self.columns.field(columns[0]).name);
        match &pieces[..] {
            _ if is_paid && !can_be_paid => {
                return mistake(format!("{} is no amount of a Nedsättning", shortened(name)), "Move it to [fields].");
            }
            [Piece::Column(_)] => {}
            _ if is_paid => {
                return mistake(
                    "what was paid must be one column".into(),
                    "Write it as \"{Heading}\". kfm never adds up or divides a payment.",
                );
            }
            [] => {
                return mistake(
                    "the value is empty".into(),
                    "Name a column as {Heading}, give a constant, or remove the line.",
                );
            }
            [Piece::Text(constant)] => {
                let kind = if value.get_ref().is_float() { Kind::Number } else { Kind::Text };
                self.constants.push(Stated::new(0, name, Cell { kind, ..Cell::text(constant) }, at));
                return Ok(());
            }
            _ => {}
        }
        self.outputs.push(Output { name: name.into(), columns, pieces, is_paid, overflow_of: None });
        Ok(())
    }

    fn run_on(&mut self, from: &str, into: &str, line: u32) -> Result<(), Remark> {
        let named = self.columns.named(from);
        let Some(index) = self.outputs.iter().position(|output| output.columns == named) else {
            return mistake(format!("{} is not made from a column", shortened(from)), "Give it under [fields].");
        };
        let ty = self.columns.field(named[0]).ty;
        let Some(limit) = (1..=1_000)
            .position(|length| self.columns.types.check(ty, &"x".repeat(length)).is_err())
            .filter(|limit| *limit > 0)
        else {
            return mistake(format!("{} is no text with a greatest length", shortened(from)), "Remove the line.");
        };
        let columns = self.field(into, line)?;
        self.outputs.push(Output {
            name: into.into(),
            columns,
            overflow_of: Some((index, limit)),
            ..self.outputs[index].clone()
        });
        Ok(())
    }

    fn same(&mut self, name: &str, headings: &[String], line: u32) -> Result<(u32, Vec<usize>), Remark> {
        let (lists, tables) = (self.columns.lists(), self.columns.tables);
        let Some(element) = lists.iter().find(|id| folded(tables.field(**id).name) == folded(name)) else {
            let mend = if lists.is_empty() {
                "Remove [same]: each row is a record.".into()
            } else {
                format!("Use {}.", alternatives(lists.iter().map(|id| tables.field(*id).name)))
            };
            return mistake(format!("{} is nothing that a case can have several of", shortened(name)), &mend);
        };
        Ok((*element, headings.iter().map(|heading| self.heading(heading.trim_matches(['{', '}']), line)).collect()))
    }

    fn translate(&mut self, name: &str, values: &Table<Value>) -> Result<(), Remark> {
        let Some(index) = self.used.iter().position(|used| compared(&used.name) == compared(name)) else {
            return mistake(
                format!("no field is made from a column {}", shortened(name)),
                "Name the table's own column here, not the field.",
            );
        };
        for (from, to) in values {
            let to = self.scalar(to)?;
            if self.used[index].translations.insert(compared(from), to).is_some() {
                return mistake(
                    format!("{} is translated twice", shortened(from)),
                    "Keep one: letter case does not count.",
                );
            }
        }
        Ok(())
    }
}

pub fn map(text: &str, format: &Format, columns: &Columns<'_>, options: &Options) -> Result<ColumnMap, Error> {
    let finding = |at: Position, (message, mend): Remark| {
        Finding::new(Severity::Error, "input", finished(&message, false), printable(&mend), at)
    };
    let written: Written = toml::from_str(text).map_err(|error| {
        let mend =
            "Write it as TOML, with quotes around each value, and around a name that has a /, a space or å, ä or ö.";
        finding(
            place(text, error.span().map_or(0, |span| span.start)),
            (error.message().trim().replace('\n', "; "), mend.into()),
        )
    })?;
    let (mut report, mut same) = (Report::default(), Vec::new());
    let mut note = |offset: usize, step: &mut dyn FnMut(Position) -> Result<(), Remark>| {
        let at = place(text, offset);
        step(at).unwrap_or_else(|why| report.add(finding(at, why)));
    };
    let (used, outputs, constants, taken) = Default::default();
    let mut parser = Parser { text, columns, used, outputs, constants, taken };
    if let Some(version) = written.version.filter(|version| *version.get_ref() != VERSION) {
        note(version.span().start, &mut |_| {
            mistake(format!("the map is of version {version}, and this kfm reads {VERSION}"), "Upgrade kfm.")
        });
    }
    for (table, is_paid) in [(&written.fields, false), (&written.paid, true)] {
        in_order(table)
            .into_iter()
            .for_each(|(name, value)| note(value.span().start, &mut |at| parser.output(name, value, is_paid, at)));
    }
    let mut payment = Vec::new();
    for (name, value) in in_order(&written.payment) {
        note(value.span().start, &mut |at| {
            parser.payment_detail(name, value, at.line).map(|detail| payment.push(detail))
        });
    }
    for (from, into) in in_order(&written.run_on) {
        note(into.span().start, &mut |at| parser.run_on(from, into.get_ref(), at.line));
    }
    for (name, values) in in_order(&written.values) {
        note(values.span().start, &mut |_| parser.translate(name, values.get_ref()));
    }
    for (name, headings) in in_order(&written.same) {
        note(headings.span().start, &mut |at| parser.same(name, headings.get_ref(), at.line).map(|key| same.push(key)));
    }
    let filed = parser.outputs.iter().flat_map(|output| &output.pieces).filter_map(Piece::column);
    let filed: Vec<String> = filed.map(|heading| compared(&parser.used[heading].name)).collect();
    for name in written.ignore.iter().filter(|name| filed.contains(&compared(name.get_ref()))) {
        let message = || format!("the column {} is both used and ignored", shortened(name.get_ref()));
        note(name.span().start, &mut |_| mistake(message(), "Take it out of ignore, or out of the field."));
    }
    if parser.outputs.is_empty() && report.is_valid() {
        report.add(finding(
            Position::START,
            (
                "the map makes no field from a column".into(),
                "Add a line such as Referensnummer = \"{Ärendenr}\" under [fields]; kfm columns proposes a map.".into(),
            ),
        ));
    }
    let constants = match Defaults::of(columns, &parser.constants, options) {
        Ok(constants) if report.is_valid() => constants,
        other => {
            other.err().iter().flat_map(Error::findings).for_each(|finding| report.add(finding.clone()));
            return Err(report.into());
        }
    };
    let ignored = written.ignore.iter().map(|name| compared(name.get_ref())).collect();
    Ok(ColumnMap {
        format: format.to_string(),
        used: parser.used,
        ignored,
        outputs: parser.outputs,
        constants,
        same,
        payment,
    })
}

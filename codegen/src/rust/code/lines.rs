//! The code that judges a record in its line, and that writes a typed record as one.

use kfm_codec::table::FieldId;
use kfm_model::definition::{Cell, CellKind};
use kfm_model::rules::{Instance, Path, Statement};

use super::conditions::Conditions;
use super::line_records::LineRecord;
use super::printer::Printer;
use super::rules::case;
use super::text::{block, matching, module, slice};
use crate::rust::shape::{Item, Kind};

const JUDGE: &str = "line: LineDecoder<'_>, it: &mut LineJudge<'_, '_>) -> Option<()>";
const ENCODE: &str = "fn encode_line(&self, line: &mut LineEncoder<'_>) -> Option<FieldId>";

/// A step and its first arguments, which decoders and encoders have alike.
fn step(cell: &Cell) -> String {
    let (at, blank) = (format!("{}..={}", cell.first, cell.last), format!("Blank::{:?}", cell.blank));
    match &cell.kind {
        CellKind::Tag(text) | CellKind::Constant(text) => format!("line.constant({at}, {text:?}"),
        CellKind::Digits => format!("line.number({at}, 0, {blank}"),
        CellKind::Amount(decimals) => format!("line.number({at}, {decimals}, {blank}"),
        CellKind::Date => format!("line.date({at}, {blank}"),
        CellKind::Filler => format!("line.filler({at}, {blank}"),
        _ => format!("line.text({at}, {blank}"),
    }
}

impl Printer<'_> {
    /// A module with a function for each record, and the method that picks one.
    pub fn judge_lines(&self, records: &[LineRecord<'_>]) -> Option<(String, String)> {
        let name = |record: &LineRecord<'_>| &self.field_names[record.steps.field as usize];
        let functions =
            records.iter().map(|record| block(&format!("pub fn {}({JUDGE}", name(record)), &self.judge_line(record)));
        let arms =
            records.iter().map(|record| (self.field(record.steps.field), format!("lines::{}(line, it)", name(record))));
        let method = matching(&format!("fn judge_line(&self, field: FieldId, {JUDGE}"), "field", arms, "None");
        (!records.is_empty()).then(|| (module("mod lines", &Vec::from_iter(functions)), method))
    }

    fn judge_line(&self, record: &LineRecord<'_>) -> Vec<String> {
        let mut lines = Vec::from_iter(record.steps.cells.iter().map(|(cell, field)| match cell.kind {
            CellKind::Filler => format!("line.filler({}..={})?;", cell.first, cell.last),
            _ => format!("let {} = {})?;", self.variable(*field), step(cell)),
        }));
        lines.extend(record.rules.iter().map(|(field, rule)| self.rule_in_line(record, *field, rule)));
        lines.extend(record.counts.iter().map(|total| format!("it.count({total});")));
        lines.push("Some(())".into());
        lines
    }

    fn subject_in_line(&self, record: &LineRecord<'_>, path: &Path) -> String {
        match record.own_fields(path) {
            Some(fields) if fields.len() == 1 => self.variable(fields[0]).into(),
            Some(fields) => format!("[{}]", Vec::from_iter(fields.into_iter().map(|id| self.variable(id))).join(", ")),
            None => self.of(path),
        }
    }

    fn variable(&self, field: FieldId) -> &str {
        &self.field_names[field as usize]
    }

    fn rule_in_line(&self, record: &LineRecord<'_>, context: FieldId, rule: &Instance) -> String {
        let subject = |path: &Path| self.subject_in_line(record, path);
        let conditions = Conditions { printer: self, subject: &subject };
        let id = self.rule(rule.rule);
        let call = match &rule.statement {
            Statement::Holds(condition) => format!("it.holds(&{})?;", conditions.condition(condition)),
            Statement::Unique { key, per, ignore_case, .. } => {
                format!("it.is_unique({id}, {}, {}, {})?;", subject(key), slice(per, subject), case(ignore_case))
            }
            Statement::Rises { key, per, .. } => format!("it.rises({id}, {}, {})?;", subject(key), slice(per, subject)),
            _ => unreachable!("a record with any other statement is not judged in its line"),
        };
        let is_there = (context != record.steps.field).then(|| format!("{}.is_some()", self.variable(context)));
        let when = rule.when.as_ref().map(|when| format!("it.meets(&{})", conditions.condition(when)));
        match Vec::from_iter(is_there.into_iter().chain(when)).join(" && ") {
            test if test.is_empty() => call,
            test => format!("if {test} {{ {call} }}"),
        }
    }

    /// The method of a struct that is one of `records`, or of a choice among records.
    pub fn encode_line(&self, item: &Item, records: &[LineRecord<'_>]) -> Option<String> {
        // Only a draft measures a handling.
        let records = Some(records).filter(|records| !records.is_empty() && self.tables.handling_size.is_none())?;
        if item.kind == Kind::Choice {
            let arms = item
                .members
                .iter()
                .map(|member| format!("Self::{}(value) => Bind::encode_line(value, line),", member.name));
            return Some(block(ENCODE, &[block("match self", &Vec::from_iter(arms))]));
        }
        let first = item.members.first()?.fields.start;
        let record = records.iter().find(|record| record.cells().any(|(_, field)| field == first))?;
        let cells = record.steps.cells.iter().map(|(cell, field)| match cell.kind {
            CellKind::Filler => Some(step(cell) + ");"),
            CellKind::Tag(_) | CellKind::Constant(_) => Some(step(cell) + ")?;"),
            _ => {
                let member = item.members.iter().find(|member| member.fields.start == *field)?;
                Some(format!("{}, self.{}.cell()?)?;", step(cell), member.name))
            }
        });
        let lines: Option<Vec<String>> =
            cells.chain([Some(format!("Some({})", self.field(record.steps.field)))]).collect();
        Some(block(ENCODE, &lines?))
    }
}

//! The decoder and encoder of a record: a line for each row of its layout.

use kfm_codec::table::FieldId;
use kfm_model::definition::{Blank, Cell, CellKind, Spelling};
use kfm_model::steps::RecordSteps;

use super::printer::Printer;
use super::text::matching;

impl Printer<'_> {
    pub fn decode_record(&self, record: &RecordSteps<'_>) -> Vec<String> {
        record.cells.iter().map(|(cell, field)| self.cell(cell, *field)).collect()
    }

    pub fn encode_record(&self, record: &RecordSteps<'_>) -> Vec<String> {
        let step = |&(cell, field): &(&Cell, FieldId)| match cell.kind.constant() {
            Some(text) => format!("record.constant({}..={}, {}, {text:?});", cell.first, cell.last, self.field(field)),
            None if cell.kind == CellKind::Filler && cell.blank == Blank::Zeros => {
                format!("record.zeros({}..={});", cell.first, cell.last)
            }
            None => self.cell(cell, field),
        };
        record.cells.iter().map(step).collect()
    }

    pub fn identify_record(&self, records: &[RecordSteps<'_>]) -> String {
        let arms = records.iter().map(|record| {
            let tags = record.tags.iter().map(|(at, tag)| format!("line.has({at:?}, {tag:?})"));
            let test = tags.reduce(|a, b| format!("{a} && {b}")).unwrap_or("true".into());
            (format!("_ if {test}"), format!("Some({})", self.field(record.field)))
        });
        matching("fn identify_record(&self, line: &Record) -> Option<FieldId>", "line", arms, "None")
    }

    fn cell(&self, cell: &Cell, field: FieldId) -> String {
        let (at, field) = (format!("{}..={}", cell.first, cell.last), self.field(field));
        match &cell.kind {
            CellKind::Tag(_) => format!("record.tag({at}, {field});"),
            CellKind::Constant(_) => format!("record.constant({at}, {field});"),
            CellKind::Text => format!("record.text({at}, {field});"),
            CellKind::Digits => format!("record.digits({at}, {field});"),
            CellKind::Amount(decimals) => format!("record.amount({at}, {field}, {decimals});"),
            CellKind::Date => format!("record.date({at}, {field});"),
            CellKind::Codes(_) => format!("record.code({at}, {field});"),
            CellKind::Spelt(spelling) => format!("record.spelt({at}, {field}, &{});", constant(spelling)),
            CellKind::Padding => format!("record.padding({at}, {field});"),
            CellKind::Filler => format!("record.filler({at});"),
        }
    }
}

fn constant(spelling: &Spelling<String>) -> String {
    format!("Spelling::<&str>::{spelling:?}")
}

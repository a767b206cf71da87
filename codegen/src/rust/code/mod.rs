//! The private module of a format: the decoders, encoders and validators of its types, and the tables that they name.

mod conditions;
mod content;
mod facets;
mod line_records;
mod lines;
mod manifest;
mod printer;
mod records;
mod rows;
mod rules;
mod steps;
mod text;
mod typed;

pub use text::block;
pub use typed::Direct;

use self::line_records::LineRecord;
use self::printer::Printer;
use super::shape::Plan;
use crate::Spec;

pub fn module(spec: &Spec, plan: &Plan, direct: &Direct) -> String {
    let printer = Printer::new(&spec.interpreter);
    let mut parts = vec!["use ::kfm_runtime::generated::*;".to_owned(), "pub struct Code;".into()];
    parts.extend(printer.types());
    parts.extend(printer.facets());
    let lines = LineRecord::all(printer.linked, printer.tables.is_flat_layout());
    parts.extend(printer.rules(&lines));
    parts.push(printer.typed(plan, direct, &lines));
    parts.extend(printer.manifest());
    parts.extend([printer.field_table(), printer.type_table(), printer.rule_table()]);
    parts.push(printer.statics());
    format!(
        "#[allow(dead_code, unused_imports, unused_variables, clippy::all, clippy::pedantic)]\n{}",
        block("mod kfm_code", &[parts.join("\n\n")])
    )
}

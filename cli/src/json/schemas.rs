//! The JSON Schema of each command's output.

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Value, json};

use super::cases::{CaseList, Erased};
use super::failure::Failed;
use super::files::{Build, Claims, InputReport, Proposal, Validation};
use super::ledger::{ChangedFile, Dismissed, Restored, Status, TodoList};
use super::receipts::{NoReceipt, ReceiptResult, ReportResult};
use super::specs::{
    Adoption, Comparison, Explanation, FormatList, Lint, RuleList, Staleness, Unexplained, WrittenFiles,
};

/// One kind of line that a command prints.
type Line = fn(&mut SchemaGenerator) -> Schema;

fn line<T: JsonSchema>(generator: &mut SchemaGenerator) -> Schema {
    generator.subschema_for::<T>()
}

fn file_content(_: &mut SchemaGenerator) -> Schema {
    json_schema!({"description": "What the file holds. kfm export FORMAT --as json-schema describes it."})
}

/// Each command that has JSON output, with its results. Any may also print [`Failed`].
const COMMANDS: &[(&str, &[Line])] = &[
    ("validate", &[line::<Validation<'_>>, line::<InputReport<'_>>]),
    ("check", &[line::<Validation<'_>>, line::<InputReport<'_>>]),
    ("read", &[file_content, line::<InputReport<'_>>]),
    ("build", &[line::<Build<'_>>, line::<Claims<'_>>, line::<InputReport<'_>>]),
    ("columns", &[line::<Proposal<'_>>, line::<InputReport<'_>>]),
    ("show", &[line::<Claims<'_>>, line::<InputReport<'_>>]),
    ("receipt", &[line::<ReceiptResult<'_>>, line::<ReportResult<'_>>, line::<NoReceipt<'_>>]),
    ("diff", &[line::<Comparison>, line::<InputReport<'_>>]),
    ("adopt", &[line::<Adoption<'_>>]),
    ("convert", &[line::<Build<'_>>, line::<InputReport<'_>>]),
    ("formats", &[line::<FormatList<'_>>]),
    ("explain", &[line::<Explanation<'_>>, line::<Unexplained<'_>>]),
    ("rules", &[line::<RuleList<'_>>]),
    ("export", &[line::<WrittenFiles>]),
    ("lint", &[line::<Lint<'_>>]),
    ("generate", &[line::<WrittenFiles>, line::<Staleness>]),
    ("ledger-status", &[line::<Status<'_>>]),
    ("ledger-todo", &[line::<TodoList<'_>>]),
    ("ledger-dismiss", &[line::<Dismissed<'_>>]),
    ("ledger-show", &[line::<CaseList<'_>>]),
    ("ledger-add", &[line::<ChangedFile<'_>>, line::<InputReport<'_>>]),
    ("ledger-drop", &[line::<ChangedFile<'_>>]),
    ("ledger-undo", &[line::<ChangedFile<'_>>, line::<Restored>, line::<InputReport<'_>>]),
    ("ledger-prune", &[line::<Erased>]),
    ("ledger-forget", &[line::<Erased>]),
];

pub fn commands() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|(command, _)| *command)
}

/// The schema of one line of the output of any of `commands`.
pub fn of(commands: &[String]) -> Value {
    let mut generator = SchemaSettings::draft2020_12().for_serialize().into_generator();
    let mut lines: Vec<Schema> = Vec::new();
    let results = COMMANDS.iter().filter(|(own, _)| commands.iter().any(|command| command == own));
    for result in results.flat_map(|(_, results)| results.iter().copied()).chain([line::<Failed> as Line]) {
        let schema = result(&mut generator);
        if !lines.contains(&schema) {
            lines.push(schema);
        }
    }
    let mut definitions = generator.take_definitions(true);
    // Generators name their classes by the titles.
    for (name, definition) in &mut definitions {
        if let Value::Object(keywords) = definition {
            keywords.shift_insert(0, "title".into(), name.as_str().into());
        }
    }
    let words = commands.join(", ").replace('-', " ");
    json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": format!("{words} output"),
        "description": format!("One line of JSON from kfm {words}. Later releases may add keys and values, and change none."),
        "anyOf": lines,
        "$defs": definitions,
    })
}

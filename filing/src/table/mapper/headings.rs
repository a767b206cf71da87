//! Matching the headings of a column map with those of a table.

use kfm_diagnostics::Message;
use kfm_diagnostics::wording::nearest;
use kfm_runtime::{Error, Finding, Options, Position, Report, Severity};

use crate::messages;
use crate::table::header::letters;
use crate::table::map::{ColumnMap, compared};
use crate::table::row::{Cell, Row};

/// The name of each cell in a header. The second of two that are alike is `Postnr#2`.
pub fn names_in(header: &Row) -> Vec<String> {
    let mut counts = std::collections::HashMap::<String, u32>::new();
    let name = |cell: Cell<'_>| {
        let name = cell.text.split_whitespace().collect::<Vec<_>>().join(" ");
        let count = counts.entry(compared(cell.text)).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 && !name.is_empty() { format!("{name}#{count}") } else { name }
    };
    header.cells().map(name).collect()
}

/// The cell of each column that `map` uses, if all are there and every other is ignored.
pub fn find_columns(header: &Row, map: &ColumnMap, options: &Options) -> Result<Vec<usize>, Error> {
    let names = names_in(header);
    let mut report = Report::default();
    let keys: Vec<String> = names.iter().map(|name| compared(name)).collect();
    let mut refuse = |column: Option<usize>, message: Message| {
        let at = Position::new(header.number.into(), column.unwrap_or(0) as u64 + 1);
        let message = message.in_context(messages::table::in_row(header.number, column.map(letters), None::<&str>));
        if report.errors < 100 {
            report.add(Finding::in_style(Severity::Error, "input", message, at, options.style()));
        }
    };
    let unknown = || (0..names.len()).filter(|index| !names[*index].is_empty() && !map.knows(&names[*index]));
    let mut cells = Vec::new();
    for used in &map.used {
        match keys.iter().position(|key| *key == compared(&used.name)) {
            Some(index) => cells.push(index),
            None => {
                let near = nearest(&used.name, unknown().map(|index| names[index].as_str()));
                refuse(None, messages::column_map::missing_column(&used.name, used.line, near));
            }
        }
    }
    for index in unknown() {
        refuse(Some(index), messages::column_map::unmapped_column(&names[index]));
    }
    if report.is_valid() { Ok(cells) } else { Err(report.into()) }
}

//! Setting the headings of a column map against those of a table.

use kfm_diagnostics::untyped;
use kfm_runtime::{Error, Options, Position, Report, Severity};
use kfm_wire::wording::{finished, nearest, shortened};

use crate::table::header::letters;
use crate::table::map::{ColumnMap, compared};
use crate::table::row::{Cell, Row};

/// The name of each cell in a header. The second of two that are alike is `Postnr#2`.
pub fn names_in(header: &Row) -> Vec<String> {
    let mut counts = std::collections::HashMap::<String, u32>::new();
    let name = |cell: Cell<'_>| {
        let (name, count) = (
            cell.text.split_whitespace().collect::<Vec<_>>().join(" "),
            counts.entry(compared(cell.text)).and_modify(|count| *count += 1).or_insert(1),
        );
        if *count > 1 && !name.is_empty() { format!("{name}#{count}") } else { name }
    };
    header.cells().map(name).collect()
}

/// The cell of each column that `map` uses, if all are there and every other is ignored.
pub fn find_columns(header: &Row, map: &ColumnMap, options: &Options) -> Result<Vec<usize>, Error> {
    let (names, mut report) = (names_in(header), Report::default());
    let keys: Vec<String> = names.iter().map(|name| compared(name)).collect();
    let mut refuse = |column: usize, message: String, mend: String| {
        let at = Position::new(header.number.into(), column as u64 + 1);
        if report.errors < 100 {
            report.add(untyped::finding(
                Severity::Error,
                "input",
                finished(&format!("row {}{message}", header.number), options.mask),
                mend,
                at,
            ));
        }
    };
    let unknown = || (0..names.len()).filter(|index| !names[*index].is_empty() && !map.knows(&names[*index]));
    let mut cells = Vec::new();
    for used in &map.used {
        match keys.iter().position(|key| *key == compared(&used.name)) {
            Some(index) => cells.push(index),
            None => {
                let near = nearest(&used.name, unknown().map(|index| names[index].as_str()));
                let mend = near
                    .map_or("Check that it is the right file and sheet, or correct the map.".into(), |near| {
                        format!("Did you mean {}?", shortened(near))
                    });
                refuse(
                    0,
                    format!(
                        ": there is no column {}, which line {} of the map names",
                        shortened(&used.name),
                        used.line
                    ),
                    mend,
                );
            }
        }
    }
    for index in unknown() {
        let message =
            format!(", column {}: the map neither uses nor ignores {}", letters(index), shortened(&names[index]));
        refuse(index, message, "Make a field from it, or add it to ignore.".into());
    }
    if report.is_valid() { Ok(cells) } else { Err(report.into()) }
}

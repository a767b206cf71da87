//! Tables of figures that depend on the day.

use std::path::Path;

use kfm_model::definition::{Definition, FigureTable, SpecError};
use kfm_runtime::jiff::civil::Date;
use kfm_wire::lexical::number;

use super::files::{Files, beside, origin};

/// In place of the first day, where that is not known.
const ALWAYS: &str = "..";

/// `2,5 %` is the digits 25, of which one is a decimal.
fn figure(text: &str) -> Option<(i64, u32)> {
    let value = number::parse(&text.trim_end_matches('%').trim().replace(',', ".").replace('−', "-")).ok()?;
    Some((value.mantissa().try_into().ok()?, value.scale()))
}

pub fn parse(name: &str, text: &str, path: &Path) -> Result<FigureTable, SpecError> {
    let mut table = FigureTable { name: name.into(), months: None, lines: Vec::new() };
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.split('#').next().unwrap_or(line).trim();
        let error = |message: &str, mend: &str| SpecError::new(&origin(path, number), message, mend);
        let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        if first == "lasts" {
            let months = rest.trim().strip_suffix("months").and_then(|count| count.trim().parse().ok());
            let months = months.filter(|months| (1..=1_200).contains(months));
            table.months = Some(months.ok_or_else(|| error("the time cannot be read", "Write `lasts 6 months`."))?);
        } else if !line.is_empty() {
            let day = if first == ALWAYS { Some(Date::MIN) } else { first.parse().ok().filter(|_| first.len() == 10) };
            let Some((day, (digits, decimals))) = day.zip(figure(rest)) else {
                return Err(error(
                    "the line is no day and figure",
                    "Write the first day and the figure, as 2027-01-01 2.5.",
                ));
            };
            if table.lines.iter().any(|(other, ..)| *other == day) {
                return Err(error("an earlier line has the same day", "Keep one of them."));
            }
            table.lines.push((day, digits, decimals));
        }
    }
    table.lines.sort_unstable();
    Ok(table)
}

/// The tables that the rules name: from beside the manifest, or else those that come with kfm.
pub fn named_in(
    definition: &Definition,
    manifest: &Path,
    files: &mut Files<'_>,
) -> Result<Vec<FigureTable>, SpecError> {
    let mut tables: Vec<FigureTable> = Vec::new();
    for rule in &definition.rules {
        for name in rule.tables() {
            let own = beside(manifest, &format!("{name}.txt"));
            let bundled = format!("tables/{name}.txt");
            if tables.iter().any(|table| table.name == name) {
                continue;
            } else if files.exists(&own) {
                tables.push(parse(&name, &files.text(&own, &rule.notes.origin, false)?, &own)?);
            } else if let Some(text) = kfm_specs::text(&bundled) {
                tables.push(parse(&name, text, &Path::new("specs").join(bundled))?);
            }
        }
    }
    Ok(tables)
}

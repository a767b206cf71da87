//! Proposing a column map for a table.

mod choose;
mod conditions;
mod lines;
mod sets;
mod toml_text;
mod totals;
mod write;

use std::io::Read;

use kfm_runtime::detect::START_BYTES;
use kfm_runtime::{Error, Format, Options};

use super::columns::Columns;
use super::defaults::Defaults;
use super::header::Finder;
use super::headings::Headings;
use super::mapper::names_in;
use super::{Choices, HiddenRows, read_rows};
use crate::small_text::{is_json, refusal};

/// How many rows are looked at, to see whether their values fit.
const SAMPLE_ROWS: usize = 200;
/// So many of the last are looked at too, since the total of all stands there.
const LAST_ROWS: usize = 3;

/// The text of a map. What is in doubt is commented out, and so is what the table and `defaults` lack.
pub fn propose(
    format: &Format,
    input: &mut dyn Read,
    choices: &Choices,
    defaults: Option<&Defaults>,
    options: &Options,
) -> Result<String, Error> {
    let (columns, mut start) = (Columns::of(format)?, Vec::new());
    input.take(START_BYTES as u64).read_to_end(&mut start)?;
    if is_json(&start) {
        return Err(refusal("input", "the input is JSON, which has no columns", "Give a CSV file or a workbook."));
    }
    let is_heading = |text: &str| text.contains(char::is_alphabetic);
    let finder =
        Finder { is_heading: &is_heading, sought: ("a column".into(), "Put the headings in the first row.".into()) };
    let choices = Choices { hidden_rows: Some(HiddenRows::Include), ..choices.clone() };
    let (header, mut rows, _) = read_rows(&start, &mut start.as_slice().chain(input), &finder, &choices, options)?;
    if header.filled_cells().filter(|(_, cell)| !is_heading(cell.text)).count() > 1 {
        let message = format!("the table has no headings: row {} has the most words, but numbers too", header.number);
        return Err(refusal("input", &message, "Put a heading above each column."));
    }
    let count = rows.count();
    let sampled = (0..count).filter(|index| *index < SAMPLE_ROWS || index + LAST_ROWS >= count);
    let mut sample = sampled.map(|index| rows.get(index)).collect::<Result<Vec<_>, _>>()?;
    let names = names_in(&header);
    let totals = totals::take(&mut sample, &names);
    let table = choose::Sample { columns: &columns, names, rows: sample, today: options.today() };
    Ok(write::map(&table, &sets::sets(&table, &Headings::of(&columns)), defaults, options.mask) + &totals)
}

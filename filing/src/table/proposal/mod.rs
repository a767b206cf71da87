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
use super::header::{Finder, Sought};
use super::headings::Headings;
use super::mapper::names_in;
use super::{Choices, HiddenRows, read_rows};
use crate::messages;
use crate::small_text::{input_error, is_json};

/// How many rows are looked at, to see whether their values fit.
const SAMPLE_ROWS: usize = 200;
/// How many of the last rows are looked at too, since a grand total stands there.
const LAST_ROWS: usize = 3;

/// The text of a map. What is in doubt is commented out, and so is what the table and `defaults` lack.
pub fn propose(
    format: &Format,
    input: &mut dyn Read,
    choices: &Choices,
    defaults: Option<&Defaults>,
    options: &Options,
) -> Result<String, Error> {
    proposal(format, input, choices, defaults, options).map_err(|error| error.restyled(options.style()))
}

fn proposal(
    format: &Format,
    input: &mut dyn Read,
    choices: &Choices,
    defaults: Option<&Defaults>,
    options: &Options,
) -> Result<String, Error> {
    let columns = Columns::of(format)?;
    let mut start = Vec::new();
    input.take(START_BYTES as u64).read_to_end(&mut start)?;
    if is_json(&start) {
        return Err(input_error("input", messages::proposal::input_is_json()));
    }
    let is_heading = |text: &str| text.contains(char::is_alphabetic);
    let finder = Finder { is_heading: &is_heading, sought: Sought::Any };
    let choices = Choices { hidden_rows: Some(HiddenRows::Include), ..choices.clone() };
    let (header, mut rows, _) = read_rows(&start, &mut start.as_slice().chain(input), &finder, &choices, options)?;
    if header.filled_cells().filter(|(_, cell)| !is_heading(cell.text)).count() > 1 {
        return Err(input_error("input", messages::proposal::no_headings(header.number)));
    }
    let count = rows.count();
    let sampled = (0..count).filter(|index| *index < SAMPLE_ROWS || index + LAST_ROWS >= count);
    let mut sample = sampled.map(|index| rows.get(index)).collect::<Result<Vec<_>, _>>()?;
    let names = names_in(&header);
    let totals = totals::take(&mut sample, &names);
    let table =
        choose::Sample { columns: &columns, names, rows: sample, today: options.today(), style: options.style() };
    Ok(write::map(&table, &sets::sets(&table, &Headings::of(&columns)), defaults) + &totals)
}

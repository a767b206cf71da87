//! Reading defaults from JSON or from a table.

use std::io::Read;

use kfm_runtime::{Error, Format, Options, Position, Value};
use kfm_wire::value::{self, Data};

use super::columns::Columns;
use super::defaults::{Defaults, Stated};
use super::row::{Cell, Kind};
use super::{Choices, Table};
use crate::small_text::{bytes_of, is_json};

/// Each item of a list goes in a row of its own, as it would in a table.
fn flatten(value: &Value, path: &str, row: usize, out: &mut Vec<Stated>) {
    let kind = match &value.data {
        Data::Object(members) => {
            return members.iter().for_each(|(key, inner)| flatten(inner, &format!("{path}/{key}"), row, out));
        }
        Data::List(items) => {
            return items.iter().enumerate().for_each(|(index, item)| flatten(item, path, row + index, out));
        }
        Data::Number(_) => Kind::Number,
        _ => Kind::Text,
    };
    let cell = Cell { kind, ..Cell::text(value.as_str().unwrap_or_default()) };
    out.push(Stated::new(row, path.trim_start_matches('/'), cell, value.at));
}

fn stated_in(format: &Format, bytes: &[u8], options: &Options) -> Result<Vec<Stated>, Error> {
    let mut stated = Vec::new();
    if is_json(bytes) {
        let value = value::json::parse(&mut &bytes[..], &[], &mut |_, _| Ok(()))
            .map_err(|stop| Error::from_stop(stop, options.style()))?;
        flatten(&value, "", 0, &mut stated);
        stated.sort_by_key(|stated| stated.line);
        return Ok(stated);
    }
    let mut table = Table::read(format, bytes, &mut &bytes[..], &Choices::default(), None, options)?;
    for number in 0..table.rows.count() {
        let row = table.rows.get(number)?;
        for (index, cell) in row.filled_cells() {
            let name = table.header.row.cell(index).text.trim();
            stated.push(Stated::new(number, name, cell, Position::new(row.number.into(), index as u64 + 1)));
        }
    }
    Ok(stated)
}

impl Defaults {
    /// Reads defaults for `format`: a table with a header and a row, or JSON whose keys are such headers or nest as in a handling.
    ///
    /// # Errors
    /// If a name or value does not fit the format, or if `input` fails. Findings point into `input`.
    pub fn read(format: &Format, mut input: impl Read, options: &Options) -> Result<Self, Error> {
        let mut read =
            || Self::of(&Columns::of(format)?, &stated_in(format, &bytes_of(&mut input)?, options)?, options);
        read().map_err(|error| error.restyled(options.style()))
    }
}

//! The cells of one sheet, a row at a time.

use std::fs::File;
use std::io::{self, BufReader};

use calamine::{DataRef, Xlsx};
use kfm_runtime::Error;
use kfm_wire::lexical::number;
use kfm_wire::limits;

use super::package::{too_large, unreadable};
use crate::table::header;
use crate::table::row::{Cell, Kind, Row};

pub type Book = Xlsx<BufReader<File>>;

/// How far from a whole öre binary arithmetic may leave an amount.
const NOISE: f64 = 1e-6;

/// A spreadsheet keeps 15 digits, and a difference of large amounts has noise even in those.
fn decimal(float: f64, is_computed: bool) -> Option<String> {
    let in_ore = (float * 100.0).round() / 100.0;
    let float = if (float - in_ore).abs() < if is_computed { NOISE } else { NOISE / 1e3 } { in_ore } else { float };
    let rounded: f64 = format!("{float:.14e}").parse().ok()?;
    Some(number::parse(&rounded.to_string()).ok()?.normalize().to_string())
}

fn cell(value: DataRef<'_>, formula: Option<&str>, awaits_calculation: bool) -> (Kind, String) {
    // A program that cannot work a formula out saves it with nothing or zero.
    let is_placeholder = matches!(value, DataRef::Int(0) | DataRef::Float(0.0) | DataRef::Bool(false))
        || matches!(&value, DataRef::String(text) if text.is_empty() || text == "0")
        || matches!(&value, DataRef::DateTime(time) if time.as_f64() == 0.0);
    let value = if formula.is_some() && awaits_calculation && is_placeholder { DataRef::Empty } else { value };
    match value {
        DataRef::Empty => formula.map_or((Kind::Text, String::new()), |formula| (Kind::Broken, format!("={formula}"))),
        DataRef::String(text) | DataRef::DurationIso(text) => (Kind::Text, text),
        DataRef::SharedString(text) => (Kind::Text, text.into()),
        DataRef::Int(whole) => (Kind::Number, whole.to_string()),
        DataRef::Float(float) => {
            decimal(float, formula.is_some()).map_or((Kind::Broken, format!("{float:e}")), |text| (Kind::Number, text))
        }
        DataRef::Bool(truth) => (Kind::Boolean, truth.to_string()),
        DataRef::DateTimeIso(text) => (Kind::Date, text),
        DataRef::DateTime(time) if time.is_datetime() && (1.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            (Kind::Date, format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"))
        }
        DataRef::DateTime(time) => (Kind::Broken, format!("the time {}", time.as_f64())),
        DataRef::Error(error) => (Kind::Broken, error.to_string()),
    }
}

/// Gives each row that has something in it to `each`, until that says no more. Gives the place of the
/// first formula that has a value.
pub fn each_row(
    book: &mut Book,
    sheet: &str,
    awaits_calculation: bool,
    each: &mut dyn FnMut(Row) -> io::Result<bool>,
) -> Result<Option<(u32, usize)>, Error> {
    let mut cells = match book.worksheet_cells_reader(sheet) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(None),
        other => other.map_err(unreadable)?,
    };
    let (mut row, mut left, mut formula_at) = (Row::default(), limits::WORKBOOK_BYTES, None);
    while let Some(next) = cells.next_cell_with_formula().map_err(unreadable)? {
        let (number, index, (kind, text)) = (
            next.pos.0.saturating_add(1),
            next.pos.1 as usize,
            cell(next.value, next.formula.as_deref(), awaits_calculation),
        );
        let cell = Cell { kind, ..Cell::text(&text) };
        if next.formula.is_some() && cell.kind != Kind::Broken {
            formula_at.get_or_insert((number, index));
        }
        if cell.is_empty() {
            continue;
        }
        if number != row.number && row.width() > 0 && !each(std::mem::take(&mut row))? {
            return Ok(formula_at);
        }
        // One shared text, or one cell far to the right, can be asked for a million times.
        left =
            left.checked_sub((cell.text.len() + 8 * index.saturating_sub(row.width())) as u64).ok_or_else(too_large)?;
        if index >= header::MOST_CELLS {
            return Err(unreadable("a cell is outside the sheet"));
        }
        row.number = number;
        row.set(index, cell);
    }
    Ok(each(row).map(|_| formula_at)?)
}

//! Excel workbooks, a cell at a time.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

use calamine::{DataRef, Reader, Xlsx};
use kfm_runtime::Error;
use kfm_runtime::jiff::civil::DateTime;
use kfm_wire::lexical::number;
use kfm_wire::limits;
use kfm_wire::wording::shortened;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, XlsxError};

use super::columns::Columns;
use super::header;
use super::row::{Cell, Kind, Row, Rows};
use crate::small_text::refusal;

type Book = Xlsx<BufReader<File>>;

/// A zip file, or the container of old and of password-protected workbooks.
pub fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0")
}

fn unreadable(why: impl std::fmt::Display) -> Error {
    let message = format!("the input cannot be read as an xlsx workbook: {}", shortened(&why.to_string()));
    refusal("input", &message, "Save it as xlsx without a password, or as CSV.")
}

fn too_large() -> Error {
    let message = format!("unpacked, the workbook is larger than {} MiB", limits::WORKBOOK_BYTES >> 20);
    refusal("limit", &message, "Save it as CSV, which may be of any size.")
}

/// The sizes that a zip file states may be false, so each part is unpacked and counted.
fn check_size(file: &mut File) -> Result<(), Error> {
    let (mut archive, mut left) =
        (zip::ZipArchive::new(BufReader::new(file)).map_err(unreadable)?, limits::WORKBOOK_BYTES);
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        left.checked_sub(part.size()).ok_or_else(too_large)?;
        let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(unreadable)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// A spreadsheet keeps 15 digits; any more are noise from binary arithmetic.
fn decimal(float: f64) -> Option<String> {
    let rounded: f64 = format!("{float:.14e}").parse().ok()?;
    Some(number::parse(&rounded.to_string()).ok()?.normalize().to_string())
}

fn cell(value: DataRef<'_>, formula: Option<String>) -> Cell {
    let (kind, text) = match value {
        DataRef::Empty => formula.map_or((Kind::Text, String::new()), |formula| (Kind::Broken, format!("={formula}"))),
        DataRef::String(text) | DataRef::DurationIso(text) => (Kind::Text, text),
        DataRef::SharedString(text) => (Kind::Text, text.into()),
        DataRef::Int(whole) => (Kind::Number, whole.to_string()),
        DataRef::Float(float) => {
            decimal(float).map_or((Kind::Broken, format!("{float:e}")), |text| (Kind::Number, text))
        }
        DataRef::Bool(truth) => (Kind::Boolean, truth.to_string()),
        DataRef::DateTimeIso(text) => (Kind::Date, text),
        DataRef::DateTime(time) if time.is_datetime() && (1.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            (Kind::Date, format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"))
        }
        DataRef::DateTime(time) => (Kind::Broken, format!("the time {}", time.as_f64())),
        DataRef::Error(error) => (Kind::Broken, error.to_string()),
    };
    Cell { kind, text }
}

/// Gives each row that has something in it to `each`, until that says no more.
fn each_row(book: &mut Book, sheet: &str, each: &mut dyn FnMut(Row) -> io::Result<bool>) -> Result<(), Error> {
    let mut cells = match book.worksheet_cells_reader(sheet) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(()),
        other => other.map_err(unreadable)?,
    };
    let (mut row, mut left) = (Row::default(), limits::WORKBOOK_BYTES);
    while let Some(next) = cells.next_cell_with_formula().map_err(unreadable)? {
        let (number, index, cell) = (next.pos.0.saturating_add(1), next.pos.1 as usize, cell(next.value, next.formula));
        if cell.is_empty() {
            continue;
        }
        if number != row.number && !row.cells.is_empty() && !each(std::mem::take(&mut row))? {
            return Ok(());
        }
        // One shared text, or one cell far to the right, can be asked for a million times.
        left = left
            .checked_sub((cell.text.len() + 8 * index.saturating_sub(row.cells.len())) as u64)
            .ok_or_else(too_large)?;
        if index >= header::MOST_CELLS {
            return Err(unreadable("a cell is outside the sheet"));
        }
        row.number = number;
        row.cells.resize(row.cells.len().max(index + 1), Cell::default());
        row.cells[index] = cell;
    }
    Ok(each(row).map(drop)?)
}

/// Puts the rows below the header in `rows`, from the one sheet that has a header.
pub fn read(input: &mut dyn Read, columns: &Columns<'_>, rows: &mut Rows) -> Result<Row, Error> {
    let mut file = tempfile::tempfile()?;
    if io::copy(&mut input.take(limits::WORKBOOK_BYTES + 1), &mut file)? > limits::WORKBOOK_BYTES {
        return Err(too_large());
    }
    check_size(&mut file)?;
    file.rewind()?;
    let mut book = Book::new(BufReader::new(file)).map_err(unreadable)?;
    let mut tables = Vec::new();
    for sheet in book.sheet_names() {
        let mut first = Vec::new();
        each_row(&mut book, &sheet, &mut |row| {
            first.push(row);
            Ok(first.len() <= header::ROWS_SEARCHED)
        })?;
        let found = header::best(&first[..first.len().min(header::ROWS_SEARCHED)], columns);
        tables.extend(found.map(|(score, index)| (score, index + 1 < first.len(), sheet, first.swap_remove(index))));
    }
    tables.sort_by_key(|(score, has_rows, ..)| std::cmp::Reverse((*has_rows, *score)));
    let mut tables = tables.into_iter();
    let (_, _, sheet, header) = tables.next().ok_or_else(|| header::missing(columns))?;
    if let Some((_, _, other, _)) = tables.find(|(score, has_rows, ..)| *score > 1 && *has_rows) {
        let message = format!("both the sheets {} and {} hold a table", shortened(&sheet), shortened(&other));
        return Err(refusal("input", &message, "Put all the rows on one sheet."));
    }
    each_row(&mut book, &sheet, &mut |row| rows.push(&row, &header, false).map(|()| true))?;
    Ok(header)
}

/// Each cell keeps its kind, so that it is judged the same when it is read again.
pub fn write(rows: &mut dyn Iterator<Item = io::Result<Row>>, out: &mut dyn Write) -> io::Result<()> {
    let (mut book, date_format) = (Workbook::new(), Format::new().set_num_format("yyyy-mm-dd"));
    let sheet = book.add_worksheet();
    for (number, row) in (0..).zip(rows) {
        for (index, cell) in row?.filled().map(|(index, cell)| (index as u16, cell)) {
            let time = || -> Result<ExcelDateTime, XlsxError> {
                let time: DateTime = cell.text.parse().map_err(|_| XlsxError::DateTimeParseError(String::new()))?;
                ExcelDateTime::from_ymd(time.year() as u16, time.month() as u8, time.day() as u8)?.and_hms(
                    time.hour() as u16,
                    time.minute() as u8,
                    time.second(),
                )
            };
            let written = match (cell.kind, cell.text.parse::<f64>()) {
                (Kind::Number, Ok(float)) => sheet.write_number(number, index, float),
                (Kind::Boolean, _) => sheet.write_boolean(number, index, cell.text == "true"),
                (Kind::Date, _) if let Ok(time) = time() => {
                    sheet.write_datetime_with_format(number, index, time, &date_format)
                }
                (Kind::Broken, _) => {
                    sheet.write_formula(number, index, rust_xlsxwriter::Formula::new("=NA()").set_result("#N/A"))
                }
                _ => sheet.write_string(number, index, &cell.text),
            };
            written.map_err(io::Error::other)?;
        }
    }
    out.write_all(&book.save_to_buffer().map_err(io::Error::other)?)
}

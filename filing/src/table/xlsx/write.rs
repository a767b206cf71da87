//! Writing rows as a workbook.

use std::io::{self, Write};

use kfm_runtime::jiff::civil::DateTime;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, XlsxError};

use crate::table::row::{Kind, Row};

/// Each cell keeps its kind, so that it is judged the same when it is read again.
pub fn write(rows: &mut dyn Iterator<Item = io::Result<Row>>, out: &mut dyn Write) -> io::Result<()> {
    let (mut book, date_format) = (Workbook::new(), Format::new().set_num_format("yyyy-mm-dd"));
    let sheet = book.add_worksheet();
    for (number, row) in (0..).zip(rows) {
        for (index, cell) in row?.filled_cells().map(|(index, cell)| (index as u16, cell)) {
            let time = || -> Result<ExcelDateTime, XlsxError> {
                let time: DateTime = cell.text.parse().map_err(|_| XlsxError::DateTimeParseError(String::new()))?;
                ExcelDateTime::from_ymd(time.year() as u16, time.month() as u8, time.day() as u8)?.and_hms(
                    time.hour() as u16,
                    time.minute() as u8,
                    time.second(),
                )
            };
            let written = match (cell.kind, cell.text.parse::<f64>()) {
                (Kind::Number, Ok(float)) if !cell.format.is_empty() => {
                    sheet.write_number_with_format(number, index, float, &Format::new().set_num_format(cell.format))
                }
                (Kind::Number, Ok(float)) => sheet.write_number(number, index, float),
                (Kind::Boolean, _) => sheet.write_boolean(number, index, cell.text == "true"),
                (Kind::Date, _) if let Ok(time) = time() => {
                    sheet.write_datetime_with_format(number, index, time, &date_format)
                }
                (Kind::Broken, _) => {
                    sheet.write_formula(number, index, rust_xlsxwriter::Formula::new("=NA()").set_result("#N/A"))
                }
                _ => sheet.write_string(number, index, cell.text),
            };
            written.map_err(io::Error::other)?;
        }
    }
    out.write_all(&book.save_to_buffer().map_err(io::Error::other)?)
}

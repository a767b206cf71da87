//! Writing rows as a workbook.

use std::io::{self, Write};

use kfm_runtime::jiff::civil::DateTime;
use rust_xlsxwriter::{Color, ExcelDateTime, Format, Formula, Workbook};

use crate::table::row::{Cell, DisplayIssue, Kind, Row};

/// The style that makes `cell` show what it did.
fn style(cell: Cell<'_>) -> Format {
    let code = if cell.kind == Kind::Date && cell.format.is_empty() { "yyyy-mm-dd" } else { cell.format };
    let style = Format::new().set_num_format(code);
    match cell.issue {
        Some(DisplayIssue::Struck) => style.set_font_strikethrough(),
        Some(DisplayIssue::Invisible | DisplayIssue::Covered | DisplayIssue::UnknownRule) => {
            style.set_font_color(Color::White)
        }
        _ => style,
    }
}

fn time(text: &str) -> Option<ExcelDateTime> {
    let time: DateTime = text.parse().ok()?;
    let day = ExcelDateTime::from_ymd(time.year() as u16, time.month() as u8, time.day() as u8).ok()?;
    day.and_hms(time.hour() as u16, time.minute() as u8, time.second()).ok()
}

/// Each cell keeps its kind and its look, so that it is judged the same when it is read again.
pub fn write(rows: &mut dyn Iterator<Item = io::Result<Row>>, out: &mut dyn Write) -> io::Result<()> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    for (number, row) in (0..).zip(rows) {
        for (index, cell) in row?.filled_cells().map(|(index, cell)| (index as u16, cell)) {
            let style = &style(cell);
            let written = match (cell.kind, cell.text.parse::<f64>()) {
                (Kind::Number, Ok(float)) => sheet.write_number_with_format(number, index, float, style),
                (Kind::Boolean, _) => sheet.write_boolean_with_format(number, index, cell.text == "true", style),
                (Kind::Date, _) if let Some(time) = time(cell.text) => {
                    sheet.write_datetime_with_format(number, index, time, style)
                }
                (Kind::Broken, _) => sheet.write_formula(number, index, Formula::new("=NA()").set_result("#N/A")),
                _ => sheet.write_string_with_format(number, index, cell.text, style),
            };
            written.map_err(io::Error::other)?;
        }
    }
    out.write_all(&book.save_to_buffer().map_err(io::Error::other)?)
}

//! CSV as spreadsheets save it: any usual separator, encoding and line end.

mod signs;
mod undecodable;

use std::cell::Cell as Counter;
use std::io::{self, Read, Write};

use csv::{ReaderBuilder, StringRecord, Terminator, WriterBuilder};
use kfm_diagnostics::{Diagnostic, Fault, Stop};
use kfm_runtime::{Encoding, Error, Options, Position};
use kfm_wire::limits;
use kfm_wire::text::encoding::Charset;
use kfm_wire::text::source::Source;

use self::signs::{CodePageSigns, QuoteCheck};
use self::undecodable::{Undecodable, stop_of};
use super::header::{self, Finder};
use super::row::{Cell, Row};
use super::rows::Rows;
use super::spelling::leftovers::{FORMULA_STARTS, in_text_formula};
use crate::messages;

/// Appended to the input as a last row. If it turns up inside a cell, a quote was never closed.
const END: &str = "\u{1}end\u{1}";

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dialect {
    separator: u8,
    charset: Charset,
    has_mark: bool,
}

impl Dialect {
    pub const EXCEL: Self = Self { separator: b';', charset: Charset::Utf8, has_mark: true };
}

/// The input as UTF-8 with LF line ends, and then [`END`].
struct NormalizedText<'a, R> {
    source: Source<R>,
    pending: io::Cursor<String>,
    after_cr: bool,
    ended: bool,
    separator: u8,
    quotes: QuoteCheck,
    has_last_line_end: bool,
    /// Bytes since the latest row.
    held: &'a Counter<usize>,
}

impl<R: Read> Read for NormalizedText<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.pending.read(out)?;
            if count > 0 || self.ended {
                return Ok(count);
            }
            let mut text = String::new();
            self.ended = !self.source.fill(&mut text).map_err(|stop| match stop {
                Stop::Io(error) => error,
                Stop::Fault(_, diagnostic) => io::Error::other(Undecodable(*diagnostic)),
            })?;
            self.held.set(self.held.get() + text.len());
            if self.held.get() > limits::ROW_BYTES {
                let message = messages::csv::row_too_long(limits::ROW_BYTES >> 20);
                return Err(io::Error::other(Undecodable(Diagnostic::new(Fault::Limit, message))));
            }
            let rest = text.strip_prefix('\n').filter(|_| self.after_cr).unwrap_or(&text);
            let plain = if self.ended { format!("\n{END}\n") } else { rest.replace("\r\n", "\n").replace('\r', "\n") };
            if !self.ended {
                self.quotes.feed(&plain, self.separator);
                self.has_last_line_end = text.ends_with(['\n', '\r']);
            }
            (self.pending, self.after_cr) = (io::Cursor::new(plain), text.ends_with('\r'));
        }
    }
}

/// What reading has shown about the text as a whole.
struct Ending {
    dialect: Dialect,
    quotes: QuoteCheck,
    has_last_line_end: bool,
}

/// Gives each row to `each` until that says no more.
fn each_row(
    input: &mut dyn Read,
    separator: u8,
    each: &mut dyn FnMut(&Row) -> io::Result<bool>,
) -> Result<Ending, Stop> {
    let held = Counter::new(0);
    let source = Source::open(input, true, |_| Charset::Utf8)?;
    let feed = NormalizedText {
        source,
        pending: io::Cursor::default(),
        after_cr: false,
        ended: false,
        separator,
        quotes: QuoteCheck::default(),
        has_last_line_end: true,
        held: &held,
    };
    let mut builder = ReaderBuilder::new();
    let mut reader = builder
        .delimiter(separator)
        .terminator(Terminator::Any(b'\n'))
        .has_headers(false)
        .flexible(true)
        .from_reader(feed);
    let mut record = StringRecord::new();
    let mut row = Row::default();
    loop {
        if let Err(error) = reader.read_record(&mut record) {
            let at = Position::new(reader.position().line(), 1);
            let csv::ErrorKind::Io(error) = error.into_kind() else {
                return Err(messages::csv::unreadable().into_io_error(io::ErrorKind::Other).into());
            };
            return Err(stop_of(error, at));
        }
        held.set(0);
        // The reader's own line for a record is that of the empty lines before it.
        let inner_lines = record.as_slice().bytes().filter(|byte| *byte == b'\n').count() as u64;
        let ends_inside = record.as_slice().strip_suffix('\n').is_some_and(|text| text.ends_with(END));
        let at = Position::new(reader.position().line().saturating_sub(inner_lines + u64::from(!ends_inside)), 1);
        if ends_inside {
            return Err(Stop::new(at, Fault::Input, messages::csv::unclosed_quote()));
        } else if record.len() > header::MOST_CELLS {
            return Err(Stop::new(at, Fault::Limit, messages::csv::too_many_cells(header::MOST_CELLS)));
        }
        let is_end = record.is_empty() || (record.as_slice() == END && reader.get_ref().ended);
        row.restart(at.line);
        record.iter().for_each(|text| row.push(Cell::text(text)));
        if is_end || !each(&row)? {
            let NormalizedText { source, quotes, has_last_line_end, .. } = reader.into_inner();
            return Ok(Ending {
                dialect: Dialect { separator, charset: source.charset, has_mark: source.is_marked },
                quotes,
                has_last_line_end,
            });
        }
    }
}

/// Puts the rows below the header in `rows`. The separator is the one that gives the best header.
pub fn read(
    start: &[u8],
    input: &mut dyn Read,
    finder: &Finder<'_>,
    rows: &mut Rows,
    options: &Options,
) -> Result<(Row, Dialect), Error> {
    let mut fault = None;
    let candidates = [b'|', b',', b'\t', b';'].into_iter().filter_map(|separator| {
        let mut first = Vec::new();
        let stop = each_row(&mut &start[..], separator, &mut |row| {
            first.extend(row.filled().next().is_some().then_some(row.clone()));
            Ok(first.len() < header::ROWS_SEARCHED)
        });
        fault =
            stop.err().filter(|stop| matches!(stop, Stop::Fault(_, diagnostic) if diagnostic.fault == Fault::Encoding));
        finder.best(&first).map(|(score, index)| (score, separator, first.swap_remove(index)))
    });
    let Some((_, separator, header)) = candidates.max_by_key(|(score, ..)| *score) else {
        return Err(fault.map_or_else(|| finder.missing(None), |stop| Error::from_stop(stop, options.style())));
    };
    let mut signs = CodePageSigns::default();
    let mut latest = [header.clone(), header.clone()];
    let ending = each_row(input, separator, &mut |row| {
        signs.note(row);
        // A decimal comma shifts the later cells, and may leave only an empty one over.
        rows.push(row, &header, separator == b',' && row.width() > header.width())?;
        if row.number > header.number && row.filled().next().is_some() {
            signs::swallowed_rows(row, &header, separator, rows);
            latest.swap(0, 1);
            latest[1].copy_from(row);
        }
        Ok(true)
    });
    let Ending { dialect, quotes, has_last_line_end } =
        ending.map_err(|stop| Error::from_stop(stop, options.style()))?;
    if let Some((opened, closed)) = quotes.faults.into_iter().find(|(_, closed)| *closed > header.number) {
        let message = messages::csv::text_after_quote((closed > opened).then_some(closed));
        return Err(Error::from_stop(
            Stop::new(Position::new(opened.into(), 1), Fault::Input, message),
            options.style(),
        ));
    }
    if !has_last_line_end {
        signs::cut_short(&latest[1], &latest[0], rows);
    }
    if let Some(at) = signs.first_odd.filter(|_| dialect.charset == Charset::WINDOWS_1252 && !signs.has_swedish) {
        return Err(Error::from_stop(
            Stop::new(at, Fault::Encoding, messages::csv::other_code_page()),
            options.style(),
        ));
    }
    Ok((header, dialect))
}

/// An apostrophe keeps a text from being run as a formula. Reading takes it off again.
fn defused(text: &str) -> String {
    let is_number = text.chars().skip(1).all(|c| c.is_ascii_digit() || c.is_whitespace() || ",.".contains(c));
    let is_harmless = (is_number && text.starts_with(['+', '-'])) || in_text_formula(text).is_some();
    if text.starts_with(FORMULA_STARTS) && !is_harmless { format!("'{text}") } else { text.into() }
}

pub fn write(dialect: Dialect, rows: &mut dyn Iterator<Item = io::Result<Row>>, out: &mut dyn Write) -> io::Result<()> {
    let mut mark = dialect.has_mark.then_some('\u{feff}');
    let mut width = 0;
    for row in rows {
        let mut cells: Vec<String> = row?.cells().map(|cell| defused(cell.text)).collect();
        width = if width == 0 { cells.len() } else { width };
        cells.resize(width.max(cells.len()), String::new());
        let mut writer =
            WriterBuilder::new().delimiter(dialect.separator).terminator(Terminator::CRLF).from_writer(Vec::new());
        writer.write_record(&cells)?;
        let line =
            String::from_utf8(writer.into_inner().map_err(|error| error.into_error())?).map_err(io::Error::other)?;
        let line: String = mark.take().into_iter().chain(line.chars()).collect();
        let bytes: Option<Vec<u8>> = match dialect.charset {
            Charset::UTF_16LE => Some(line.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Charset::UTF_16BE => Some(line.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Charset::Latin1 | Charset::WINDOWS_1252 => line.chars().map(|c| Encoding::Windows1252.byte(c)).collect(),
            _ => Some(line.into_bytes()),
        };
        out.write_all(&bytes.ok_or_else(|| messages::csv::row_not_encodable().into_io_error(io::ErrorKind::Other))?)?;
    }
    Ok(())
}

//! What a row says about its payment beside the amounts, and the marks by which it is known again.

use kfm_diagnostics::wording::folded;
use kfm_diagnostics::{Argument, Message};
use kfm_runtime::Position;
use kfm_runtime::jiff::civil::Date;
use kfm_wire::lexical::number;

use crate::book::{PaymentId, RowMarks};
use crate::digest;
use crate::messages;
use crate::table::header::Header;
use crate::table::map::{PaymentDetail, compared};
use crate::table::mapper::names_in;
use crate::table::row::{Cell, Kind, Row};
use crate::table::source::Source;
use crate::table::spelling::currency::{self, KRONOR};
use crate::table::spelling::{CellError, as_text, day_of, with_plain_spaces};

pub struct PaymentRow {
    pub at: Position,
    pub id: Option<PaymentId>,
    pub day: Option<Date>,
    pub currency: Option<String>,
    pub invoice: Option<String>,
    pub marks: RowMarks,
    /// What a ledger of schema 2 knows the row by.
    pub old_digest: Vec<u8>,
    /// The first of these cells that cannot be read.
    pub fault: Option<(Position, Message)>,
    /// An earlier row of the table is the same.
    pub is_duplicate: bool,
}

/// An id or an invoice number, without the letter case and the leading zeros that a spreadsheet may change.
pub fn comparable(text: &str) -> String {
    let text = compared(&with_plain_spaces(text));
    if text.bytes().all(|byte| byte.is_ascii_digit()) { text.trim_start_matches('0').into() } else { text }
}

/// The text of a cell in a form that stays the same when a spreadsheet saves the table again.
fn normalized(cell: Cell<'_>) -> String {
    let text = as_text(cell).filter(|_| cell.kind != Kind::Number).unwrap_or_else(|| cell.text.trim().into());
    let digits = KRONOR.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    let number = number::parse(&digits.replace(char::is_whitespace, "").replace(',', "."));
    number.map_or_else(|_| folded(&text), |number| number.normalize().to_string())
}

fn text_of(cell: Cell<'_>) -> Result<String, CellError> {
    as_text(cell).ok_or(CellError::LostValue)
}

fn currency_of(cell: Cell<'_>) -> Result<String, CellError> {
    currency::spelt(&text_of(cell)?).ok_or(CellError::NotACurrency)
}

/// Reads the rows of payments in one table.
pub struct PaymentRows {
    /// The cells under kfm's headings that say what was paid.
    paid: Vec<usize>,
    /// The table's own headings, as they are compared.
    headings: Vec<String>,
    headings_mark: i64,
    /// The table's own cells that no field is made from.
    spare: Vec<usize>,
}

impl PaymentRows {
    pub fn new(source: &Source, header: &Header) -> Self {
        let headings: Vec<String> = names_in(header.own_row()).iter().map(|name| compared(name)).collect();
        let mut sorted: Vec<String> = headings.iter().filter(|name| !name.is_empty()).cloned().collect();
        sorted.sort();
        let taken: Vec<usize> = (0..header.columns.len()).flat_map(|index| header.sources(index)).collect();
        let spare = (0..headings.len()).filter(|index| !taken.contains(index)).collect();
        Self { paid: source.paid_cells(), headings, headings_mark: digest::short(sorted), spare }
    }

    /// `None` if nothing is paid in `row`, which is made from the table's `own`.
    pub fn read(&self, source: &Source, row: &Row, own: &Row) -> Option<PaymentRow> {
        if self.paid.iter().all(|index| !row.is_filled(*index)) {
            return None;
        }
        let mut details = Details { source, own, fault: None };
        let id = details.read(PaymentDetail::Id, text_of);
        let day = details.read(PaymentDetail::Date, day_of);
        let cells = own.filled_cells().map(|(index, cell)| (index, normalized(cell))).filter(|(_, text)| text != "0");
        let cells: Vec<(usize, String)> = cells.collect();
        Some(PaymentRow {
            at: Position::new(row.number.into(), 0),
            id: id.map(|written| PaymentId { key: digest::short([comparable(&written)]), written }),
            day,
            currency: details.read(PaymentDetail::Currency, currency_of),
            invoice: details.read(PaymentDetail::Invoice, text_of),
            marks: self.marks(own, &cells, day),
            old_digest: digest::of_text(
                &cells.iter().map(|(index, text)| format!("{index}\0{text}\0")).collect::<String>(),
            ),
            fault: details.fault,
            is_duplicate: false,
        })
    }

    fn marks(&self, own: &Row, cells: &[(usize, String)], day: Option<Date>) -> RowMarks {
        let named = cells.iter().filter_map(|(index, text)| Some(format!("{}\0{text}", self.headings.get(*index)?)));
        let mut named: Vec<String> = named.collect();
        named.sort();
        let spare_days = || self.spare.iter().filter_map(|index| day_of(own.cell(*index)).ok()).collect();
        let mut days: Vec<Date> = day.map_or_else(spare_days, |day| vec![day]);
        days.sort();
        days.dedup();
        RowMarks {
            cells: digest::short(named),
            headings: self.headings_mark,
            days: (!days.is_empty()).then(|| digest::short(days.iter().map(Date::to_string))),
        }
    }
}

struct Details<'a> {
    source: &'a Source,
    own: &'a Row,
    fault: Option<(Position, Message)>,
}

impl Details<'_> {
    fn read<T>(&mut self, detail: PaymentDetail, read: fn(Cell<'_>) -> Result<T, CellError>) -> Option<T> {
        let (made, at) = self.source.payment_detail(detail, self.own)?;
        let cell = made.cell(0);
        let value = match made.refusal(0) {
            Some(message) => Err(message.clone()),
            None => read(cell).map_err(|error| error.message(cell.text.trim(), None)),
        };
        let named = |message: Message| {
            message.about_argument(Argument::Message(messages::payment_table::detail(detail.word())))
        };
        value.map_err(|message| self.fault.get_or_insert((at, named(message)))).ok()
    }
}

//! From the paid amounts in the rows of one case to payments, each of which counts once.

use std::io;

use kfm_diagnostics::{Fault, Message};
use kfm_runtime::{Position, Value};
use kfm_wire::value::Data;

use super::recognise::{Recogniser, Seen};
use super::remainder::{self, RowPayment};
use super::{Novelty, Paid, PaymentRow, Reducer, RowRecords, amount, fields_of, only_case, record_in, refuse};
use crate::book::{Book, PaymentFact, PaymentState, Stored};
use crate::cases::{CaseId, ClaimId, Kind};
use crate::messages;
use crate::rule_ids::{EARLIER_PAYMENT, IN_DOUBT};
use crate::table::cell_reader::CellReader;
use crate::table::merge::has_fault;
use crate::table::spelling::Level;

fn new_payment(row: &PaymentRow) -> PaymentFact {
    PaymentFact {
        row_id: None,
        step: PaymentFact::NEW,
        state: PaymentState::Counted,
        slot: None,
        amount: None,
        currency: None,
        id: row.id.clone(),
        day: row.day,
        marks: row.marks,
        files: Vec::new(),
    }
}

/// One cell that says what was paid.
struct PaidCell {
    record: usize,
    field: String,
    fact: PaymentFact,
    /// `None` if it is at fault.
    seen: Option<Seen>,
}

/// The payment in `field` of `handling`, and why it cannot be subtracted.
fn payment_in(
    reducer: &Reducer<'_>,
    handling: &Value,
    field: &str,
    row: &PaymentRow,
    book: &Book,
) -> (PaymentFact, Option<Message>) {
    let value = handling.find(field);
    let slot = reducer.fields.slot(handling, field);
    let case = only_case(book);
    let claim = case.as_ref().ok().zip(slot).and_then(|(case, slot)| case.claim(slot.claim));
    let fact = PaymentFact {
        slot,
        amount: value.and_then(amount).filter(|paid| paid.is_sign_positive()),
        currency: claim.and_then(|claim| claim.currency.clone()),
        ..new_payment(row)
    };
    // The number of the förseningsersättning moves an amount that is mapped as capital to that record.
    let is_moved = value.and_then(|value| reducer.paid_as(value)).is_some_and(|mapped| mapped != field);
    let reserved = reducer.fields.reserved_delkrav().map(|delkrav| ClaimId { kind: Kind::Kapital, delkrav });
    let why = match case {
        Err(reason) => Some(messages::payment_table::paid_without_case(reason)),
        Ok(case) if let Some(id) = reserved.filter(|id| is_moved && case.claim(*id).is_some()) => {
            Some(messages::payment_table::paid_to_reserved_delkrav(id.delkrav))
        }
        Ok(_) if claim.is_none() => Some(messages::payment_table::paid_but_not_claimed()),
        Ok(_) => fact.amount.is_none().then(messages::payment_table::paid_not_positive),
    };
    (fact, why)
}

struct Subtraction<'a, 'r, 'g> {
    reducer: &'a Reducer<'a>,
    book: &'a Book,
    recogniser: Recogniser<'a>,
    reader: &'a mut CellReader<'r, 'g>,
    /// The payments with ids in the rows so far, and the number of each row.
    identified: Vec<(PaymentFact, u32)>,
}

impl Subtraction<'_, '_, '_> {
    /// The paid cells of one row. Those that are at fault are refused.
    fn cells(&mut self, records: &mut [Value], row: &PaymentRow) -> io::Result<Vec<PaidCell>> {
        let mut cells = Vec::new();
        for (record, handling) in records.iter_mut().enumerate() {
            let is_paid = |(field, value): &&(String, Value)| {
                self.reducer.fields.is_amount(field) && self.reducer.paid_as(value).is_some()
            };
            let paid: Vec<String> =
                fields_of(handling).iter().filter(is_paid).map(|(field, _)| field.clone()).collect();
            for field in paid {
                let (fact, seen) = self.cell(handling, &field, row)?;
                cells.push(PaidCell { record, field, fact, seen });
            }
        }
        Ok(cells)
    }

    fn cell(&mut self, handling: &mut Value, field: &str, row: &PaymentRow) -> io::Result<(PaymentFact, Option<Seen>)> {
        let (mut fact, why) = payment_in(self.reducer, handling, field, row, self.book);
        let is_read = handling.find(field).and_then(Value::as_str).is_some();
        // The cell, its delkrav or its row has an error already.
        if !is_read || (fact.slot.is_none() && has_fault(handling)) || row.fault.is_some() {
            return Ok((fact, None));
        }
        let seen = match why {
            Some(why) => Err(why),
            None => self.recognise(&mut fact, row)?,
        };
        if let Err(why) = &seen {
            refuse(record_in(handling).member_mut(field), why.clone());
        }
        Ok((fact, seen.ok()))
    }

    fn recognise(&mut self, fact: &mut PaymentFact, row: &PaymentRow) -> io::Result<Result<Seen, Message>> {
        let duplicate =
            self.identified.iter().find(|(other, _)| other.slot == fact.slot && other.shares_id(fact) == Some(true));
        if let Some((other, number)) = duplicate {
            let id = fact.id.as_ref().map(|id| id.written.clone()).unwrap_or_default();
            if other.amount != fact.amount {
                // It will come back under an id of its own.
                fact.id = None;
                return Ok(Err(messages::payment_table::id_with_other_amount(*number, id)));
            }
            self.reader.warn(Fault::FiledBefore.word(), row.at, messages::payment_table::repeated_id(*number, id));
            return Ok(Ok(Seen::Settled));
        }
        self.identified.extend(fact.id.is_some().then(|| (fact.clone(), row.at.line)));
        Ok(match self.recogniser.recognise(fact, row)? {
            Seen::Conflict(why) => {
                // With the id, a held-back row would be taken for a part of the other payment.
                fact.id = None;
                Err(why)
            }
            seen => Ok(seen),
        })
    }

    /// Reports at most one doubt about the row.
    fn warn_about_row(&mut self, cells: &mut [PaidCell], row: &PaymentRow) {
        let at = row.at;
        let filed_before = Fault::FiledBefore.word();
        // If a row is given again for one of its amounts, its other amounts are not new payments.
        if cells.iter().any(|cell| matches!(cell.seen, Some(Seen::Unapplied(_) | Seen::InOldFile(_)))) {
            for cell in cells.iter_mut().filter(|cell| matches!(cell.seen, Some(Seen::Alike(_) | Seen::Absorbed))) {
                cell.seen = Some(Seen::Settled);
            }
        }
        let is_absorbed = cells.iter().any(|cell| matches!(cell.seen, Some(Seen::Absorbed)));
        if is_absorbed {
            for cell in cells.iter_mut().filter(|cell| matches!(cell.seen, Some(Seen::Alike(_)))) {
                cell.seen = Some(Seen::Absorbed);
            }
        }

        match cells.iter().filter_map(|cell| cell.seen.as_ref()).find(|seen| self.is_doubtful(seen, row)) {
            Some(Seen::InDoubt(file)) => {
                let message = messages::payment_table::in_unsettled_file(file.doubt())
                    .with_help(messages::ledger::help_file_in_doubt());
                self.reader.report(Level::Deny, IN_DOUBT, at, message);
            }
            Some(Seen::Alike(Stored { entry, .. })) if row.id.is_some() || row.day.is_some() => {
                let message = messages::payment_table::maybe_filed(entry.number, entry.state);
                self.reader.report(Level::Deny, filed_before, at, message);
            }
            Some(Seen::Alike(Stored { entry, .. })) => {
                self.reader.warn(filed_before, at, messages::payment_table::subtracted_again(entry.number, entry.state))
            }
            Some(Seen::Absorbed) => {
                self.reader.warn(filed_before, at, messages::payment_table::counted_by_later_reduction())
            }
            Some(_) => self.reader.warn(EARLIER_PAYMENT, at, messages::payment_table::taken_for_refused()),
            None => {}
        }
    }

    fn is_doubtful(&self, seen: &Seen, row: &PaymentRow) -> bool {
        match seen {
            Seen::InDoubt(_) | Seen::Alike(_) | Seen::Absorbed => true,
            Seen::Unapplied(index) => {
                let was_taken_in = self.book.payments[*index].files.last().is_some_and(Stored::is_live);
                was_taken_in && row.id.is_none() && row.marks.days.is_none()
            }
            _ => false,
        }
    }
}

/// Takes the payments that are not to count out of their row, and each record that then has no amount.
fn leave_out(reducer: &Reducer<'_>, records: &mut Vec<Value>, cells: &mut Vec<PaidCell>) {
    let is_left_out = |cell: &PaidCell| matches!(cell.seen, Some(Seen::Settled | Seen::Absorbed));
    if !cells.iter().any(is_left_out) {
        return;
    }
    // What else the row states is as old as its payment.
    if cells.iter().all(is_left_out) && !records.iter().any(has_fault) {
        records.clear();
    }
    for cell in cells.extract_if(.., |cell| is_left_out(cell)) {
        if let Some(Data::Object(members)) = records.get_mut(cell.record).map(|record| &mut record_in(record).data) {
            members.retain(|(name, _)| *name != cell.field);
        }
    }
    records
        .retain(|record| has_fault(record) || fields_of(record).iter().any(|(name, _)| reducer.fields.is_amount(name)));
}

fn novelty(fact: &PaymentFact, seen: Option<&Seen>, book: &Book) -> Novelty {
    let is_it = |known: &PaymentFact| {
        known.row_id.is_some()
            && known.state == PaymentState::Counted
            && known.shares_id(fact) == Some(true)
            && (known.slot, known.amount) == (fact.slot, fact.amount)
    };
    match seen {
        _ if book.payments.iter().any(is_it) => Novelty::Known,
        None | Some(Seen::Never) => Novelty::New,
        Some(_) => Novelty::Doubtful,
    }
}

/// Warns of payments that are set aside, unless this table has them or a later stated remainder replaces them.
fn warn_about_set_aside(book: &Book, at: Position, reader: &mut CellReader<'_, '_>) {
    let balances = book.last_balance();
    let is_overtaken = |payment: &PaymentFact| {
        let balance =
            payment.slot.and_then(|slot| Some((slot, balances.iter().find(|balance| balance.id == slot.claim)?)));
        balance
            .and_then(|(slot, balance)| balance.account(slot.part).last_stated)
            .is_some_and(|stated| stated.file.id > payment.step)
    };
    let waiting: Vec<&PaymentFact> = book.set_aside().into_iter().filter(|payment| !is_overtaken(payment)).collect();
    if let Some(last) = waiting.last() {
        let cause = match last.state {
            PaymentState::HeldBack => "held_back",
            PaymentState::Superseded => "superseded",
            _ => "withdrawn",
        };
        reader.warn(EARLIER_PAYMENT, at, messages::payment_table::set_aside(waiting.len(), cause));
    }
}

/// Puts what remains in each field that has what was paid, and gives the payments that the records are built from.
pub fn subtract(
    reducer: &Reducer<'_>,
    case: &CaseId,
    mut book: Book,
    rows: &mut [RowRecords],
    reader: &mut CellReader<'_, '_>,
) -> io::Result<Vec<Paid>> {
    let Some(first_row) = rows.iter().find_map(|row| row.payment.as_ref()).map(|row| row.at) else {
        return Ok(Vec::new());
    };
    let recogniser = Recogniser::new(case, &book, reducer.earlier.session);
    let mut subtraction = Subtraction { reducer, book: &book, recogniser, reader, identified: Vec::new() };
    let mut cells = Vec::new();
    for RowRecords { records, payment } in rows.iter_mut() {
        let Some(row) = payment else { continue };
        let mut own = subtraction.cells(records, row)?;
        if own.is_empty() {
            own.push(PaidCell { record: 0, field: String::new(), fact: new_payment(row), seen: None });
        }
        subtraction.warn_about_row(&mut own, row);
        leave_out(reducer, records, &mut own);
        cells.extend(own.into_iter().filter(|_| !row.is_duplicate).map(|cell| (cell, row.at)));
    }
    let mut given = Vec::new();
    let mut payments = Vec::new();
    for (PaidCell { mut fact, seen, .. }, at) in cells {
        let novelty = novelty(&fact, seen.as_ref(), &book);
        match seen {
            Some(Seen::Unapplied(index)) => {
                fact = book.payments[index].clone();
                given.push(RowPayment { index, at });
            }
            Some(ref seen) => {
                if let Seen::InOldFile(file) = seen {
                    fact.step = *file;
                }
                given.push(RowPayment { index: book.payments.len(), at });
                book.payments.push(fact.clone());
            }
            None => {}
        }
        payments.push(Paid { handling: 0, case: case.clone(), fact, novelty });
    }
    remainder::put(reducer, &book, &given, rows, reader);
    // A faulty row may be the very one that was set aside.
    if !given.is_empty() && given.len() == payments.len() {
        warn_about_set_aside(&book, first_row, reader);
    }
    Ok(payments)
}

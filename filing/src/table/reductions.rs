//! A Nedsättning as the filer knows it: the delkrav and what remains, from earlier files.

use std::io;

use kfm_runtime::{Decimal, Position, Value};
use kfm_wire::fault::Fault;
use kfm_wire::lexical::number;
use kfm_wire::value::Data;
use kfm_wire::wording::{alternatives, folded, shown};

use super::cell_reader::CellReader;
use super::columns::Columns;
use super::merge::Merger;
use super::row::{Cell, Kind, Remark, Row};
use super::spelling::{KRONOR, as_text};
use crate::cases::{self, ACCRUED, ACCRUED_TO, Case, CaseKey, Claim, DELKRAV, KAPITAL, KINDS, REDUCTION_FORMAT};
use crate::digest;
use crate::explain::GUESSED_DELKRAV;
use crate::history::Earlier;

pub struct Reducer<'a> {
    /// `None` for any other format.
    earlier: Option<&'a Earlier<'a>>,
    /// The cells that say what was paid.
    paid: Vec<usize>,
}

fn refuse(value: &mut Value, why: Remark) {
    value.data = Data::Unreadable(Box::new(why));
}

fn amount(value: &Value) -> Option<Decimal> {
    number::parse(value.as_str()?).ok()
}

/// The kind of record that `handling` is, and its fields.
fn record_in(handling: &mut Value) -> Option<(&str, &mut Value)> {
    let Data::Object(members) = &mut handling.data else { return None };
    members.first_mut().map(|(kind, record)| (kind.as_str(), record))
}

/// What a record is about, in the order that a file must have.
fn place_of(handling: &Value) -> Option<(Option<CaseKey>, Option<usize>, Option<Decimal>)> {
    let (kind, record) = handling.members().first()?;
    let rank = KINDS.iter().position(|known| known.record == kind);
    let delkrav = record.get(DELKRAV).and_then(amount).filter(|_| rank == Some(KAPITAL));
    Some((cases::reduced_case(record), rank, delkrav))
}

fn cases_of(record: &Value, earlier: &Earlier<'_>) -> io::Result<Vec<Case>> {
    Ok(cases::reduced_case(record).map(|key| earlier.cases(&key, None, true)).transpose()?.unwrap_or_default())
}

/// A cell without what a spreadsheet may spell otherwise when it saves the table again.
fn unspelt(cell: &Cell) -> String {
    let text = as_text(cell).filter(|_| cell.kind != Kind::Number).unwrap_or_else(|| cell.text.trim().into());
    let digits = KRONOR.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    let number = number::parse(&digits.replace(char::is_whitespace, "").replace(',', "."));
    number.map_or_else(|_| folded(&text), |number| number.normalize().to_string())
}

/// The one case that a record is for, or else why there is none.
fn only_case(cases: &[Case]) -> Result<&Case, String> {
    match cases {
        [only] => Ok(only),
        [] => Err("no ledger or application that is given has the case".into()),
        _ => Err(format!("{} applications have this reference", cases.len())),
    }
}

/// The number of the one Kapital that can be lowered to `remainder`, and whether only that amount tells it from the others.
fn only_delkrav(case: &Case, remainder: Option<Decimal>) -> Result<(u32, bool), String> {
    let mut open: Vec<&Claim> = case.claims.iter().filter(|claim| claim.kind.group == KAPITAL).collect();
    if open.len() > 1 {
        open.retain(|claim| [claim.amount, claim.accrued].iter().flatten().any(|amount| !amount.is_zero()));
    }
    let fitting: Vec<&&Claim> =
        open.iter().filter(|claim| open.len() == 1 || remainder.is_none() || remainder <= claim.amount).collect();
    match fitting[..] {
        [only] => Ok((only.delkrav, open.len() > 1)),
        [] => Err("the case has no Kapital that fits".into()),
        _ => Err(format!("it may be {}", alternatives(fitting.iter().map(|claim| claim.delkrav.to_string())))),
    }
}

impl<'a> Reducer<'a> {
    pub fn new(columns: &Columns<'_>, earlier: &'a Earlier<'a>, paid: Vec<usize>) -> Self {
        Self { earlier: (columns.manifest.id == REDUCTION_FORMAT).then_some(earlier), paid }
    }

    fn is_paid(&self, value: &Value) -> bool {
        self.paid.iter().any(|index| *index as u32 + 1 == value.at.column) && value.as_str().is_some()
    }

    pub fn has_payments(&self) -> bool {
        self.earlier.is_some() && !self.paid.is_empty()
    }

    /// Gives each record of one case its delkrav, adds up the payments on each, and puts what remains in their place.
    pub fn complete(&self, records: &mut Vec<Value>, reader: &mut CellReader<'_, '_>) -> io::Result<()> {
        let Some(earlier) = self.earlier else { return Ok(()) };
        records.iter_mut().try_for_each(|record| self.name_delkrav(record, earlier, reader))?;
        if self.paid.is_empty() {
            return Ok(());
        }
        records.sort_by_cached_key(place_of);
        records.dedup_by(|later, first| {
            let is_same = place_of(later) == place_of(first);
            if is_same {
                self.add_up(first, std::mem::take(later));
            }
            is_same
        });
        records.iter_mut().try_for_each(|record| self.subtract_paid(record, earlier))
    }

    fn name_delkrav(
        &self,
        handling: &mut Value,
        earlier: &Earlier<'_>,
        reader: &mut CellReader<'_, '_>,
    ) -> io::Result<()> {
        let Some((kind, record)) = record_in(handling) else { return Ok(()) };
        let is_capital = KINDS.iter().any(|known| known.group == KAPITAL && known.record == kind);
        if !is_capital || record.get(DELKRAV).is_some() || !earlier.has_any() {
            return Ok(());
        }
        let remainder = record.get(KINDS[0].column).filter(|value| !self.is_paid(value)).and_then(amount);
        let (found, at) =
            (only_case(&cases_of(record, earlier)?).and_then(|case| only_delkrav(case, remainder)), record.at);
        let slot = record.member_mut(DELKRAV);
        slot.at = at;
        match found {
            Ok((number, is_guess)) => {
                slot.data = Data::Text(number.to_string());
                if is_guess {
                    let message =
                        format!("{DELKRAV} is taken to be {number}, the only Kapital that is not below the amount");
                    reader.warn(GUESSED_DELKRAV, at, (message, "Give the number of the delkrav to be sure.".into()));
                }
            }
            Err(why) => {
                let mend = "Give the number of the delkrav; kfm ledger show lists them.".into();
                refuse(slot, (format!("is left out, but {why}"), mend));
            }
        }
        Ok(())
    }

    /// Adds the payments of `later` to those of `first`. Their other values must agree.
    fn add_up(&self, first: &mut Value, mut later: Value) {
        if let Some(((_, own), (_, other))) = record_in(first).zip(record_in(&mut later))
            && let Data::Object(members) = &mut other.data
        {
            for (name, value) in members.iter_mut().filter(|(_, value)| self.is_paid(value)) {
                let both = own.get(name).and_then(amount).zip(amount(value));
                // A repayment must not pass as a smaller payment.
                let sum = both
                    .filter(|(a, b)| a.is_sign_positive() && b.is_sign_positive())
                    .and_then(|(a, b)| number::add(a, b));
                if let Some(sum) = sum {
                    value.data = Data::Text(sum.to_string());
                    own.member_mut(name).data = value.data.clone();
                }
            }
        }
        Merger::whole_items().merge(first, later);
    }

    fn subtract_paid(&self, handling: &mut Value, earlier: &Earlier<'_>) -> io::Result<()> {
        let Some((kind, record)) = record_in(handling) else { return Ok(()) };
        let paid: Vec<String> =
            record.members().iter().filter(|(_, value)| self.is_paid(value)).map(|(name, _)| name.clone()).collect();
        if paid.is_empty() || record.get(DELKRAV).is_some_and(|number| number.as_str().is_none()) {
            return Ok(());
        }
        let cases = cases_of(record, earlier)?;
        for name in paid {
            if let Err(why) = only_case(&cases).and_then(|case| subtract(record, kind, &name, case)) {
                let mend = "Check the row, or give what remains instead.".into();
                refuse(record.member_mut(&name), (format!("is given as what was paid, but {why}"), mend));
            }
        }
        Ok(())
    }

    /// The digest of a row with a payment in it. The same row in an earlier file would be subtracted twice.
    pub fn payment(
        &self,
        row: &Row,
        own: Option<&Row>,
        reader: &mut CellReader<'_, '_>,
    ) -> io::Result<Option<Vec<u8>>> {
        let is_payment = self.paid.iter().any(|index| !row.cells[*index].is_empty());
        let Some((earlier, own)) = self.earlier.zip(own).filter(|_| is_payment) else { return Ok(None) };
        let cells = own.filled().map(|(index, cell)| (index, unspelt(cell))).filter(|(_, text)| text != "0");
        let digest = digest::of_text(&cells.map(|(index, text)| format!("{index}\0{text}\0")).collect::<String>());
        if let Some((number, state)) = earlier.file_with(&digest)? {
            let message = format!(
                "this payment is, cell for cell, in the file with löpnummer {number}, which is {state}, and is now \
                 subtracted again"
            );
            let mend = "Leave the row out, or export the date or id of each payment, so that two differ.";
            reader.warn(Fault::FiledBefore.word(), Position::new(row.number.into(), 0), (message, mend.into()));
        }
        Ok(Some(digest))
    }
}

/// Puts what remains in the field `name`, which has what was paid.
fn subtract(record: &mut Value, kind: &str, name: &str, case: &Case) -> Result<(), String> {
    let delkrav = record.get(DELKRAV).and_then(|number| number.as_str()?.parse().ok());
    let claim = case.claim_at(kind, name, delkrav).ok_or("the application claims no such amount")?;
    let current = claim.amount_at(name).ok_or("the application claims no such amount")?;
    let paid =
        record.get(name).and_then(amount).filter(|paid| paid.is_sign_positive()).ok_or("it is no amount above zero")?;
    if paid > current {
        return Err(format!("{} is more than the {} that remains", shown(paid), shown(current)));
    }
    let remainder = (current - paid).normalize();
    if let Some(to) = claim.accrued_to.map(|date| date.to_string()).filter(|_| name == ACCRUED && !remainder.is_zero())
    {
        match record.get(ACCRUED_TO).and_then(Value::as_str) {
            Some(stated) if stated != to => {
                return Err(format!("the interest is known only up to {}, and not to {}", shown(to), shown(stated)));
            }
            _ => *record.member_mut(ACCRUED_TO) = Value { at: record.at, ..Value::text(to) },
        }
    }
    record.member_mut(name).data = Data::Text(remainder.to_string());
    Ok(())
}

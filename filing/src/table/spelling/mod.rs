//! From a cell as people write it to the value that its field takes.

pub mod currency;
pub mod date;
mod doubt;
mod error;
pub mod leftovers;
pub mod number;
mod person;
pub mod shown;
mod text;

use kfm_codec::facets::FormatTypes;
use kfm_codec::table::{Blank, FieldId, Simple, TypeId};
use kfm_diagnostics::wording::folded;
use kfm_runtime::Decimal;
use kfm_runtime::jiff::civil::Date;
use kfm_runtime::manifest::Role;
use kfm_wire::lexical::Builtin;
use kfm_wire::text::composed;
use kfm_wire::value::Data;

pub use self::date::day_of;
pub use self::doubt::{Doubt, Level};
pub use self::error::CellError;
use self::person::Century;
use self::text::is_destroyed;
pub use self::text::{as_text, with_plain_spaces};
use super::columns::Columns;
use super::row::{Cell, Kind};
use crate::messages;
use crate::rule_ids::{CELL_FORMAT, EXPORT_LEFTOVER, GUESSED_CENTURY};

/// A field that takes this many characters is for prose, which may have several lines.
const PROSE: usize = 200;

/// How the cells of one column are read.
pub struct Speller<'g> {
    types: FormatTypes<'g>,
    ty: TypeId,
    blank: Blank,
    pub is_person_id: bool,
    is_code: bool,
    is_rate: bool,
    is_ground: bool,
    pub is_amount: bool,
    today: Date,
}

fn truth(text: &str) -> Option<bool> {
    match folded(text).as_str() {
        "true" | "sant" | "ja" | "j" | "yes" | "y" | "1" => Some(true),
        "false" | "falskt" | "nej" | "n" | "no" | "0" => Some(false),
        _ => None,
    }
}

/// Fails if the spreadsheet has lost the value of `cell`, so that no field can use it.
pub fn check_whole(cell: Cell<'_>, text: &str) -> Result<(), CellError> {
    if cell.kind == Kind::Broken || leftovers::is_error(text) {
        Err(CellError::ErrorValue)
    } else if is_destroyed(text, cell.kind) {
        Err(CellError::DestroyedNumber)
    } else {
        Ok(())
    }
}

impl<'g> Speller<'g> {
    pub fn new(&Columns { manifest, types, tables, .. }: &Columns<'g>, id: FieldId, today: Date) -> Self {
        let field = tables.field(id);
        let is_rate = manifest.has_role(id, Role::Rate);
        Self {
            types,
            ty: types.0.ty(field.ty).text.unwrap_or(field.ty),
            blank: field.blank,
            is_person_id: field.is_person_id,
            is_code: field.is_code || manifest.has_role(id, Role::Capitals),
            is_rate,
            is_ground: manifest.has_role(id, Role::Ground),
            is_amount: !is_rate
                && (tables.builtin(field.ty) == Some(Builtin::Decimal) || field.blank == Blank::Unchanged),
            today,
        }
    }

    pub fn fits(&self, text: &str) -> bool {
        self.types.check(self.ty, text).is_ok()
    }

    /// The value of a cell that is not empty, and what is in doubt about it. `None` is "not given".
    pub fn read(&self, cell: Cell<'_>) -> (Option<Data>, Option<Doubt>) {
        let text = with_plain_spaces(leftovers::unguarded(cell.text));
        let text = text.trim();
        if text.is_empty() || (self.blank == Blank::Zeros && text.bytes().all(|byte| byte == b'0')) {
            return (None, None);
        }
        let mut doubt = None;
        match self.spell(cell, text, &mut doubt) {
            Ok(text) => (Some(Data::Text(text)), doubt),
            Err(error) => (Some(Data::Unreadable(error.message(text, None))), None),
        }
    }

    fn spell(&self, cell: Cell<'_>, text: &str, doubt: &mut Option<Doubt>) -> Result<String, CellError> {
        let Some((simple, builtin)) = self.types.0.simple(self.ty).and_then(|simple| Some((simple, simple.builtin()?)))
        else {
            return Ok(text.into());
        };
        check_whole(cell, text)?;
        if builtin.primitive() == Builtin::Decimal && cell.kind != Kind::Date {
            return self.as_number(cell, text, simple, doubt);
        }
        if shown::is_percentage(cell) {
            return Err(CellError::Percentage);
        }
        let code = shown::code(cell).filter(|code| code.replace([' ', '-'], "") != text);
        let code = code.map(|code| Doubt::warning(CELL_FORMAT, messages::cell::shown_as_code(text, code)));
        *doubt = code.or_else(|| shown::difference(cell));
        let (text, kind) = shown::code(cell).map_or((text, cell.kind), |code| (code, Kind::Text));
        match (builtin.primitive(), kind) {
            (Builtin::Date, _) => date::date(text, kind),
            (Builtin::DateTime, _) => Ok(date::date_time(text)),
            (_, Kind::Date) => Err(CellError::TurnedIntoDate),
            (Builtin::Boolean, _) => Ok(truth(text).map_or(text.into(), |truth| truth.to_string())),
            (_, Kind::Number) if text.contains('.') => Err(CellError::LostZeros),
            // The path of an attachment must stay as the file system has it.
            (Builtin::Base64Binary, _) => Ok(text.into()),
            _ if self.is_code => Ok(composed(text).to_uppercase()),
            _ => self.as_text(text, simple, doubt),
        }
    }

    fn as_number(
        &self,
        cell: Cell<'_>,
        text: &str,
        simple: &Simple<'_>,
        doubt: &mut Option<Doubt>,
    ) -> Result<String, CellError> {
        // A rate with three decimals is clear if no rate can be in the thousands.
        let may_be_whole = |digits: &str| simple.decimals.is_none_or(|most| most < 3) || self.fits(digits);
        let (number, difference) = number_in(cell, text, self.is_rate, &may_be_whole)?;
        if cell.is_merged && self.is_amount {
            return Err(CellError::MergedAmount);
        }
        if number.is_zero() && self.blank == Blank::Unchanged && shown::has_no_digit(cell) {
            return Err(CellError::HiddenZero);
        }
        *doubt = difference;
        let is_as_due = !simple.patterns.is_empty() && !shown::is_percentage(cell) && self.fits(text);
        Ok(if is_as_due { text.into() } else { number::plain(number, simple) })
    }

    fn as_text(&self, text: &str, simple: &Simple<'_>, doubt: &mut Option<Doubt>) -> Result<String, CellError> {
        let has_form = self.is_person_id || !simple.patterns.is_empty() || !simple.listed.is_empty();
        if has_form && !self.fits(text) {
            let text = leftovers::without_zero_decimals(text).unwrap_or(text);
            if let Some(respelt) = self.respelt(text, simple, doubt) {
                return Ok(respelt);
            }
            let is_whole_with = |zeros: &str| self.respelt(&format!("{zeros}{text}"), simple, &mut None).is_some();
            if text.bytes().all(|byte| byte.is_ascii_digit()) && ["0", "00", "000"].into_iter().any(is_whole_with) {
                return Err(CellError::LostLeadingZero);
            }
        }
        let is_break = |c: char| matches!(c, '\n' | '\r' | '\t' | '\u{b}' | '\u{85}' | '\u{2028}');
        if text.contains(is_break) && !self.is_ground && !self.fits(&"x".repeat(PROSE)) {
            let line =
                text.split(is_break).map(str::trim).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
            *doubt = Some(Doubt::warning(EXPORT_LEFTOVER, messages::cell::line_break(&line)));
            return Ok(composed(&line).into());
        }
        *doubt = doubt.take().or_else(|| leftovers::doubt(text));
        Ok(composed(text).into())
    }

    /// `text` as the personnummer or the one listed value that it spells, or without what keeps it from fitting.
    fn respelt(&self, text: &str, simple: &Simple<'_>, doubt: &mut Option<Doubt>) -> Option<String> {
        if self.is_person_id {
            let (digits, century) = person::twelve_digits(text, self.today)?;
            let guess = (century == Century::Guessed)
                .then(|| Doubt::warning(GUESSED_CENTURY, messages::cell::guessed_century(text, &digits)));
            *doubt = doubt.take().filter(|doubt| doubt.level == Level::Deny || guess.is_none()).or(guess);
            return Some(digits);
        }
        let values = || simple.listed.iter().copied();
        let is_yes_or_no = values().all(|value| truth(value).is_some());
        let mut alike = values()
            .filter(|value| if is_yes_or_no { truth(value) == truth(text) } else { folded(value) == folded(text) });
        let listed = alike.next().filter(|_| alike.next().is_none() && !folded(text).is_empty()).map(str::to_owned);
        let digits = text.replace(|c: char| c.is_whitespace() || "-–‑".contains(c), "");
        // From abroad, a Swedish postnummer is written SE-411 01.
        let postnummer = digits.strip_prefix("SE").or(digits.strip_prefix('S')).filter(|digits| digits.len() == 5);
        let compact = [&text.replace(char::is_whitespace, ""), postnummer.unwrap_or(&digits)].map(String::from);
        let is_number = |compact: &String| !compact.contains(char::is_alphabetic) && !text.starts_with('-');
        listed.or_else(|| compact.into_iter().find(|compact| is_number(compact) && self.fits(compact)))
    }
}

/// The number in a cell that goes into no field as it is, such as a term of a sum.
pub fn amount(cell: Cell<'_>, is_rate: bool) -> Result<(Decimal, Option<Doubt>), CellError> {
    let text = with_plain_spaces(leftovers::unguarded(cell.text));
    check_whole(cell, text.trim())?;
    if cell.is_merged && !is_rate {
        Err(CellError::MergedAmount)
    } else {
        number_in(cell, text.trim(), is_rate, &|_| !is_rate)
    }
}

/// The amount or the rate in a cell whose plain text is `text`, and a doubt if the cell shows something else.
fn number_in(
    cell: Cell<'_>,
    text: &str,
    is_rate: bool,
    may_be_whole: &dyn Fn(&str) -> bool,
) -> Result<(Decimal, Option<Doubt>), CellError> {
    match cell.kind {
        _ if shown::is_percentage(cell) && !is_rate => Err(CellError::Percentage),
        Kind::Number => shown::number(cell).ok_or(CellError::NotANumber),
        _ if is_rate => {
            Ok((number::read(text.trim_end_matches('%').trim_end(), may_be_whole)?, shown::difference(cell)))
        }
        _ => Ok((number::read(&currency::split(text).0, may_be_whole)?, shown::difference(cell))),
    }
}

/// An amount as a person writes it, and the code of its currency if it names one.
pub fn written_amount(text: &str) -> Result<(Decimal, Option<String>), CellError> {
    let (digits, named) = currency::split(text);
    let code = named.map(|named| currency::code_of(&named).to_owned());
    Ok((number::read(digits.trim(), &|_| true)?, code))
}

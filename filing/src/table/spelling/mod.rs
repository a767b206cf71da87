//! From a cell as people write it to the value that its field takes.

pub mod currency;
mod date;
mod number;
mod number_format;
mod person;

use std::borrow::Cow;

use kfm_codec::facets::FormatTypes;
use kfm_codec::table::{Blank, FieldId, Simple, TypeId};
use kfm_runtime::jiff::civil::Date;
use kfm_runtime::manifest::Role;
use kfm_wire::lexical::Builtin;
use kfm_wire::lexical::number::{multiply, parse};
use kfm_wire::text::composed;
use kfm_wire::value::Data;
use kfm_wire::wording::{folded, quoted, shown};

pub use self::date::day_of;
use self::number_format::NumberFormat;
use super::columns::Columns;
use super::csv::FORMULA_STARTS;
pub use super::row::Remark;
use super::row::{Cell, Kind};
use crate::explain::{CELL_FORMAT, EMPTY_PART, GUESSED_CENTURY};

/// A warning about a cell, and the rule that it goes by.
pub type Doubt = (&'static str, Remark);

/// What English and Swedish Excel and LibreOffice save in a CSV in place of a value.
const ERROR_VALUES: [&str; 16] = [
    "#N/A",
    "#REF!",
    "#VALUE!",
    "#DIV/0!",
    "#NAME?",
    "#NUM!",
    "#NULL!",
    "#SPILL!",
    "#SAKNAS!",
    "#SAKNAS",
    "#REFERENS!",
    "#VÄRDEFEL!",
    "#DIVISION/0!",
    "#NAMN?",
    "#OGILTIGT!",
    "#SKÄRNING!",
];

/// What may follow an amount in kronor.
pub const KRONOR: [&str; 7] = ["kr", "kr.", "Kr", "KR", ":-", ":–", ",-"];

/// How the cells of one column are read.
pub struct Speller<'g> {
    types: FormatTypes<'g>,
    ty: TypeId,
    blank: Blank,
    pub is_person_id: bool,
    is_code: bool,
    is_rate: bool,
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

/// A space that does not break is a space, and one without width is nothing.
pub fn with_plain_spaces(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    text.replace(['\u{a0}', '\u{2007}', '\u{2009}', '\u{202f}'], " ")
        .replace(['\u{200b}', '\u{2060}', '\u{feff}', '\u{ad}'], "")
        .into()
}

/// A cell as it reads within a longer text; `None` if the spreadsheet has lost its value.
pub fn as_text(cell: Cell<'_>) -> Option<String> {
    let text = cell.text.trim();
    let shown = || NumberFormat::of(cell.format, parse(text).ok()?)?.as_code(text);
    match cell.kind {
        Kind::Broken => None,
        _ if ERROR_VALUES.contains(&text) => None,
        _ if is_destroyed(text, cell.kind) => None,
        Kind::Date => Some(text.trim_end_matches("T00:00:00").replace('T', " ")),
        Kind::Number => Some(shown().unwrap_or_else(|| text.into())),
        _ => Some(text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(text).into()),
    }
}

/// Whether `text` is like `1,98204E+11`, or has more digits than a spreadsheet keeps.
fn is_destroyed(text: &str, kind: Kind) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let exponent = text.split_once("E+").or(text.split_once("e+"));
    exponent.is_some_and(|(digits, power)| is_digits(&digits.replacen([',', '.'], "", 1)) && is_digits(power))
        || (kind == Kind::Number && text.len() > 15 && is_digits(text))
}

impl<'g> Speller<'g> {
    pub fn new(&Columns { manifest, types, tables, .. }: &Columns<'g>, id: FieldId, today: Date) -> Self {
        let (field, is_rate) = (tables.field(id), manifest.has_role(id, Role::Rate));
        Self {
            types,
            ty: types.0.ty(field.ty).text.unwrap_or(field.ty),
            blank: field.blank,
            is_person_id: field.is_person_id,
            is_code: field.is_code || manifest.has_role(id, Role::Capitals),
            is_rate,
            is_amount: !is_rate
                && (tables.builtin(field.ty) == Some(Builtin::Decimal) || field.blank == Blank::Unchanged),
            today,
        }
    }

    pub fn fits(&self, text: &str) -> bool {
        self.types.check(self.ty, text).is_ok()
    }

    /// The value of a cell that is not empty, and a warning if something is in doubt. `None` is "not given".
    pub fn read(&self, cell: Cell<'_>) -> (Option<Data>, Option<Doubt>) {
        let text = cell.text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell.text);
        let text = with_plain_spaces(text);
        let (text, mut doubt, mut guess) = (text.trim(), None, None);
        let spelt = self.as_seen(text, cell, &mut doubt).and_then(|(seen, kind)| self.spell(&seen, kind, &mut guess));
        let data = match spelt {
            _ if self.blank == Blank::Zeros && text.bytes().all(|byte| byte == b'0') => return (None, None),
            Ok(text) => Data::Text(text),
            Err((why, mend)) => Data::Unreadable(Box::new((format!("is {}, {why}", quoted(text)), mend))),
        };
        (Some(data), guess.map(|guess| (GUESSED_CENTURY, guess)).or(doubt))
    }

    /// What the person who looks at the cell takes it for.
    fn as_seen<'t>(
        &self,
        text: &'t str,
        cell: Cell<'_>,
        doubt: &mut Option<Doubt>,
    ) -> Result<(Cow<'t, str>, Kind), Remark> {
        if cell.kind == Kind::Incomplete {
            *doubt = Some((
                EMPTY_PART,
                (
                    format!("is {}, since a cell that it is made from is empty", quoted(text)),
                    "Fill in the cell, or leave it out of the template.".into(),
                ),
            ));
        }
        if cell.is_merged && self.is_amount {
            return Err((
                "in a cell that is merged over several rows, so it may be for each or for all".into(),
                "Give each row its own amount.".into(),
            ));
        }
        let number = parse(text).ok().filter(|_| !cell.format.is_empty());
        let Some((number, format)) = number.and_then(|number| Some((number, NumberFormat::of(cell.format, number)?)))
        else {
            return Ok((text.into(), cell.kind));
        };
        if format.is_percent() && !self.is_rate {
            return Err((
                "in a cell that shows a percentage, though the field is no rate".into(),
                "Give the cell another format.".into(),
            ));
        }
        let number =
            if format.is_percent() { multiply(number, 100.into()).unwrap_or(number).normalize() } else { number };
        if self.types.0.builtin(self.ty).is_none_or(|builtin| !builtin.is_ordered()) {
            let Some(code) = format.as_code(text).filter(|code| !is_destroyed(text, cell.kind) && code != text) else {
                return Ok((text.into(), cell.kind));
            };
            if code.replace([' ', '-'], "") != text {
                let message = format!("holds the number {} but is shown, and filed, as {}", shown(text), quoted(&code));
                *doubt = Some((CELL_FORMAT, (message, "Store it as text, spelt as it is to be filed.".into())));
            }
            return Ok((code.into(), Kind::Text));
        }
        if number.is_zero() && !format.shows_zero() && self.blank == Blank::Unchanged {
            return Err((
                "but the cell shows no digit, and an empty cell would leave the amount as it is".into(),
                "Empty the cell, or let it show its zero.".into(),
            ));
        }
        let seen = format.seen(number);
        if seen != Some(number) && !(seen.is_none() && number.is_zero()) {
            let message =
                format!("is filed as {}, but the cell shows {}", shown(number), seen.map_or("no number".into(), shown));
            *doubt = Some((CELL_FORMAT, (message, "Let the cell show all of the number, or round it there.".into())));
        }
        Ok((number.to_string().into(), Kind::Number))
    }

    fn without_unit<'t>(&self, text: &'t str) -> &'t str {
        let units: &[&str] = if self.is_rate { &["%"] } else { &KRONOR };
        units.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(text).trim_end()
    }

    fn spell(&self, text: &str, kind: Kind, guess: &mut Option<Remark>) -> Result<String, Remark> {
        let as_text = "Format the column as text, and take the value from its source again.";
        let Some((simple, builtin)) = self.types.0.simple(self.ty).and_then(|simple| Some((simple, simple.builtin()?)))
        else {
            return Ok(text.into());
        };
        match (builtin.primitive(), kind) {
            _ if kind == Kind::Broken || ERROR_VALUES.contains(&text) => {
                Err(("which is an error or a formula that has no value".into(), "Give the cell a value.".into()))
            }
            (_, Kind::Untranslated) => Err((
                "which the map has no translation for".into(),
                "Add it to the column's [values] in the map.".into(),
            )),
            _ if is_destroyed(text, kind) => {
                Err(("so the spreadsheet has destroyed the number".into(), as_text.into()))
            }
            (Builtin::Date, _) => date::date(text, kind),
            (Builtin::DateTime, _) => Ok(date::date_time(text)),
            (_, Kind::Date) => Err(("so the spreadsheet has made a date of it".into(), as_text.into())),
            (Builtin::Decimal, _) => number::plain(self.without_unit(text), kind, simple, &|text| self.fits(text)),
            (Builtin::Boolean, _) => Ok(truth(text).map_or(text.into(), |truth| truth.to_string())),
            (_, Kind::Number) if text.contains('.') => {
                Err(("a number cell that may have lost zeros".into(), as_text.into()))
            }
            _ if self.is_person_id && !self.fits(text) => {
                Ok(person::twelve_digits(text, self.today, guess).unwrap_or(text.into()))
            }
            _ if self.is_code => Ok(composed(text).to_uppercase()),
            // The path of an attachment must stay as the file system has it.
            (Builtin::Base64Binary, _) => Ok(text.into()),
            _ => Ok(self.respelt(text, simple).unwrap_or_else(|| composed(text).into())),
        }
    }

    /// The one listed value that `text` is a spelling of, or `text` without separators if that makes it fit.
    fn respelt(&self, text: &str, simple: &Simple<'_>) -> Option<String> {
        if (simple.patterns.is_empty() && simple.listed.is_empty()) || self.fits(text) {
            return None;
        }
        let values = || simple.listed.iter().copied();
        let is_yes_or_no = values().all(|value| truth(value).is_some());
        let mut alike = values()
            .filter(|value| if is_yes_or_no { truth(value) == truth(text) } else { folded(value) == folded(text) });
        let listed = alike.next().filter(|_| alike.next().is_none() && !folded(text).is_empty()).map(str::to_owned);
        let compact =
            [text.replace(char::is_whitespace, ""), text.replace(|c: char| c.is_whitespace() || "-–‑".contains(c), "")];
        let is_number = |compact: &String| !compact.contains(char::is_alphabetic) && !text.starts_with('-');
        listed.or_else(|| compact.into_iter().find(|compact| is_number(compact) && self.fits(compact)))
    }
}

//! From a cell as people write it to the value that its field takes.

mod date;
mod number;
mod person;

use kfm_codec::facets::FormatTypes;
use kfm_codec::table::{Blank, FieldId, Simple, TypeId};
use kfm_runtime::jiff::civil::Date;
use kfm_wire::lexical::Builtin;
use kfm_wire::text::composed;
use kfm_wire::value::Data;
use kfm_wire::wording::{folded, quoted};

use super::csv::FORMULA_STARTS;
use super::row::{Cell, Kind};

/// A message that continues the field's name, and its mend.
pub type Remark = (String, String);

/// How the cells of one column are read.
pub struct Speller<'g> {
    types: FormatTypes<'g>,
    ty: TypeId,
    zeros_are_blank: bool,
    pub is_person_id: bool,
    is_code: bool,
    today: Date,
}

fn truth(text: &str) -> Option<bool> {
    match folded(text).as_str() {
        "true" | "sant" | "ja" | "j" | "yes" | "y" | "1" => Some(true),
        "false" | "falskt" | "nej" | "n" | "no" | "0" => Some(false),
        _ => None,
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
    pub fn new(types: FormatTypes<'g>, id: FieldId, today: Date) -> Self {
        let field = types.0.field(id);
        Self {
            types,
            ty: types.0.ty(field.ty).text.unwrap_or(field.ty),
            zeros_are_blank: field.blank == Blank::Zeros,
            is_person_id: field.is_person_id,
            is_code: field.is_code,
            today,
        }
    }

    fn fits(&self, text: &str) -> bool {
        self.types.check(self.ty, text).is_ok()
    }

    /// The value of a cell that is not empty, and a warning if something was guessed. `None` is "not given".
    pub fn read(&self, cell: &Cell) -> (Option<Data>, Option<Remark>) {
        let text =
            cell.text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(&cell.text).trim();
        let mut guess = None;
        let data = match self.spell(text, cell.kind, &mut guess) {
            _ if self.zeros_are_blank && text.bytes().all(|byte| byte == b'0') => return (None, None),
            Ok(text) => Data::Text(text),
            Err((why, mend)) => Data::Unreadable(Box::new((format!("is {}, {why}", quoted(text)), mend))),
        };
        (Some(data), guess)
    }

    fn spell(&self, text: &str, kind: Kind, guess: &mut Option<Remark>) -> Result<String, Remark> {
        let as_text = "Format the column as text, and take the value from its source again.";
        let Some((simple, builtin)) = self.types.0.simple(self.ty).and_then(|simple| Some((simple, simple.builtin()?)))
        else {
            return Ok(text.into());
        };
        match (builtin.primitive(), kind) {
            (_, Kind::Broken) => {
                Err(("which is an error or a formula that has no value".into(), "Give the cell a value.".into()))
            }
            _ if is_destroyed(text, kind) => {
                Err(("so the spreadsheet has destroyed the number".into(), as_text.into()))
            }
            (Builtin::Date, _) => date::date(text, kind),
            (Builtin::DateTime, _) => Ok(date::date_time(text)),
            (_, Kind::Date) => Err(("so the spreadsheet has made a date of it".into(), as_text.into())),
            (Builtin::Decimal, _) => number::plain(text, kind, simple, &|text| self.fits(text)),
            (Builtin::Boolean, _) => Ok(truth(text).map_or(text.into(), |truth| truth.to_string())),
            (_, Kind::Number) if text.contains('.') => {
                Err(("a number cell that may have lost zeros".into(), as_text.into()))
            }
            _ if self.is_person_id && !self.fits(text) => {
                Ok(person::twelve_digits(text, self.today, guess).unwrap_or(text.into()))
            }
            _ if self.is_code => Ok(text.to_uppercase()),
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

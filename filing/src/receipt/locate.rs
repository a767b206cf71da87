//! Finding each error of a receipt in the file that was sent.

use std::collections::HashMap;
use std::io::{self, Read};

use crate::watch::{Judged, Watcher};
use kfm_codec::table::Level;
use kfm_diagnostics::untyped;
use kfm_runtime::{Finding, Format, Options, Position, Report, Severity};
use kfm_wire::wording::{MASK, finished, folded, printable, quoted, shortened};

use super::{Receipt, ReceiptError};
use crate::facts::CATALOGUE;

/// A receipt set against a file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Located {
    /// Why the receipt is for another file. Empty if format, filer and löpnummer agree.
    pub mismatches: Vec<String>,
    /// Signs that the file has been changed since it was sent.
    pub doubts: Vec<String>,
    /// One for each of the receipt's errors, in their order; without a place if the file is another.
    pub findings: Vec<Finding>,
}

struct Locator<'a> {
    format: &'a Format,
    errors: &'a [ReceiptError],
    by_handling: HashMap<Option<u64>, Vec<usize>>,
    places: Vec<Option<Position>>,
    references: Vec<Option<String>>,
}

/// The field that `format` computes under `code`, such as its count. A receipt may call it by another format's name.
fn computed_field<'f>(format: &'f Format, code: &str) -> Option<&'f str> {
    let codes = [Some(code), CATALOGUE.get(code).and_then(|known| known.same_as.as_deref())];
    let mut rules =
        format.manifest().tables.rules.iter().filter(|rule| rule.code.is_some() && codes.contains(&rule.code));
    let only = rules.next().filter(|rule| rule.level == Level::Computed && rules.next().is_none())?;
    only.demand.split(' ').next()
}

impl Locator<'_> {
    fn note(&mut self, handling: Option<u64>, judged: &Judged<'_, '_>) {
        for &index in self.by_handling.get(&handling).into_iter().flatten() {
            // A field is written like "Delkrav/KAPITAL, Delkrav/BELOPP", with the most exact name last.
            let error = &self.errors[index];
            let named = error.field.iter().flat_map(|field| field.rsplit(['/', ',']));
            let mut names = named.chain(computed_field(self.format, &error.code)).map(folded);
            // Of several with that name, it is the one with the value that is quoted, or on the row that is given.
            let unlikeness = |(at, text): &(Position, &str)| {
                (error.value.as_deref() != Some(*text), error.row != Some(at.line.into()), *at)
            };
            let field =
                names.find_map(|name| judged.find(|own| folded(own) == name).into_iter().min_by_key(unlikeness));
            let field = field.map(|(at, _)| at);
            self.places[index] = field.or(handling.map(|_| judged.position()));
            self.references[index] = judged.reference().map(Into::into);
        }
    }
}

impl Watcher for Locator<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.note(Some(judged.number()), judged);
        Ok(())
    }

    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.note(None, judged);
        Ok(())
    }
}

impl Receipt {
    /// Finds each error in `sent`, a file of `format`, and tells whether the receipt is for that file at all.
    ///
    /// # Errors
    /// If `sent` cannot be read.
    pub fn locate(&self, format: &Format, mut sent: impl Read, options: &Options) -> io::Result<Located> {
        let count = self.errors.len();
        let (by_handling, places, references) = (HashMap::new(), vec![None; count], vec![None; count]);
        let mut locator = Locator { format, errors: &self.errors, by_handling, places, references };
        for (index, error) in self.errors.iter().enumerate() {
            locator.by_handling.entry(error.handling).or_default().push(index);
        }
        let report = crate::watch::validate(format, &mut sent, options, &mut locator)?;
        let (mismatches, mut doubts) = (self.mismatches(format, &report), self.doubts(&report));
        let mut findings = Vec::new();
        for ((error, place), own) in self.errors.iter().zip(locator.places).zip(locator.references) {
            if let Some((stated, own)) =
                error.reference.as_ref().zip(own).filter(|(stated, own)| *stated != own && *stated != MASK)
            {
                doubts.push(format!(
                    "the receipt has the reference {} where the file has {}",
                    quoted(stated),
                    quoted(&own)
                ));
            }
            // In a fixed-width file a row is a line. In XML the examples' rows are not, so one counts only where no field is named.
            let row = error.row.filter(|_| self.is_text() || error.field.is_none()).map(|row| Position::new(row, 1));
            let place = match (place, row) {
                (Some(place), Some(row)) if self.is_text() && place.line != row.line => Some(row),
                _ => place.or(row),
            };
            findings.push(error.as_finding(place.filter(|_| mismatches.is_empty()), options));
        }
        doubts.dedup();
        let finish = |texts: Vec<String>| texts.iter().map(|text| finished(text, options.mask)).collect();
        Ok(Located { mismatches: finish(mismatches), doubts: finish(doubts), findings })
    }

    fn mismatches(&self, format: &Format, report: &Report) -> Vec<String> {
        let plain = |text: &str| text.trim().trim_start_matches('0').to_uppercase();
        let pairs = [("filer", &self.filer, &report.header.filer), ("löpnummer", &self.number, &report.header.number)];
        let differing = pairs.into_iter().filter_map(|(what, stated, own)| {
            let (stated, own) =
                stated.as_ref().zip(own.as_ref()).filter(|(stated, own)| plain(stated) != plain(own))?;
            Some(format!("the receipt has the {what} {}, and the file {}", shortened(stated), shortened(own)))
        });
        let is_other = !self.has_shape_of(format) || self.format().is_some_and(|own| own.id() != format.id());
        differing.chain(is_other.then(|| format!("the receipt is not for the format {}", format.id()))).collect()
    }

    fn doubts(&self, report: &Report) -> Vec<String> {
        let dates =
            self.file_time.map(|time| time.civil.date()).zip(report.header.date).filter(|(stated, own)| stated != own);
        let count = self.handlingar.filter(|stated| *stated != report.handlingar);
        let date = dates.map(|(stated, own)| format!("the receipt has the date {stated}, and the file {own}"));
        let count = count
            .map(|stated| format!("the receipt counts {stated} handlingar, and the file has {}", report.handlingar));
        date.into_iter().chain(count).collect()
    }
}

impl ReceiptError {
    #[doc(hidden)]
    pub fn as_finding(&self, at: Option<Position>, options: &Options) -> Finding {
        let hidden = |text: &String| if options.mask { MASK.into() } else { text.clone() };
        // Kronofogden's own sentence may quote values too.
        let known_text = CATALOGUE.get(&self.code).map(|known| known.text.replace("%s", MASK));
        let message =
            if options.mask { known_text.unwrap_or(MASK.into()) } else { self.message.chars().take(500).collect() };
        let value = self.value.as_ref().map(|value| format!(" is {}", quoted(value))).unwrap_or_default();
        let subject =
            self.field.as_ref().map(|field| finished(&format!("{}{value}: ", shortened(field)), options.mask));
        let mend = self.meaning().unwrap_or("This code is not in the technical descriptions.");
        let message = subject.unwrap_or_default() + &printable(&message);
        let mut finding = untyped::finding(Severity::Error, "receipt", message, mend.into(), at.unwrap_or_default());
        finding.code = Some(shortened(&self.code)).filter(|code| !code.is_empty());
        (finding.handling, finding.reference) = (self.handling, self.reference.as_ref().map(hidden));
        finding.value = self.value.as_ref().map(hidden);
        finding
    }
}

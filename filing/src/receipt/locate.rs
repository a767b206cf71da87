//! Finding each error of a receipt in the file that was sent.

use std::collections::HashMap;
use std::io::{self, Read};

use kfm_codec::table::Level;
use kfm_diagnostics::Argument;
use kfm_diagnostics::wording::{MASK, folded, shortened};
use kfm_runtime::{Finding, Format, Message, Options, Position, Report, Severity};

use super::{Receipt, ReceiptError};
use crate::facts::{CATALOGUE, CatalogueEntry};
use crate::fixed_text;
use crate::messages::receipt as messages;
use crate::watch::{Judged, Watcher};

/// How much of an error's text a finding has.
const MOST_CHARACTERS: usize = 500;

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
    /// What `mismatches` are made from.
    #[doc(hidden)]
    pub typed_mismatches: Vec<Message>,
    /// What `doubts` are made from.
    #[doc(hidden)]
    pub typed_doubts: Vec<Message>,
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
    fn place_errors(&mut self, handling: Option<u64>, judged: &Judged<'_, '_>) {
        for &index in self.by_handling.get(&handling).into_iter().flatten() {
            // A field is written like "Delkrav/KAPITAL, Delkrav/BELOPP", with the most exact name last.
            let error = &self.errors[index];
            let named = error.field.iter().flat_map(|field| field.rsplit(['/', ',']));
            let mut names = named.chain(computed_field(self.format, &error.code)).map(folded);
            // Of several with that name, it is the one with the value that is quoted, or on the row that is given.
            let distance = |(at, text): &(Position, &str)| {
                (error.value.as_deref() != Some(*text), error.row != Some(at.line.into()), *at)
            };
            let field = names.find_map(|name| judged.find(|own| folded(own) == name).into_iter().min_by_key(distance));
            let field = field.map(|(at, _)| at);
            self.places[index] = field.or(handling.map(|_| judged.position()));
            self.references[index] = judged.reference().map(Into::into);
        }
    }
}

impl Watcher for Locator<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.place_errors(Some(judged.number()), judged);
        Ok(())
    }

    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.place_errors(None, judged);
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
        let mut locator = Locator {
            format,
            errors: &self.errors,
            by_handling: HashMap::new(),
            places: vec![None; count],
            references: vec![None; count],
        };
        for (index, error) in self.errors.iter().enumerate() {
            locator.by_handling.entry(error.handling).or_default().push(index);
        }
        let report = crate::watch::validate(format, &mut sent, options, &mut locator)?;
        let mismatches = self.mismatches(format, &report);
        let mut doubts = self.doubts(&report);
        let mut findings = Vec::new();
        for ((error, place), own) in self.errors.iter().zip(locator.places).zip(locator.references) {
            if let Some((stated, own)) =
                error.reference.as_ref().zip(own).filter(|(stated, own)| *stated != own && *stated != MASK)
            {
                doubts.push(messages::other_reference(stated, own));
            }
            // In a fixed-width file a row is a line. In Kronofogden's XML examples it is not, so there a row is used
            // only if no field is named.
            let row = error.row.filter(|_| self.is_text() || error.field.is_none()).map(|row| Position::new(row, 1));
            let place = match (place, row) {
                (Some(place), Some(row)) if self.is_text() && place.line != row.line => Some(row),
                _ => place.or(row),
            };
            findings.push(error.as_finding(place.filter(|_| mismatches.is_empty()), options));
        }
        doubts.dedup();
        let words = |all: &[Message]| all.iter().map(|message| message.text(options.style())).collect();
        Ok(Located {
            mismatches: words(&mismatches),
            doubts: words(&doubts),
            findings,
            typed_mismatches: mismatches,
            typed_doubts: doubts,
        })
    }

    fn mismatches(&self, format: &Format, report: &Report) -> Vec<Message> {
        let filer =
            differing(&self.filer, &report.header.filer).map(|(stated, own)| messages::other_filer(stated, own));
        let number = differing(&self.number, &report.header.number).map(|(stated, own)| {
            messages::other_number(fixed_text::serial_number(stated), fixed_text::serial_number(own))
        });
        let is_other = !self.has_shape_of(format) || self.format().is_some_and(|own| own.id() != format.id());
        [filer, number, is_other.then(|| messages::not_for_format(format.id()))].into_iter().flatten().collect()
    }

    fn doubts(&self, report: &Report) -> Vec<Message> {
        let dates =
            self.file_time.map(|time| time.civil.date()).zip(report.header.date).filter(|(stated, own)| stated != own);
        let date = dates.map(|(stated, own)| messages::other_date(stated, own));
        let count = self.handlingar.filter(|stated| *stated != report.handlingar);
        date.into_iter().chain(count.map(|stated| messages::other_count(stated, report.handlingar))).collect()
    }
}

/// The two texts, if both are given and they differ in more than letter case and leading zeros.
fn differing<'t>(stated: &'t Option<String>, own: &'t Option<String>) -> Option<(&'t str, &'t str)> {
    let plain = |text: &str| text.trim().trim_start_matches('0').to_uppercase();
    stated.as_deref().zip(own.as_deref()).filter(|(stated, own)| plain(stated) != plain(own))
}

impl ReceiptError {
    #[doc(hidden)]
    pub fn as_finding(&self, at: Option<Position>, options: &Options) -> Finding {
        let known = CATALOGUE.get(&self.code);
        let text = match known {
            // Kronofogden's sentence may quote values, so the catalogue's wording takes its place.
            Some(known) if options.mask => Argument::Name(known.text.replace("%s", MASK)),
            _ => Argument::Prose(self.message.chars().take(MOST_CHARACTERS).collect()),
        };
        let field = self.field.as_deref().map(fixed_text::word);
        let message = messages::error(field, self.value.as_ref(), text, known.map(CatalogueEntry::translated_meaning));
        let mut finding = Finding::new(Severity::Error, "receipt", message, at.unwrap_or_default());
        let code = if options.mask && !fixed_text::is_fixed(&self.code) { MASK } else { &self.code };
        finding.code = (!code.is_empty()).then(|| shortened(code));
        finding.handling = self.handling;
        finding.reference.clone_from(&self.reference);
        finding.value.clone_from(&self.value);
        finding.restyle(options.style());
        finding
    }
}

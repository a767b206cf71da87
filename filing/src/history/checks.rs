//! The history's part in a pass over a file.

use std::collections::HashSet;
use std::io;

use kfm_diagnostics::{Diagnostic, Fault};
use kfm_runtime::{Finding, Format, Message, Position, Severity, Value};

use super::earlier::Earlier;
use super::predict::{self, Prediction};
use super::warnings::{self, Warning};
use crate::DueDate;
use crate::book::{Identity, Stored};
use crate::cases::{CaseFields, CaseId, Fact};
use crate::digest::Digest;
use crate::explain::SARA_SECTION;
use crate::facts::{CatalogueEntry, SARA};
use crate::ledger::Session;
use crate::messages::history as messages;
use crate::rule_ids::{IN_DOUBT, LEDGER_FIELD};
use crate::watch::{Judged, Watcher};

pub struct Checks<'a> {
    format: &'a Format,
    fields: CaseFields<'a>,
    earlier: Earlier<'a>,
    /// Of the file, unless it is being built.
    digest: Option<Digest>,
    predicts: bool,
    unknown: HashSet<CaseId>,
}

/// The position of `field` in the handling, or else that of the handling.
fn place_of(field: &str, handling: &Value, judged: &Judged<'_, '_>) -> Position {
    handling.find(field).map(|field| field.at).filter(|at| at.line > 0).unwrap_or(judged.position())
}

fn report_prediction(prediction: Prediction<'_>, handling: &Value, judged: &mut Judged<'_, '_>) {
    let rule = format!("sara-{}", prediction.id);
    let entry = SARA.messages.get(&rule);
    let text = entry.map_or("", |entry| &entry.text);
    let meaning = entry.map(CatalogueEntry::translated_meaning);
    let message = messages::refusal_expected(prediction.reason, text, meaning);
    let mut finding = Finding::new(Severity::Warning, &rule, message, place_of(prediction.field, handling, judged));
    finding.section = Some(SARA_SECTION.into());
    judged.add_finding(finding);
}

fn warn_of_file(judged: &mut Judged<'_, '_>, rule: &str, message: Message) {
    judged.add_finding(Finding::new(Severity::Warning, rule, message, Position::default()));
}

impl<'a> Checks<'a> {
    pub fn new(format: &'a Format, earlier: Earlier<'a>, digest: Option<Digest>) -> Self {
        let fields = CaseFields::of(format.manifest());
        let predicts = fields.is_reduction() && earlier.has_any();
        Self { format, fields, earlier, digest, predicts, unknown: HashSet::new() }
    }

    pub fn unknown_cases(&self) -> Option<u64> {
        self.predicts.then_some(self.unknown.len() as u64)
    }

    /// Reports a case or a GUID that an earlier file has.
    fn check_reuse(&self, session: &Session, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let handling = judged.value();
        let own = Identity::of(self.format, &judged.header());
        let earlier = match self.fields.case_id(&handling) {
            Some(case) if self.fields.is_application() => session.file_with_application(&case, own.as_ref())?,
            _ => session.file_with_debt(judged, own.as_ref())?,
        };
        if let Some(Stored { entry, .. }) = earlier {
            let message = messages::filed_before(entry.number, entry.state);
            judged.add_diagnostic(Some(judged.position()), Diagnostic::new(Fault::FiledBefore, message));
        }
        for (guid, at) in self.fields.guids(&handling) {
            if let Some(number) = session.user_of_guid(&guid, own.as_ref())? {
                let message = messages::guid_used_before(self.fields.name(Fact::Guid), &guid, number.unsigned_abs());
                judged.add_diagnostic(Some(at), Diagnostic::new(Fault::UsedBefore, message));
            }
        }
        Ok(())
    }

    fn check_reduction(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let handling = judged.value();
        let header = judged.header();
        let Some(id) = self.fields.case_id(&handling).filter(|_| judged.errors() == 0) else { return Ok(()) };
        let own = Identity::of(self.format, &header);
        let book = self.earlier.book(&id, own.as_ref())?;
        let cases = book.cases(|balance| balance.registered());
        if let Some(prediction) = predict::of_case(&self.fields, &book, &cases) {
            report_prediction(prediction, &handling, judged);
            return Ok(());
        }
        let [case] = &cases[..] else {
            self.unknown.insert(id);
            return Ok(());
        };
        let changes = self.fields.changes(&handling);
        for prediction in predict::of_record(&self.fields, case, &changes) {
            report_prediction(prediction, &handling, judged);
        }
        for change in &changes {
            let mut found = warnings::payments_left_out(&self.fields, &book, change, own.as_ref());
            found.extend(warnings::interest_left_behind(&self.fields, case, change, header.date));
            found.extend(warnings::reserved_delkrav(&self.fields, case, change));
            for Warning { rule, field, message } in found {
                let at = place_of(field, &handling, judged);
                judged.add_finding(Finding::new(Severity::Warning, rule, message, at));
            }
        }
        Ok(())
    }
}

impl Watcher for Checks<'_> {
    fn needs_groups(&self) -> bool {
        false
    }

    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        match self.earlier.session {
            _ if self.predicts => self.check_reduction(judged),
            Some(session) => self.check_reuse(session, judged),
            None => Ok(()),
        }
    }

    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let header = judged.header();
        let (Some(session), Some(filer), Some(number)) = (self.earlier.session, &header.filer, &header.number) else {
            return Ok(());
        };
        for loss in self.fields.losses() {
            warn_of_file(judged, LEDGER_FIELD, loss);
        }
        let Some(next) = session.next(self.format.id(), filer)? else { return Ok(()) };
        if self.digest.as_ref().map(|digest| session.is_live(&digest.bytes())).transpose()? == Some(true) {
            return Ok(());
        }
        for file in session.files_in_doubt(self.format.id(), filer)? {
            warn_of_file(judged, IN_DOUBT, file.doubt());
        }
        let has_next_number = number.parse() == Ok(next.number);
        if !has_next_number {
            let fault = if next.is_resend { Fault::NumberResent } else { Fault::NumberOrder };
            let message = messages::wrong_number(number, next.is_resend, next.number);
            judged.add_diagnostic(None, Diagnostic::new(fault, message));
        }
        let diagnostic = match (header.date, next.date) {
            (Some(date), DueDate::Exactly(due)) if date != due && has_next_number => {
                Diagnostic::new(Fault::DateResent, messages::resent_with_other_date(date, due))
            }
            (Some(date), DueDate::NotBefore(due)) if date < due => {
                Diagnostic::new(Fault::DateOrder, messages::dated_before_previous(date, due))
            }
            _ => return Ok(()),
        };
        judged.add_diagnostic(None, diagnostic);
        Ok(())
    }
}

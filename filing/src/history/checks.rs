//! The history's part in a pass over a file.

use std::collections::HashSet;
use std::io;

use kfm_diagnostics::{Fault, untyped};
use kfm_runtime::{Format, Position, Severity, Value};
use kfm_wire::wording::{quoted, shown};

use super::earlier::Earlier;
use super::outlook::{self, Doubt};
use super::predict::{self, Prediction};
use crate::DueDate;
use crate::cases::{CaseFields, CaseId, Fact};
use crate::digest::Digest;
use crate::explain::{IN_DOUBT, LEDGER_FIELD, SARA_SECTION};
use crate::facts::SARA;
use crate::ledger::{Identity, Session, Stored};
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

/// Where `field` stands in the handling, or else where that does.
fn place_of(field: &str, handling: &Value, judged: &Judged<'_, '_>) -> Position {
    handling.find(field).map(|field| field.at).filter(|at| at.line > 0).unwrap_or(judged.position())
}

fn report_prediction(prediction: Prediction<'_>, handling: &Value, judged: &mut Judged<'_, '_>) {
    let rule = format!("sara-{}", prediction.id);
    let (text, meaning) = SARA.messages.get(&rule).map_or(("", ""), |message| (&message.text, &message.meaning));
    let message = format!("SARA will probably refuse this, since {}: \"{text}\"", prediction.reason);
    let at = place_of(prediction.field, handling, judged);
    let mut finding = untyped::finding(Severity::Warning, &rule, message, meaning.into(), at);
    finding.section = Some(SARA_SECTION.into());
    judged.add_finding(finding);
}

fn warn_of_file(judged: &mut Judged<'_, '_>, rule: &str, message: String, mend: &str) {
    judged.add_finding(untyped::finding(Severity::Warning, rule, message, mend.into(), Position::default()));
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

    /// Objects to a case or a GUID that an earlier file has.
    fn check_reuse(&self, session: &Session, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let (handling, own) = (judged.value(), Identity::of(self.format, &judged.header()));
        let earlier = match self.fields.case_id(&handling) {
            Some(case) if self.fields.is_application() => session.file_with_application(&case, own.as_ref())?,
            _ => session.file_with_debt(judged, own.as_ref())?,
        };
        if let Some(Stored { entry, .. }) = earlier {
            let message = format!(
                "this case, or a debt in it, is already in the file with löpnummer {}, which is {}",
                entry.number, entry.state
            );
            judged.add_diagnostic(
                Some(judged.position()),
                untyped::diagnostic(Fault::FiledBefore, message, "Leave it out."),
            );
        }
        for (guid, at) in self.fields.guids(&handling) {
            if let Some(number) = session.user_of_guid(&guid, own.as_ref())? {
                let field = self.fields.name(Fact::Guid);
                let message = format!("{field} {} was used in the file with löpnummer {number}", quoted(&guid));
                let mend = "Make a new GUID, or leave it out and let kfm build make one.";
                judged.add_diagnostic(Some(at), untyped::diagnostic(Fault::UsedBefore, message, mend));
            }
        }
        Ok(())
    }

    fn check_reduction(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let (handling, header) = (judged.value(), judged.header());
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
            let mut doubts = outlook::payments_left_out(&self.fields, &book, change, own.as_ref());
            doubts.extend(outlook::interest_left_behind(&self.fields, case, change, header.date));
            doubts.extend(outlook::reserved_delkrav(&self.fields, case, change));
            for Doubt { rule, field, message, mend } in doubts {
                let at = place_of(field, &handling, judged);
                judged.add_finding(untyped::finding(Severity::Warning, rule, message, mend, at));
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

    /// Each message ends with what is due, which a simulated receipt takes from there.
    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let header = judged.header();
        let (Some(session), Some(filer), Some(number)) = (self.earlier.session, &header.filer, &header.number) else {
            return Ok(());
        };
        for loss in self.fields.losses() {
            warn_of_file(judged, LEDGER_FIELD, loss, "Mend [ledger] or [names] in the spec; kfm lint shows where.");
        }
        let Some(next) = session.next(self.format.id(), filer)? else { return Ok(()) };
        if self.digest.as_ref().map(|digest| session.is_live(&digest.bytes())).transpose()? == Some(true) {
            return Ok(());
        }
        for file in session.files_in_doubt(self.format.id(), filer)? {
            warn_of_file(judged, IN_DOUBT, file.doubt(), Stored::DOUBT_MEND);
        }
        if number.parse() != Ok(next.number) {
            let (fault, why) = if next.is_resend {
                (Fault::NumberResent, "the rejected file must first be resent as")
            } else {
                (Fault::NumberOrder, "the ledger expects")
            };
            let mend = "Use that number: kfm build takes it unless --number is given. If the ledger is wrong, mend it \
                        with kfm ledger add or drop.";
            judged.add_diagnostic(
                None,
                untyped::diagnostic(
                    fault,
                    format!("the löpnummer is {}, but {why} {}", shown(number), next.number),
                    mend,
                ),
            );
        }
        let (fault, demand) = match (header.date, next.date) {
            (Some(date), DueDate::Exactly(due)) if date != due && number.parse() == Ok(next.number) => {
                (Fault::DateResent, format!("a resent file must keep the date {due}"))
            }
            (Some(date), DueDate::NotBefore(due)) if date < due => {
                (Fault::DateOrder, format!("the previous file has the later date {due}"))
            }
            _ => return Ok(()),
        };
        let message = format!("the file is dated {}, but {demand}", header.date.map(shown).unwrap_or_default());
        judged.add_diagnostic(None, untyped::diagnostic(fault, message, "Give it that date."));
        Ok(())
    }
}

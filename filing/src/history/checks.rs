//! The history's part in a pass over a file.

use std::collections::HashSet;
use std::io;

use crate::watch::{Judged, Watcher};
use kfm_runtime::{Finding, Format, Severity};
use kfm_wire::fault::{Fault, Objection};
use kfm_wire::wording::{quoted, shown};

use super::earlier::Earlier;
use super::predict;
use crate::DueDate;
use crate::cases::{self, CaseKey, REDUCTION_FORMAT};
use crate::digest::Digest;
use crate::explain::SARA_SECTION;
use crate::facts::SARA;
use crate::ledger::{Identity, Session};

pub struct Checks<'a> {
    format: &'a Format,
    earlier: Earlier<'a>,
    /// Of the file, unless it is being built.
    digest: Option<Digest>,
    predicts: bool,
    unknown: HashSet<CaseKey>,
}

impl<'a> Checks<'a> {
    pub fn new(format: &'a Format, earlier: Earlier<'a>, digest: Option<Digest>) -> Self {
        let predicts = format.id() == REDUCTION_FORMAT && earlier.has_any();
        Self { format, earlier, digest, predicts, unknown: HashSet::new() }
    }

    pub fn unknown_cases(&self) -> Option<u64> {
        self.predicts.then_some(self.unknown.len() as u64)
    }

    /// Objects to a case or a GUID that an earlier file has.
    fn check_reuse(&self, session: &Session, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let (handling, own) = (judged.value(), Identity::of(self.format, &judged.header()));
        if let Some((number, state)) = session.earlier_file(self.format, judged, &handling, own.as_ref())? {
            let message =
                format!("this case, or a debt in it, is already in the file with löpnummer {number}, which is {state}");
            judged.add_objection(Some(judged.position()), Objection::new(Fault::FiledBefore, message, "Leave it out."));
        }
        for (guid, at) in cases::guids(&handling) {
            if let Some(number) = session.user_of_guid(&guid, own.as_ref())? {
                let message = format!("SvarandeGuid {} was used in the file with löpnummer {number}", quoted(&guid));
                judged.add_objection(
                    Some(at),
                    Objection::new(
                        Fault::UsedBefore,
                        message,
                        "Make a new GUID, or leave it out and let kfm build make one.",
                    ),
                );
            }
        }
        Ok(())
    }

    fn predict(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        let handling = judged.value();
        let Some((key, changes)) = cases::reduction(&handling).filter(|_| judged.errors() == 0) else { return Ok(()) };
        let cases = self.earlier.cases(&key, Identity::of(self.format, &judged.header()).as_ref(), false)?;
        if cases.is_empty() {
            self.unknown.insert(key);
            return Ok(());
        }
        for prediction in predict::refusals(&cases, &changes) {
            let rule = format!("sara-{}", prediction.id);
            let (text, meaning) =
                SARA.messages.get(&rule).map_or(("", ""), |message| (&message.text, &message.meaning));
            let message = format!("SARA will probably refuse this, since {}: \"{text}\"", prediction.reason);
            let at = handling
                .find(prediction.field)
                .map(|field| field.at)
                .filter(|at| at.line > 0)
                .unwrap_or(judged.position());
            let mut finding = Finding::new(Severity::Warning, &rule, message, meaning.into(), at);
            finding.section = Some(SARA_SECTION.into());
            judged.add_finding(finding);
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
            _ if self.predicts => self.predict(judged),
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
        let Some(next) = session.next(self.format.id(), filer)? else { return Ok(()) };
        if self.digest.as_ref().map(|digest| session.is_live(&digest.bytes())).transpose()? == Some(true) {
            return Ok(());
        }
        if number.parse() != Ok(next.number) {
            let (fault, why) = if next.is_resend {
                (Fault::NumberResent, "the rejected file must first be resent as")
            } else {
                (Fault::NumberOrder, "the ledger expects")
            };
            let mend = "Use that number: kfm build takes it unless --number is given. If the ledger is wrong, mend it \
                        with kfm ledger add or drop.";
            judged.add_objection(
                None,
                Objection::new(fault, format!("the löpnummer is {}, but {why} {}", shown(number), next.number), mend),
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
        judged.add_objection(None, Objection::new(fault, message, "Give it that date."));
        Ok(())
    }
}

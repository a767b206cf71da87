//! Telling the ledger what a build has held back.

use std::collections::HashMap;
use std::io;

use kfm_runtime::{FileHeader, Value};

use super::Job;
use super::input::Input;
use crate::book::{Identity, PaymentFact};
use crate::cases::{CaseFields, CaseId, Fact, Money};
use crate::ledger::{Cause, Omission, Session};
use crate::table::{Novelty, Paid};

/// In a faulty row the columns may have shifted, so that a name, a street or a personnummer stands for an id.
fn may_tell_of_a_person(text: &str) -> bool {
    let digits = text.replacen(['-', '+'], "", 1);
    let is_number = matches!(digits.len(), 10 | 12) && digits.bytes().all(|byte| byte.is_ascii_digit());
    let has_month = is_number && ("01"..="12").contains(&&digits[digits.len() - 8..digits.len() - 6]);
    has_month || text.trim().contains(char::is_whitespace)
}

struct Recorder<'a> {
    job: &'a Job<'a>,
    fields: CaseFields<'a>,
    session: &'a Session,
    filer: String,
    step: i64,
}

impl Recorder<'_> {
    fn fits(&self, text: &str, field: &str) -> bool {
        let mut named = self.job.format.manifest().tables.fields.iter().filter(|own| own.name == field);
        named.all(|field| self.job.format.value_types().check(field.ty, text).is_ok())
    }

    /// Whether the reference of `case` is sure enough to be one for the ledger to keep.
    fn may_keep(&self, case: &CaseId) -> io::Result<bool> {
        let is_plain =
            self.fits(&case.reference, self.fields.reference_name()) && !may_tell_of_a_person(&case.reference);
        Ok(is_plain || !self.session.book(case)?.filings.is_empty())
    }

    fn payment(&self, paid: &Paid) -> io::Result<()> {
        if paid.novelty != Novelty::New || !self.may_keep(&paid.case)? {
            return Ok(());
        }
        let mut fact: PaymentFact = paid.fact.clone();
        if let Some(id) = fact.id.as_mut().filter(|id| may_tell_of_a_person(&id.written)) {
            id.written = kfm_diagnostics::wording::MASK.into();
        }
        self.session.hold_payment(&paid.case, &fact, self.step)
    }

    /// Each case of `handling` with what it claims, or `None` if it has no reference.
    fn cases(&self, handling: &Value) -> Vec<(Option<CaseId>, Option<Money>)> {
        let filed = if self.fields.is_reduction() { Vec::new() } else { self.fields.cases(handling, &self.filer) };
        let is_readable = self.fields.has_readable_amounts(handling);
        let mut cases: Vec<_> = filed
            .into_iter()
            .map(|(id, case)| (Some(id), Money::claimed(&case.claims).filter(|_| is_readable)))
            .collect();
        if cases.is_empty() {
            let has_ombud = self.fields.is_application() || self.fields.is_reduction();
            let ombud = handling.find(self.fields.name(Fact::Ombud)).and_then(Value::as_str).map(str::trim_end);
            let reference = self.fields.reference(handling).filter(|_| has_ombud);
            cases.push((reference.map(|reference| CaseId::in_file_of(self.job.format.id(), ombud, reference)), None));
        }
        cases
    }

    fn handling(&self, handling: &Value, payments: &HashMap<CaseId, Vec<Paid>>) -> io::Result<()> {
        for (case, claimed) in self.cases(handling) {
            let paid = case.as_ref().and_then(|case| payments.get(case)).map_or(&[][..], Vec::as_slice);
            // What is held back for being filed already is not missing.
            let is_filed = match &case {
                Some(case) if self.fields.is_application() => self.session.file_with_application(case, None)?.is_some(),
                _ => !paid.is_empty() && paid.iter().all(|paid| paid.novelty == Novelty::Known),
            };
            if is_filed {
                continue;
            }
            let case = match case {
                Some(case) if self.may_keep(&case)? => Some(case),
                _ => None,
            };
            let new = paid.iter().filter(|paid| paid.novelty == Novelty::New);
            let is_ombud = |code: &String| !code.is_empty() && self.fits(code, self.fields.name(Fact::Ombud));
            let omission = Omission {
                format: self.job.format.id().into(),
                filer: self.filer.clone(),
                ombud: case.as_ref().map(|case| case.ombud.clone()).filter(is_ombud),
                reference: case.map(|case| case.reference),
                mark: self.fields.mark(handling),
                day: self.job.options.today(),
                cause: Cause::HeldBack,
                number: None,
                money: claimed.or_else(|| PaymentFact::total(new.map(|paid| &paid.fact))),
            };
            self.session.record_omission(&omission, self.step)?;
        }
        Ok(())
    }
}

/// Records the handlingar that are `held`, and their payments. `header` is that of the file that they were meant for.
pub fn record(
    job: &Job<'_>,
    held: &[bool],
    header: &FileHeader,
    input: &mut Input<'_>,
    session: &Session,
) -> io::Result<()> {
    if !held.contains(&true) {
        return Ok(());
    }
    let filer = Identity::filer(header.filer.as_deref().unwrap_or_default());
    let recorder =
        Recorder { job, fields: CaseFields::of(job.format.manifest()), session, filer, step: session.next_step()? };
    let mut payments: HashMap<CaseId, Vec<Paid>> = HashMap::new();
    for paid in input.files.payments().filter(|paid| held[paid.handling]) {
        recorder.payment(paid)?;
        payments.entry(paid.case.clone()).or_default().push(paid.clone());
    }
    (0..held.len())
        .filter(|index| held[*index])
        .try_for_each(|index| recorder.handling(&input.handling(index)?, &payments))
}

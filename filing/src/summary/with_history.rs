//! A summary that knows the earlier files, and so what each reduction changes.

use std::io::{self, Read};

use kfm_runtime::{Decimal, Format, Options};

use super::gather;
use super::model::CaseSummary;
use super::store::Summary;
use crate::book::Identity;
use crate::cases::CaseFields;
use crate::digest::Digesting;
use crate::history::{Checked, Checks, Earlier, History};
use crate::ledger::Access;
use crate::watch::{self, Judged, Watcher};

/// Is given each handling in turn, and last, as number 0, what stands outside them.
pub type Listener<'a> = &'a (dyn Fn(CaseSummary) -> io::Result<()> + Sync);

pub struct Summariser<'a> {
    pub inner: &'a mut dyn Watcher,
    pub format: &'a Format,
    pub fields: CaseFields<'a>,
    pub earlier: Earlier<'a>,
    pub mask: bool,
    pub listener: Option<Listener<'a>>,
}

impl Summariser<'_> {
    /// Says in which currency a reduction is, and what each of its amounts was before it.
    fn add_earlier_amounts(&self, case: &mut CaseSummary, judged: &Judged<'_, '_>) -> io::Result<()> {
        let record = judged.value();
        let Some(id) = self.fields.case_id(&record) else { return Ok(()) };
        let book = self.earlier.book(&id, Identity::of(self.format, &judged.header()).as_ref())?;
        let found = book.cases(|balance| balance.registered());
        let ([earlier], [claim]) = (&found[..], &mut case.claims[..]) else { return Ok(()) };
        // A case from an earlier version of the ledger is shown with no currency at all.
        let knows_currencies = earlier.claims.iter().all(|claim| claim.currency.is_some());
        for amount in &mut claim.amounts {
            let Some(slot) = self.fields.slot(&record, &amount.name) else { continue };
            let Some(before) = earlier.claim(slot.claim) else { continue };
            amount.before = Some(before.amount_of(slot.part).unwrap_or(Decimal::ZERO));
            claim.currency = before.currency.clone().filter(|_| knows_currencies);
        }
        Ok(())
    }
}

impl Watcher for Summariser<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.inner.handling(judged)?;
        let Some(listener) = self.listener else { return Ok(()) };
        let mut case = gather::case(judged, judged.number(), self.mask);
        if self.fields.is_reduction() && self.earlier.has_any() {
            self.add_earlier_amounts(&mut case, judged)?;
        }
        listener(case)
    }

    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.inner.file(judged)?;
        self.listener.map_or(Ok(()), |listener| listener(gather::case(judged, 0, self.mask)))
    }
}

impl History {
    /// As [`Self::validate`], and adds what the file claims to `summary`.
    ///
    /// # Errors
    /// If `input`, the ledger or the store of `summary` fails.
    pub fn summarise(
        &self,
        format: &Format,
        mut input: impl Read,
        options: &Options,
        summary: &Summary,
    ) -> io::Result<Checked> {
        let session = self.session(Access::Read)?;
        let earlier = self.earlier(session.as_ref());
        let mut digesting = Digesting::new(&mut input, session.is_some());
        let mut checks = Checks::new(format, earlier, Some(digesting.digest()));
        let mut summariser = Summariser {
            inner: &mut checks,
            format,
            fields: CaseFields::of(format.manifest()),
            earlier,
            mask: options.mask,
            listener: Some(&|case| summary.add(case)),
        };
        let report = watch::validate(format, &mut digesting, options, &mut summariser)?;
        Ok(Checked { report, unknown_cases: checks.unknown_cases() })
    }
}

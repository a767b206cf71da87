//! What a file claims, handling by handling, in terms that need no knowledge of its format.

mod gather;
mod model;

use std::io::{self, Read};

use kfm_runtime::{Decimal, Format, Options};

pub use self::model::{Amount, Attachment, Case, Claim, Detail, Party, Total, Totals};
use crate::cases::CaseFields;
pub use crate::cases::in_ore;
use crate::digest::Digesting;
use crate::history::{Checked, Checks, Earlier, History};
use crate::ledger::{Access, Identity};
use crate::watch::{self, Judged, Watcher};

/// Is given each handling in turn, and last, as number 0, what stands outside them.
pub type Listener<'a> = &'a (dyn Fn(Case) -> io::Result<()> + Sync);

pub(crate) struct Summariser<'a> {
    pub inner: &'a mut dyn Watcher,
    pub format: &'a Format,
    pub fields: CaseFields<'a>,
    pub earlier: Earlier<'a>,
    pub mask: bool,
    pub listener: Option<Listener<'a>>,
}

impl Summariser<'_> {
    /// Says in which currency a reduction is, and what each of its amounts was before it.
    fn add_earlier_amounts(&self, case: &mut Case, judged: &Judged<'_, '_>) -> io::Result<()> {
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
            amount.before = Some(in_ore(before.amount_of(slot.part).unwrap_or(Decimal::ZERO)));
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

/// As [`History::validate`], telling `listener` what the file claims.
///
/// # Errors
/// If `input`, the ledger or `listener` fails.
pub fn summarise(
    format: &Format,
    input: &mut dyn Read,
    history: &History,
    options: &Options,
    listener: Listener<'_>,
) -> io::Result<Checked> {
    let session = history.session(Access::Read)?;
    let (earlier, mut digesting) = (history.earlier(session.as_ref()), Digesting::new(input, session.is_some()));
    let mut checks = Checks::new(format, earlier, Some(digesting.digest()));
    let mut summariser = Summariser {
        inner: &mut checks,
        format,
        fields: CaseFields::of(format.manifest()),
        earlier,
        mask: options.mask,
        listener: Some(listener),
    };
    let report = watch::validate(format, &mut digesting, options, &mut summariser)?;
    Ok(Checked { report, unknown_cases: checks.unknown_cases() })
}

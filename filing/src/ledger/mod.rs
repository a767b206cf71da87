//! The ledger: a book of what was filed and paid, and of what Kronofogden answered. The rest is worked out from that.

mod answers;
mod book;
mod case_history;
mod erase;
mod files;
mod notes;
mod numbering;
mod omissions;
mod payments;
mod record;
mod reports;
mod session;
mod staged;
mod todo;
mod undo;
mod withdraw;

use std::io::{self, Read};
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use kfm_runtime::jiff::civil::Date;
use kfm_runtime::{Error, Format, Options};

pub use case_history::{Balance, CaseHistory, Filing, Payment, PaymentStatus, Reduction};
pub use notes::ReceiptOutcome;
pub use omissions::{Cause, Omission};
pub use session::{Access, Session};
pub use todo::{Todo, TodoKind};

use crate::book::{Entry, Identity, Next};
use crate::cases::CaseId;
use crate::digest;
use crate::{Receipt, SaraReport};

/// A filer's record of their files, cases and payments, in one SQLite file.
///
/// It holds references, amounts, dates, GUIDs and digests, and no names, addresses or personnummer.
/// Each call locks the file while it lasts, so any number of programs may share it.
#[derive(Debug, Clone)]
pub struct Ledger {
    path: PathBuf,
    on_wait: OnWait,
}

#[derive(Clone)]
struct OnWait(Arc<dyn Fn(&Path) + Send + Sync + RefUnwindSafe>);

impl std::fmt::Debug for OnWait {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("OnWait")
    }
}

/// The files of one filer and format.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Series {
    /// The id of the format.
    pub format: String,
    /// The filer's intressentkod, in capitals.
    pub filer: String,
    /// What comes next.
    pub next: Option<Next>,
    /// The löpnummer of the last file that was accepted.
    pub last_accepted: Option<u64>,
    /// The files that wait for a receipt, or to be sent again.
    pub open: Vec<Entry>,
}

/// What the ledger made of a file or a receipt.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recorded {
    /// This entry is new, or has a new state.
    Changed(Entry),
    /// It had been recorded before, and nothing changed.
    Repeated(Entry),
    /// The receipt answers no file that waits for one, by its number, date and count, or has no known verdict.
    /// Nothing changed.
    Unmatched,
}

impl Ledger {
    /// Opens the ledger at `path`, or makes one that only its owner can read. One of an earlier release is
    /// migrated when it is first changed.
    ///
    /// # Errors
    /// If that fails, if the file is no ledger, or if a later kfm made it.
    pub fn open(path: impl Into<PathBuf>) -> io::Result<Self> {
        Self::open_with_notice(path, |_| {})
    }

    /// As [`Self::open`]. Whenever another program has held the ledger for a second, `on_wait` is called with its path.
    ///
    /// # Errors
    /// As [`Self::open`].
    pub fn open_with_notice(path: impl Into<PathBuf>, on_wait: fn(&Path)) -> io::Result<Self> {
        let ledger = Self::at(path, on_wait);
        if !ledger.exists() {
            ledger.session(Access::Create)?;
        }
        ledger.session(Access::Read).map(|_| ledger)
    }

    /// The ledger at `path`, which is not touched yet. If there is none, it reads as empty, and only a build or
    /// [`Self::add`] makes it. `on_wait` is as for [`Self::open_with_notice`].
    pub fn at(path: impl Into<PathBuf>, on_wait: fn(&Path)) -> Self {
        Self { path: path.into(), on_wait: OnWait(Arc::new(on_wait)) }
    }

    /// Replaces `on_wait` with a closure, which can know a language or that it has spoken already.
    #[must_use]
    pub fn with_notice(self, on_wait: impl Fn(&Path) + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self { on_wait: OnWait(Arc::new(on_wait)), ..self }
    }

    /// Whether there is a file at its path.
    pub fn exists(&self) -> bool {
        self.path.exists()
    }

    /// What is waiting and what comes next, for each filer and format.
    ///
    /// # Errors
    /// If the ledger cannot be read.
    pub fn status(&self) -> io::Result<Vec<Series>> {
        self.session(Access::Read)?.status()
    }

    /// What is known of each case with this reference, whichever ombud has it and in whichever format.
    ///
    /// # Errors
    /// If the ledger cannot be read.
    pub fn cases(&self, reference: &str) -> io::Result<Vec<CaseHistory>> {
        self.session(Access::Read)?.case_histories(reference.trim_end())
    }

    /// What needs a person on the day `today`, the most urgent kinds first.
    ///
    /// # Errors
    /// If the ledger cannot be read.
    pub fn todo(&self, today: Date) -> io::Result<Vec<Todo>> {
        self.session(Access::Read)?.todo(today)
    }

    /// Closes `items`, which have been dealt with by other means. One comes back if more goes wrong with it.
    ///
    /// No payment is taken back. A file in doubt is taken as sent.
    ///
    /// # Errors
    /// If the ledger cannot be written.
    pub fn dismiss(&self, items: &[Todo]) -> Result<(), Error> {
        self.change(|session| Ok(items.iter().try_for_each(|item| session.dismiss(item))?))
    }

    /// Takes back, as mistakes, the payments and stated remainders of `case` that have not reached Kronofogden.
    /// Gives how many.
    ///
    /// # Errors
    /// If the ledger cannot be written.
    pub fn void(&self, case: &CaseId) -> Result<u64, Error> {
        self.change(|session| Ok(session.void(case)?))
    }

    /// Records a file of `format` that was made by other means, or that is sent again as it was.
    ///
    /// # Errors
    /// If it cannot be read to its end, lacks a header, or has the löpnummer of another file that stands.
    pub fn add(&self, format: &Format, mut input: impl Read, options: &Options) -> Result<Recorded, Error> {
        let session = self.session(Access::Create)?;
        let recorded =
            session.record_sent(format, &mut input, options).map_err(|error| error.restyled(options.style()))?;
        session.commit()?;
        Ok(recorded)
    }

    /// Withdraws a file that was never sent, which frees its löpnummer. The next one is then this.
    /// Its payments no longer count, and are in [`Self::todo`] until they are built from again.
    ///
    /// # Errors
    /// Unless it waits for a receipt and no later file does, and if SARA has reported on it.
    pub fn withdraw(&self, format: &Format, filer: &str, number: u64) -> Result<Entry, Error> {
        self.change(|session| session.withdraw(&Identity::new(format.id(), filer, number)))
    }

    /// As [`Self::withdraw`], for the very file that was recorded.
    ///
    /// # Errors
    /// As that, and if the ledger has no file with these bytes.
    pub fn withdraw_file(&self, mut file: impl Read) -> Result<Entry, Error> {
        let digest = digest::of_file(&mut file)?;
        self.change(|session| session.withdraw_file(&digest))
    }

    /// The cases that no file from `before` on has touched, and of which nothing is open or still to be answered.
    ///
    /// # Errors
    /// If the ledger cannot be read.
    pub fn idle_cases(&self, before: Date) -> io::Result<Vec<CaseId>> {
        self.session(Access::Read)?.idle_cases(before)
    }

    /// Erases `case` from the bytes of the ledger, whatever is open in it, and says whether it was there.
    /// Löpnummer and the GUIDs that have been used are kept.
    ///
    /// # Errors
    /// If the ledger cannot be written.
    pub fn forget(&self, case: &CaseId) -> Result<bool, Error> {
        self.change(|session| {
            let was_there = session.erase(case)?;
            session.commit_and_scrub()?;
            Ok(was_there)
        })
    }

    /// Erases the [`Self::idle_cases`] as [`Self::forget`] does, and gives how many.
    ///
    /// # Errors
    /// If the ledger cannot be written.
    pub fn prune(&self, before: Date) -> Result<u64, Error> {
        self.change(|session| Ok(session.prune(before)?))
    }

    /// Records a verdict.
    ///
    /// # Errors
    /// If the receipt is simulated, or could answer files of several formats.
    pub fn record_receipt(&self, receipt: &Receipt) -> Result<Recorded, Error> {
        self.change(|session| session.record_receipt(receipt, None))
    }

    /// Records the verdict on `sent`, which settles it where several files have the receipt's löpnummer.
    ///
    /// # Errors
    /// If the receipt is simulated, or if `sent` cannot be read.
    pub fn record_receipt_for(
        &self,
        receipt: &Receipt,
        format: &Format,
        mut sent: impl Read,
    ) -> Result<Recorded, Error> {
        let digest = digest::of_file(&mut sent)?;
        self.change(|session| session.record_receipt(receipt, Some((format, &digest))))
    }

    /// Notes what SARA refused and why, and what is pending. Gives how many refusals it knew.
    ///
    /// # Errors
    /// If the ledger cannot be written.
    pub fn record_report(&self, report: &SaraReport) -> Result<u64, Error> {
        self.change(|session| Ok(session.record_report(report)?))
    }

    /// Takes back a receipt that was recorded by mistake. Its file, which is given, has no answer again.
    ///
    /// # Errors
    /// If the receipt is not recorded, or if a file has since been built in the place of one that it rejected.
    pub fn undo_receipt(&self, receipt: &Receipt) -> Result<Entry, Error> {
        self.change(|session| session.undo_receipt(receipt))
    }

    /// Takes back a report, so that the reductions that it refused count again. Gives how many it knew.
    ///
    /// # Errors
    /// If the ledger cannot be written.
    pub fn undo_report(&self, report: &SaraReport) -> Result<u64, Error> {
        self.change(|session| Ok(session.undo_report(report)?))
    }

    pub(crate) fn session(&self, access: Access) -> io::Result<Session> {
        Session::open(&self.path, access, &*self.on_wait.0)
    }

    fn change<T>(&self, change: impl FnOnce(&Session) -> Result<T, Error>) -> Result<T, Error> {
        let session = self.session(Access::Change)?;
        let result = change(&session)?;
        session.commit()?;
        Ok(result)
    }
}

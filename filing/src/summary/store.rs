//! Where the cases wait, since the totals come before them.

use std::fmt;
use std::io::{self, BufRead, BufReader, BufWriter, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use kfm_runtime::{Format, Options, Report};

use super::gather;
use super::model::CaseSummary;
use super::totals::Totals;
use crate::watch::{self, Judged, Watcher};

trait Store: Read + Write + Seek + Send {}

impl<T: Read + Write + Seek + Send> Store for T {}

/// What one file claims. It is filled by one validation or one build, and shown by a `Review`.
///
/// ```
/// use kfm_filing::{Options, Review, Summary, nedsattning::v3_4::FORMAT};
///
/// # let file = format!("{:100}\n{:100}\n{:100}\n", "100SARA NEDS  ABC202601150031",
/// #     format!("140ABC{:30}01000000000800000{:15}{:016}", "2026-1001", "", 0), "190000000010000000003");
/// let summary = Summary::new();
/// let report = summary.read(&FORMAT, file.as_bytes(), &Options::new())?;
/// let review = Review::of_file("ABC.NEDS", &FORMAT, &summary, &report);
/// assert_eq!(review.totals()?[0].sum, Some(8000.into()));
///
/// let mut page = Vec::new();
/// review.write_html(&mut page)?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Summary {
    /// A line of JSON for each case.
    cases: Mutex<BufWriter<Box<dyn Store>>>,
    overview: Mutex<Overview>,
}

#[derive(Default)]
struct Overview {
    header: Option<CaseSummary>,
    totals: Totals,
    last_handling: u64,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Summary {
    /// An empty summary that keeps its cases in memory.
    pub fn new() -> Self {
        Self::stored_in(Cursor::new(Vec::new()))
    }

    /// An empty summary that keeps its cases in `store`, such as a temporary file. That must be empty.
    pub fn stored_in(store: impl Read + Write + Seek + Send + 'static) -> Self {
        Self { cases: Mutex::new(BufWriter::new(Box::new(store))), overview: Mutex::default() }
    }

    /// As [`Format::validate`], and adds what the file claims. With [`Options::mask`] it names nobody.
    ///
    /// # Errors
    /// Only if `input` or the store fails. What is wrong with the file is in the report.
    pub fn read(&self, format: &Format, mut input: impl Read, options: &Options) -> io::Result<Report> {
        watch::validate(format, &mut input, options, &mut Filler { summary: self, mask: options.mask })
    }

    /// What stands outside the handlingar. `None` if the file could not be read to its end.
    pub fn header(&self) -> Option<CaseSummary> {
        lock(&self.overview).header.clone()
    }

    /// Gives `visit` each handling, in the order of the file. `visit` must not itself go through the cases.
    ///
    /// # Errors
    /// If the store or `visit` fails.
    pub fn for_each_case(&self, mut visit: impl FnMut(CaseSummary) -> io::Result<()>) -> io::Result<()> {
        let mut cases = lock(&self.cases);
        cases.rewind()?;
        let visited = BufReader::new(cases.get_mut()).lines().try_for_each(|line| visit(serde_json::from_str(&line?)?));
        cases.seek(SeekFrom::End(0))?;
        visited
    }

    pub(crate) fn add(&self, case: CaseSummary) -> io::Result<()> {
        let mut overview = lock(&self.overview);
        overview.totals.add(&case);
        if case.handling == 0 {
            overview.header = Some(case);
            return Ok(());
        }
        overview.last_handling = case.handling;
        drop(overview);
        let mut cases = lock(&self.cases);
        serde_json::to_writer(&mut *cases, &case)?;
        cases.write_all(b"\n")
    }

    pub(super) fn totals(&self) -> Totals {
        let overview = lock(&self.overview);
        let mut totals = overview.totals.clone();
        totals.is_incomplete |= overview.header.is_none();
        totals
    }

    /// The number of the last handling that was read to its end, or 0.
    pub(super) fn last_handling(&self) -> u64 {
        lock(&self.overview).last_handling
    }
}

impl Default for Summary {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Summary").finish_non_exhaustive()
    }
}

struct Filler<'a> {
    summary: &'a Summary,
    mask: bool,
}

impl Watcher for Filler<'_> {
    fn handling(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.summary.add(gather::case(judged, judged.number(), self.mask))
    }

    fn file(&mut self, judged: &mut Judged<'_, '_>) -> io::Result<()> {
        self.summary.add(gather::case(judged, 0, self.mask))
    }
}

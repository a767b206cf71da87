//! From JSON, a table or typed values to finished files on disk.

mod check;
mod combine;
mod control;
#[cfg(feature = "convert")]
mod convert;
#[cfg(feature = "batch")]
mod held_back;
mod held_file;
mod hold_back;
mod input;
mod input_file;
mod losses;
mod part;
mod publish;
#[cfg(feature = "batch")]
mod record;
mod review;
mod run;
mod split;
#[cfg(feature = "convert")]
mod trial;
mod typed;

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use kfm_runtime::bind::Bind;
use kfm_runtime::{Document, Error, FileHeader, Format, HasHandlingar, Options, Report};
use kfm_wire::staged::at_path;

pub use self::check::HandlingChecker;
use self::control::Expected;
pub use self::control::ExpectedTotal;
use self::input::Input;
pub use self::input_file::JobInput;
#[cfg(feature = "convert")]
pub use self::trial::Trial;
use self::typed::{TypedInput, batch_of};
use crate::summary::CaseSummary;
use crate::table::Choices;
use crate::{ColumnMap, Defaults, Formats, HiddenRows, History, messages};

/// A build from JSON, CSV, xlsx or typed values into a folder, split if it is too large for one file.
///
/// ```
/// use kfm_filing::{Job, Options, nedsattning::v3_4::FORMAT};
///
/// let folder = tempfile::tempdir()?;
/// let table = "OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL\nABC;2026-1001;1;8 000,00";
/// let job = Job::new(&FORMAT, folder.path(), Options::new().with_filer("ABC").with_number(31));
/// assert_eq!(job.build(table.as_bytes())?.files[0].path, folder.path().join("ABC.NEDS"));
/// # Ok::<(), kfm_filing::Error>(())
/// ```
#[derive(Clone)]
pub struct Job<'a> {
    format: &'a Format,
    folder: PathBuf,
    options: Options,
    defaults: Option<Defaults>,
    choices: Choices,
    columns: Option<ColumnMap>,
    expected: Expected,
    is_dry_run: bool,
    listener: Option<Arc<dyn Fn(CaseSummary) -> io::Result<()> + Send + Sync + 'a>>,
    receiver: Option<Receiver<'a>>,
    hold_back: Option<PathBuf>,
    history: History,
    formats: Formats,
    replace: bool,
    strict: bool,
    progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync + 'a>>,
}

type Receiver<'a> = Arc<dyn Fn(&Path, Vec<u8>) -> io::Result<()> + Send + Sync + 'a>;

/// What a [`Job`] made.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The files, in the order of their löpnummer. None if every handling was held back.
    pub files: Vec<Written>,
    /// How many handlingar were held back.
    pub held_back: u64,
    /// Where they are: in one file, or in one for each form that several inputs have.
    pub held_back_in: Vec<PathBuf>,
    /// The warnings, and the errors that handlingar were held back for.
    pub report: Report,
    /// How many cases in a Nedsättning the history had never seen, if there was one to ask.
    pub unknown_cases: Option<u64>,
    /// How many rows were left out since the ledger has their payments already.
    pub known_payments: u64,
    /// For each handling of the input, whether it was held back.
    #[doc(hidden)]
    pub held: Vec<bool>,
}

/// One file that a [`Job`] wrote.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// Where it is.
    pub path: PathBuf,
    /// Its filer, löpnummer and time.
    pub header: FileHeader,
    /// How many handlingar it has.
    pub handlingar: u64,
    /// Its length in bytes.
    pub size: u64,
}

impl<'a> Job<'a> {
    /// A build of `format` into `folder`, which is made if need be.
    pub fn new(format: &'a Format, folder: impl Into<PathBuf>, options: Options) -> Self {
        let folder = folder.into();
        let history = History::new();
        Self {
            format,
            folder,
            options,
            defaults: None,
            choices: Choices::default(),
            columns: None,
            expected: Expected::default(),
            is_dry_run: false,
            listener: None,
            receiver: None,
            hold_back: None,
            history,
            formats: Formats::built_in(),
            replace: false,
            strict: false,
            progress: None,
        }
    }

    /// Fills what the input leaves out from `defaults`.
    #[must_use]
    pub fn with_defaults(self, defaults: Defaults) -> Self {
        Self { defaults: Some(defaults), ..self }
    }

    /// Reads a table by its own headings, through `map`. The constants of the map go before the defaults.
    #[must_use]
    pub fn with_columns(self, map: ColumnMap) -> Self {
        Self { columns: Some(map), ..self }
    }

    /// Builds nothing unless the claims of the whole input, those held back too, add up to `total`.
    /// Give one for each currency. A table of payments counts with what was paid.
    #[must_use]
    pub fn with_expected_total(mut self, total: ExpectedTotal) -> Self {
        self.expected.totals.push(total);
        self
    }

    /// Builds nothing unless the whole input makes so many handlingar, those held back too.
    #[must_use]
    pub fn with_expected_count(mut self, count: u64) -> Self {
        self.expected.count = Some(count);
        self
    }

    /// Whether it only checks: the outcome is that of a build, but no file is written and the ledger stays as it was.
    #[must_use]
    pub fn with_dry_run(self, is_dry_run: bool) -> Self {
        Self { is_dry_run, ..self }
    }

    /// Gives `receive` the path and the bytes of each file, that for what is held back too, and writes none. The files
    /// wait in memory until all are whole. A job with a ledger is refused, since that follows files on disk.
    #[must_use]
    pub fn with_receiver(self, receive: impl Fn(&Path, Vec<u8>) -> io::Result<()> + Send + Sync + 'a) -> Self {
        Self { receiver: Some(Arc::new(receive)), ..self }
    }

    /// Proposes a column map for a table, as TOML. What is in doubt is commented out, and so is what neither
    /// the table nor the job's defaults have.
    ///
    /// # Errors
    /// If `input` is no table, or fails.
    pub fn propose_columns(&self, mut input: impl Read) -> Result<String, Error> {
        crate::table::propose(self.format, &mut input, &self.choices, self.defaults.as_ref(), &self.options)
    }

    /// Reads this sheet of a workbook, hidden or not, and no other.
    #[must_use]
    pub fn with_sheet(mut self, name: impl Into<String>) -> Self {
        self.choices.sheet = Some(name.into());
        self
    }

    /// Settles whether the hidden rows of a workbook count. Without this, one that has any is refused.
    #[must_use]
    pub fn with_hidden_rows(mut self, hidden_rows: HiddenRows) -> Self {
        self.choices.hidden_rows = Some(hidden_rows);
        self
    }

    /// Builds from the sound handlingar, and writes the others to `path` in the input's own form.
    #[must_use]
    pub fn with_hold_back(self, path: impl Into<PathBuf>) -> Self {
        Self { hold_back: Some(path.into()), ..self }
    }

    /// Checks against earlier files. With a ledger, the löpnummer comes from it and the new files go in it.
    #[must_use]
    pub fn with_history(self, history: History) -> Self {
        Self { history, ..self }
    }

    /// The formats among which an official utgåva may have replaced this job's. By default, those compiled in.
    #[must_use]
    pub fn with_formats(self, formats: Formats) -> Self {
        Self { formats, ..self }
    }

    /// Whether files that exist may be replaced.
    #[must_use]
    pub fn with_replace(self, replace: bool) -> Self {
        Self { replace, ..self }
    }

    /// Whether a warning stops the build.
    #[must_use]
    pub fn with_strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Calls `progress` with the handlingar done and due, in each pass over them.
    #[must_use]
    pub fn with_progress(self, progress: impl Fn(u64, u64) + Send + Sync + 'a) -> Self {
        Self { progress: Some(Arc::new(progress)), ..self }
    }

    /// Builds from JSON, CSV or xlsx, told apart by their content. Memory does not hold the batch.
    ///
    /// # Errors
    /// If the input has an error that is not held back, or if I/O fails; with
    /// [`io::ErrorKind::AlreadyExists`] if a file would be replaced. No file is then left half written.
    pub fn build(&self, mut input: impl Read) -> Result<Outcome, Error> {
        self.build_inputs(&mut [JobInput { name: PathBuf::new(), attachments: None, reader: &mut input }])
    }

    /// As [`Self::build_files`], from inputs that are open.
    #[doc(hidden)]
    pub fn build_inputs(&self, inputs: &mut [JobInput<'_>]) -> Result<Outcome, Error> {
        run::run(self, &mut || Input::read(self, inputs))
    }

    /// Builds from a typed document, which is split, held back from and recorded like any other input.
    /// What is held back is written as JSON.
    ///
    /// # Errors
    /// As [`Self::build`], and with [`io::ErrorKind::InvalidInput`] if the document is of another format.
    pub fn build_document<D: Document>(&self, document: &D) -> Result<Outcome, Error> {
        run::run(self, &mut || {
            self.check_suits::<D>()?;
            // Defaults are put in the JSON form, and a loaded spec of the same name may have other fields.
            let is_direct = self.defaults.is_none() && std::ptr::eq(self.format, D::format());
            match TypedInput::of(document) {
                Some(typed) if is_direct => Ok(Input::of_typed(typed)?),
                typed => Ok(batch_of(document, typed)?.into()),
            }
        })
    }

    /// As [`Self::build_document`], with `handlingar` after those that the document has. They wait in a temporary
    /// file, since splitting and holding back build them twice.
    ///
    /// # Errors
    /// As [`Self::build_document`].
    pub fn build_from<D: HasHandlingar>(
        &self,
        document: &D,
        handlingar: impl IntoIterator<Item = D::Handling>,
    ) -> Result<Outcome, Error> {
        let mut handlingar = handlingar.into_iter().peekable();
        run::run(self, &mut || {
            self.check_suits::<D>()?;
            let mut batch = batch_of(document, TypedInput::of(document))?;
            if handlingar.peek().is_some() {
                let list = batch.last_list(self.format.manifest())?;
                handlingar.try_for_each(|handling| batch.push(list, &handling.to_value()))?;
            }
            Ok(batch.into())
        })
    }

    fn check_suits<D: Document>(&self) -> io::Result<()> {
        let why = match D::format() {
            own if own.to_string() != self.format.to_string() => {
                messages::job::document_of_other_format(self.format, own)
            }
            _ if self.columns.is_some() => messages::job::map_without_table(false),
            _ => return Ok(()),
        };
        Err(why.into_io_error(io::ErrorKind::InvalidInput))
    }

    /// As [`Self::build`], with attachments taken from the folder that `path` is in.
    ///
    /// # Errors
    /// As [`Self::build`], and if the handlingar would be held back in the input itself.
    pub fn build_file(&self, path: impl AsRef<Path>) -> Result<Outcome, Error> {
        self.build_files([path])
    }

    /// As [`Self::build_file`], from several inputs for one file. Each finding names its input.
    ///
    /// # Errors
    /// As [`Self::build_file`], and if two inputs have the same reference or different headers.
    pub fn build_files<P: AsRef<Path>>(&self, paths: impl IntoIterator<Item = P>) -> Result<Outcome, Error> {
        let mut files = Vec::new();
        for path in paths {
            let path = path.as_ref();
            files.push((path.to_owned(), File::open(path).map_err(|error| at_path(path, &error))?));
            self.hold_back.iter().try_for_each(|held| publish::check_is_no_input(held, path))?;
        }
        let mut inputs: Vec<JobInput<'_>> =
            files.iter_mut().map(|(path, file)| JobInput::of_file(path, file)).collect();
        self.build_inputs(&mut inputs)
    }
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("format", self.format).field("folder", &self.folder).finish_non_exhaustive()
    }
}

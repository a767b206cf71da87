//! One utgåva of one format, and what can be done with it without its Rust types.

use std::cmp::Reverse;
use std::fmt;
use std::io::{self, Read, Write};
use std::sync::Arc;

use kfm_codec::facets::FormatTypes;
use kfm_codec::log::Purpose;
use kfm_diagnostics::{Error, Report};
use kfm_wire::spool::{Lists, Outline};
use kfm_wire::value::write_json;

use crate::backend::Backend;
use crate::build::built::Built;
use crate::build::{self, Batch};
use crate::file_name::{self, FileName};
use crate::file_reader::FileReader;
use crate::manifest::Manifest;
use crate::options::Options;

/// One utgåva of one format. Each generated module has one, named `FORMAT`.
pub struct Format {
    code: Code,
}

enum Code {
    Generated(&'static dyn Backend),
    Loaded(Arc<dyn Backend>),
}

impl Format {
    /// Its id, such as `bf-ansokan`.
    pub fn id(&self) -> &str {
        self.manifest().id
    }

    /// Its utgåva, such as `1.3`. Empty for a schema that has none.
    pub fn edition(&self) -> &str {
        self.manifest().edition
    }

    /// What Kronofogden calls it.
    pub fn title(&self) -> &str {
        self.manifest().title
    }

    /// Whether some of its element names are guesses, for want of the official schema.
    pub fn names_are_assumed(&self) -> bool {
        self.manifest().tables.names_assumed
    }

    /// Checks a file against the structure and every rule, in one pass and one handling at a time.
    ///
    /// # Errors
    /// Only if `input` fails. What is wrong with the file is in the report.
    pub fn validate(&self, mut input: impl Read, options: &Options) -> io::Result<Report> {
        self.check(&mut input, options)
    }

    /// Writes a file as one line of JSON, without judging rules. The report has the warnings.
    ///
    /// # Errors
    /// If a value cannot be read without doubt, in which case nothing is written, or if I/O fails.
    pub fn read_json(&self, mut input: impl Read, mut output: impl Write, options: &Options) -> Result<Report, Error> {
        self.to_json(&mut input, &mut output, options)
    }

    /// Builds a file from JSON, filling in what can be computed.
    ///
    /// # Errors
    /// If the file would not be valid, if I/O fails, or, as [`io::ErrorKind::InvalidInput`], if the
    /// options name an encoding or namespace that the format does not allow.
    pub fn build_json(&self, mut input: impl Read, options: &Options) -> Result<Built, Error> {
        let read = Batch::from_json(self.manifest(), &mut input);
        let mut batch = read.map_err(|stop| Error::from_stop(stop, options.style()))?;
        let mut built = build::whole(self.backend(), &mut batch, options);
        let findings = match &mut built {
            Ok(built) => &mut built.report.findings,
            Err(Error::Invalid(report)) => &mut report.findings,
            Err(_) => return built,
        };
        batch.add_pointers(&self.manifest().tables, findings)?;
        built
    }

    /// The prescribed name. `None` if the format has no such file, or if a part is lacking.
    pub fn file_name(&self, parts: &FileName) -> Option<String> {
        file_name::render(&self.manifest().file_names, parts)
    }

    /// What `name` says, if it is the name of one of this format's files.
    pub fn parse_file_name(&self, name: &str) -> Option<FileName> {
        file_name::parse(&self.manifest().file_names, name)
    }

    fn check(&self, input: &mut dyn Read, options: &Options) -> io::Result<Report> {
        let mut reader = FileReader::open(self.backend(), input, Purpose::Validate, options)?;
        reader.input.let_go_of_groups();
        reader.finish().map(|_| reader.checker.report())
    }

    fn to_json(&self, input: &mut dyn Read, output: &mut dyn Write, options: &Options) -> Result<Report, Error> {
        let mut lists = Lists::default();
        let mut text = Outline::default();
        let (outline, report) =
            FileReader::open(self.backend(), input, Purpose::Read, options)?.values(true, |json, open, _| {
                text.bytes.clear();
                write_json(&json.handling(open.node), &mut text);
                lists.add(open.list, b",", &text.bytes)
            })?;
        let Some(outline) = outline else { return Err(report.into()) };
        text.bytes.clear();
        write_json(&outline, &mut text);
        lists.write(&text, output)?;
        output.flush()?;
        Ok(report)
    }
}

#[doc(hidden)]
impl Format {
    pub const fn generated(code: &'static dyn Backend) -> Self {
        Self { code: Code::Generated(code) }
    }

    pub fn loaded(code: Arc<dyn Backend>) -> Self {
        Self { code: Code::Loaded(code) }
    }

    pub fn backend(&self) -> &dyn Backend {
        match &self.code {
            Code::Generated(code) => *code,
            Code::Loaded(code) => &**code,
        }
    }

    /// Sorts formats by id, and utgåvor by number with the latest first, so that 1.10 goes before 1.9.
    /// One with a suffix, such as a copy named `3.5.bak`, goes after the one without.
    pub fn rank(&self) -> (String, Reverse<Vec<u64>>, usize) {
        let edition = self.edition().trim_start_matches(|c: char| !c.is_ascii_digit());
        let (number, suffix) = edition.split_at(edition.find(char::is_alphabetic).unwrap_or(edition.len()));
        let numbers = number.split(|c: char| !c.is_ascii_digit()).filter_map(|part| part.parse().ok());
        (self.id().into(), Reverse(numbers.collect()), suffix.len())
    }

    pub fn value_types(&self) -> FormatTypes<'_> {
        FormatTypes(&self.manifest().tables, self.backend())
    }

    pub fn manifest(&self) -> &Manifest<'_> {
        self.backend().manifest()
    }
}

/// `id@utgåva`, as the command line takes it.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.edition() {
            "" => f.write_str(self.id()),
            edition => write!(f, "{}@{edition}", self.id()),
        }
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Format({self})")
    }
}

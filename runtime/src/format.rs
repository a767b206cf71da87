//! One utgåva of one format, and what can be done with it without its Rust types.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Read, Write};
use std::sync::OnceLock;

use kfm_wire::spool::{Lists, Outline};
use kfm_wire::value::{Value, write_json};

use crate::build::built::Built;
use crate::build::{self, Batch};
use crate::check::{Purpose, Seen, Watcher};
use crate::export::Exporter;
use crate::file_name::{self, FileName};
use crate::finding::{Error, Report};
use crate::grammar::Grammar;
use crate::model::{Definition, Mistake};
use crate::options::Options;
use crate::read::Pass;
use crate::tree::TOP;

/// One utgåva of one format. Each generated module has one, named `FORMAT`.
pub struct Format {
    id: Cow<'static, str>,
    edition: Cow<'static, str>,
    define: fn() -> Definition,
    grammar: OnceLock<Grammar>,
}

impl Format {
    /// Its id, such as `bf-ansokan`.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Its utgåva, such as `1.3`. Empty for a schema that has none.
    pub fn edition(&self) -> &str {
        &self.edition
    }

    /// What Kronofogden calls it.
    pub fn title(&self) -> &str {
        &self.grammar().definition.title
    }

    /// Whether some of its element names are guesses, for want of the official schema.
    pub fn names_are_assumed(&self) -> bool {
        self.grammar().definition.names_assumed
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
        build::whole(self.grammar(), &mut Batch::from_json(self.grammar(), &mut input, options)?, options)
    }

    /// The prescribed name. `None` if the format has no such file, or if a part is lacking.
    pub fn file_name(&self, parts: &FileName) -> Option<String> {
        file_name::render(&self.grammar().definition.file_names, parts)
    }

    /// What `name` says, if it is the name of one of this format's files.
    pub fn parse_file_name(&self, name: &str) -> Option<FileName> {
        file_name::parse(&self.grammar().definition.file_names, name)
    }

    fn check(&self, input: &mut dyn Read, options: &Options) -> io::Result<Report> {
        let mut pass = Pass::open(self.grammar(), input, Purpose::Validate, options)?;
        pass.finish().map(|_| pass.checker.report())
    }

    fn to_json(&self, input: &mut dyn Read, output: &mut dyn Write, options: &Options) -> Result<Report, Error> {
        let (mut lists, mut text) = (Lists::default(), Outline::default());
        let (outline, report) =
            Pass::open(self.grammar(), input, Purpose::Read, options)?.values(true, |list, handling| {
                text.bytes.clear();
                write_json(&handling, &mut text);
                lists.add(list, b",", &text.bytes)
            })?;
        let Some(outline) = outline else { return Err(report.into()) };
        text.bytes.clear();
        write_json(&outline, &mut text);
        lists.write(&text, output)?;
        output.flush()?;
        Ok(report)
    }
}

/// What [`Format::read_leniently`] found.
pub struct Lenient {
    pub value: Value,
    /// The name and text of each unknown element.
    pub extras: Vec<(String, String)>,
    pub report: Report,
}

#[doc(hidden)]
impl Format {
    pub const fn generated(id: &'static str, edition: &'static str, define: fn() -> Definition) -> Self {
        Self { id: Cow::Borrowed(id), edition: Cow::Borrowed(edition), define, grammar: OnceLock::new() }
    }

    pub fn link(definition: Definition) -> Result<Self, Vec<Mistake>> {
        let (id, edition) = (definition.id.clone().into(), definition.edition.clone().into());
        Ok(Self { id, edition, define: Definition::default, grammar: Grammar::link(definition)?.into() })
    }

    pub fn grammar(&self) -> &Grammar {
        self.grammar.get_or_init(|| Grammar::link((self.define)()).expect("the generator has linked this definition"))
    }

    /// Reads what it can of a small file without handlingar, setting unknown elements aside.
    pub fn read_leniently(&self, input: &mut dyn Read) -> Result<Lenient, Error> {
        let mut pass = Pass::open(self.grammar(), input, Purpose::Read, &Options::new())?;
        pass.checker.extras = Some(Vec::new());
        let value = pass.finish()?.then(|| Exporter { checker: &pass.checker, keep_empty: false }.document());
        let (extras, report) = (pass.checker.extras.take().unwrap_or_default(), pass.checker.report());
        match value {
            Some(value) => Ok(Lenient { value, extras, report }),
            None => Err(report.into()),
        }
    }

    /// Validates, showing `watcher` each handling and then the file.
    pub fn watch(&self, input: &mut dyn Read, options: &Options, watcher: &mut dyn Watcher) -> io::Result<Report> {
        let mut pass = Pass::open(self.grammar(), input, Purpose::Validate, options)?;
        while let Some(node) = pass.next_handling()? {
            watcher.handling(&mut Seen { checker: &mut pass.checker, node })?;
        }
        if pass.finish()? {
            watcher.file(&mut Seen { checker: &mut pass.checker, node: TOP })?;
        }
        Ok(pass.checker.report())
    }
}

/// `id@utgåva`, as the command line takes it.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.edition.is_empty() { f.write_str(&self.id) } else { write!(f, "{}@{}", self.id, self.edition) }
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Format({self})")
    }
}

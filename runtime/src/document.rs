//! Reading and building files through their generated types.

use std::collections::HashMap;
use std::io::Read;
use std::marker::PhantomData;

use kfm_wire::value::{Data, Value};

use crate::bind::Bind;
use crate::build::built::Built;
use crate::build::{self, Batch};
use crate::check::Purpose;
use crate::export::Exporter;
use crate::finding::{Error, FileHeader, Report};
use crate::format::Format;
use crate::options::Options;
use crate::read::Pass;

/// The type of a whole file. The generator implements it; other implementations are not supported.
pub trait Document: Bind {
    /// Its format, which validates files and converts them to and from JSON.
    fn format() -> &'static Format;

    /// Reads a whole file into memory. Rules are not judged; [`Format::validate`] does that.
    ///
    /// # Errors
    /// If a mandatory value is missing, if one cannot be read without doubt, or if `input` fails.
    fn read(mut input: impl Read) -> Result<Self, Error> {
        Ok(Self::from_value(read_whole(Self::format(), &mut input)?)?)
    }

    /// Fills in what is left out, checks everything, and gives the file.
    ///
    /// # Errors
    /// As [`Format::build_json`]: an invalid value is never written.
    fn build(&self, options: &Options) -> Result<Built, Error> {
        let grammar = Self::format().grammar();
        build::whole(grammar, &mut Batch::from_value(grammar, self.to_value())?, options)
    }
}

/// Not generic, so that it is compiled once.
fn read_whole(format: &Format, input: &mut dyn Read) -> Result<Value, Error> {
    let mut lists: HashMap<u32, Vec<Value>> = HashMap::new();
    let (outline, report) =
        Pass::open(format.grammar(), input, Purpose::Read, &Options::new())?.values(false, |list, handling| {
            lists.entry(list).or_default().push(handling);
            Ok(())
        })?;
    let mut whole = outline.ok_or(report)?;
    whole.each_list(&mut |items| {
        let spliced = std::mem::take(items).into_iter().flat_map(|item| match item.data {
            Data::Handlingar(list) => lists.remove(&list).unwrap_or_default(),
            _ => vec![item],
        });
        *items = spliced.collect();
    });
    Ok(whole)
}

/// A [`Document`] that is a header and a run of handlingar.
pub trait HasHandlingar: Document {
    /// The type of one handling.
    type Handling: Bind;

    /// Reads the handlingar one at a time, in memory that does not grow with the file. Rules are not judged.
    ///
    /// # Errors
    /// If `input` fails at once.
    fn stream<R: Read>(input: R) -> Result<HandlingStream<Self::Handling, R>, Error> {
        let pass = Pass::open(Self::format().grammar(), input, Purpose::Read, &Options::new())?;
        Ok(HandlingStream { pass, is_done: false, item: PhantomData })
    }
}

/// The handlingar of a file, from [`HasHandlingar::stream`]. It ends after the first error.
pub struct HandlingStream<H, R> {
    pass: Pass<'static, R>,
    is_done: bool,
    item: PhantomData<fn() -> H>,
}

impl<H: Bind, R: Read> HandlingStream<H, R> {
    /// What the start of the file says, once the first handling has been read.
    pub fn header(&self) -> FileHeader {
        self.pass.checker.header()
    }

    fn advance(&mut self) -> Result<Option<H>, Error> {
        match self.pass.next_handling()? {
            Some(node) if self.pass.checker.findings.errors() == 0 => {
                Ok(Some(H::from_value(Exporter { checker: &self.pass.checker, keep_empty: false }.handling(node))?))
            }
            _ => {
                self.pass.finish()?;
                Some(self.pass.checker.report())
                    .filter(|report| !Report::is_valid(report))
                    .map_or(Ok(None), |report| Err(report.into()))
            }
        }
    }
}

impl<H: Bind, R: Read> Iterator for HandlingStream<H, R> {
    type Item = Result<H, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = (!self.is_done).then(|| self.advance().transpose()).flatten();
        self.is_done = !matches!(next, Some(Ok(_)));
        next
    }
}

impl<H, R> std::fmt::Debug for HandlingStream<H, R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HandlingStream").finish_non_exhaustive()
    }
}

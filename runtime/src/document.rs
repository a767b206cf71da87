//! Reading and building files through their generated types.

use std::collections::BTreeMap;
use std::io::Read;
use std::marker::PhantomData;

use kfm_codec::draft::OpenHandling;
use kfm_codec::json::JsonEncoder;
use kfm_codec::log::Purpose;
use kfm_diagnostics::{Error, FileHeader, Position};
use kfm_wire::value::{Data, Value};

use crate::bind::{Bind, Encoder, decode_handling};
use crate::build::built::Built;
use crate::build::{self, Batch, Builder};
use crate::file_reader::FileReader;
use crate::format::Format;
use crate::options::Options;

/// The type of a whole file. The generator implements it; other implementations are not supported.
pub trait Document: Bind {
    /// It and all that lies between it and its handlingar can be drafted field by field.
    #[doc(hidden)]
    const IS_DIRECT: bool = false;

    /// Its format, which validates files and converts them to and from JSON.
    fn format() -> &'static Format;

    /// Reads a whole file into memory. Rules are not judged; [`Format::validate`] does that.
    ///
    /// # Errors
    /// If a mandatory value is missing, if one cannot be read without doubt, or if `input` fails.
    fn read(mut input: impl Read) -> Result<Self, Error> {
        Self::read_from(&mut input)
    }

    /// Generated code replaces it with [`read_typed`] where it can.
    #[doc(hidden)]
    fn read_from(input: &mut dyn Read) -> Result<Self, Error> {
        let as_value = &mut |json: JsonEncoder<'_>, open: OpenHandling, _, list: &mut Vec<Value>| {
            list.push(json.handling(open.node))
        };
        Ok(Self::from_value(read_whole(Self::format(), input, as_value)?)?)
    }

    /// Fills in what is left out, checks everything, and gives the file.
    ///
    /// # Errors
    /// As [`Format::build_json`]: an invalid value is never written.
    fn build(&self, options: &Options) -> Result<Built, Error> {
        let format = Self::format();
        let mut lists = Vec::new();
        if !Self::IS_DIRECT {
            return build::whole(
                format.backend(),
                &mut Batch::from_value(format.manifest(), self.to_value())?,
                options,
            );
        }
        let mut builder = Builder::with_header(format.backend(), options, Position::default(), |json, root| {
            let mut to = Encoder::new(json, root);
            self.encode(&mut to);
            lists = to.lists;
        })?;
        for (stub, handlingar) in lists {
            builder.add_typed(stub, handlingar.items())?;
        }
        builder.finish(true, &mut |_, _| Ok(()))
    }
}

/// Reads a document whose handlingar are all in one `list`, without making their JSON form.
pub fn read_typed<D: HasHandlingar>(
    input: &mut dyn Read,
    list: fn(&mut D) -> &mut Vec<D::Handling>,
) -> Result<D, Error> {
    let mut typed = Vec::new();
    let mut all_fit = true;
    let whole = read_whole(D::format(), input, &mut |json, open, is_sound, values| {
        match all_fit.then(|| decode_handling(json, open, is_sound)) {
            Some(Ok(handling)) => typed.push(handling),
            // The JSON form of the whole list gives the error its path.
            _ => {
                all_fit = false;
                values
                    .extend(typed.drain(..).map(|earlier| Bind::to_value(&earlier)).chain([json.handling(open.node)]));
            }
        }
    })?;
    let mut document = D::from_value(whole)?;
    if all_fit {
        *list(&mut document) = typed;
    }
    Ok(document)
}

/// Is shown a handling and whether it is without warnings, and may add to the values of its list.
type Take<'a> = &'a mut dyn FnMut(JsonEncoder<'_>, OpenHandling, bool, &mut Vec<Value>);

/// Not generic, so that it is compiled once.
fn read_whole(format: &Format, input: &mut dyn Read, take: Take<'_>) -> Result<Value, Error> {
    let mut lists: BTreeMap<u32, Vec<Value>> = BTreeMap::new();
    let reader = FileReader::open(format.backend(), input, Purpose::Read, &Options::new())?;
    let (outline, report) = reader.values(false, |json, open, is_sound| {
        take(json, open, is_sound, lists.entry(open.list).or_default());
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
        let reader = FileReader::open(Self::format().backend(), input, Purpose::Read, &Options::new())?;
        Ok(HandlingStream { reader, is_done: false, item: PhantomData })
    }

    /// As [`Document::build`], with `handlingar` after those that it has. Memory does not grow with their number,
    /// but for what a rule of uniqueness or order must remember.
    ///
    /// # Errors
    /// As [`Document::build`].
    fn build_from(
        &self,
        handlingar: impl IntoIterator<Item = Self::Handling>,
        options: &Options,
    ) -> Result<Built, Error> {
        let format = Self::format();
        let mut handlingar = handlingar.into_iter().peekable();
        let mut batch = Batch::from_value(format.manifest(), self.to_value())?;
        let list = handlingar.peek().map(|_| batch.last_list(format.manifest())).transpose()?;
        let mut builder = Builder::new(format.backend(), &batch.outline, options)?;
        builder.add_batch(&mut batch)?;
        // The list has no place only if an error above it has been reported.
        if let Some(stub) = list.and_then(|list| builder.stub_of(list)) {
            builder.add_typed(stub, handlingar)?;
        }
        builder.finish(true, &mut |_, _| Ok(()))
    }
}

/// The handlingar of a file, from [`HasHandlingar::stream`]. It ends after the first error.
pub struct HandlingStream<H, R> {
    reader: FileReader<'static, R>,
    is_done: bool,
    item: PhantomData<fn() -> H>,
}

impl<H: Bind, R: Read> HandlingStream<H, R> {
    /// What the start of the file says, once the first handling has been read.
    pub fn header(&self) -> FileHeader {
        self.reader.checker.header()
    }

    /// Reads the next handling, and says whether it is without warnings.
    fn advance(&mut self) -> Result<Option<(OpenHandling, bool)>, Error> {
        if let Some(next) = self.reader.next_readable()? {
            return Ok(Some(next));
        }
        self.reader.finish()?;
        let report = self.reader.checker.report();
        if report.is_valid() { Ok(None) } else { Err(report.into()) }
    }
}

impl<H: Bind, R: Read> Iterator for HandlingStream<H, R> {
    type Item = Result<H, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_done {
            return None;
        }
        let error = match self.advance() {
            Ok(Some((open, is_sound))) => match decode_handling(self.reader.checker.json(), open, is_sound) {
                Ok(handling) => return Some(Ok(handling)),
                Err(misfit) => Some(misfit.into()),
            },
            other => other.err(),
        };
        self.is_done = true;
        error.map(Err)
    }
}

impl<H, R> std::fmt::Debug for HandlingStream<H, R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HandlingStream").finish_non_exhaustive()
    }
}

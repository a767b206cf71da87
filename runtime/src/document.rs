//! Reading and building files through their generated types.

use std::collections::HashMap;
use std::io::Read;
use std::marker::PhantomData;

use kfm_codec::log::Purpose;
use kfm_wire::position::Position;
use kfm_wire::value::{Data, Value};

use crate::bind::{Bind, Decoder, Encoder};
use crate::build::built::Built;
use crate::build::{self, Batch, Builder};
use crate::finding::{Error, FileHeader, Report};
use crate::format::Format;
use crate::options::Options;
use crate::pass::Pass;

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
        Ok(Self::from_value(read_whole(Self::format(), &mut input)?)?)
    }

    /// Fills in what is left out, checks everything, and gives the file.
    ///
    /// # Errors
    /// As [`Format::build_json`]: an invalid value is never written.
    fn build(&self, options: &Options) -> Result<Built, Error> {
        let (format, mut lists) = (Self::format(), Vec::new());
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
            (0..)
                .map_while(|index| handlingar.nth(index))
                .try_for_each(|handling| builder.add_typed(stub, handling))?;
        }
        builder.finish(true, &mut |_, _| Ok(()))
    }
}

/// Not generic, so that it is compiled once.
fn read_whole(format: &Format, input: &mut dyn Read) -> Result<Value, Error> {
    let mut lists: HashMap<u32, Vec<Value>> = HashMap::new();
    let (outline, report) =
        Pass::open(format.backend(), input, Purpose::Read, &Options::new())?.values(false, |list, handling| {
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
        let pass = Pass::open(Self::format().backend(), input, Purpose::Read, &Options::new())?;
        Ok(HandlingStream { pass, is_done: false, item: PhantomData })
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
        let (format, mut handlingar) = (Self::format(), handlingar.into_iter().peekable());
        let mut batch = Batch::from_value(format.manifest(), self.to_value())?;
        let list = handlingar.peek().map(|_| batch.last_list(format.manifest())).transpose()?;
        let mut builder = Builder::new(format.backend(), &batch.outline, options)?;
        builder.add_batch(&mut batch)?;
        // The list has no place only if an error above it has been reported.
        if let Some(stub) = list.and_then(|list| builder.stub_of(list)) {
            handlingar.try_for_each(|handling| builder.add_typed(stub, &handling))?;
        }
        builder.finish(true, &mut |_, _| Ok(()))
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
        let warnings = self.pass.checker.draft.log.warnings;
        self.pass.next_handling()?;
        let (json, draft) = (self.pass.checker.json(), &self.pass.checker.draft);
        match draft.handling() {
            Some(open) if draft.log.errors == 0 => {
                let has_kinds = draft.list_key(open.list).is_some_and(|key| !key.group.is_empty());
                let from = Decoder::new(&json, if has_kinds { open.list } else { open.node });
                if draft.log.warnings == warnings
                    && let Some(handling) = H::decode(&from)
                {
                    return Ok(Some(handling));
                }
                Ok(Some(H::from_value(json.handling(open.node))?))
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
        if self.is_done {
            return None;
        }
        let next = self.advance();
        self.is_done = !matches!(next, Ok(Some(_)));
        next.transpose()
    }
}

impl<H, R> std::fmt::Debug for HandlingStream<H, R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HandlingStream").finish_non_exhaustive()
    }
}

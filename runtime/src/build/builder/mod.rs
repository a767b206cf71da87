//! Building one file, a handling at a time.

mod alone;
mod typed;

use std::io;

use kfm_codec::json::{Attachments, Batch, JsonDecoder, Slots};
use kfm_codec::log::Purpose;
use kfm_codec::output::Output;
use kfm_codec::tree::{NodeId, TOP};
use kfm_diagnostics::{Error, Fault, Position, Report};
use kfm_wire::spool::{Lists, Outline};
use kfm_wire::value::Value;

use super::built::Built;
use super::header;
use super::preparer::Preparer;
use crate::backend::Backend;
use crate::check::Checker;
use crate::options::Options;
use crate::rules::Stage;

/// Is shown a handling or the file once it is judged, and may object to it.
pub type Inspect<'a> = &'a mut dyn FnMut(&mut Checker<'_>, NodeId) -> io::Result<()>;

pub struct Builder<'s> {
    pub checker: Checker<'s>,
    /// Where the attachments of the next handling are.
    pub attachments: Option<Attachments<'s>>,
    options: &'s Options,
    slots: Slots<'s>,
    preparer: Preparer<'s>,
    output: Output<'s>,
    lists: Lists,
    /// The latest handling, whose room the next one takes.
    spare: Value,
}

/// Builds all of `batch` as one file.
pub fn whole(code: &dyn Backend, batch: &mut Batch, options: &Options) -> Result<Built, Error> {
    let mut builder = Builder::new(code, &batch.outline, options)?;
    builder.add_batch(batch)?;
    builder.finish(true, &mut |_, _| Ok(()))
}

impl<'s> Builder<'s> {
    pub fn new(code: &'s dyn Backend, outline: &Value, options: &'s Options) -> io::Result<Self> {
        Self::with_header(code, options, outline.at, |mut json, root| json.file(root, outline))
    }

    /// `draft` puts all but the handlingar under the root.
    pub(crate) fn with_header(
        code: &'s dyn Backend,
        options: &'s Options,
        at: Position,
        draft: impl FnOnce(JsonDecoder<'_, 's>, NodeId),
    ) -> io::Result<Self> {
        header::check_options(code.manifest(), options)?;
        let mut builder = Self::start(code, options, |mut json| {
            let root = json.root(at);
            draft(json, root);
        });
        builder.preparer.stale = header::settle(&mut builder.checker, options);
        // Saying this once, here, keeps every handling from lacking what is made from it.
        for (node, lack) in header::add_missing(&mut builder.checker) {
            builder.checker.draft.refuse(node, Fault::Missing, lack);
        }
        builder.check_and_fill_all();
        Ok(builder)
    }

    pub(crate) fn start(code: &'s dyn Backend, options: &'s Options, draft: impl FnOnce(JsonDecoder<'_, 's>)) -> Self {
        let encoding = header::encoding(&code.manifest().tables, options);
        let mut checker = Checker::new(code, Purpose::Build, options);
        let mut slots = Slots::default();
        let attachments = options.attachments_or(options.attachments.as_deref());
        draft(JsonDecoder { draft: &mut checker.draft, attachments, slots: &mut slots });
        let output = Output::new(&checker.draft, code, encoding, options.crlf, options.namespace.as_deref());
        let preparer = Preparer::new(code, &options.guids, encoding);
        Self {
            checker,
            attachments,
            options,
            slots,
            preparer,
            output,
            lists: Lists::default(),
            spare: Value::default(),
        }
    }

    pub(crate) fn json(&mut self) -> JsonDecoder<'_, 's> {
        JsonDecoder { draft: &mut self.checker.draft, attachments: self.attachments, slots: &mut self.slots }
    }

    pub(crate) fn stub_of(&self, list: u32) -> Option<NodeId> {
        self.slots.get(&list).map(|(stub, _)| *stub)
    }

    pub(crate) fn add_batch(&mut self, batch: &mut Batch) -> io::Result<()> {
        (0..batch.count()).try_for_each(|index| self.add(batch, index, &mut |_, _| Ok(())).map(drop))
    }

    /// Adds a handling of `batch`, and gives the bytes that it takes; none if it has an error.
    pub fn add(&mut self, batch: &mut Batch, index: usize, inspect: Inspect<'_>) -> io::Result<u64> {
        let mut value = std::mem::take(&mut self.spare);
        batch.get_into(index, &mut value)?;
        self.draft_handling(batch.list_of(index), &value);
        // A large one is let go before it is written.
        if self.checker.draft.tree.text.len() > 1 << 16 {
            value = Value::default();
        }
        self.spare = value;
        self.add_drafted(inspect)
    }

    fn draft_handling(&mut self, list: u32, handling: &Value) {
        // The list has no place only if an error above it has been reported.
        if let Some(&(stub, key)) = self.slots.get(&list) {
            self.json().handling(stub, key, handling);
        }
    }

    /// Fills in, judges and writes the handling in hand.
    fn add_drafted(&mut self, inspect: Inspect<'_>) -> io::Result<u64> {
        let Checker { draft, engine, .. } = &mut self.checker;
        let Some(open) = draft.handling() else { return Ok(0) };
        self.preparer.take(draft, open.node);
        self.preparer.check_values(draft, engine);
        self.preparer.finish_handling(draft, engine, open.node);
        let bytes = self.output.encode(draft, open.node);
        inspect(&mut self.checker, open.node)?;
        if self.checker.draft.log.errors() == 0 {
            self.lists.add(open.list, b"", bytes)?;
        }
        self.checker.end_handling();
        Ok(bytes.len() as u64)
    }

    /// `limit_size` is off for a batch that will be split.
    pub fn finish(mut self, limit_size: bool, inspect: Inspect<'_>) -> Result<Built, Error> {
        self.checker.draft.log.reporter.make_room();
        self.fill_late_and_check(TOP);
        let checker = &mut self.checker;
        checker.judge_file();
        inspect(checker, TOP)?;
        let name = (checker.draft.log.errors() == 0).then(|| header::file_name(checker)).flatten();
        let outline = if name.is_some() { self.output.outline(&mut checker.draft) } else { Outline::default() };
        if limit_size {
            checker.draft.check_file_size(outline.bytes.len() as u64 + self.lists.bytes());
        }
        let report = checker.report();
        match name.filter(|_| report.is_valid()) {
            Some(name) => Ok(Built::new(name, report, outline, self.lists, !self.options.one_thread)),
            None => Err(report.into()),
        }
    }

    /// Judges only `node`, which the rest of the draft just leads to.
    pub(crate) fn judge_alone(mut self, node: NodeId) -> Report {
        self.check_and_fill_all();
        self.fill_late_and_check(node);
        let Checker { draft, engine, .. } = &mut self.checker;
        engine.judge_file(draft);
        if draft.field(node).is_handling {
            self.output.encode(draft, node);
        }
        self.checker.report()
    }

    fn check_and_fill_all(&mut self) {
        let Checker { draft, engine, .. } = &mut self.checker;
        self.preparer.take(draft, TOP);
        self.preparer.check_values(draft, engine);
        self.preparer.fill_early(draft, engine);
    }

    fn fill_late_and_check(&mut self, top: NodeId) {
        let Checker { draft, engine, .. } = &mut self.checker;
        self.preparer.take(draft, top);
        self.preparer.fill(draft, engine, Stage::Late);
        self.preparer.check_structure(draft);
    }
}

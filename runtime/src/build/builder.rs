//! Building one file, a handling at a time.

use std::io;

use kfm_codec::json::{Batch, JsonDecoder, Slots};
use kfm_codec::log::Purpose;
use kfm_codec::records::{RecordJudge, RecordOutput};
use kfm_codec::table::FieldId;
use kfm_codec::tree::{NodeId, TOP};
use kfm_codec::typed::{Encoder, Handling};
use kfm_codec::xml::{XmlOutput, check_foreign};
use kfm_wire::position::Position;
use kfm_wire::records::record::Record;
use kfm_wire::spool::{Lists, Outline};
use kfm_wire::text::encoding::Encoding;
use kfm_wire::value::Value;

use super::built::Built;
use super::header;
use crate::backend::Backend;
use crate::check::Checker;
use crate::finding::{Error, Report};
use crate::options::Options;
use crate::rules::Stage;

/// Is shown a handling or the file once it is judged, and may object to it.
pub type Inspect<'a> = &'a mut dyn FnMut(&mut Checker<'_>, NodeId) -> io::Result<()>;

enum Output {
    Xml(XmlOutput),
    Records(RecordOutput),
}

pub struct Builder<'s> {
    pub checker: Checker<'s>,
    options: &'s Options,
    encoding: Encoding,
    slots: Slots<'s>,
    /// Fields that were made from a header that the options replace.
    stale: Vec<FieldId>,
    output: Output,
    lists: Lists,
    /// The nodes being checked, children first, and those of them that have rules to fill in from.
    nodes: Vec<NodeId>,
    filling: Vec<NodeId>,
    /// The bytes of the latest handling.
    written: Outline,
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
        builder.stale = header::settle(&mut builder.checker, options);
        builder.check_and_fill(TOP);
        Ok(builder)
    }

    pub(crate) fn start(code: &'s dyn Backend, options: &'s Options, draft: impl FnOnce(JsonDecoder<'_, 's>)) -> Self {
        let encoding = header::encoding(&code.manifest().tables, options);
        let (mut checker, mut slots) = (Checker::new(code, Purpose::Build, options), Slots::default());
        draft(JsonDecoder {
            draft: &mut checker.draft,
            code,
            attachments: options.attachments.as_deref(),
            slots: &mut slots,
        });
        let line_end = if options.crlf { "\r\n" } else { "\n" };
        let output = match &checker.draft.tables.layout {
            Some(layout) => Output::Records(RecordOutput::new(
                encoding,
                if options.crlf { line_end } else { layout.framing.line_end.text() },
            )),
            None => Output::Xml(XmlOutput::new(&checker.draft, encoding, line_end, options.namespace.as_deref())),
        };
        let (stale, lists, nodes, filling, written, spare) = Default::default();
        Self { checker, options, encoding, slots, stale, output, lists, nodes, filling, written, spare }
    }

    pub(crate) fn json(&mut self) -> JsonDecoder<'_, 's> {
        let (Checker { draft, code, .. }, attachments) = (&mut self.checker, self.options.attachments.as_deref());
        JsonDecoder { draft, code: *code, attachments, slots: &mut self.slots }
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
        // The list has no place only if an error above it has been reported.
        if let Some(&(stub, key)) = self.slots.get(&batch.list_of(index)) {
            self.json().handling(stub, key, &value);
        }
        // A large one is let go before it is written.
        if self.checker.draft.tree.text.len() > 1 << 16 {
            value = Value::default();
        }
        self.spare = value;
        self.add_drafted(inspect)
    }

    /// Adds a typed `handling` to `list`: as a line if that is plainly sound, and else by way of the draft.
    pub(crate) fn add_typed(&mut self, list: NodeId, handling: &dyn Handling) -> io::Result<()> {
        if let Output::Records(output) = &mut self.output {
            let Checker { draft, code, referee, .. } = &mut self.checker;
            let take = |draft: &mut _, field: FieldId, line: &Record| referee.take_line(draft, list, field, (line, 0));
            self.written.bytes.clear();
            if output.line(draft, *code, |line| handling.write(line), take, &mut self.written).is_some() {
                return self.keep_written(list);
            }
        }
        handling.draft(&mut Encoder::new(self.json(), list));
        self.add_drafted(&mut |_, _| Ok(())).map(drop)
    }

    fn keep_written(&mut self, list: NodeId) -> io::Result<()> {
        if self.checker.draft.log.errors > 0 { Ok(()) } else { self.lists.add(list, b"", &self.written.bytes) }
    }

    /// Fills in, judges and writes the handling in hand.
    fn add_drafted(&mut self, inspect: Inspect<'_>) -> io::Result<u64> {
        let Some(open) = self.checker.draft.handling() else { return Ok(0) };
        self.check_and_fill(open.node);
        self.check_structure();
        self.checker.referee.judge_handling(&mut self.checker.draft, open.node);
        self.write_handling(open.node);
        inspect(&mut self.checker, open.node)?;
        self.keep_written(open.list)?;
        self.checker.end_handling();
        Ok(self.written.bytes.len() as u64)
    }

    /// `limit_size` is off for a batch that will be split.
    pub fn finish(mut self, limit_size: bool, inspect: Inspect<'_>) -> Result<Built, Error> {
        self.checker.draft.log.make_room();
        self.fill_late(TOP);
        self.check_structure();
        let checker = &mut self.checker;
        checker.judge_file();
        inspect(checker, TOP)?;
        let name = (checker.draft.log.errors == 0).then(|| header::file_name(checker)).flatten();
        let outline = match &mut self.output {
            _ if name.is_none() => Outline::default(),
            Output::Xml(output) => output.outline(&checker.draft, checker.code),
            Output::Records(output) => output.outline(&mut checker.draft, checker.code),
        };
        if limit_size {
            checker.draft.check_file_size(outline.bytes.len() as u64 + self.lists.bytes());
        }
        let report = checker.report();
        match name.filter(|_| report.is_valid()) {
            Some(name) => Ok(Built::new(name, report, outline, self.lists)),
            None => Err(report.into()),
        }
    }

    /// Judges only `node`, which the rest of the draft just leads to.
    pub(crate) fn judge_alone(mut self, node: NodeId) -> Report {
        self.check_and_fill(TOP);
        self.fill_late(node);
        self.check_structure();
        self.checker.referee.judge_file(&mut self.checker.draft);
        if self.checker.draft.field(node).is_handling {
            self.write_handling(node);
        }
        self.checker.report()
    }

    fn write_handling(&mut self, node: NodeId) {
        let Checker { draft, code, .. } = &mut self.checker;
        self.written.bytes.clear();
        match &mut self.output {
            _ if draft.log.errors_in_handling() > 0 => return,
            Output::Xml(output) => output.element(draft, *code, node, &mut self.written),
            Output::Records(output) => output.element(draft, *code, node, &mut self.written),
        }
        draft.check_handling_size(self.written.bytes.len() as u64);
    }

    fn list_nodes(&mut self, top: NodeId) {
        let draft = &self.checker.draft;
        self.nodes.clear();
        self.filling.clear();
        draft.tree.visit(top, &mut |node, own| {
            self.nodes.push(node);
            if draft.tables.field(own.field).has_fills {
                self.filling.push(node);
            }
        });
    }

    /// Fills in from the rules of the nodes under `top`, and lists them anew if that changes them.
    #[inline(always)]
    fn fill(&mut self, top: NodeId, stage: Stage<'_>) {
        if self.filling.is_empty() {
            return;
        }
        let (before, may_remove) = (self.checker.draft.tree.node_count(), matches!(stage, Stage::Early([_, ..])));
        self.checker.referee.fill(&mut self.checker.draft, &self.filling, stage);
        if may_remove || self.checker.draft.tree.node_count() > before {
            self.list_nodes(top);
        }
    }

    fn fill_late(&mut self, top: NodeId) {
        self.list_nodes(top);
        self.fill(top, Stage::Late);
    }

    fn check_and_fill(&mut self, top: NodeId) {
        self.list_nodes(top);
        self.fill(top, Stage::Labels(&self.options.guids));
        let Checker { draft, code, .. } = &mut self.checker;
        draft.check_given_values(&self.nodes, self.encoding, &|draft, node| check_foreign(draft, *code, node));
        let stale = std::mem::take(&mut self.stale);
        self.fill(top, Stage::Early(&stale));
        self.stale = stale;
    }

    fn check_structure(&mut self) {
        self.nodes.iter().for_each(|node| self.checker.draft.check_given_structure(*node));
    }
}

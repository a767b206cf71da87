//! From an input to a file: draft, fill in, judge, and only then write.

mod attachment;
mod batch;
pub mod built;
mod draft;
mod header;
mod respell;
mod scalar;

use std::io;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::names::is_xml_char;
use kfm_wire::spool::{Lists, Outline};
use kfm_wire::text::encoding::Encoding;
use kfm_wire::value::Value;
use kfm_wire::wording::character;

use self::built::Built;
use self::draft::{Drafter, Slots};
use crate::check::{Checker, Purpose, Seen, Watcher};
use crate::finding::{Error, FileHeader};
use crate::grammar::{DeclId, DeclKind, Grammar};
use crate::options::Options;
use crate::records::writer::RecordWriter;
use crate::rules::{Stage, fill};
use crate::tree::{NodeId, TOP};
use crate::xml::reader::check_foreign;
use crate::xml::writer::XmlWriter;

pub use batch::Batch;
pub use draft::UNREADABLE_KEY;
pub use header::{check_options, stamp, without_totals};
pub use scalar::PATH_KEY;

enum Writer<'g> {
    Xml(XmlWriter),
    Records(RecordWriter<'g>),
}

/// Builds one file, a handling at a time.
pub struct Builder<'a, 'g> {
    checker: Checker<'g>,
    options: &'a Options,
    encoding: Encoding,
    slots: Slots<'g>,
    /// Fields that were made from a header that the options replace.
    stale: Vec<DeclId>,
    writer: Writer<'g>,
    lists: Lists,
    scratch: Outline,
}

/// Builds all of `batch` as one file.
pub fn whole(grammar: &Grammar, batch: &mut Batch, options: &Options) -> Result<Built, Error> {
    let mut builder = Builder::new(grammar, &batch.outline, options)?;
    for index in 0..batch.count() {
        builder.add(batch.list_of(index), batch.get(index)?, &mut ())?;
    }
    builder.finish(true, &mut ())
}

impl<'a, 'g> Builder<'a, 'g> {
    pub fn new(grammar: &'g Grammar, outline: &Value, options: &'a Options) -> Result<Self, Error> {
        let encoding =
            check_options(grammar, options).map_err(|why| io::Error::new(io::ErrorKind::InvalidInput, why))?;
        let (mut checker, mut slots) = (Checker::new(grammar, Purpose::Build, options), Slots::new());
        Drafter { checker: &mut checker, options, slots: &mut slots }.document(outline);
        let stale = header::settle(&mut checker, options);
        let writer = match &grammar.definition.layout {
            Some(layout) => Writer::Records(RecordWriter::new(layout, encoding, options)),
            None => Writer::Xml(XmlWriter::new(&checker, encoding, options)),
        };
        let mut builder = Self {
            checker,
            options,
            encoding,
            slots,
            stale,
            writer,
            lists: Lists::default(),
            scratch: Outline::default(),
        };
        builder.check_and_fill(TOP);
        Ok(builder)
    }

    /// Adds a handling of `list`, and gives the bytes that it takes; none if it has an error.
    pub fn add(&mut self, list: u32, value: Value, watcher: &mut dyn Watcher) -> io::Result<u64> {
        let drafted = Drafter { checker: &mut self.checker, options: self.options, slots: &mut self.slots }
            .handling(list, &value);
        drop(value);
        // The list has no place only if an error above it has been reported.
        let Some(node) = drafted else { return Ok(0) };
        self.check_and_fill(node);
        self.check_structure(node);
        self.checker.judge_handling();
        self.scratch.bytes.clear();
        if self.checker.findings.errors_in_handling() == 0 {
            match &mut self.writer {
                Writer::Xml(writer) => writer.handling(&self.checker, node, &mut self.scratch),
                Writer::Records(writer) => writer.record(&mut self.checker, node, &mut self.scratch),
            }
            self.checker.check_handling_size(self.scratch.bytes.len() as u64);
        }
        watcher.handling(&mut Seen { checker: &mut self.checker, node })?;
        if self.checker.findings.errors() == 0 {
            self.lists.add(self.checker.list_in_hand(), b"", &self.scratch.bytes)?;
        }
        self.checker.end_handling();
        Ok(self.scratch.bytes.len() as u64)
    }

    pub fn header(&self) -> FileHeader {
        self.checker.header()
    }

    /// Numbers the next handling as the input does, when some are left out.
    pub fn skip_to(&mut self, index: usize) {
        self.checker.handlingar = index as u64;
    }

    /// `limit_size` is off for a batch that will be split.
    pub fn finish(mut self, limit_size: bool, watcher: &mut dyn Watcher) -> Result<Built, Error> {
        self.checker.findings.keep_all();
        let nodes = self.checker.tree.bottom_up(TOP);
        fill(&mut self.checker, &nodes, &Stage::Late);
        self.check_structure(TOP);
        self.checker.judge_file();
        watcher.file(&mut Seen { checker: &mut self.checker, node: TOP })?;
        let name = (self.checker.findings.errors() == 0).then(|| header::file_name(&mut self.checker)).flatten();
        let outline = match &mut self.writer {
            _ if name.is_none() => Outline::default(),
            Writer::Xml(writer) => writer.outline(&self.checker),
            Writer::Records(writer) => writer.outline(&mut self.checker),
        };
        if limit_size {
            self.checker.check_file_size(outline.bytes.len() as u64 + self.lists.bytes());
        }
        let report = self.checker.report();
        match name.filter(|_| report.is_valid()) {
            Some(name) => Ok(Built::new(name, report, outline, self.lists)),
            None => Err(report.into()),
        }
    }

    fn check_and_fill(&mut self, top: NodeId) {
        let nodes = self.checker.tree.bottom_up(top);
        fill(&mut self.checker, &nodes, &Stage::Labels(&self.options.guids));
        let nodes = self.checker.tree.bottom_up(top);
        nodes.iter().for_each(|node| self.check_value(*node));
        fill(&mut self.checker, &nodes, &Stage::Early(&self.stale));
    }

    fn check_value(&mut self, node: NodeId) {
        let (checker, encoding) = (&mut self.checker, self.encoding);
        let kind = &checker.grammar.decl(checker.tree[node].decl).kind;
        if checker.tree[node].placeholder
            || checker.tree[node].stub.is_some()
            || matches!(kind, DeclKind::AnyAttribute(_))
        {
            return;
        }
        let (text, is_record) = (checker.tree.text_of(node), checker.grammar.definition.layout.is_some());
        let is_encodable = |c: char| encoding == Encoding::Utf8 || encoding.byte(c).is_some();
        let is_writable = |c: char| match kind {
            _ if is_record => is_encodable(c) && !c.is_control(),
            // A reference means nothing in a name, a comment or a CDATA section.
            DeclKind::Any(_) => is_encodable(c),
            _ => is_xml_char(c),
        };
        let is_plain = text.bytes().fold(true, |plain, byte| plain & (0x20..0x7f).contains(&byte));
        match ((!is_plain).then(|| text.chars().find(|c| !is_writable(*c))).flatten(), kind) {
            (Some(c), _) => {
                let message = format!("has the character {}, which cannot be written in this file", character(c));
                checker
                    .reject_value(node, Objection::new(Fault::Unwritable, message, "Remove or replace the character."));
            }
            (None, DeclKind::Any(wildcard)) => check_foreign(checker, node, wildcard),
            (None, _) => checker.check_value(node),
        }
    }

    fn check_structure(&mut self, top: NodeId) {
        let checker = &mut self.checker;
        for node in checker.tree.bottom_up(top) {
            if checker.tree[node].placeholder || checker.tree[node].stub.is_some() {
                continue;
            }
            if let Some(complex) = checker.grammar.complex(checker.tree[node].ty) {
                checker.check_required_attributes(node, complex);
                if !checker.tree[node].nil {
                    checker.check_children(node, complex);
                }
            }
            checker.complete(node);
        }
    }
}

//! Writing a checked tree as records.

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::spool::Outline;
use kfm_wire::text::encoding::Encoding;

use super::{Tags, cells, slice};
use crate::check::Checker;
use crate::model::Layout;
use crate::options::Options;
use crate::tree::{NodeId, TOP};

pub struct RecordWriter<'g> {
    layout: &'g Layout,
    tags: Tags,
    encoding: Encoding,
    line_end: &'static str,
}

impl<'g> RecordWriter<'g> {
    pub fn new(layout: &'g Layout, encoding: Encoding, options: &Options) -> Self {
        Self { layout, tags: Tags::of(layout), encoding, line_end: if options.crlf { "\r\n" } else { "\n" } }
    }

    /// Writes `node`, unless it would not be read back as the same record.
    pub fn record(&self, checker: &mut Checker<'_>, node: NodeId, out: &mut Outline) {
        let (grammar, tree) = (checker.grammar, &checker.tree);
        let index = (tree[node].decl - grammar.roots().start) as usize;
        let mut fields = tree.children(node).peekable();
        let mut line = String::with_capacity(self.layout.width);
        for cell in &self.layout.records[index].cells {
            let field = fields.next_if(|field| grammar.decl(tree[*field].decl).name.local == cell.name);
            line += &cells::encode(cell, field.map(|field| tree.text_of(field)));
        }
        drop(fields);
        let read_as = self.tags.identify(|first, last| slice(&line, first, last));
        if read_as != Some(index) || line.chars().count() != self.layout.width {
            let other = read_as.map_or("no record", |other| &self.layout.records[other].name);
            let message = format!("this {} would be read back as {other}", checker.name(node));
            return checker.object(
                node,
                Objection::new(
                    Fault::Input,
                    message,
                    format!("Give it as {other}, or change the field that tells them apart."),
                ),
            );
        }
        line += self.line_end;
        match self.encoding {
            Encoding::Utf8 => out.bytes.extend_from_slice(line.as_bytes()),
            encoding => out.bytes.extend(line.chars().filter_map(|c| encoding.byte(c))),
        }
    }

    /// The whole file but for its handlingar.
    pub fn outline(&self, checker: &mut Checker<'_>) -> Outline {
        let mut out = Outline::default();
        for node in checker.tree.children(TOP).collect::<Vec<_>>() {
            if checker.tree[node].stub.is_some() { out.leave_hole(node) } else { self.record(checker, node, &mut out) }
        }
        out
    }
}

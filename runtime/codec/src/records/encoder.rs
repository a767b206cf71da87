//! Encoding records whose values their types have accepted. A back end says which kind stands where.

use kfm_diagnostics::{Fault, messages};
use kfm_wire::lexical::number;
use kfm_wire::records::record::{Positions, Record, push_blanks, push_digits, push_zeros};
use kfm_wire::records::spelling::Spelling;
use kfm_wire::runs;
use kfm_wire::spool::Outline;
use kfm_wire::text::encoding::Encoding;

use super::decoder::DecodeRecords;
use super::line::LineEncoder;
use crate::draft::Draft;
use crate::table::{FieldId, Layout, TypeId};
use crate::tree::{NodeId, TOP};

pub trait EncodeRecords: DecodeRecords {
    fn encode_record(&self, _ty: TypeId, _record: &mut RecordEncoder<'_>) {}
}

/// What is the same throughout one file.
pub struct RecordOutput {
    encoding: Encoding,
    line_end: &'static str,
    line: Record,
    records: u64,
}

/// Whether nothing comes before `node` in the file.
fn starts_file(draft: &Draft<'_>, node: NodeId) -> bool {
    let tree = &draft.tree;
    let is_first = |id: NodeId| tree.children(tree[id].parent).find(|child| tree[*child].stub() != Some(0)) == Some(id);
    tree.lineage(node).all(|id| id == TOP || is_first(id))
}

impl RecordOutput {
    pub fn new(encoding: Encoding, line_end: &'static str) -> Self {
        Self { encoding, line_end, line: Record::default(), records: 0 }
    }

    /// Writes a record, or a group but for its handlingar.
    pub fn element(&mut self, draft: &mut Draft<'_>, code: &dyn EncodeRecords, node: NodeId, out: &mut Outline) {
        let Some(layout) = &draft.tables.layout else { return };
        if draft.tree[node].stub().is_some() {
            return out.leave_hole(node);
        }
        if node != TOP && layout.members(draft.tree[node].ty).is_none() {
            return self.record(draft, layout, code, node, out);
        }
        let mut next = draft.tree.first_child(node);
        while let Some(child) = next {
            self.element(draft, code, child, out);
            next = draft.tree.next_sibling(child);
        }
    }

    /// Writes the handling that `encode` gives, if it would be read back as the same record and is `taken`.
    #[inline]
    pub fn line<'s>(
        &mut self,
        draft: &mut Draft<'s>,
        code: &dyn EncodeRecords,
        encode: impl FnOnce(&mut LineEncoder<'_>) -> Option<FieldId>,
        take: impl FnOnce(&mut Draft<'s>, FieldId, &Record) -> bool,
        out: &mut Outline,
    ) -> Option<()> {
        // The first record of a file may differ in its line end.
        let layout = draft.tables.layout.as_ref().filter(|_| self.records > 0)?;
        self.line.text.clear();
        let field = encode(&mut LineEncoder(&mut self.line.text))?;
        let length = self.line.text.len();
        self.line.pad(length, layout.widest());
        (code.identify_record(&self.line) == Some(field) && take(draft, field, &self.line)).then(|| {
            self.line.text.truncate(length);
            self.write_line(layout, false, true, out);
        })
    }

    /// Writes `node`, unless it would not be read back as the same record.
    #[inline]
    fn record(
        &mut self,
        draft: &mut Draft<'_>,
        layout: &Layout<'_>,
        code: &dyn EncodeRecords,
        node: NodeId,
        out: &mut Outline,
    ) {
        self.line.text.clear();
        let ty = draft.tree[node].ty;
        let next = draft.tree.first_child(node);
        let is_ascii = runs::is_ascii(draft.text_in_hand().as_bytes());
        let mut encoder = RecordEncoder { draft, next, is_ascii, left_off: 0, out: &mut self.line.text };
        code.encode_record(ty, &mut encoder);
        let left_off = encoder.left_off;
        let bytes = self.line.text.len();
        let is_ascii = runs::is_ascii(self.line.text.as_bytes());
        let length = if is_ascii { bytes } else { self.line.text.chars().count() };
        self.line.pad(length, layout.widest());
        let read_as = code.identify_record(&self.line).map(|field| draft.tables.field(field));
        if read_as.map(|field| field.ty) != Some(ty) || length + left_off != layout.width_of(ty) {
            let message = messages::records::read_back_as_other(draft.name(node), read_as.map(|other| other.local));
            return draft.report(node, Fault::Input, message);
        }
        self.line.text.truncate(bytes);
        // A handling is written before it is known to be the last, so then each line end goes with the next record.
        let is_first = layout.framing.last_line_end == Some(false) && starts_file(draft, node);
        self.write_line(layout, is_first, is_ascii, out);
    }

    #[inline]
    fn write_line(&mut self, layout: &Layout<'_>, is_first: bool, is_ascii: bool, out: &mut Outline) {
        let leads = layout.framing.last_line_end == Some(false);
        if leads && !is_first {
            out.bytes.extend_from_slice(self.line_end.as_bytes());
        }
        if self.encoding == Encoding::Utf8 || is_ascii {
            out.bytes.extend_from_slice(self.line.text.as_bytes());
        } else {
            out.bytes.extend(self.line.text.chars().filter_map(|c| self.encoding.byte(c)));
        }
        if !leads {
            self.line_end.bytes().for_each(|byte| out.bytes.push(byte));
        }
        self.records += 1;
    }

    /// The whole file but for its handlingar, which have been written.
    pub fn outline(&mut self, draft: &mut Draft<'_>, code: &dyn EncodeRecords) -> Outline {
        let mut out = Outline::default();
        self.element(draft, code, TOP, &mut out);
        if let Some(layout) = &draft.tables.layout
            && let Some((filler, block)) = layout.framing.filler.zip(layout.framing.block)
        {
            self.line.text = std::iter::repeat_n(filler, layout.width).collect();
            while !self.records.is_multiple_of(block) {
                self.write_line(layout, false, filler.is_ascii(), &mut out);
            }
        }
        out
    }
}

pub struct RecordEncoder<'a> {
    draft: &'a Draft<'a>,
    /// The first field that has not been written.
    next: Option<NodeId>,
    /// All its values are, so that none needs counting.
    is_ascii: bool,
    /// The positions at the end that are not written.
    left_off: usize,
    out: &'a mut String,
}

impl<'a> RecordEncoder<'a> {
    #[inline(always)]
    pub fn constant(&mut self, at: Positions, field: FieldId, text: &str) {
        self.take(field);
        self.out.push_str(text);
        push_blanks(
            self.out,
            at.count().saturating_sub(if text.is_ascii() { text.len() } else { text.chars().count() }),
        );
    }

    #[inline(always)]
    pub fn text(&mut self, at: Positions, field: FieldId) {
        if let Some(text) = self.value_or_blank(&at, field) {
            self.left_aligned(at, text);
        }
    }

    #[inline(always)]
    pub fn digits(&mut self, at: Positions, field: FieldId) {
        self.amount(at, field, 0);
    }

    #[inline(always)]
    pub fn amount(&mut self, at: Positions, field: FieldId, decimals: usize) {
        if let Some(node) = self.node_or_blank(&at, field) {
            self.number(node, at.count(), decimals as u32);
        }
    }

    fn number(&mut self, node: NodeId, width: usize, decimals: u32) {
        let Some(digits) = self.draft.tree.number_of(node).ok().and_then(|number| number::scaled(number, decimals))
        else {
            return;
        };
        match u64::try_from(digits) {
            Ok(small) => push_digits(self.out, small, width),
            Err(_) => push_digits(self.out, digits, width),
        };
    }

    #[inline(always)]
    pub fn date(&mut self, at: Positions, field: FieldId) {
        if let Some(text) = self.value_or_blank(&at, field) {
            match text.as_bytes() {
                [_, _, _, _, b'-', _, _, b'-', _, _] => {
                    [&text[..4], &text[5..7], &text[8..10]].iter().for_each(|part| self.out.push_str(part))
                }
                _ => self.out.extend(text.split('-')),
            }
        }
    }

    pub fn code(&mut self, at: Positions, field: FieldId) {
        self.text(at, field);
    }

    pub fn spelt(&mut self, at: Positions, field: FieldId, spelling: &Spelling<impl AsRef<str>>) {
        if let Some(value) = self.value_or_blank(&at, field) {
            spelling.write(value, at.count(), self.out);
        }
    }

    pub fn padding(&mut self, at: Positions, field: FieldId) {
        if matches!(self.take(field).map(|node| self.draft.tree.text_of(node)), Some("true" | "1")) {
            self.left_off = at.count()
        } else {
            self.filler(at)
        }
    }

    pub fn zeros(&mut self, at: Positions) {
        push_zeros(self.out, at.count());
    }

    #[inline(always)]
    pub fn filler(&mut self, at: Positions) {
        push_blanks(self.out, at.count());
    }

    #[inline(always)]
    fn take(&mut self, field: FieldId) -> Option<NodeId> {
        let node = self.next.filter(|node| self.draft.tree[*node].field == field)?;
        self.next = self.draft.tree.next_sibling(node);
        Some(node)
    }

    /// The value of `field`. If it has none, it is written as not filled in.
    #[inline(always)]
    fn value_or_blank(&mut self, at: &Positions, field: FieldId) -> Option<&'a str> {
        Some(self.draft.tree.text_of(self.node_or_blank(at, field)?))
    }

    #[inline(always)]
    fn node_or_blank(&mut self, at: &Positions, field: FieldId) -> Option<NodeId> {
        let value = self.take(field);
        if value.is_none() {
            self.draft.tables.field(field).blank.write(self.out, at.clone().count());
        }
        value
    }

    #[inline(always)]
    fn left_aligned(&mut self, at: Positions, text: &str) {
        self.out.push_str(text);
        push_blanks(self.out, at.count().saturating_sub(if self.is_ascii { text.len() } else { text.chars().count() }));
    }
}

//! Encoding records whose values their types have accepted. A back end says which kind stands where.

use kfm_wire::fault::Fault;
use kfm_wire::lexical::number;
use kfm_wire::records::record::{Positions, Record};
use kfm_wire::spool::Outline;
use kfm_wire::text::encoding::Encoding;

use super::decoder::DecodeRecords;
use crate::draft::Draft;
use crate::table::{Blank, FieldId, TypeId};
use crate::tree::{NodeId, TOP};

pub trait EncodeRecords: DecodeRecords {
    fn encode_record(&self, _ty: TypeId, _record: &mut RecordEncoder<'_>) {}
}

/// What is the same throughout one file.
pub struct RecordOutput {
    width: usize,
    encoding: Encoding,
    line_end: &'static str,
    line: Record,
}

impl RecordOutput {
    pub fn new(width: usize, encoding: Encoding, line_end: &'static str) -> Self {
        Self { width, encoding, line_end, line: Record::default() }
    }

    /// Writes `node`, unless it would not be read back as the same record.
    pub fn record(&mut self, draft: &mut Draft<'_>, code: &dyn EncodeRecords, node: NodeId, out: &mut Outline) {
        self.line.text.clear();
        let next = draft.tree.first_child(node);
        let is_ascii = draft.text_in_hand().is_ascii();
        code.encode_record(draft.tree[node].ty, &mut RecordEncoder { draft, next, is_ascii, out: &mut self.line.text });
        let length = if self.line.text.is_ascii() { self.line.text.len() } else { self.line.text.chars().count() };
        self.line.pad(length, self.width);
        let read_as = code.identify_record(&self.line);
        if read_as != Some(draft.tree[node].field) || length != self.width {
            let other = read_as.map_or("no record", |other| draft.tables.field(other).local);
            let message = format!("this {} would be read back as {other}", draft.name(node));
            let mend = format!("Give it as {other}, or change the field that tells them apart.");
            return draft.report(node, Fault::Input, message, mend);
        }
        if self.encoding == Encoding::Utf8 || self.line.text.len() == length {
            out.bytes.extend_from_slice(self.line.text.as_bytes());
        } else {
            out.bytes.extend(self.line.text.chars().filter_map(|c| self.encoding.byte(c)));
        }
        out.bytes.extend_from_slice(self.line_end.as_bytes());
    }

    /// The whole file but for its handlingar.
    pub fn outline(&mut self, draft: &mut Draft<'_>, code: &dyn EncodeRecords) -> Outline {
        let mut out = Outline::default();
        for node in draft.tree.children(TOP).collect::<Vec<_>>() {
            if draft.tree[node].stub.is_some() {
                out.leave_hole(node)
            } else {
                self.record(draft, code, node, &mut out)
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
    out: &'a mut String,
}

impl<'a> RecordEncoder<'a> {
    #[inline(always)]
    pub fn constant(&mut self, at: Positions, field: FieldId, text: &str) {
        self.take(field);
        self.out.push_str(text);
        self.repeat(BLANKS, at.count().saturating_sub(text.chars().count()));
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
        let number = self.value_or_blank(&at, field).and_then(|text| number::parse(text).ok());
        if let Some(digits) = number.and_then(|number| number::scaled(number, decimals as u32)) {
            let mut buffer = itoa::Buffer::new();
            let digits = match u64::try_from(digits) {
                Ok(small) => buffer.format(small),
                Err(_) => buffer.format(digits),
            };
            self.repeat(ZEROS, at.count().saturating_sub(digits.len()));
            self.out.push_str(digits);
        }
    }

    #[inline(always)]
    pub fn date(&mut self, at: Positions, field: FieldId) {
        if let Some(text) = self.value_or_blank(&at, field) {
            self.out.extend(text.split('-'));
        }
    }

    #[inline(always)]
    pub fn filler(&mut self, at: Positions) {
        self.repeat(BLANKS, at.count());
    }

    #[inline(always)]
    fn take(&mut self, field: FieldId) -> Option<&'a str> {
        let node = self.next.filter(|node| self.draft.tree[*node].field == field)?;
        self.next = self.draft.tree.next_sibling(node);
        Some(self.draft.tree.text_of(node))
    }

    /// The value of `field`. If it has none, it is written as not filled in.
    #[inline(always)]
    fn value_or_blank(&mut self, at: &Positions, field: FieldId) -> Option<&'a str> {
        let value = self.take(field);
        if value.is_none() {
            match self.draft.tables.field(field).blank {
                Blank::Zeros => self.repeat(ZEROS, at.clone().count()),
                _ => self.repeat(BLANKS, at.clone().count()),
            }
        }
        value
    }

    #[inline(always)]
    fn left_aligned(&mut self, at: Positions, text: &str) {
        self.out.push_str(text);
        self.repeat(BLANKS, at.count().saturating_sub(if self.is_ascii { text.len() } else { text.chars().count() }));
    }

    #[inline(always)]
    fn repeat(&mut self, run: &str, count: usize) {
        // Copying all of the run and cutting it is quicker than copying a part.
        let end = self.out.len() + count;
        while self.out.len() < end {
            self.out.push_str(run);
        }
        self.out.truncate(end);
    }
}

const BLANKS: &str = "                                ";
const ZEROS: &str = "00000000000000000000000000000000";

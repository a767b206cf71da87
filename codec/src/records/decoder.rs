//! Decoding the fields of one record. A back end says which kind stands where.

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::moment::plain_date;
use kfm_wire::position::Position;
use kfm_wire::records::record::{Positions, Record, is_all, run_of, unpadded};
use kfm_wire::records::spelling::Spelling;
use kfm_wire::wording::quoted;

use crate::draft::Draft;
use crate::table::{Blank, FieldId, TypeId};
use crate::tree::NodeId;

pub trait DecodeRecords {
    /// The record whose tags `line` has.
    fn identify_record(&self, _line: &Record) -> Option<FieldId> {
        None
    }

    fn decode_record(&self, _ty: TypeId, _record: &mut RecordDecoder<'_, '_>) {}
}

pub struct RecordDecoder<'a, 's> {
    pub(super) draft: &'a mut Draft<'s>,
    pub(super) line: &'a Record,
    pub(super) line_number: u32,
    pub(super) node: NodeId,
    /// The characters that the line had before it was padded.
    pub(super) length: usize,
    /// The record has the wrong length, so no field is judged. Texts are kept, to name the handling by.
    pub(super) is_shifted: bool,
}

impl<'a> RecordDecoder<'a, '_> {
    /// A constant that has told which record this is.
    #[inline(always)]
    pub fn tag(&mut self, at: Positions, field: FieldId) {
        if let Some((node, raw)) = self.open(&at, field) {
            self.draft.tree.set_text(node, unpadded(raw));
            self.draft.complete(node);
        }
    }

    /// Any other constant. The other kinds are of their type by their form and width.
    pub fn constant(&mut self, at: Positions, field: FieldId) {
        if let Some((node, raw)) = self.open(&at, field) {
            self.draft.tree.set_text(node, unpadded(raw));
            self.draft.check_value(node);
            self.draft.complete(node);
        }
    }

    #[inline(always)]
    pub fn text(&mut self, at: Positions, field: FieldId) {
        if !self.is_shifted {
            return self.tag(at, field);
        }
        let node = self.draft.add_placeholder(self.node, field);
        self.draft.tree.set_text(node, unpadded(self.line.get(&at)));
    }

    #[inline(always)]
    pub fn digits(&mut self, at: Positions, field: FieldId) {
        self.number(at, field, None);
    }

    #[inline(always)]
    pub fn amount(&mut self, at: Positions, field: FieldId, decimals: usize) {
        self.number(at, field, Some(decimals));
    }

    #[inline(always)]
    pub fn date(&mut self, at: Positions, field: FieldId) {
        let Some((node, raw)) = self.open(&at, field) else { return };
        if let &[a, b, c, d, e, f, g, h] = raw.as_bytes()
            && plain_date(&[a, b, c, d, b'-', e, f, b'-', g, h]).is_some()
        {
            self.draft.tree.set_parts(node, [&raw[..4], "-", &raw[4..6], "-", &raw[6..]]);
        } else {
            self.reject(node, raw, (Fault::Date, "a valid date"), "Give one that exists, in the form 20260915.");
        }
        self.draft.complete(node);
    }

    /// One of the codes that its type lists.
    pub fn code(&mut self, at: Positions, field: FieldId) {
        let Some((node, raw)) = self.open(&at, field) else { return };
        self.draft.tree.set_text(node, unpadded(raw));
        if self
            .draft
            .tables
            .simple(self.draft.tree[node].ty)
            .is_none_or(|simple| !simple.listed.contains(&unpadded(raw)))
        {
            self.draft.check_value(node);
        }
        self.draft.complete(node);
    }

    #[inline]
    pub fn spelt(&mut self, at: Positions, field: FieldId, spelling: &Spelling<impl AsRef<str>>) {
        let Some((node, raw)) = self.open(&at, field) else { return };
        let start = self.draft.tree.text.len();
        if spelling.read(raw, &mut self.draft.tree.text).is_some() {
            self.draft.tree.claim_text(node, start);
        } else {
            let (fault, due) = spelling.expectation();
            self.reject(node, raw, (fault, &due), "Correct it, and check that no field has shifted.");
        }
        self.draft.complete(node);
    }

    /// A filler at the end whose field says that the line stopped before it.
    pub fn padding(&mut self, at: Positions, field: FieldId) {
        if self.length < *at.start() && !self.is_shifted {
            let node = self.draft.append(self.node, field, self.position(*at.start()));
            self.draft.tree.set_text(node, "true");
        }
        self.filler(at);
    }

    #[inline(always)]
    pub fn filler(&mut self, at: Positions) {
        let raw = self.line.get(&at);
        if self.is_shifted || is_all(raw, b' ') || is_all(raw, b'0') {
            return;
        }
        let (first, last, found) = (at.start(), at.end(), quoted(raw.trim_matches(' ')));
        let message = format!("the filler at {first}-{last} is {found}, but must be all blanks or all zeros");
        let mend = "Fill it with blanks, and check that no field has shifted.";
        let at = self.position(first + run_of(raw.as_bytes(), b' '));
        self.draft.report_at(at, self.node, Objection::new(Fault::Filler, message, mend));
    }

    fn position(&self, column: usize) -> Position {
        Position { line: self.line_number, column: column as u32 }
    }

    /// Adds the node of a field that is filled in, and gives its characters.
    #[inline(always)]
    fn open(&mut self, at: &Positions, field: FieldId) -> Option<(NodeId, &'a str)> {
        if self.is_shifted {
            self.draft.add_placeholder(self.node, field);
            return None;
        }
        let (raw, blank) = (self.line.get(at), self.draft.tables.field(field).blank);
        let is_blank = blank != Blank::Never && (is_all(raw, b' ') || (blank == Blank::Zeros && is_all(raw, b'0')));
        if is_blank {
            return None;
        }
        Some((self.draft.append(self.node, field, self.position(*at.start())), raw))
    }

    #[inline(always)]
    fn number(&mut self, at: Positions, field: FieldId, decimals: Option<usize>) {
        let Some((node, raw)) = self.open(&at, field) else { return };
        let (zeros, width) = (run_of(raw.as_bytes(), b'0'), *at.end() + 1 - *at.start());
        if raw.as_bytes()[zeros..].iter().all(u8::is_ascii_digit) {
            let (whole, fraction) = raw.split_at(width - decimals.unwrap_or(0));
            let whole = &whole[zeros.min(whole.len() - 1)..];
            if fraction.is_empty() {
                self.draft.tree.set_text(node, whole);
            } else {
                self.draft.tree.set_parts(node, [whole, ".", fraction]);
            }
        } else if let Some(decimals) = decimals {
            let mend = format!(
                "Write {width} digits with leading zeros, the last {decimals} being decimals, and no sign or point."
            );
            self.reject(node, raw, (Fault::Decimal, "an amount"), &mend);
        } else {
            self.reject(node, raw, (Fault::Integer, "digits"), &format!("Write {width} digits with leading zeros."));
        }
        self.draft.complete(node);
    }

    #[cold]
    fn reject(&mut self, node: NodeId, raw: &str, (fault, kind): (Fault, &str), mend: &str) {
        self.draft.tree.set_text(node, raw);
        self.draft.reject_value(node, Objection::new(fault, format!("is {}, which is not {kind}", quoted(raw)), mend));
    }
}

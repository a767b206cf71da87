//! Decoding the fields of one record. A back end says which kind stands where.

use kfm_diagnostics::{Diagnostic, Fault, Position, messages};
use kfm_wire::lexical::moment::date_of_digits;
use kfm_wire::records::record::{Positions, Record, digits, is_filler, unpadded};
use kfm_wire::records::spelling::Spelling;
use kfm_wire::runs::same;

use crate::draft::Draft;
use crate::table::{Field, FieldId, TypeId};
use crate::tree::{NodeId, Parsed};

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
    /// See [`Record::narrow`].
    pub(super) narrow: &'a str,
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
        let row = self.draft.tables.field(field);
        if let Some(node) = self.add_text(&at, field, row) {
            self.draft.queue_rules(node, row);
        }
    }

    /// Any other constant. The other kinds are of their type by their form and width.
    pub fn constant(&mut self, at: Positions, field: FieldId) {
        let row = self.draft.tables.field(field);
        if let Some(node) = self.add_text(&at, field, row) {
            self.draft.check_value(node);
            self.draft.queue_rules(node, row);
        }
    }

    #[inline(always)]
    pub fn text(&mut self, at: Positions, field: FieldId) {
        if self.is_shifted { self.keep_shifted(at, field) } else { self.tag(at, field) }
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
        let row = self.draft.tables.field(field);
        let Some(cells) = self.filled(&at, field, row) else { return };
        let Some(date) = cells.as_bytes().try_into().ok().and_then(date_of_digits) else {
            return self.reject_date(at, field);
        };
        let start = self.draft.tree.text.len();
        for part in [&cells[..4], "-", &cells[4..6], "-", &cells[6..]] {
            self.draft.tree.text.push_str(part);
        }
        let node = self.add(&at, field, row, (start, Parsed::Date(date)));
        self.draft.queue_rules(node, row);
    }

    /// One of the codes that its type lists.
    pub fn code(&mut self, at: Positions, field: FieldId) {
        let row = self.draft.tables.field(field);
        let Some(node) = self.add_text(&at, field, row) else { return };
        let tables = self.draft.tables;
        let tree = &self.draft.tree;
        if tables
            .simple(tree[node].ty)
            .is_none_or(|simple| !simple.listed.iter().any(|code| same(code.as_bytes(), tree.bytes_of(node))))
        {
            self.draft.check_value(node);
        }
        self.draft.queue_rules(node, row);
    }

    #[inline]
    pub fn spelt(&mut self, at: Positions, field: FieldId, spelling: &Spelling<impl AsRef<str>>) {
        let row = self.draft.tables.field(field);
        let start = self.draft.tree.text.len();
        if self.filled(&at, field, row).is_none() {
            return;
        }
        if spelling.read(self.line.get(&at), &mut self.draft.tree.text).is_none() {
            let diagnostic = spelling.malformed(self.line.get(&at));
            return self.reject(at, field, diagnostic);
        }
        let node = self.add(&at, field, row, (start, Parsed::No));
        self.draft.queue_rules(node, row);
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
        let cells = &self.narrow.as_bytes()[*at.start() - 1..*at.end()];
        if !(is_filler(cells) || self.is_shifted) {
            self.reject_filler(at);
        }
    }

    #[inline(always)]
    fn position(&self, column: usize) -> Position {
        Position { line: self.line_number, column: column as u32 }
    }

    /// The cells of a field that is filled in and can be judged.
    #[inline(always)]
    fn filled(&mut self, at: &Positions, field: FieldId, row: &Field<'_>) -> Option<&'a str> {
        if self.is_shifted {
            self.draft.add_placeholder(self.node, field);
            return None;
        }
        if row.blank.is_left_out(&self.narrow.as_bytes()[*at.start() - 1..*at.end()]) {
            return None;
        }
        Some(&self.narrow[*at.start() - 1..*at.end()])
    }

    #[inline(always)]
    fn add(&mut self, at: &Positions, field: FieldId, row: &Field<'_>, value: (usize, Parsed)) -> NodeId {
        self.draft.tree.append_value(self.node, field, row.ty, self.position(*at.start()), value)
    }

    #[inline(always)]
    fn add_text(&mut self, at: &Positions, field: FieldId, row: &Field<'_>) -> Option<NodeId> {
        let cells = self.filled(at, field, row)?;
        let text = &mut self.draft.tree.text;
        let start = text.len();
        if self.line.is_ascii() {
            // Copying all of the field and cutting it is quicker than copying a part.
            text.push_str(cells);
            if cells.ends_with(' ') {
                text.truncate(start + unpadded(cells).len());
            }
        } else {
            self.push_characters(at.clone());
        }
        Some(self.add(at, field, row, (start, Parsed::No)))
    }

    fn push_characters(&mut self, at: Positions) {
        self.draft.tree.text.push_str(unpadded(self.line.get(&at)));
    }

    #[inline(always)]
    fn number(&mut self, at: Positions, field: FieldId, decimals: Option<usize>) {
        let row = self.draft.tables.field(field);
        let Some(cells) = self.filled(&at, field, row) else { return };
        let Some((zeros, value)) = digits(cells.as_bytes()) else { return self.reject_number(at, field, decimals) };
        let (whole, fraction) = cells.split_at(cells.len() - decimals.unwrap_or(0));
        let text = &mut self.draft.tree.text;
        let start = text.len() + zeros.min(whole.len() - 1);
        text.push_str(whole);
        if !fraction.is_empty() {
            text.push('.');
            text.push_str(fraction);
        }
        let parsed = value.map_or(Parsed::No, |digits| Parsed::number(digits, fraction.len() as u32));
        let node = self.add(&at, field, row, (start, parsed));
        self.draft.queue_rules(node, row);
    }

    #[cold]
    fn keep_shifted(&mut self, at: Positions, field: FieldId) {
        let node = self.draft.add_placeholder(self.node, field);
        self.draft.tree.set_text(node, unpadded(self.line.get(&at)));
    }

    #[cold]
    fn reject_number(&mut self, at: Positions, field: FieldId, decimals: Option<usize>) {
        let raw = self.line.get(&at);
        let width = at.clone().count();
        let diagnostic = match decimals {
            Some(decimals) => Diagnostic::new(Fault::Decimal, messages::records::not_amount(raw, width, decimals)),
            None => Diagnostic::new(Fault::Integer, messages::records::not_digits(raw, width)),
        };
        self.reject(at, field, diagnostic);
    }

    #[cold]
    fn reject_date(&mut self, at: Positions, field: FieldId) {
        let message = messages::records::not_date(self.line.get(&at));
        self.reject(at, field, Diagnostic::new(Fault::Date, message));
    }

    #[cold]
    fn reject(&mut self, at: Positions, field: FieldId, diagnostic: Diagnostic) {
        let row = self.draft.tables.field(field);
        let node = self.draft.append(self.node, field, self.position(*at.start()));
        let raw = self.line.get(&at);
        self.draft.tree.set_text(node, raw);
        self.draft.reject_value(node, diagnostic);
        self.draft.queue_rules(node, row);
    }

    #[cold]
    fn reject_filler(&mut self, at: Positions) {
        let raw = self.line.get(&at);
        let message = messages::records::bad_filler(*at.start(), *at.end(), raw.trim_matches(' '));
        let at = self.position(at.start() + raw.len() - raw.trim_start_matches(' ').len());
        self.draft.report_at(at, self.node, Diagnostic::new(Fault::Filler, message));
    }
}

//! Reading a file of records: which record each line is, and whether it may stand where it does.

use std::io::{self, Read};

use kfm_wire::fault::{Fault, Objection, Stop};
use kfm_wire::position::Position;
use kfm_wire::records::lines::Lines;
use kfm_wire::records::record::Record;
use kfm_wire::text::encoding::Charset;
use kfm_wire::text::source::Source;
use kfm_wire::wording::{alternatives, counted, quoted};

use super::decoder::{DecodeRecords, RecordDecoder};
use crate::draft::{BeforeHandling, Draft};
use crate::table::{FieldId, Layout, Place, Tables};
use crate::tree::{NodeId, TOP};

const DOS_END_MARK: char = '\u{1a}';

/// What the lines so far have shown, to be judged at the end of the file.
#[derive(Default)]
pub(super) struct Progress {
    pub records: u64,
    pub first: Option<NodeId>,
    pub last: Option<NodeId>,
    /// Nothing has come after the end record yet.
    last_is_last: bool,
    /// A fault that many lines share is reported once: its first place, and how many they are.
    pub trimmed: Option<(Position, u64)>,
    pub empty: Option<(Position, u64)>,
    pub end_mark: Option<Position>,
    pub latest_was_trimmed: bool,
    /// A line was long enough to hold other records.
    pub has_joined_lines: bool,
}

pub struct RecordInput<'s, R: ?Sized> {
    pub(super) layout: &'s Layout<'s>,
    pub(super) expected: Charset,
    pub(super) progress: Progress,
    line: Record,
    pub(super) lines: Lines<R>,
}

impl<'s, R: Read> RecordInput<'s, R> {
    pub fn open(reader: R, layout: &'s Layout<'s>, tables: &Tables<'_>) -> io::Result<Self> {
        let expected = tables.encodings.first().and_then(|name| Charset::from_label(name)).unwrap_or(Charset::Utf8);
        let lines = Lines::new(Source::open(reader, true, |_| expected)?);
        Ok(Self { layout, expected, progress: Progress::default(), line: Record::default(), lines })
    }
}

impl<'s> RecordInput<'s, dyn Read + '_> {
    pub(super) fn at(&self, column: usize) -> Position {
        Position::new(self.lines.number, column as u64)
    }

    /// Reads the next handling, which is then in hand, or else to the end of the file.
    pub fn next_handling(
        &mut self,
        draft: &mut Draft<'s>,
        code: &dyn DecodeRecords,
        before_handling: BeforeHandling<'_, 's>,
    ) -> Result<(), Stop> {
        let width = self.layout.width;
        while draft.handling().is_none()
            && let Some(mut length) = self.lines.next(&mut self.line.text)?
        {
            if (length == 1 || length == width + 1) && self.line.text.ends_with(DOS_END_MARK) {
                self.progress.end_mark = Some(self.at(length));
                self.line.text.pop();
                length -= 1;
                if length == 0 {
                    continue;
                }
            }
            let (at, end) = (self.at(1), self.at(length.min(width) + 1));
            if length == 0 {
                self.progress.empty.get_or_insert((at, 0)).1 += 1;
                continue;
            }
            draft.check_room().map_err(|objection| Stop::at(at, objection))?;
            let is_trimmed = length < width && !self.line.text.ends_with(' ');
            self.line.pad(length, width);
            self.progress.records += 1;
            let Some(field) = code.identify_record(&self.line) else {
                self.report_unknown(draft);
                continue;
            };
            let Some(node) = self.place(draft, field, before_handling) else { continue };
            self.progress.latest_was_trimmed = is_trimmed;
            let is_shifted = !is_trimmed && length != width;
            if is_trimmed {
                self.progress.trimmed.get_or_insert((end, 0)).1 += 1;
            } else if is_shifted {
                self.progress.has_joined_lines |= length >= 2 * width;
                draft.tree[TOP].doubtful |= self.progress.has_joined_lines;
                draft.report_at(end, node, self.wrong_length(draft.field(node).local, length));
            }
            code.decode_record(
                draft.tree[node].ty,
                &mut RecordDecoder { draft, line: &self.line, line_number: at.line, node, is_shifted },
            );
            draft.complete(node);
        }
        Ok(())
    }

    #[cold]
    fn report_unknown(&self, draft: &mut Draft<'_>) {
        let found = self.layout.tag_at.as_ref().map_or("", |at| self.line.get(at));
        let message = format!("the record type {} is unknown", quoted(found));
        let mend = format!("Use {}.", alternatives(self.layout.tags));
        draft.report_at(self.at(1), TOP, Objection::new(Fault::UnknownRecord, message, mend));
        draft.tree[TOP].doubtful = true;
    }

    #[cold]
    fn wrong_length(&self, name: &str, length: usize) -> Objection {
        let mend = if self.line.text.contains('\r') {
            "End each record with LF or CRLF, not CR alone."
        } else {
            "Give each field its full width, and put each record on a line of its own."
        };
        let (length, width) = (counted(length, "character", "characters"), self.layout.width);
        Objection::new(Fault::RecordLength, format!("{name} has {length}, but must have {width}"), mend)
    }

    /// Adds the node of a record, unless it is a second start or end record.
    fn place(
        &mut self,
        draft: &mut Draft<'s>,
        field: FieldId,
        before_handling: BeforeHandling<'_, 's>,
    ) -> Option<NodeId> {
        let (at, name, progress) = (self.at(1), draft.tables.field(field).local, &mut self.progress);
        let place = self.layout.places[(field - draft.tables.roots().start) as usize];
        let (earlier, repeated) = match place {
            Place::First => (progress.first, Fault::FirstRepeated),
            Place::Last => (progress.last, Fault::LastRepeated),
            Place::Body => (None, Fault::Surplus),
        };
        if let Some(earlier) = earlier {
            let message = format!("the file has a second {name}; the first is on line {}", draft.tree[earlier].at.line);
            let mend = "Keep one of them; two files cannot be joined.";
            draft.report_at(at, earlier, Objection::new(repeated, message, mend));
            draft.tree[TOP].doubtful = true;
            return None;
        }
        if let Some(last) = progress.last.filter(|_| std::mem::take(&mut progress.last_is_last)) {
            let message = format!("{} is not the last record", draft.name(last));
            draft.report(last, Fault::LastMisplaced, message, "Move it to the end.");
        }
        if place == Place::Body {
            let list = draft.stub_in(TOP, field, at);
            before_handling(draft);
            return Some(draft.begin_handling(list, field, at));
        }
        let node = draft.insert(TOP, field, at);
        if place == Place::Last {
            (progress.last, progress.last_is_last) = (Some(node), true);
        } else {
            progress.first = Some(node);
            if draft.handlingar > 0 || progress.last.is_some() {
                let message = format!("{name} is not the first record");
                draft.report(node, Fault::FirstMisplaced, message, "Move it to the first line.");
            }
        }
        Some(node)
    }
}

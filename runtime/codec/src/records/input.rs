//! Reading a file of records: which record each line is, and whether it may stand where it does.

use std::io::{self, Read};

use kfm_diagnostics::{Diagnostic, Fault, Position, Stop, messages};
use kfm_wire::records::framing::LineEnd;
use kfm_wire::records::lines::Lines;
use kfm_wire::records::record::Record;
use kfm_wire::text::encoding::Charset;
use kfm_wire::text::source::Source;

use super::decoder::{DecodeRecords, RecordDecoder};
use super::nesting::{Nesting, Placed};
use crate::draft::Draft;
use crate::table::{FieldId, Layout, Place, Tables};
use crate::tree::{NodeId, TOP};

const DOS_END_MARK: char = '\u{1a}';

/// What judges the records as they are read.
pub trait RecordJudge<'s> {
    /// See [`crate::draft::BeforeHandling`].
    fn before_handling(&mut self, draft: &mut Draft<'s>);

    fn takes_lines(&self) -> bool;

    /// Takes a line, given with its number, as the next handling of `list` if it is plain that nothing is wrong with it.
    fn take_line(&mut self, draft: &mut Draft<'s>, list: NodeId, field: FieldId, line: (&Record, u32)) -> bool;
}

/// What the lines so far have shown, to be judged at the end of the file.
#[derive(Default)]
pub(super) struct Progress {
    pub records: u64,
    pub first: Option<NodeId>,
    pub last: Option<NodeId>,
    /// Nothing has come after the end record yet.
    last_is_last: bool,
    /// A record of some group has come.
    has_body: bool,
    /// A fault that many lines share is reported once: its first place, and how many they are.
    pub trimmed: Option<(Position, u64)>,
    pub empty: Option<(Position, u64)>,
    pub wrong_ends: Option<(Position, u64)>,
    pub end_mark: Option<Position>,
    pub fillers: u64,
    /// The first filler record that has no end record before it.
    pub early_filler: Option<Position>,
    pub latest_was_trimmed: bool,
    ends_in_blank: bool,
    /// Where and how the latest line that is not empty ends.
    pub latest_end: Option<(Position, LineEnd)>,
    /// A line was long enough to hold other records.
    pub has_joined_lines: bool,
}

pub struct RecordInput<'s, R: ?Sized> {
    pub(super) layout: &'s Layout<'s>,
    pub(super) expected: Charset,
    pub(super) progress: Progress,
    line: Record,
    /// The length and the field of that line, while it waits for the handling before it to be dealt with.
    waiting: Option<(usize, FieldId)>,
    pub(super) nesting: Option<Nesting<'s>>,
    pub(super) lines: Lines,
    pub(super) source: Source<R>,
}

impl<'s, R: Read> RecordInput<'s, R> {
    pub fn open(reader: R, layout: &'s Layout<'s>, tables: &Tables<'_>) -> io::Result<Self> {
        let expected = tables.encodings.first().and_then(|name| Charset::from_label(name)).unwrap_or(Charset::Utf8);
        let lines = Lines::default();
        let source = Source::open(reader, true, |_| expected)?;
        let progress = Progress::default();
        let line = Record::default();
        let nesting = Nesting::new(layout, tables);
        Ok(Self { layout, expected, progress, line, waiting: None, nesting, lines, source })
    }

    /// Makes reading stop at the end of each outermost group too, if the rules allow that it is let go then.
    pub fn let_go_of_groups(&mut self) {
        self.nesting.iter_mut().for_each(|nesting| nesting.lets_go = !self.layout.keeps_groups);
    }
}

impl<'s> RecordInput<'s, dyn Read + '_> {
    pub(super) fn at(&self, column: usize) -> Position {
        Position::new(self.lines.number, column as u64)
    }

    /// The stub that all records of a flat body belong to, if the latest record was one of them.
    #[inline]
    fn open_list(&self, draft: &Draft<'s>) -> Option<NodeId> {
        draft.tree.last_child(TOP).filter(|last| self.nesting.is_none() && draft.tree[*last].stub().is_some())
    }

    /// Reads the next handling that is not taken as a line, which is then in hand, or else to the end of the file.
    pub fn next_handling(
        &mut self,
        draft: &mut Draft<'s>,
        code: &dyn DecodeRecords,
        judge: &mut impl RecordJudge<'s>,
    ) -> Result<(), Stop> {
        loop {
            let next = match self.waiting.take() {
                None => self.next_record(draft, code)?,
                waiting => waiting,
            };
            let Some((length, field)) = next else {
                let at = Position::new(self.lines.number + 1, 1);
                self.nesting
                    .iter_mut()
                    .filter(|_| self.progress.records > 0)
                    .for_each(|nesting| _ = nesting.end_all(draft, None, at));
                return Ok(());
            };
            if judge.takes_lines()
                && let Some(list) = self.open_list(draft).filter(|_| self.progress.last.is_none())
                && length == self.layout.width_of(draft.tables.field(field).ty)
                && judge.take_line(draft, list, field, (&self.line, self.at(1).line))
            {
                self.progress.latest_was_trimmed = false;
                continue;
            }
            match self.place(draft, field, judge) {
                Placed::At(node) => {
                    self.decode(draft, code, node, length);
                    if draft.field(node).is_handling {
                        return Ok(());
                    }
                }
                Placed::Later => {
                    self.waiting = next;
                    return Ok(());
                }
                Placed::Nowhere => {}
            }
        }
    }

    /// Reads up to the next line that is a known record, and gives its length and its field.
    #[inline]
    fn next_record(
        &mut self,
        draft: &mut Draft<'s>,
        code: &dyn DecodeRecords,
    ) -> Result<Option<(usize, FieldId)>, Stop> {
        let width = self.layout.width;
        let framing = &self.layout.framing;
        while let Some(mut length) = self.next_line()? {
            if (length == 1 || length == width + 1) && self.line.text.ends_with(DOS_END_MARK) {
                self.progress.end_mark = Some(self.at(length));
                self.line.text.pop();
                length -= 1;
                if length == 0 {
                    continue;
                }
            }
            let at = self.at(1);
            if length == 0 {
                self.progress.empty.get_or_insert((at, 0)).1 += 1;
                continue;
            }
            self.progress.latest_end = Some((self.at(length + 1), self.lines.ending));
            if framing.is_only_line_end && ![framing.line_end, LineEnd::Unbroken].contains(&self.lines.ending) {
                let end = self.at(length + 1);
                self.progress.wrong_ends.get_or_insert((end, 0)).1 += 1;
            }
            if framing.filler.is_some() && length == width && self.line.text.chars().all(|c| Some(c) == framing.filler)
            {
                if self.progress.last.is_none() {
                    self.progress.early_filler.get_or_insert(at);
                }
                self.progress.fillers += 1;
                continue;
            }
            draft.check_room().map_err(|diagnostic| Stop::at(at, diagnostic))?;
            self.progress.ends_in_blank = self.line.text.ends_with(' ');
            self.line.pad(length, self.layout.widest());
            self.progress.records += 1;
            match code.identify_record(&self.line) {
                Some(field) => return Ok(Some((length, field))),
                None => self.report_unknown(draft),
            }
        }
        Ok(None)
    }

    #[inline]
    fn next_line(&mut self) -> Result<Option<usize>, Stop> {
        match self.layout.framing.line_end {
            LineEnd::Unbroken => self.lines.next_unbroken(&mut self.source, &mut self.line.text, self.layout.width),
            LineEnd::Lf | LineEnd::CrLf => self.lines.next(&mut self.source, &mut self.line.text),
        }
    }

    #[inline]
    fn decode(&mut self, draft: &mut Draft<'s>, code: &dyn DecodeRecords, node: NodeId, length: usize) {
        let ty = draft.tree[node].ty;
        let width = self.layout.width_of(ty);
        // A short line that ends in a blank has lost a character somewhere else.
        let is_trimmed = length < width && (!self.progress.ends_in_blank || self.layout.framing.tolerates_trimming);
        let is_shifted = !is_trimmed && length != width;
        let line_number = draft.tree[node].at.line;
        self.progress.latest_was_trimmed = is_trimmed;
        if length != width {
            self.note_wrong_length(draft, node, length, is_trimmed);
        }
        code.decode_record(
            ty,
            &mut RecordDecoder {
                draft,
                line: &self.line,
                narrow: self.line.narrow(),
                line_number,
                node,
                length,
                is_shifted,
            },
        );
        draft.complete(node);
    }

    #[cold]
    fn report_unknown(&mut self, draft: &mut Draft<'_>) {
        let found = self.layout.tag_at.as_ref().map_or("", |at| self.line.get(at));
        let message = messages::records::unknown_type(found, self.layout.tags);
        draft.report_at(self.at(1), TOP, Diagnostic::new(Fault::UnknownRecord, message));
        self.nesting.iter_mut().for_each(|nesting| nesting.pass_over_unknown(draft));
        draft.tree[TOP].doubtful = true;
    }

    #[cold]
    fn note_wrong_length(&mut self, draft: &mut Draft<'_>, node: NodeId, length: usize, is_trimmed: bool) {
        let name = draft.field(node).local;
        let width = self.layout.width_of(draft.tree[node].ty);
        let end = self.at(length.min(width) + 1);
        if is_trimmed {
            self.progress.trimmed.get_or_insert((end, 0)).1 += 1;
            return;
        }
        self.progress.has_joined_lines |= length >= 2 * width;
        draft.tree[TOP].doubtful |= self.progress.has_joined_lines;
        let mut message = messages::records::wrong_length(name, length, width);
        if self.line.text.contains('\r') {
            message = message.with_help(messages::records::help_bare_cr());
        }
        draft.report_at(end, node, Diagnostic::new(Fault::RecordLength, message));
    }

    /// Adds the node of a record, unless it is a second start or end record.
    #[inline]
    fn place(&mut self, draft: &mut Draft<'s>, field: FieldId, judge: &mut impl RecordJudge<'s>) -> Placed {
        if self.layout.place(field) != Place::Body {
            return self.place_first_or_last(draft, field);
        }
        let at = self.at(1);
        self.report_if_after_last(draft);
        if let Some(nesting) = &mut self.nesting {
            return nesting.place(draft, draft.tables.field(field).ty, at, &mut |draft| judge.before_handling(draft));
        }
        let list = self.open_list(draft).unwrap_or_else(|| draft.stub_in(TOP, field, at));
        judge.before_handling(draft);
        Placed::At(draft.begin_handling(list, field, at))
    }

    #[inline]
    fn report_if_after_last(&mut self, draft: &mut Draft<'s>) {
        if let Some(last) = self.progress.last
            && std::mem::take(&mut self.progress.last_is_last)
        {
            draft.report(last, Fault::LastMisplaced, messages::records::not_last(draft.name(last)));
        }
    }

    #[cold]
    fn place_first_or_last(&mut self, draft: &mut Draft<'s>, field: FieldId) -> Placed {
        let at = self.at(1);
        let name = draft.tables.field(field).local;
        let progress = &mut self.progress;
        let place = self.layout.place(field);
        let (earlier, repeated) = if place == Place::First {
            (progress.first, Fault::FirstRepeated)
        } else {
            (progress.last, Fault::LastRepeated)
        };
        if let Some(earlier) = earlier {
            let message = messages::records::repeated(name, draft.tree[earlier].at.line);
            draft.report_at(at, earlier, Diagnostic::new(repeated, message));
            draft.tree[TOP].doubtful = true;
            return Placed::Nowhere;
        }
        if let Some(nesting) = &mut self.nesting {
            let is_paused = if place == Place::Last {
                nesting.end_all(draft, Some(name), at)
            } else {
                nesting.end_groups(draft, 0, Some(name), at)
            };
            if is_paused {
                return Placed::Later;
            }
            progress.has_body |= !std::mem::replace(&mut nesting.previous, name).is_empty();
        }
        self.report_if_after_last(draft);
        let node = draft.insert(TOP, field, at);
        let progress = &mut self.progress;
        if place == Place::Last {
            (progress.last, progress.last_is_last) = (Some(node), true);
        } else {
            progress.first = Some(node);
            if draft.handlingar > 0 || progress.has_body || progress.last.is_some() {
                draft.report(node, Fault::FirstMisplaced, messages::records::not_first(name));
            }
        }
        Placed::At(node)
    }
}

//! Reading records into a checker's tree, one handling at a time.

mod whole_file;

use std::io::{self, Read};

use kfm_wire::fault::{Fault, Objection, Stop};
use kfm_wire::position::Position;
use kfm_wire::records::lines::Lines;
use kfm_wire::text::encoding::Charset;
use kfm_wire::text::source::Source;
use kfm_wire::wording::{alternatives, counted, quoted};

use super::{Tags, cells, slice};
use crate::check::Checker;
use crate::grammar::DeclId;
use crate::model::{CellKind, Layout, Place, Record};
use crate::tree::{NodeId, ROOMY, TOP};

/// A fault that many lines share, and that is reported once: its first place, and how many they are.
#[derive(Default)]
struct Habit(Option<(Position, u64)>);

impl Habit {
    fn note(&mut self, at: Position) {
        self.0.get_or_insert((at, 0)).1 += 1;
    }
}

pub struct RecordReader<'g, R> {
    layout: &'g Layout,
    tags: Tags,
    lines: Lines<R>,
    line: String,
    /// The offset of each character, for a line that is not ASCII.
    offsets: Vec<usize>,
    expected: Charset,
    records: u64,
    first: Option<NodeId>,
    last: Option<NodeId>,
    /// Nothing has come after the end record yet.
    last_is_last: bool,
    trimmed: Habit,
    latest_was_trimmed: bool,
    /// A line was long enough to hold other records.
    has_joined_lines: bool,
    empty: Habit,
}

impl<'g, R: Read> RecordReader<'g, R> {
    pub fn open(reader: R, layout: &'g Layout, checker: &Checker<'g>) -> io::Result<Self> {
        let expected = checker
            .grammar
            .definition
            .encodings
            .first()
            .and_then(|name| Charset::from_label(name))
            .unwrap_or(Charset::Utf8);
        Ok(Self {
            layout,
            tags: Tags::of(layout),
            lines: Lines::new(Source::open(reader, true, |_| expected)?),
            line: String::with_capacity(8 * ROOMY),
            offsets: Vec::new(),
            expected,
            records: 0,
            first: None,
            last: None,
            last_is_last: false,
            trimmed: Habit::default(),
            latest_was_trimmed: false,
            has_joined_lines: false,
            empty: Habit::default(),
        })
    }

    fn at(&self, column: usize) -> Position {
        Position::new(self.lines.number, column as u64)
    }

    #[inline]
    fn slice(&self, first: usize, last: usize) -> &str {
        if self.offsets.is_empty() {
            &self.line[first - 1..last]
        } else {
            &self.line[self.offsets[first - 1]..self.offsets[last]]
        }
    }

    /// Reads to the next handling, which is then in hand. `None` at the end of the file.
    pub fn next_handling(&mut self, checker: &mut Checker<'g>) -> Result<Option<NodeId>, Stop> {
        while let Some(length) = self.lines.next(&mut self.line)? {
            if length == 0 {
                self.empty.note(self.at(1));
                continue;
            }
            checker.check_room().map_err(|objection| Stop::at(self.at(1), objection))?;
            let is_trimmed = length < self.layout.width && !self.line.ends_with(' ');
            self.pad(length);
            self.records += 1;
            let Some(index) = self.tags.identify(|first, last| self.slice(first, last)) else {
                self.report_unknown(checker);
                continue;
            };
            let (record, decl) = (&self.layout.records[index], checker.grammar.roots().start + index as DeclId);
            let Some(node) = self.place(checker, record, decl) else { continue };
            self.latest_was_trimmed = is_trimmed;
            if is_trimmed {
                self.trimmed.note(self.at(length + 1));
            }
            if is_trimmed || length == self.layout.width {
                self.read_fields(checker, record, node);
            } else {
                self.has_joined_lines |= length >= 2 * self.layout.width;
                checker.tree[TOP].doubtful |= self.has_joined_lines;
                self.report_length(checker, record, node, length);
            }
            checker.complete(node);
            if checker.is_handling(node) {
                return Ok(Some(node));
            }
        }
        Ok(None)
    }

    fn pad(&mut self, length: usize) {
        self.line.extend(std::iter::repeat_n(' ', self.layout.width.saturating_sub(length)));
        self.offsets.clear();
        if self.line.len() != length.max(self.layout.width) {
            self.offsets.extend(
                self.line.char_indices().map(|(offset, _)| offset).chain([self.line.len()]).take(self.layout.width + 1),
            );
        }
    }

    #[cold]
    fn report_unknown(&mut self, checker: &mut Checker<'g>) {
        let tags = self
            .layout
            .records
            .iter()
            .filter_map(|record| record.cells.iter().find(|cell| matches!(cell.kind, CellKind::Tag(_))));
        let mut known: Vec<&str> = tags.clone().filter_map(|cell| cell.kind.constant()).collect();
        known.dedup();
        let found = tags.take(1).map(|cell| slice(&self.line, cell.first, cell.last)).collect::<String>();
        let objection = Objection::new(
            Fault::UnknownRecord,
            format!("the record type {} is unknown", quoted(&found)),
            format!("Use {}.", alternatives(known)),
        );
        checker.object_at(self.at(1), TOP, objection);
        checker.tree[TOP].doubtful = true;
    }

    /// Adds the node of a record, unless it is a second start or end record.
    fn place(&mut self, checker: &mut Checker<'g>, record: &Record, decl: DeclId) -> Option<NodeId> {
        let (at, name) = (self.at(1), &record.name);
        let (seen, repeated) = match record.place {
            Place::First => (self.first, Fault::FirstRepeated),
            Place::Last => (self.last, Fault::LastRepeated),
            Place::Body => (None, Fault::Surplus),
        };
        if let Some(earlier) = seen {
            let message =
                format!("the file has a second {name}; the first is on line {}", checker.tree[earlier].at.line);
            checker.object_at(
                at,
                earlier,
                Objection::new(repeated, message, "Keep one of them; two files cannot be joined."),
            );
            checker.tree[TOP].doubtful = true;
            return None;
        }
        if let Some(last) = self.last.filter(|_| std::mem::take(&mut self.last_is_last)) {
            checker.object(
                last,
                Objection::new(
                    Fault::LastMisplaced,
                    format!("{} is not the last record", checker.name(last)),
                    "Move it to the end.",
                ),
            );
        }
        if record.place == Place::Body {
            let stub = checker.stub_in(TOP, decl, at);
            return Some(checker.begin_handling(stub, decl, at));
        }
        let node = checker.tree.insert(TOP, decl, checker.grammar.decl(decl).ty, at);
        if record.place == Place::Last {
            (self.last, self.last_is_last) = (Some(node), true);
        } else {
            self.first = Some(node);
            if checker.handlingar > 0 || self.last.is_some() {
                checker.object(
                    node,
                    Objection::new(
                        Fault::FirstMisplaced,
                        format!("{name} is not the first record"),
                        "Move it to the first line.",
                    ),
                );
            }
        }
        Some(node)
    }

    #[inline]
    fn read_fields(&self, checker: &mut Checker<'g>, record: &Record, node: NodeId) {
        let mut decls = checker.grammar.complex(checker.tree[node].ty).map_or(0..0, |complex| complex.elements.clone());
        for cell in &record.cells {
            let raw = self.slice(cell.first, cell.last);
            if cell.kind == CellKind::Filler {
                if !cells::is_all(raw, b' ') && !cells::is_all(raw, b'0') {
                    let message = format!(
                        "the filler at {}-{} is {}, but must be all blanks or all zeros",
                        cell.first,
                        cell.last,
                        quoted(raw.trim_matches(' '))
                    );
                    let column = cell.first + raw.chars().take_while(|c| *c == ' ').count();
                    checker.object_at(
                        self.at(column),
                        node,
                        Objection::new(
                            Fault::Filler,
                            message,
                            "Fill it with blanks, and check that no field has shifted.",
                        ),
                    );
                }
                continue;
            }
            let Some(decl) = decls.next().filter(|_| !cells::is_blank(cell, raw)) else { continue };
            let (field, start) = (checker.append(node, decl, self.at(cell.first)), checker.tree.text.len());
            match cells::decode(cell, raw, &mut checker.tree.text) {
                Ok(()) => {
                    checker.tree.claim_text(field, start);
                    if matches!(cell.kind, CellKind::Constant(_)) {
                        // The other kinds are of their type by their form and width.
                        checker.check_value(field);
                    }
                }
                Err(objection) => {
                    checker.tree.set_text(field, raw);
                    checker.reject_value(field, objection);
                }
            }
            checker.complete(field);
        }
    }

    /// The fields may have shifted, so none is judged; texts are kept, to name the handling by.
    #[cold]
    fn report_length(&self, checker: &mut Checker<'g>, record: &Record, node: NodeId, length: usize) {
        let width = self.layout.width;
        let mend = if self.line.contains('\r') {
            "End each record with LF or CRLF, not CR alone."
        } else {
            "Give each field its full width, and put each record on a line of its own."
        };
        let message =
            format!("{} has {}, but must have {width}", record.name, counted(length, "character", "characters"));
        checker.object_at(self.at(length.min(width) + 1), node, Objection::new(Fault::RecordLength, message, mend));
        let decls = checker.grammar.complex(checker.tree[node].ty).map_or(0..0, |complex| complex.elements.clone());
        for (decl, cell) in decls.zip(record.cells.iter().filter(|cell| cell.kind != CellKind::Filler)) {
            let field = checker.add_placeholder(node, decl);
            if cell.kind == CellKind::Text {
                checker.tree.set_text(field, self.slice(cell.first, cell.last).trim_end_matches(' '));
            }
        }
    }
}

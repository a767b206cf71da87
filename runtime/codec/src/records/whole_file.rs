//! What can be said of a file of records only at its end: its encoding, its padding, and what it lacks.

use std::io::Read;

use kfm_diagnostics::{Diagnostic, Fault, Message, Position, messages};
use kfm_wire::records::framing::LineEnd;
use kfm_wire::text::encoding::Charset;

use super::input::RecordInput;
use crate::draft::Draft;
use crate::table::Place;
use crate::tree::TOP;

impl RecordInput<'_, dyn Read + '_> {
    /// Judges the form of the file as a whole, and gives the number of bytes.
    pub fn finish(&self, draft: &mut Draft<'_>) -> u64 {
        if self.progress.records == 0 {
            let diagnostic = Diagnostic::new(Fault::EmptyFile, messages::records::empty_file());
            draft.report_at(Position::START, TOP, diagnostic);
        } else {
            self.report_form(draft);
            self.report_framing(draft);
            self.report_missing(draft);
        }
        self.source.bytes_read
    }

    fn report_form(&self, draft: &mut Draft<'_>) {
        let source = &self.source;
        let width = self.layout.width;
        // A windows-1252 character is one position, and is judged as a character.
        if source.charset != self.expected
            && (source.charset, self.expected) != (Charset::WINDOWS_1252, Charset::Latin1)
        {
            let message = messages::encoding::of_records(source.charset.name(), source.is_marked, self.expected.name());
            draft.report_at(source.decided_at, TOP, Diagnostic::new(Fault::Encoding, message));
        }
        let framing = &self.layout.framing;
        let ends_line = self.progress.latest_end.is_some_and(|(_, end)| end != LineEnd::Unbroken);
        let may_be_cut = self.progress.latest_was_trimmed
            && self.progress.last.is_none()
            && (self.layout.last.is_some() || !ends_line);
        if let Some((at, count)) = self.progress.trimmed.filter(|_| !framing.tolerates_trimming) {
            let mut message = messages::records::trimmed(count, self.layout.widths.is_empty().then_some(width));
            if may_be_cut {
                message = message.with_help(messages::records::help_check_whole_and_pad());
            }
            draft.report_at(at, TOP, Diagnostic::new(Fault::RecordLength, message).with_doubt(may_be_cut));
        } else if let Some((at, _)) = self.progress.latest_end.filter(|_| may_be_cut && self.layout.last.is_none()) {
            draft.report_at(at, TOP, Diagnostic::new(Fault::RecordLength, messages::records::may_be_cut()));
        }
        if let Some(at) = self.progress.end_mark {
            let message = messages::records::dos_end_mark();
            draft.report_at(at, TOP, Diagnostic::new(Fault::RecordLength, message).with_doubt(false));
        }
        if let Some((at, count)) = self.progress.empty.filter(|_| !framing.tolerates_empty_lines) {
            let diagnostic = Diagnostic::new(Fault::RecordLength, messages::records::empty_lines(count, width));
            draft.report_at(at, TOP, diagnostic.with_doubt(false));
        }
    }

    fn report_framing(&self, draft: &mut Draft<'_>) {
        let framing = &self.layout.framing;
        let progress = &self.progress;
        let mut report = |at: Position, fault: Fault, message: Message| {
            draft.report_at(at, TOP, Diagnostic::new(fault, message.with_help(messages::records::help_rebuild())));
        };
        if let Some((at, count)) = progress.wrong_ends {
            report(at, Fault::LineEnd, messages::records::wrong_line_ends(count, framing.line_end.name()));
        }
        let Some((at, ending)) = progress.latest_end else { return };
        match (framing.last_line_end, ending) {
            (Some(true), LineEnd::Unbroken) => report(at, Fault::LineEnd, messages::records::no_last_line_end()),
            (Some(false), LineEnd::Lf | LineEnd::CrLf) => {
                report(at, Fault::LineEnd, messages::records::last_line_end())
            }
            _ => {}
        }
        if let Some(at) = progress.early_filler.filter(|_| progress.last.is_some()) {
            report(at, Fault::Filler, messages::records::early_filler());
        }
        let all = progress.records + progress.fillers;
        if let Some(block) = framing.block.filter(|block| !all.is_multiple_of(*block) && progress.last.is_some()) {
            report(at, Fault::Filler, messages::records::incomplete_block(all, block));
        }
    }

    fn report_missing(&self, draft: &mut Draft<'_>) {
        let tables = draft.tables;
        let records = draft.tables.roots().map(|field| (field, self.layout.place(field)));
        // An unknown record, which has been reported, may be the one that is missing.
        if self.nesting.is_none() && draft.handlingar == 0 && !draft.tree[TOP].doubtful {
            let bodies = records.clone().filter(|(_, place)| *place == Place::Body);
            let message = messages::records::no_handling(bodies.map(|(field, _)| tables.field(field).local));
            draft.report_at(self.at(1), TOP, Diagnostic::new(Fault::NoHandling, message));
        }
        for (field, place) in records {
            let record = tables.field(field).local;
            let (fault, at, message) = match place {
                Place::First if self.progress.first.is_none() => {
                    (Fault::FirstMissing, Position::START, messages::records::first_missing(record))
                }
                Place::Last if self.progress.last.is_none() => {
                    (Fault::LastMissing, self.at(1), messages::records::last_missing(record))
                }
                _ => continue,
            };
            let node = draft.add_placeholder(TOP, field);
            if !self.progress.has_joined_lines {
                draft.report_at(at, node, Diagnostic::new(fault, message));
            }
        }
    }
}

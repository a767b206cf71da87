//! What can be said of a file of records only at its end: its encoding, its padding, and what it lacks.

use std::io::Read;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::position::Position;
use kfm_wire::records::framing::LineEnd;
use kfm_wire::text::encoding::Charset;
use kfm_wire::wording::{alternatives, counted};

use super::input::RecordInput;
use crate::draft::Draft;
use crate::table::Place;
use crate::tree::TOP;

impl RecordInput<'_, dyn Read + '_> {
    /// Judges the form of the file as a whole, and gives the number of bytes.
    pub fn finish(&self, draft: &mut Draft<'_>) -> u64 {
        if self.progress.records == 0 {
            let objection = Objection::new(Fault::EmptyFile, "the file is empty", "Check that it is the right file.");
            draft.report_at(Position::START, TOP, objection);
        } else {
            self.report_form(draft);
            self.report_framing(draft);
            self.report_missing(draft);
        }
        self.source.bytes_read
    }

    fn report_form(&self, draft: &mut Draft<'_>) {
        let (source, width) = (&self.source, self.layout.width);
        // A windows-1252 character is one position, and is judged as a character.
        if source.charset != self.expected
            && (source.charset, self.expected) != (Charset::WINDOWS_1252, Charset::Latin1)
        {
            let (mark, due) = (if source.is_marked { " with a byte-order mark" } else { "" }, self.expected.name());
            let message = format!("the file is in {}{mark}, but must be in {due}", source.charset.name());
            let mend = format!("Save it as {due}, or rebuild it with kfm read and kfm build.");
            draft.report_at(source.decided_at, TOP, Objection::new(Fault::Encoding, message, mend));
        }
        let (framing, ends_line) =
            (&self.layout.framing, self.progress.latest_end.is_some_and(|(_, end)| end != LineEnd::Unbroken));
        let may_be_cut = self.progress.latest_was_trimmed
            && self.progress.last.is_none()
            && (self.layout.last.is_some() || !ends_line);
        if let Some((at, count)) = self.progress.trimmed.filter(|_| !framing.tolerates_trimming) {
            let count = counted(count, "record", "records");
            let due =
                if self.layout.widths.is_empty() { format!("{width} characters") } else { "its full width".into() };
            let message = format!("trailing blanks have been trimmed from {count}, but each must have {due}");
            let mend = if may_be_cut {
                "The last record is short, so check that the file is whole. Then pad each with blanks."
            } else {
                "Pad each with blanks, or rebuild the file with kfm read and kfm build."
            };
            draft.report_at(at, TOP, Objection::new(Fault::RecordLength, message, mend).with_doubt(may_be_cut));
        } else if let Some((at, _)) = self.progress.latest_end.filter(|_| may_be_cut && self.layout.last.is_none()) {
            let message = "the last record is short and has no line end, so the file may have been cut";
            draft.report_at(
                at,
                TOP,
                Objection::new(Fault::RecordLength, message, "Check that it is whole, and pad the record with blanks."),
            );
        }
        if let Some(at) = self.progress.end_mark {
            let message = "the file has the byte 0x1A, a DOS end mark, which is no part of a record";
            let mend = "Remove it, or rebuild the file with kfm read and kfm build.";
            draft.report_at(at, TOP, Objection::new(Fault::RecordLength, message, mend).with_doubt(false));
        }
        if let Some((at, count)) = self.progress.empty.filter(|_| !framing.tolerates_empty_lines) {
            let count = counted(count, "empty line", "empty lines");
            let message = format!("the file has {count}, but each line must be a record of {width} characters");
            let objection = Objection::new(Fault::RecordLength, message, "Remove the empty lines.");
            draft.report_at(at, TOP, objection.with_doubt(false));
        }
    }

    fn report_framing(&self, draft: &mut Draft<'_>) {
        let (framing, progress) = (&self.layout.framing, &self.progress);
        let mut report = |at: Position, fault: Fault, message: String| {
            draft.report_at(at, TOP, Objection::new(fault, message, "Rebuild the file with kfm read and kfm build."));
        };
        if let Some((at, count)) = progress.wrong_ends {
            report(
                at,
                Fault::LineEnd,
                format!("{} not end with {}", counted(count, "record does", "records do"), framing.line_end.name()),
            );
        }
        let Some((at, ending)) = progress.latest_end else { return };
        match (framing.last_line_end, ending) {
            (Some(true), LineEnd::Unbroken) => report(at, Fault::LineEnd, "the last record has no line end".into()),
            (Some(false), LineEnd::Lf | LineEnd::CrLf) => {
                report(at, Fault::LineEnd, "the last record must have no line end".into())
            }
            _ => {}
        }
        if let Some(at) = progress.early_filler.filter(|_| progress.last.is_some()) {
            report(at, Fault::Filler, "a filler record comes before the last record".into());
        }
        let all = progress.records + progress.fillers;
        if let Some(block) = framing.block.filter(|block| !all.is_multiple_of(*block) && progress.last.is_some()) {
            report(
                at,
                Fault::Filler,
                format!("the file has {all} records, but filler records must make that a multiple of {block}"),
            );
        }
    }

    fn report_missing(&self, draft: &mut Draft<'_>) {
        let (tables, records) = (draft.tables, draft.tables.roots().map(|field| (field, self.layout.place(field))));
        // An unknown record, which has been reported, may be the one that is missing.
        if self.nesting.is_none() && draft.handlingar == 0 && !draft.tree[TOP].doubtful {
            let bodies = records.clone().filter(|(_, place)| *place == Place::Body);
            let message =
                format!("the file has no {}", alternatives(bodies.map(|(field, _)| tables.field(field).local)));
            draft.report_at(self.at(1), TOP, Objection::new(Fault::NoHandling, message, "Add one, or send no file."));
        }
        for (field, place) in records {
            let (fault, at, mend) = match place {
                Place::First if self.progress.first.is_none() => {
                    (Fault::FirstMissing, Position::START, "Add it as the first line.")
                }
                Place::Last if self.progress.last.is_none() => {
                    (Fault::LastMissing, self.at(1), "Add it as the last line, and check that the file is whole.")
                }
                _ => continue,
            };
            let (node, message) =
                (draft.add_placeholder(TOP, field), format!("the file lacks {}", tables.field(field).local));
            if !self.progress.has_joined_lines {
                draft.report_at(at, node, Objection::new(fault, message, mend));
            }
        }
    }
}

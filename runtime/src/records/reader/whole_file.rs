//! What can be said of a file of records only at its end: its encoding, its padding, and what it lacks.

use std::io::Read;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::position::Position;
use kfm_wire::text::encoding::Charset;
use kfm_wire::wording::{alternatives, counted};

use super::RecordReader;
use crate::check::Checker;
use crate::model::Place;
use crate::tree::TOP;

impl<'g, R: Read> RecordReader<'g, R> {
    /// Judges the form of the file as a whole, and gives the number of bytes.
    pub fn finish(&self, checker: &mut Checker<'g>, is_whole: bool) -> u64 {
        let source = &self.lines.source;
        if is_whole && self.records == 0 {
            checker.object_at(
                Position::START,
                TOP,
                Objection::new(Fault::EmptyFile, "the file is empty", "Check that it is the right file."),
            );
        } else if is_whole {
            self.report_habits(checker);
            self.report_missing(checker);
        }
        source.bytes_read
    }

    fn report_habits(&self, checker: &mut Checker<'g>) {
        let (source, width) = (&self.lines.source, self.layout.width);
        // A windows-1252 character is one position, and is judged as a character.
        if source.charset != self.expected
            && (source.charset, self.expected) != (Charset::WINDOWS_1252, Charset::Latin1)
        {
            let (mark, due) = (if source.is_marked { " with a byte-order mark" } else { "" }, self.expected.name());
            let message = format!("the file is in {}{mark}, but must be in {due}", source.charset.name());
            checker.object_at(
                source.decided_at,
                TOP,
                Objection::new(
                    Fault::Encoding,
                    message,
                    format!("Save it as {due}, or rebuild it with kfm read and kfm build."),
                ),
            );
        }
        if let Some((at, count)) = self.trimmed.0 {
            let message = format!(
                "trailing blanks have been trimmed from {}, but each must have {width} characters",
                counted(count, "record", "records")
            );
            let mend = "Pad each with blanks, or rebuild the file with kfm read and kfm build.";
            checker.object_at(
                at,
                TOP,
                Objection::new(Fault::RecordLength, message, mend)
                    .with_doubt(self.latest_was_trimmed && self.last.is_none()),
            );
        }
        if let Some((at, count)) = self.empty.0 {
            let message = format!(
                "the file has {}, but each line must be a record of {width} characters",
                counted(count, "empty line", "empty lines")
            );
            checker.object_at(
                at,
                TOP,
                Objection::new(Fault::RecordLength, message, "Remove the empty lines.").with_doubt(false),
            );
        }
    }

    fn report_missing(&self, checker: &mut Checker<'g>) {
        // An unknown record, which has been reported, may be the one that is missing.
        let is_certain = !checker.tree[TOP].doubtful;
        let bodies = self.layout.records.iter().filter(|record| record.place == Place::Body).map(|record| &record.name);
        if checker.handlingar == 0 && is_certain {
            let objection = Objection::new(
                Fault::NoHandling,
                format!("the file has no {}", alternatives(bodies)),
                "Add one, or send no file.",
            );
            checker.object_at(self.at(1), TOP, objection);
        }
        for (decl, record) in checker.grammar.roots().zip(&self.layout.records) {
            let (fault, at, mend) = match record.place {
                Place::First if self.first.is_none() => {
                    (Fault::FirstMissing, Position::START, "Add it as the first line.")
                }
                Place::Last if self.last.is_none() => {
                    (Fault::LastMissing, self.at(1), "Add it as the last line, and check that the file is whole.")
                }
                _ => continue,
            };
            let node = checker.add_placeholder(TOP, decl);
            if !self.has_joined_lines {
                checker.object_at(at, node, Objection::new(fault, format!("the file lacks {}", record.name), mend));
            }
        }
    }
}

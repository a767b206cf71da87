//! All that was found in one file.

use crate::finding::{Finding, Severity};
use crate::message::Message;
use crate::style::{Language, Style};

/// What the start of a file says about it, as far as that could be read.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileHeader {
    /// The filer's intressentkod.
    pub filer: Option<String>,
    /// The file's löpnummer.
    pub number: Option<String>,
    /// When the file was made, as written: a date or a date and time.
    pub time: Option<String>,
    /// The Swedish date of that time.
    pub date: Option<jiff::civil::Date>,
}

/// Everything that one pass over a file found.
///
/// It serialises to the JSON of `kfm validate`, less the keys that name the file and its format.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The findings, in the order of the file. Errors are kept before warnings if there are too many.
    pub findings: Vec<Finding>,
    /// The number of errors, those left out of `findings` included.
    pub errors: u64,
    /// The number of warnings, those left out of `findings` included.
    pub warnings: u64,
    /// The number of handlingar in the file.
    pub handlingar: u64,
    /// Who sent the file, and when.
    pub header: FileHeader,
    /// What is worth knowing though it is no fault in the file, as that a table of figures is about to end.
    pub notes: Vec<String>,
    /// What `notes` are made from.
    #[doc(hidden)]
    pub typed_notes: Vec<Message>,
}

impl Report {
    /// Whether there is no error.
    pub fn is_valid(&self) -> bool {
        self.errors == 0
    }

    /// How many findings were counted but not kept.
    pub fn omitted(&self) -> u64 {
        (self.errors + self.warnings).saturating_sub(self.findings.len() as u64)
    }

    /// Words the findings and notes anew in `language`.
    pub fn translate(&mut self, language: Language) {
        self.findings.iter_mut().for_each(|finding| finding.translate(language));
        self.notes = self.typed_notes.iter().map(|note| note.in_language(language)).collect();
    }
}

#[doc(hidden)]
impl Report {
    /// Adds a finding that has been graded, in its place.
    pub fn add(&mut self, finding: Finding) {
        self.count(finding.severity);
        let place = self.findings.partition_point(|kept| (kept.line, kept.column) <= (finding.line, finding.column));
        self.findings.insert(place, finding);
    }

    /// Adds `note`, unless the report has it already.
    pub fn add_note(&mut self, mut note: Message, style: Style) {
        if style.mask {
            note.mask();
        }
        if !self.typed_notes.contains(&note) {
            self.notes.push(note.text(style));
            self.typed_notes.push(note);
        }
    }

    pub fn restyle(&mut self, style: Style) {
        self.findings.iter_mut().for_each(|finding| finding.restyle(style));
        self.notes.clear();
        std::mem::take(&mut self.typed_notes).into_iter().for_each(|note| self.add_note(note, style));
    }

    /// Keeps at most `most` of the findings, errors first, in the order of the file.
    pub fn keep(&mut self, most: usize) {
        self.findings.sort_by_key(|finding| (finding.severity, finding.line, finding.column));
        self.findings.truncate(most);
        self.findings.sort_by_key(|finding| (finding.line, finding.column));
    }

    pub fn count(&mut self, severity: Severity) {
        match severity {
            Severity::Error => self.errors += 1,
            Severity::Warning => self.warnings += 1,
        }
    }
}

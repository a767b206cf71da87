//! File names, made and read from the patterns in a manifest.

use jiff::civil::Date;
use kfm_diagnostics::{Diagnostic, Fault, FileHeader, messages};

use crate::manifest::FileNames;

/// Which of a format's files a name belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// The file that the filer sends.
    Transaction,
    /// Kronofogden's receipt for it.
    Receipt,
    /// The daily report on what became of it.
    Report,
}

/// What a file's name says.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileName {
    /// Which file it is.
    pub kind: FileKind,
    /// The filer's intressentkod.
    pub filer: String,
    /// The date, if the name has one.
    pub date: Option<Date>,
    /// The serial number, if the name has one.
    pub number: Option<u64>,
}

impl FileName {
    /// A name without date or number.
    pub fn new(kind: FileKind, filer: impl Into<String>) -> Self {
        Self { kind, filer: filer.into(), date: None, number: None }
    }

    /// Sets the date.
    #[must_use]
    pub fn with_date(self, date: Date) -> Self {
        Self { date: Some(date), ..self }
    }

    /// Sets the serial number.
    #[must_use]
    pub fn with_number(self, number: u64) -> Self {
        Self { number: Some(number), ..self }
    }

    #[doc(hidden)]
    pub fn of(kind: FileKind, header: &FileHeader) -> Self {
        let number = header.number.as_ref().and_then(|number| number.parse().ok());
        Self { kind, filer: header.filer.clone().unwrap_or_default(), date: header.date, number }
    }
}

pub const PLACEHOLDERS: [&str; 3] = ["{filer}", "{date}", "{number}"];

fn patterns<'s>(names: &FileNames<'s>, kind: FileKind) -> &'s [&'s str] {
    match kind {
        FileKind::Transaction => names.file,
        FileKind::Receipt => names.receipt,
        FileKind::Report => names.report,
    }
}

/// `None` if a part is lacking, or if the filer could lead the name out of its folder.
pub fn render(names: &FileNames<'_>, parts: &FileName) -> Option<String> {
    let is_plain = !parts.filer.is_empty() && parts.filer.len() <= 100 && parts.filer.chars().all(is_code_character);
    let values = [
        is_plain.then(|| parts.filer.to_uppercase()),
        parts.date.map(|date| format!("{:02}{:02}{:02}", date.year().rem_euclid(100), date.month(), date.day())),
        parts.number.map(|number| number.to_string()),
    ];
    let pattern = patterns(names, parts.kind).first()?;
    let mut used = PLACEHOLDERS.iter().zip(values).filter(|(placeholder, _)| pattern.contains(**placeholder));
    used.try_fold((*pattern).to_owned(), |name, (placeholder, value)| Some(name.replace(placeholder, &value?)))
}

fn is_code_character(c: char) -> bool {
    c.is_alphanumeric() || c == '-'
}

pub fn parse(names: &FileNames<'_>, name: &str) -> Option<FileName> {
    let kinds = [FileKind::Transaction, FileKind::Receipt, FileKind::Report];
    kinds.into_iter().find_map(|kind| patterns(names, kind).iter().find_map(|pattern| read(pattern, name, kind)))
}

fn read(mut pattern: &str, mut name: &str, kind: FileKind) -> Option<FileName> {
    let mut parts = FileName::new(kind, "");
    while let Some((literal, rest)) = pattern.split_once('{') {
        let (placeholder, rest) = rest.split_once('}')?;
        name = name.strip_prefix(literal)?;
        let belongs = |c: char| if placeholder == "filer" { is_code_character(c) } else { c.is_ascii_digit() };
        let (value, after) = name.split_at(name.find(|c| !belongs(c)).unwrap_or(name.len()));
        match placeholder {
            "filer" if !value.is_empty() => parts.filer = value.into(),
            "date" if value.len() == 6 => parts.date = Some(format!("20{value}").parse().ok()?),
            "number" => parts.number = Some(value.parse().ok()?),
            _ => return None,
        }
        (pattern, name) = (rest, after);
    }
    (pattern == name).then_some(parts)
}

/// The date in a name is that of sending, so it need not be the header's.
pub fn check(names: &FileNames<'_>, name: &str, header: &FileHeader) -> Option<Diagnostic> {
    let pattern = names.file.first()?;
    let is_own = |parts: &FileName| header.filer.as_ref().is_none_or(|filer| filer.to_uppercase() == parts.filer);
    if parse(names, name).is_some_and(|parts| parts.kind == FileKind::Transaction && is_own(&parts)) {
        return None;
    }
    let due = render(names, &FileName::of(FileKind::Transaction, header)).unwrap_or_else(|| (*pattern).to_owned());
    Some(Diagnostic::new(Fault::FileName, messages::input::wrong_file_name(name, due)))
}

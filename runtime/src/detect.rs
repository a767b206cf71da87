//! Telling a file's format from how it starts.

use kfm_codec::table::FieldId;
use kfm_wire::lexical::names::Name;
use kfm_wire::records::record::Record;
use kfm_wire::text::encoding::Charset;
use kfm_wire::text::source::Source;
use kfm_wire::xml::cursor::Cursor;
use kfm_wire::xml::declaration;

use crate::file_name::FileKind;
use crate::format::Format;

/// How much of a file [`detect`] should be given.
pub const START_BYTES: usize = 1 << 16;

/// The first of `formats` that fits `start` best or, failing that, the file's `name`.
pub fn detect<'f>(formats: &[&'f Format], start: &[u8], name: Option<&str>) -> Option<&'f Format> {
    let (root, mut text) = (root_of(start), String::new());
    if let Ok(mut source) = Source::open(start, true, |_| Charset::Latin1) {
        while text.len() < START_BYTES && source.fill(&mut text).unwrap_or(false) {}
    }
    let first = |fits: &dyn Fn(&Format) -> bool| formats.iter().copied().find(|format| fits(format));
    let has_root = |format: &Format, fits: &dyn Fn(FieldId, &str) -> bool| {
        let tables = &format.manifest().tables;
        tables.layout.is_none() && tables.roots().any(|root| fits(root, tables.field(root).local))
    };
    let by_content = match &root {
        Some(root) => first(&|format| {
            has_root(format, &|field, _| format.manifest().tables.admits(field, &root.namespace, &root.local))
        })
        .or_else(|| first(&|format| has_root(format, &|_, local| local == root.local))),
        // A fault before the root should be reported as that, under the right format.
        None => first(&|format| {
            has_root(format, &|_, local| ['<', ':'].iter().any(|mark| text.contains(&format!("{mark}{local}"))))
        })
        .or_else(|| first(&|format| has_records(format, &text))),
    };
    by_content.or_else(|| {
        first(&|format| {
            name.and_then(|name| format.parse_file_name(name)).is_some_and(|parts| parts.kind == FileKind::Transaction)
        })
    })
}

pub fn root_of(start: &[u8]) -> Option<Name> {
    let mut cursor = Cursor::new(declaration::open(start, true).ok()?);
    cursor.prolog().and_then(|()| cursor.enter()).ok()?;
    Some(cursor.name().into())
}

fn has_records(format: &Format, text: &str) -> bool {
    let Some(layout) = &format.manifest().tables.layout else { return false };
    // A table can start with the same digits, but its lines are short or have separators.
    let mut lines = text.lines().filter(|line| !line.is_empty()).take(3);
    lines.any(|line| {
        let mut record = Record::default();
        record.text = line.into();
        record.pad(line.chars().count(), layout.widest());
        line.len() >= layout.width / 5 && !line.contains('\t') && format.backend().identify_record(&record).is_some()
    })
}

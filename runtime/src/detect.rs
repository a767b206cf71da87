//! Telling a file's format from how it starts.

use kfm_wire::text::encoding::Charset;
use kfm_wire::text::source::Source;
use kfm_wire::xml::cursor::Cursor;
use kfm_wire::xml::declaration;

use crate::file_name::FileKind;
use crate::format::Format;
use crate::model::Name;
use crate::records;

/// How much of a file [`detect`] should be given.
pub const START_BYTES: usize = 1 << 16;

/// The first of `formats` that fits `start` best or, failing that, the file's `name`.
pub fn detect<'f>(formats: &[&'f Format], start: &[u8], name: Option<&str>) -> Option<&'f Format> {
    let (root, mut text) = (root_of(start), String::new());
    if let Ok(mut source) = Source::open(start, true, |_| Charset::Latin1) {
        while text.len() < START_BYTES && source.fill(&mut text).unwrap_or(false) {}
    }
    let first = |fits: &dyn Fn(&Format) -> bool| formats.iter().copied().find(|format| fits(format));
    let has_root = |format: &Format, fits: &dyn Fn(u32, &Name) -> bool| {
        let grammar = format.grammar();
        grammar.definition.layout.is_none() && grammar.roots().any(|decl| fits(decl, &grammar.decl(decl).name))
    };
    let by_content = match &root {
        Some(root) => {
            first(&|format| has_root(format, &|decl, _| format.grammar().admits(decl, &root.namespace, &root.local)))
                .or_else(|| first(&|format| has_root(format, &|_, name| name.local == root.local)))
        }
        // A fault before the root should be reported as that, under the right format.
        None => first(&|format| {
            has_root(format, &|_, name| ['<', ':'].iter().any(|mark| text.contains(&format!("{mark}{}", name.local))))
        })
        .or_else(|| first(&|format| has_records(format, &text))),
    };
    by_content.or_else(|| {
        first(&|format| {
            name.and_then(|name| format.parse_file_name(name)).is_some_and(|parts| parts.kind == FileKind::Transaction)
        })
    })
}

fn root_of(start: &[u8]) -> Option<Name> {
    let mut cursor = Cursor::new(declaration::open(start, true).ok()?);
    cursor.prolog().and_then(|()| cursor.enter()).ok()?;
    Some(cursor.name().into())
}

fn has_records(format: &Format, text: &str) -> bool {
    let Some(layout) = &format.grammar().definition.layout else { return false };
    // A table can start with the same digits, but its lines are short or have separators.
    let mut lines = text.lines().filter(|line| !line.is_empty()).take(3);
    lines.any(|line| {
        line.len() >= layout.width / 5
            && !line.contains('\t')
            && records::Tags::of(layout).identify(|first, last| records::slice(line, first, last)).is_some()
    })
}

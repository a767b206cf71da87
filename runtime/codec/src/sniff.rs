//! How well the start of a file fits a format.

use kfm_wire::lexical::names::Name;
use kfm_wire::records::record::Record;
use kfm_wire::text::encoding::Charset;
use kfm_wire::text::source::Source;
use kfm_wire::xml::cursor::Cursor;
use kfm_wire::xml::declaration;

use crate::records::DecodeRecords;
use crate::table::{Layout, Tables};

/// How much of a file is enough.
pub const START_BYTES: usize = 1 << 16;

/// The best comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Root,
    RootInAnotherNamespace,
    /// A fault before the root should be reported as that, under the right format.
    MentionOfRoot,
    Records,
}

pub struct Start {
    root: Option<Name>,
    text: String,
}

impl Start {
    pub fn new(bytes: &[u8]) -> Self {
        let mut text = String::new();
        if let Ok(mut source) = Source::open(bytes, true, |_| Charset::Latin1) {
            while text.len() < START_BYTES && source.fill(&mut text).unwrap_or(false) {}
        }
        Self { root: root_of(bytes), text }
    }

    pub fn fit(&self, tables: &Tables<'_>, code: &dyn DecodeRecords) -> Option<Fit> {
        if let Some(layout) = &tables.layout {
            return (self.root.is_none() && self.has_records(layout, code)).then_some(Fit::Records);
        }
        let is_mentioned = |local: &str| ['<', ':'].iter().any(|mark| self.text.contains(&format!("{mark}{local}")));
        let fits = tables.roots().filter_map(|field| match (&self.root, tables.field(field).local) {
            (Some(root), _) if tables.admits(field, &root.namespace, &root.local) => Some(Fit::Root),
            (Some(root), local) => (local == root.local).then_some(Fit::RootInAnotherNamespace),
            (None, local) => is_mentioned(local).then_some(Fit::MentionOfRoot),
        });
        fits.min()
    }

    fn has_records(&self, layout: &Layout<'_>, code: &dyn DecodeRecords) -> bool {
        // A table can start with the same digits, but its lines are short or have separators.
        let mut lines = self.text.lines().filter(|line| !line.is_empty()).take(3);
        lines.any(|line| {
            let mut record = Record::default();
            record.text = line.into();
            record.pad(line.chars().count(), layout.widest());
            line.len() >= layout.width / 5 && !line.contains('\t') && code.identify_record(&record).is_some()
        })
    }
}

pub fn root_of(start: &[u8]) -> Option<Name> {
    let mut cursor = Cursor::new(declaration::open(start, true).ok()?);
    cursor.prolog().and_then(|()| cursor.enter()).ok()?;
    Some(cursor.name().into())
}

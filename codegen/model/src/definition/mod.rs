//! The neutral model of a format.
//!
//! The generator's front ends produce it from spec files.
//! It is plain data: [`crate::grammar`] links it into the form that does the work.

mod layout;
mod rule;
mod rule_text;
mod simple;
mod structure;

use std::fmt;

pub use kfm_codec::table::SizeLimit;
pub use kfm_runtime::manifest::{Hint, Role};
pub use layout::*;

pub use rule::*;
pub use rule_text::where_clause;
pub use simple::*;
pub use structure::*;

/// One utgåva of one format.
#[derive(Debug, Clone, Default)]
pub struct Definition {
    pub id: String,
    pub edition: String,
    pub title: String,
    /// The types that are not built in; see [`TypeId::defined`].
    pub types: Vec<Type>,
    /// What a file holds: a choice of root elements, or its records.
    pub document: Vec<Particle>,
    /// The declarations that wildcards validate against.
    pub global_elements: Vec<Element>,
    pub global_attributes: Vec<Attribute>,
    /// A root that is not declared is taken if it names its type.
    pub takes_typed_root: bool,
    /// No rule or manifest tells apart two types with the same content, so they may share their declarations.
    pub shares_content: bool,
    /// Positions of a fixed-width format; `None` for XML.
    pub layout: Option<Layout>,
    /// The real namespace is unknown, so only local names are compared.
    pub any_namespace: bool,
    /// The encodings allowed, the default first. Empty allows all.
    pub encodings: Vec<String>,
    /// The elements or records that count as one handling each.
    pub handling: Vec<String>,
    /// The field that identifies a handling to people.
    pub reference: Option<String>,
    /// The fields that tell one case from another: table rows and records that agree on them stay together.
    pub key: Vec<String>,
    pub header: Header,
    pub file_names: FileNames,
    pub file_size: Option<SizeLimit>,
    pub handling_size: Option<SizeLimit>,
    /// Item name and the key of its list, which then holds with or without a wrapper element.
    pub lists: Vec<(String, String)>,
    /// A listed value as files spell it, and as Rust, JSON and the rules do.
    pub values: Vec<(String, String)>,
    /// What some fields and elements are to a table and to a summary.
    pub roles: Vec<(Role, String)>,
    pub hints: Vec<(Hint, String, Vec<String>)>,
    /// Each fact that a ledger keeps, and the field that holds it.
    pub ledger: Vec<(String, String)>,
    pub rules: Vec<Rule>,
    /// List name and its codes, separated by spaces.
    pub code_lists: Vec<(String, String)>,
    pub figure_tables: Vec<FigureTable>,
    /// Some element names are guesses.
    pub names_assumed: bool,
    /// What a receipt calls this kind of file.
    pub receipt_label: Option<String>,
    /// What the documents do not say, and has been taken to be so.
    pub assumptions: Vec<String>,
    pub notes: Notes,
}

impl Definition {
    /// The type behind `id`, unless it is built in.
    pub fn get(&self, id: TypeId) -> Option<&Type> {
        self.types.get(id.defined_index()?)
    }
}

/// The fields that say who sends a file, and which of their files it is.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Header {
    pub filer: Option<String>,
    pub number: Option<String>,
    pub time: Option<String>,
}

/// Name patterns with `{filer}`, `{date}` and `{number}`. The first of each is the one written.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct FileNames {
    pub file: Vec<String>,
    pub receipt: Vec<String>,
    pub report: Vec<String>,
}

/// Where a node was declared and how the spec describes it.
#[derive(Debug, Clone, Default)]
pub struct Notes {
    pub origin: Origin,
    pub doc: String,
}

/// Notes are no part of a node's meaning.
impl PartialEq for Notes {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A line of a spec file.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Origin {
    /// Shared, since every node of a schema has one.
    pub file: std::sync::Arc<str>,
    pub line: u32,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// What is wrong in a spec, or doubtful.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct SpecError {
    pub origin: Origin,
    pub message: String,
    pub mend: String,
    /// The key of the manifest that is at fault, where the linker knows the key but not its line.
    pub key: Option<&'static str>,
}

impl SpecError {
    pub fn new(origin: &Origin, message: impl Into<String>, mend: impl Into<String>) -> Self {
        Self { origin: origin.clone(), message: message.into(), mend: mend.into(), key: None }
    }
}

impl fmt::Display for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}\n  mend: {}", self.origin, self.message, self.mend)
    }
}

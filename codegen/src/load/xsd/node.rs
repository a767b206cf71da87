//! An element of an XSD file, with what its file says about names.

use std::path::PathBuf;

use kfm_model::definition::{Blocked, Name, Notes, Origin, Preset, SpecError};
use kfm_wire::lexical::items;
use kfm_wire::xml::{XML_NAMESPACE, XS_NAMESPACE};

use crate::load::files::origin;

/// One file of a schema.
pub struct Parsed<'a> {
    pub path: PathBuf,
    /// Its target namespace, or that of the file that includes it if it has none.
    pub namespace: String,
    pub document: roxmltree::Document<'a>,
    pub line_starts: Vec<usize>,
    /// The file's first line, which other origins are made from.
    origin: Origin,
}

impl<'a> Parsed<'a> {
    pub fn new(path: PathBuf, namespace: String, document: roxmltree::Document<'a>) -> Self {
        let line_starts =
            [0].into_iter().chain(document.input_text().match_indices('\n').map(|(offset, _)| offset + 1)).collect();
        Self { origin: origin(&path, 1), path, namespace, document, line_starts }
    }

    pub fn text(&self) -> &'a str {
        self.document.input_text()
    }
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub parsed: &'a Parsed<'a>,
    pub xml: roxmltree::Node<'a, 'a>,
}

pub type SpecResult<T> = Result<T, SpecError>;

fn is_annotation(xml: roxmltree::Node<'_, '_>) -> bool {
    // The short name rules out nearly all, so it is compared first.
    xml.tag_name().name() == "annotation" && xml.tag_name().namespace() == Some(XS_NAMESPACE)
}

impl<'a> Node<'a> {
    pub fn root_of(parsed: &'a Parsed<'a>) -> Self {
        Self { parsed, xml: parsed.document.root_element() }
    }

    /// A key that is unique among the nodes of all files.
    pub fn key(self) -> (usize, usize) {
        (std::ptr::from_ref(self.parsed) as usize, self.xml.id().get_usize())
    }

    pub fn kind(self) -> &'a str {
        self.xml.tag_name().name()
    }

    pub fn get(self, attribute: &str) -> Option<&'a str> {
        self.raw(attribute).map(str::trim)
    }

    /// An attribute without a namespace, with its white space.
    pub fn raw(self, attribute: &str) -> Option<&'a str> {
        self.xml.attributes().find(|one| one.name() == attribute && one.namespace().is_none()).map(|one| one.value())
    }

    pub fn need(self, attribute: &str) -> SpecResult<&'a str> {
        self.get(attribute).ok_or_else(|| self.error(format!("xs:{} lacks `{attribute}`", self.kind()), "Add it."))
    }

    pub fn flag(self, attribute: &str) -> bool {
        matches!(self.get(attribute), Some("true" | "1"))
    }

    /// Its child elements, annotations aside.
    pub fn children(self) -> impl Iterator<Item = Self> {
        self.xml.children().filter(|xml| xml.is_element() && !is_annotation(*xml)).map(move |xml| Self { xml, ..self })
    }

    pub fn child(self, kinds: &[&str]) -> Option<Self> {
        self.children().find(|child| kinds.contains(&child.kind()))
    }

    pub fn is_global(self) -> bool {
        self.parent().is_some_and(|parent| matches!(parent.kind(), "schema" | "redefine"))
    }

    pub fn parent(self) -> Option<Self> {
        self.xml.parent_element().map(|xml| Self { xml, ..self })
    }

    /// Itself, and then each element around it.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |node| node.parent())
    }

    /// The set of names that a global declaration is in. Simple and complex types share theirs.
    pub fn symbol_space(self) -> &'a str {
        if self.kind().ends_with("Type") { "type" } else { self.kind() }
    }

    pub fn origin(self) -> Origin {
        let line = self.parsed.line_starts.partition_point(|start| *start <= self.xml.range().start) as u32;
        Origin { line, ..self.parsed.origin.clone() }
    }

    pub fn error(self, message: impl Into<String>, mend: impl Into<String>) -> SpecError {
        SpecError::new(&self.origin(), message, mend)
    }

    pub fn notes(self) -> Notes {
        let annotations = self.xml.children().filter(|child| is_annotation(*child));
        let docs = annotations
            .flat_map(|annotation| annotation.children())
            .filter(|child| child.has_tag_name((XS_NAMESPACE, "documentation")));
        let texts =
            docs.flat_map(|doc| doc.descendants()).filter(roxmltree::Node::is_text).filter_map(|text| text.text());
        Notes { origin: self.origin(), doc: texts.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ") }
    }

    pub fn target_namespace(self) -> &'a str {
        &self.parsed.namespace
    }

    /// The name that it declares. A local element or attribute has a namespace only if it is qualified.
    pub fn declared_name(self) -> SpecResult<Name> {
        let local = self.need("name")?;
        if !kfm_wire::lexical::names::is_ncname(local) {
            return Err(self.error(format!("\"{local}\" is no XML name"), "Correct it."));
        }
        let default = if self.kind() == "element" { "elementFormDefault" } else { "attributeFormDefault" };
        let form = self.get("form").or(Self::root_of(self.parsed).get(default));
        let is_qualified =
            self.is_global() || !matches!(self.kind(), "element" | "attribute") || form == Some("qualified");
        Ok((if is_qualified { self.target_namespace() } else { "" }, local).into())
    }

    pub fn namespace_of(self, prefix: &str) -> SpecResult<&'a str> {
        let bound = if prefix == "xml" { Some(XML_NAMESPACE) } else { self.xml.lookup_namespace_uri(Some(prefix)) };
        bound.ok_or_else(|| self.error(format!("the prefix {prefix} is not declared"), format!("Add xmlns:{prefix}.")))
    }

    /// What a QName written on this node means.
    pub fn resolve(self, qname: &str) -> SpecResult<Name> {
        let (namespace, local) = match qname.split_once(':') {
            Some((prefix, local)) => (self.namespace_of(prefix)?, local),
            None => (self.xml.lookup_namespace_uri(None).unwrap_or_default(), qname),
        };
        // A file without a namespace takes on that of the file that includes it.
        let is_adopted = namespace.is_empty() && Self::root_of(self.parsed).get("targetNamespace").is_none();
        Ok((if is_adopted { self.target_namespace() } else { namespace }, local).into())
    }

    pub fn blocks(self, what: &str) -> bool {
        items(self.get("block").or(Self::root_of(self.parsed).get("blockDefault")).unwrap_or_default())
            .any(|word| word == what || word == "#all")
    }

    pub fn blocked(self) -> Blocked {
        Blocked {
            extension: self.blocks("extension"),
            restriction: self.blocks("restriction"),
            substitution: self.kind() == "element" && self.blocks("substitution"),
        }
    }

    pub fn preset(self) -> Option<Preset> {
        self.raw("fixed")
            .map(|value| Preset::Fixed(value.into()))
            .or(self.raw("default").map(|value| Preset::Default(value.into())))
    }

    pub fn occurs(self) -> SpecResult<(u32, Option<u32>)> {
        // No file can hold more than this many anyway.
        let count = |text: &str| {
            text.parse::<u128>().ok().or((text == "-0").then_some(0)).map(|count| count.try_into().unwrap_or(u32::MAX))
        };
        let min = self.get("minOccurs").map_or(Some(1), count);
        let max = match self.get("maxOccurs") {
            Some("unbounded") => Some(None),
            text => text.map_or(Some(1), count).map(Some),
        };
        let sound = min.zip(max).filter(|(min, max)| max.is_none_or(|max| *min <= max));
        sound.ok_or_else(|| self.error("minOccurs and maxOccurs are not a range of whole numbers", "Correct them."))
    }
}

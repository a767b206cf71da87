//! Finding and reading the files of a schema. Nothing is fetched.

use std::path::{Path, PathBuf};

use bumpalo::Bump;
use kfm_model::definition::{Origin, SpecError};
use kfm_wire::limits;
use kfm_wire::xml::{XML_NAMESPACE, XS_NAMESPACE};
use roxmltree::{Document, ParsingOptions};

use super::node::Parsed;
use crate::load::files::{Files, beside, line_at, origin};
use crate::load::manifest::{Located, Table};

/// The attributes of XML itself, for schemas that import them from the web or from nowhere.
const XML_SCHEMA: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/XML/1998/namespace">
<attribute name="lang"><simpleType><union memberTypes="language">
<simpleType><restriction base="string"><length value="0"/></restriction></simpleType></union></simpleType></attribute>
<attribute name="space"><simpleType><restriction base="NCName"><enumeration value="default"/><enumeration value="preserve"/></restriction></simpleType></attribute>
<attribute name="base" type="anyURI"/><attribute name="id" type="ID"/>
<attributeGroup name="specialAttrs"><attribute ref="xml:base"/><attribute ref="xml:lang"/><attribute ref="xml:space"/><attribute ref="xml:id"/></attributeGroup>
</schema>"#;

/// The files of a schema, the main one first.
pub struct SchemaFiles<'t> {
    pub files: Vec<Parsed<'t>>,
    /// The imports and includes that could not be followed. They matter only if something is needed from them.
    pub missing: Vec<SpecError>,
}

pub const BUILT_IN_FILE: &str = "xml.xsd";

struct PendingFile {
    path: PathBuf,
    named_at: Origin,
    /// The target namespace that the file must have, and whether a file without one may take it on.
    namespace: Option<(String, bool)>,
    is_needed: bool,
}

pub fn parse<'t>(path: &Path, text: &'t str) -> Result<Document<'t>, SpecError> {
    if let Some(offset) = too_deep(text) {
        return Err(SpecError::new(
            &origin(path, line_at(text, offset)),
            format!("elements are nested more than {} deep", limits::SCHEMA_NESTING),
            "Use named types.",
        ));
    }
    // Some W3C schemas declare entities in a DOCTYPE. An external one is not read.
    let options = ParsingOptions { allow_dtd: true, nodes_limit: 5_000_000, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text, options).map_err(|error| {
        SpecError::new(
            &origin(path, error.pos().row),
            format!("the XSD is not well-formed: {error}"),
            "Correct the XML.",
        )
    })?;
    if !document.root_element().has_tag_name((XS_NAMESPACE, "schema")) {
        return Err(SpecError::new(&origin(path, 1), "the root is not xs:schema", "Give an XSD file."));
    }
    Ok(document)
}

/// The offset of the `>` that ends the tag at the start of `bytes`.
fn tag_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr3(b'>', b'"', b'\'', &bytes[at..])?;
        if bytes[at] == b'>' {
            return Some(at);
        }
        at += 2 + memchr::memchr(bytes[at], &bytes[at + 1..])?;
    }
}

/// The parser recurses, so depth is judged before it runs.
fn too_deep(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    let mut offset = 0;
    while let Some(start) = text[offset..].bytes().position(|byte| byte == b'<').map(|found| offset + found) {
        let rest = &text[start..];
        let is_element = !rest.starts_with("<!") && !rest.starts_with("<?");
        let length = match () {
            _ if is_element => tag_length(rest.as_bytes())?,
            _ if rest.starts_with("<!--") => rest.find("-->")?,
            _ if rest.starts_with("<![CDATA[") => rest.find("]]>")?,
            _ => rest.find('>')?,
        };
        depth = if rest.starts_with("</") {
            depth.saturating_sub(1)
        } else {
            depth + usize::from(is_element && !rest[..length].ends_with('/'))
        };
        if depth > limits::SCHEMA_NESTING {
            return Some(start);
        }
        offset = start + length;
    }
    None
}

/// The main file first, then all that it imports and includes. `texts` keeps what they are parsed from.
pub fn gather<'t>(
    texts: &'t Bump,
    main: PathBuf,
    named_at: Origin,
    imports: &Table,
    manifest: &Located<'_>,
    files: &mut Files<'_>,
) -> Result<SchemaFiles<'t>, SpecError> {
    // A missing file is kept with its namespace, since another import may still supply that.
    let (mut found, mut missing): (Vec<Parsed<'t>>, Vec<(Option<String>, SpecError)>) = (Vec::new(), Vec::new());
    let mut waiting =
        std::collections::VecDeque::from([PendingFile { path: main, named_at, namespace: None, is_needed: true }]);
    while let Some(PendingFile { path, named_at, namespace: due, is_needed }) = waiting.pop_front() {
        if found.iter().any(|file| file.path == path && due.as_ref().is_none_or(|(due, _)| *due == file.namespace)) {
            continue;
        }
        let text = match files.text(&path, &named_at, true) {
            Err(error) if !is_needed && !files.exists(&path) => {
                missing.push((None, error));
                continue;
            }
            text => &*texts.alloc_str(&text?),
        };
        let document = parse(&path, text)?;
        let namespace = match (document.root_element().attribute("targetNamespace").unwrap_or_default(), due) {
            ("", Some((due, true))) => due,
            (own, Some((due, _))) if own != due => {
                return Err(SpecError::new(
                    &named_at,
                    format!("{} has the namespace \"{own}\", not \"{due}\"", path.display()),
                    "Point to the right file.",
                ));
            }
            (own, _) => own.into(),
        };
        for link in document.root_element().children().filter(|node| {
            ["import", "include", "redefine"].iter().any(|kind| node.has_tag_name((XS_NAMESPACE, *kind)))
        }) {
            let at = origin(&path, line_at(text, link.range().start));
            let is_include = link.tag_name().name() != "import";
            let due = if is_include { namespace.as_str() } else { link.attribute("namespace").unwrap_or_default() };
            let location = link.attribute("schemaLocation").map(str::trim);
            let mapped =
                location.and_then(|location| imports.get(location)).or(imports.get(due).filter(|_| !is_include));
            let (path, named_at) = match (mapped, location) {
                (Some(local), _) => (beside(manifest.path, local.get_ref()), manifest.of(local)),
                (None, Some(location)) if location.contains("://") || location.starts_with("urn:") => {
                    let mend =
                        format!("Save a copy, and map it in spec.toml: [imports] \"{location}\" = \"copy.xsd\".");
                    let error =
                        SpecError::new(&at, format!("{location} is an address, and nothing is ever fetched"), mend);
                    missing.push(((!is_include).then(|| due.into()), error));
                    continue;
                }
                (None, Some(location)) => (beside(&path, &location.replace("%20", " ")), at),
                (None, None) => continue,
            };
            waiting.push_back(PendingFile {
                path,
                named_at,
                namespace: Some((due.into(), is_include)),
                is_needed: mapped.is_some(),
            });
        }
        found.push(Parsed::new(path, namespace, document));
    }
    if found.iter().all(|file| file.namespace != XML_NAMESPACE) {
        found.push(Parsed::new(BUILT_IN_FILE.into(), XML_NAMESPACE.into(), parse(BUILT_IN_FILE.as_ref(), XML_SCHEMA)?));
    }
    missing.retain(|(namespace, _)| found.iter().all(|file| Some(&file.namespace) != namespace.as_ref()));
    Ok(SchemaFiles { files: found, missing: missing.into_iter().map(|(_, error)| error).collect() })
}

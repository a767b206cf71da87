//! Finding the fields that the manifest names: the handling, its reference and the header.

use super::Path;
use super::path::{Unresolved, below, descend};
use crate::definition::{Origin, SpecError};
use crate::grammar::{DOCUMENT, DeclId, Grammar};

#[derive(Debug, Default)]
pub struct ManifestPaths {
    /// The header's fields, from the document down.
    pub filer: Option<Path>,
    pub number: Option<Path>,
    pub time: Option<Path>,
    /// From each kind of handling to its reference.
    pub references: Vec<(DeclId, Path)>,
    /// From each kind of handling to each field of its key.
    pub keys: Vec<(DeclId, Path)>,
}

/// Blames the manifest's `key` for what could not be resolved.
fn under_key(origin: &Origin, key: &'static str) -> impl Fn(Unresolved) -> SpecError {
    move |(message, mend)| SpecError { key: Some(key), ..SpecError::new(origin, format!("`{key}`: {message}"), mend) }
}

pub fn link_manifest(grammar: &mut Grammar) -> Result<ManifestPaths, SpecError> {
    let origin = &grammar.definition.notes.origin.clone();
    let mut references = Vec::new();
    let mut keys = Vec::new();
    let mut handlingar: Vec<DeclId> = Vec::new();
    for name in &grammar.definition.handling {
        let routes = descend(grammar, vec![vec![DOCUMENT]], name).map_err(under_key(origin, "handling"))?;
        handlingar.extend(routes.iter().filter_map(|route| route.last()));
    }
    for &handling in &handlingar {
        if below(grammar, handling).iter().any(|inner| handlingar.contains(inner)) {
            let message = format!("{} can hold another handling", grammar.decl(handling).public);
            return Err(under_key(origin, "handling")((message, "Name only the outer or the inner one.".into())));
        }
        grammar.decls[handling as usize].handling = true;
        if let Some(reference) = &grammar.definition.reference {
            let path = Path::resolve(grammar, handling, std::slice::from_ref(reference))
                .map_err(under_key(origin, "reference"))?;
            references.push((handling, path));
        }
        for field in grammar.definition.key.clone() {
            let path = Path::resolve(grammar, handling, &[field]).map_err(under_key(origin, "key"))?;
            keys.push((handling, path));
        }
    }
    let header = &grammar.definition.header;
    let field = |key: &'static str, path: &Option<String>| {
        path.as_ref().map(|path| header_field(grammar, path).map_err(under_key(origin, key))).transpose()
    };
    Ok(ManifestPaths {
        references,
        keys,
        filer: field("filer", &header.filer)?,
        number: field("number", &header.number)?,
        time: field("time", &header.time)?,
    })
}

fn header_field(grammar: &Grammar, name: &str) -> Result<Path, Unresolved> {
    let path = Path::resolve(grammar, DOCUMENT, &[name.into()])?;
    let has_text = path.targets().iter().all(|id| grammar.text_type(grammar.decl(*id).ty).is_some());
    if path.is_single(grammar) && has_text {
        Ok(path)
    } else {
        Err((format!("{name} is not one value in the file"), "Put the element around it first, as in A/B.".into()))
    }
}

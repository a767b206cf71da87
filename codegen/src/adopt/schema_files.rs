//! The files of an XSD, and where they go in a spec folder.

use std::path::{Path, PathBuf};

use kfm_wire::xml::XS_NAMESPACE;
use roxmltree::Document;

use crate::Error;
use crate::load::{Files, beside, origin, parse_xsd, tidy};

pub struct SchemaFiles {
    /// By their paths in the folder, the main one first.
    pub files: Vec<(PathBuf, Vec<u8>)>,
    /// For `[imports]`: each address or absolute path that stands for one of them.
    pub imports: Vec<(String, PathBuf)>,
}

/// What `document` imports, includes or redefines.
fn locations_in(document: &Document<'_>) -> Vec<String> {
    let links = document.root_element().children().filter(|node| node.tag_name().namespace() == Some(XS_NAMESPACE));
    links.filter_map(|link| Some(link.attribute("schemaLocation")?.trim().to_owned())).collect()
}

impl SchemaFiles {
    /// Nothing is fetched: an address stands for the file of that name beside the one that has it.
    pub fn read(xsd: &Path) -> Result<Self, Error> {
        let whole = |path: &Path| tidy(&std::path::absolute(path).unwrap_or(path.into()));
        let mut files = Files::on_disk();
        let mut imports = Vec::new();
        let mut paths = vec![tidy(xsd)];
        let mut next = 0;
        while let Some(path) = paths.get(next).cloned() {
            let text = files.text(&path, &origin(&path, 1), true)?;
            for location in locations_in(&parse_xsd(&path, &text)?) {
                let name = location.replace("%20", " ");
                let is_address = location.contains("://") || location.starts_with("urn:");
                let linked =
                    beside(&path, if is_address { name.rsplit(['/', ':']).next().unwrap_or(&name) } else { &name });
                if !linked.is_file() {
                    continue;
                }
                if (is_address || Path::new(&location).has_root())
                    && imports.iter().all(|(known, _)| *known != location)
                {
                    imports.push((location, whole(&linked)));
                }
                if paths.iter().all(|known| whole(known) != whole(&linked)) {
                    paths.push(linked);
                }
            }
            next += 1;
        }
        let read: Vec<(PathBuf, Vec<u8>)> = files.read.into_iter().map(|(path, bytes)| (whole(&path), bytes)).collect();
        let main = whole(xsd);
        let top = main.ancestors().skip(1).find(|folder| read.iter().all(|(path, _)| path.starts_with(folder)));
        let top = top.ok_or_else(|| Error::in_file(xsd, "its files are in no one folder", "Copy them into one."))?;
        let inside = |path: &Path| path.strip_prefix(top).unwrap_or(path).to_owned();
        Ok(Self {
            files: read.iter().map(|(path, bytes)| (inside(path), bytes.clone())).collect(),
            imports: imports.into_iter().map(|(location, path)| (location, inside(&path))).collect(),
        })
    }
}

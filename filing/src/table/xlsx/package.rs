//! The zip file that a workbook is, and the parts in it.

use std::collections::HashMap;
use std::io::{self, BufReader, Read};

use kfm_runtime::Error;
use kfm_wire::limits;
use kfm_wire::spool::TemporaryFile;
use zip::ZipArchive;

use super::element::{Element, Elements};
use crate::messages;
use crate::small_text::input_error;

fn unreadable(error: impl ToString) -> Error {
    input_error("input", messages::workbook::unreadable(error.to_string()))
}

pub fn too_large() -> Error {
    input_error("limit", messages::workbook::too_large(limits::WORKBOOK_BYTES >> 20))
}

/// What one part says about another.
pub struct Relationship {
    pub id: String,
    /// The last word of its type, such as `styles`.
    pub kind: String,
    pub path: String,
}

pub struct Package {
    archive: ZipArchive<BufReader<TemporaryFile>>,
    /// The index of each part, by its path in small letters.
    parts: HashMap<String, usize>,
}

impl Package {
    /// Copies `input`, so that it can be read in any order.
    pub fn read(input: &mut dyn Read) -> Result<Self, Error> {
        let mut copy = TemporaryFile::new()?;
        if io::copy(&mut input.take(limits::WORKBOOK_BYTES + 1), &mut copy)? > limits::WORKBOOK_BYTES {
            return Err(too_large());
        }
        let mut archive = ZipArchive::new(BufReader::new(copy)).map_err(unreadable)?;
        let mut parts = HashMap::new();
        // The sizes that a zip file states may be false, so each part is unpacked and counted.
        let mut left = limits::WORKBOOK_BYTES;
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(unreadable)?;
            let path = String::from_utf8_lossy(part.name_raw()).replace('\\', "/").to_lowercase();
            parts.insert(path.trim_start_matches('/').into(), index);
            left.checked_sub(part.size()).ok_or_else(too_large)?;
            let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(unreadable)?;
            left = left.checked_sub(size).ok_or_else(too_large)?;
        }
        Ok(Self { archive, parts })
    }

    pub fn has(&self, path: &str) -> bool {
        self.parts.contains_key(&path.to_lowercase())
    }

    /// Shows `visit` each element of the part at `path` that is wanted, until it says no more.
    pub fn each(
        &mut self,
        path: &str,
        is_wanted: &dyn Fn(&str) -> bool,
        visit: &mut dyn FnMut(Element) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let index = self
            .parts
            .get(&path.to_lowercase())
            .ok_or_else(|| input_error("input", messages::workbook::missing_part(path)))?;
        let part = self.archive.by_index(*index).map_err(unreadable)?;
        let mut elements = Elements::new(BufReader::new(part), is_wanted);
        while let Some(element) = elements.next().map_err(|message| input_error("input", message))? {
            if !visit(element)? {
                break;
            }
        }
        Ok(())
    }

    /// All of the part at `path`. It is empty if there is none.
    pub fn whole(&mut self, path: &str) -> Result<Element, Error> {
        let mut whole = Element::default();
        if self.has(path) {
            self.each(path, &|_| true, &mut |root| {
                whole = root;
                Ok(false)
            })?;
        }
        Ok(whole)
    }

    /// Those of the part at `path`, or with an empty one those of the package.
    pub fn relationships(&mut self, path: &str) -> Result<Vec<Relationship>, Error> {
        let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        let relationship = |element: &Element| {
            Some(Relationship {
                id: element.get("Id")?.into(),
                kind: element.get("Type")?.rsplit('/').next()?.into(),
                path: joined(folder, element.get("Target")?),
            })
        };
        Ok(self.whole(&format!("{folder}_rels/{name}.rels"))?.children.iter().filter_map(relationship).collect())
    }
}

fn joined(folder: &str, target: &str) -> String {
    let start = if target.starts_with('/') { "" } else { folder };
    let mut steps = Vec::new();
    for step in start.split('/').chain(target.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}

//! The zip file that a workbook is, and the XML parts in it.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

use kfm_runtime::Error;
use kfm_wire::limits;
use kfm_wire::spool::TemporaryFile;
use kfm_wire::wording::shortened;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use crate::small_text::refusal;

pub fn unreadable(why: impl std::fmt::Display) -> Error {
    let message = format!("the input cannot be read as an xlsx workbook: {}", shortened(&why.to_string()));
    refusal("input", &message, "Save it as xlsx without a password, or as CSV.")
}

pub fn too_large() -> Error {
    let message = format!("unpacked, the workbook is larger than {} MiB", limits::WORKBOOK_BYTES >> 20);
    refusal("limit", &message, "Save it as CSV, which may be of any size.")
}

/// The sizes that a zip file states may be false, so each part is unpacked and counted.
fn check_size(file: &mut File) -> Result<(), Error> {
    let (mut archive, mut left) =
        (zip::ZipArchive::new(BufReader::new(file)).map_err(unreadable)?, limits::WORKBOOK_BYTES);
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        left.checked_sub(part.size()).ok_or_else(too_large)?;
        let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(unreadable)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// A copy of `input` that can be read in any order.
pub fn copy_of(input: &mut dyn Read) -> Result<File, Error> {
    let mut copy = TemporaryFile::new()?;
    if io::copy(&mut input.take(limits::WORKBOOK_BYTES + 1), &mut copy)? > limits::WORKBOOK_BYTES {
        return Err(too_large());
    }
    let TemporaryFile(mut file) = copy;
    check_size(&mut file)?;
    file.rewind()?;
    Ok(file)
}

/// A start tag, and the name of the element that it is in.
pub struct Tag<'a> {
    pub parent: &'a str,
    pub name: &'a str,
    start: &'a BytesStart<'a>,
}

impl Tag<'_> {
    /// The attribute `name`, under any prefix.
    pub fn get(&self, name: &str) -> Option<String> {
        let attribute = self.start.attributes().flatten().find(|one| one.key.0.rsplit(':').next() == Some(name))?;
        attribute.normalized_value(XmlVersion::Implicit1_0).ok().map(Into::into)
    }

    pub fn number(&self, name: &str) -> Option<u32> {
        self.get(name)?.parse().ok()
    }

    pub fn is_set(&self, name: &str) -> bool {
        matches!(self.get(name).as_deref(), Some("1" | "true"))
    }
}

/// Shows `visit` each start tag of the part at `path`, and says whether there is such a part.
pub fn each_tag(file: &File, path: &str, visit: &mut dyn FnMut(&Tag<'_>)) -> Result<bool, Error> {
    let mut archive = zip::ZipArchive::new(BufReader::new(file)).map_err(unreadable)?;
    let count = archive.len();
    let is_it = |index: &usize| {
        let name = archive.by_index(*index).ok().and_then(|part| String::from_utf8(part.name_raw().into()).ok());
        name.is_some_and(|name| name.replace('\\', "/").eq_ignore_ascii_case(path))
    };
    let Some(index) = (0..count).find(is_it) else { return Ok(false) };
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(archive.by_index(index).map_err(unreadable)?));
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut open) = (Vec::new(), Vec::<String>::new());
    loop {
        match reader.read_event_into(&mut buffer).map_err(unreadable)? {
            Event::Start(_) if open.len() > limits::NESTING => return Err(unreadable("its XML is nested too deep")),
            Event::Start(start) => {
                let name = start.name().0.rsplit(':').next().unwrap_or_default();
                visit(&Tag { parent: open.last().map_or("", String::as_str), name, start: &start });
                open.push(name.into());
            }
            Event::End(_) => drop(open.pop()),
            Event::Eof => return Ok(true),
            _ => {}
        }
        buffer.clear();
    }
}

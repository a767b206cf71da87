//! The XML of a part, a few elements at a time and without namespaces.

use std::io::BufRead;

use kfm_diagnostics::Message;
use kfm_wire::limits;
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use crate::messages;

/// More elements than a row, or the styles of a workbook, can have.
const MOST_ELEMENTS: usize = 2_000_000;

#[derive(Default)]
pub struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub text: String,
}

impl Element {
    fn open(start: &BytesStart<'_>) -> Result<Self, Message> {
        let mut element = Self { name: local(start.name().0).into(), ..Self::default() };
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            element.attributes.push((local(attribute.key.0).into(), value.into()));
        }
        Ok(element)
    }

    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| name == attribute).map(|(_, value)| value.as_str())
    }

    pub fn number<T: std::str::FromStr>(&self, attribute: &str) -> Option<T> {
        self.get(attribute)?.trim().parse().ok()
    }

    pub fn flag(&self, attribute: &str) -> Option<bool> {
        self.get(attribute).map(|value| matches!(value, "1" | "true"))
    }

    pub fn is_set(&self, attribute: &str) -> bool {
        self.flag(attribute) == Some(true)
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The children of the child `name`.
    pub fn list(&self, name: &str) -> &[Self] {
        self.child(name).map_or(&[], |list| &list.children)
    }

    /// The outermost elements called `name`, at any depth.
    pub fn all(&self, name: &str) -> Vec<&Self> {
        self.children.iter().flat_map(|child| if child.name == name { vec![child] } else { child.all(name) }).collect()
    }
}

fn malformed(error: impl ToString) -> Message {
    messages::workbook::unreadable(error.to_string())
}

fn local(name: &str) -> &str {
    name.rsplit_once(':').map_or(name, |(_, local)| local)
}

fn resolved(reference: &BytesRef<'_>) -> Result<String, Message> {
    let character = reference.resolve_char_ref().map_err(malformed)?.map(String::from);
    let entity = || resolve_xml_entity(&reference.xml10_content()).map(String::from);
    character.or_else(entity).ok_or_else(messages::workbook::unknown_entity)
}

/// The elements of a part that are wanted, each with all that is in it.
pub struct Elements<'w, R> {
    reader: quick_xml::Reader<R>,
    buffer: Vec<u8>,
    is_wanted: &'w dyn Fn(&str) -> bool,
    depth: usize,
}

impl<'w, R: BufRead> Elements<'w, R> {
    pub fn new(part: R, is_wanted: &'w dyn Fn(&str) -> bool) -> Self {
        let mut reader = quick_xml::Reader::from_reader(part);
        reader.config_mut().expand_empty_elements = true;
        Self { reader, buffer: Vec::new(), is_wanted, depth: 0 }
    }

    /// The next one, or else why the XML cannot be read.
    pub fn next(&mut self) -> Result<Option<Element>, Message> {
        let mut open: Vec<Element> = Vec::new();
        let mut count = 0;
        loop {
            self.buffer.clear();
            let event = self.reader.read_event_into(&mut self.buffer).map_err(malformed)?;
            match (event, open.last_mut()) {
                (Event::Start(_), _) if self.depth > limits::NESTING => {
                    return Err(messages::workbook::nested_too_deep());
                }
                (Event::Start(_), _) if count > MOST_ELEMENTS => return Err(messages::workbook::too_many_elements()),
                (Event::Start(start), parent) => {
                    self.depth += 1;
                    if parent.is_some() || (self.is_wanted)(local(start.name().0)) {
                        count += 1;
                        open.push(Element::open(&start)?);
                    }
                }
                (Event::End(_), _) => {
                    self.depth = self.depth.saturating_sub(1);
                    match (open.pop(), open.last_mut()) {
                        (Some(element), Some(parent)) => parent.children.push(element),
                        (Some(element), None) => return Ok(Some(element)),
                        (None, _) => {}
                    }
                }
                (Event::Text(text), Some(parent)) => parent.text.push_str(&text.xml10_content()),
                (Event::CData(text), Some(parent)) => parent.text.push_str(&text.xml10_content()),
                (Event::GeneralRef(reference), Some(parent)) => parent.text.push_str(&resolved(&reference)?),
                (Event::Eof, _) if self.depth > 0 => return Err(messages::workbook::cut_short()),
                (Event::Eof, _) => return Ok(None),
                _ => {}
            }
        }
    }
}

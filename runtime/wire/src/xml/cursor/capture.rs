//! Keeping an element that a wildcard takes, as XML that stands on its own.

use std::io::Read;

use super::{Attribute, Cursor};
use crate::xml::escape::attribute;

/// The start tag of an element whose XML is being kept.
pub struct Capture {
    name: String,
    /// The bindings in force, and whether the tag itself declares each.
    bindings: Vec<((String, String), bool)>,
    attributes: Vec<(String, String)>,
}

impl<R: Read + ?Sized> Cursor<R> {
    /// Starts keeping the text of the innermost open element, whose start tag has just been taken.
    pub fn begin_capture(&mut self) -> Capture {
        self.scanner.pin();
        let outer = self.open.last().map_or(0, |open| open.outer_bindings);
        let in_force = (0..self.bindings.len()).filter(|index| self.binding(&self.bindings[*index].0) == Some(*index));
        let bindings =
            in_force.filter(|index| *index > 1).map(|index| (self.bindings[index].clone(), index >= outer)).collect();
        let prefix_of = |namespace: &str| {
            self.bindings.iter().rev().map(|(prefix, _)| prefix).find(|prefix| {
                !prefix.is_empty() && self.binding(prefix).is_some_and(|index| self.bindings[index].1 == namespace)
            })
        };
        let written = |Attribute { name, value, .. }: &Attribute| match prefix_of(&name.namespace) {
            Some(prefix) => (format!("{prefix}:{}", name.local), value.clone()),
            None => (name.local.clone(), value.clone()),
        };
        Capture {
            name: self.written_name().into(),
            bindings,
            attributes: self.attributes.iter().map(written).collect(),
        }
    }

    /// The element that has just been left, as XML that stands on its own.
    pub fn end_capture(&mut self, capture: Capture) -> String {
        let content = self.scanner.unpin();
        let attributes: String = capture.attributes.iter().map(|(name, value)| attribute(name, value)).collect();
        let mut xml = format!("<{}", capture.name);
        for ((prefix, namespace), is_own) in &capture.bindings {
            let mention = format!("{prefix}:");
            if prefix.is_empty() {
                xml.extend((!namespace.is_empty()).then(|| attribute("xmlns", namespace)));
            } else if *is_own
                || [capture.name.as_str(), &attributes, content].iter().any(|text| text.contains(&mention))
            {
                xml += &attribute(&format!("xmlns:{prefix}"), namespace);
            }
        }
        let content = content.replace("\r\n", "\n");
        xml + &attributes + if content.is_empty() { "/>" } else { ">" } + &content
    }
}

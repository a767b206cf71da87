//! Taking a start tag apart. quick-xml splits it; the checks that it leaves to its caller are here.

use kfm_diagnostics::wording::character;
use kfm_diagnostics::{Message, messages};
use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;
use quick_xml::events::attributes::AttrError;

use crate::lexical::is_space;
use crate::lexical::names::{is_xml_char, split_qname};
use crate::limits;

#[derive(Debug, Clone)]
pub struct RawAttribute {
    pub name: String,
    pub value: String,
    /// Where its name starts in the tag's content.
    pub offset: usize,
}

/// The name and attributes in `content`, which is what stands between `<` and `>` or `/>`.
pub fn split(content: &str) -> Result<(&str, Vec<RawAttribute>), Message> {
    let name = content.split(is_space).next().unwrap_or_default();
    if split_qname(name).is_none() {
        return Err(messages::xml::bad_element_name(name));
    }
    let mut attributes: Vec<RawAttribute> = Vec::new();
    for attribute in BytesStart::from_content(content, name.len()).attributes().take(limits::ATTRIBUTES + 1) {
        let attribute = attribute.map_err(|error| match error {
            AttrError::Duplicated(..) => messages::xml::repeats_attribute(name),
            _ => messages::xml::bad_attribute_syntax(name),
        })?;
        let key: &str = attribute.key.0;
        // The key borrows from a copy-free view of `content`.
        let offset = key.as_ptr() as usize - content.as_ptr() as usize;
        if split_qname(key).is_none() || !content[..offset].ends_with(is_space) {
            return Err(messages::xml::bad_attribute_name(key));
        }
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).ok().filter(|_| !attribute.value.contains('<'));
        let value = value.ok_or_else(|| messages::xml::bad_attribute_value(key))?;
        if let Some(c) = value.chars().find(|c| !is_xml_char(*c)) {
            return Err(messages::xml::forbidden_character_in_attribute(key, character(c)));
        }
        attributes.push(RawAttribute { name: key.into(), value: value.into(), offset });
    }
    Ok((name, attributes))
}

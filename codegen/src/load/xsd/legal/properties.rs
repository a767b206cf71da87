//! The attributes of each element of XSD: which it needs, which it may not have where it stands, and their values.

use std::collections::HashSet;

use kfm_model::definition::SpecError;
use kfm_wire::lexical::items;
use kfm_wire::lexical::names::{is_language, is_ncname, is_uri, split_qname};
use kfm_wire::xml::{XML_NAMESPACE, XS_NAMESPACE, XSI_NAMESPACE};

use super::demand;
use crate::load::xsd::node::{Node, SpecResult};

pub fn repeated_ids(file: &[Node<'_>]) -> Vec<SpecError> {
    let mut seen = HashSet::new();
    let repeated = file.iter().filter_map(|node| Some((node, node.get("id").filter(|id| !seen.insert(*id))?)));
    repeated
        .map(|(node, id)| node.error(format!("the id {id} is already used in this file"), "Give each its own."))
        .collect()
}

/// The attributes that `node` needs; those that it may not have; and the words for where it stands.
fn by_place(node: Node<'_>) -> (&'static str, &'static str, &'static str) {
    let in_named_group = node.parent().is_some_and(|parent| parent.kind() == "group");
    match (node.kind(), node.is_global(), node.get("ref").is_some()) {
        ("attribute" | "group" | "attributeGroup", true, _) => {
            ("name", "ref form use minOccurs maxOccurs", " at the top of a schema")
        }
        ("element" | "attribute", false, true) => ("", "name type form nillable block", " with `ref`"),
        ("element" | "attribute", ..)
        | ("simpleType" | "complexType", true, _)
        | ("notation" | "unique" | "key", ..) => ("name", "refer", ""),
        ("simpleType" | "complexType", ..) => ("", "name abstract block final", " inside a declaration"),
        ("group" | "attributeGroup", ..) => ("ref", "name", " inside a declaration"),
        ("all" | "choice" | "sequence", ..) if in_named_group => {
            ("", "minOccurs maxOccurs", " directly in a named group")
        }
        ("simpleContent", ..) => ("", "mixed", ""),
        ("pattern" | "enumeration", ..) => ("value", "fixed", ""),
        ("include" | "redefine", ..) => ("schemaLocation", "", ""),
        ("keyref", ..) => ("name refer", "", ""),
        _ => ("", "", ""),
    }
}

pub fn faults(node: Node<'_>) -> Vec<SpecError> {
    let (needed, barred, place) = by_place(node);
    let mut checks: Vec<SpecResult<()>> = needed.split_whitespace().map(|name| node.need(name).map(drop)).collect();
    for attribute in node.xml.attributes() {
        let name = attribute.name();
        let value = attribute.value().trim();
        let is_barred = match (attribute.namespace(), node.kind()) {
            (Some(namespace), _) => namespace == XS_NAMESPACE,
            (None, "annotation") => name != "id",
            (None, "appinfo" | "documentation") => name != "source",
            (None, "element") if node.get("ref").is_some() && matches!(name, "default" | "fixed") => true,
            (None, _) => barred.split_whitespace().any(|word| word == name),
        };
        checks.push(demand(!is_barred, node, format!("xs:{}{place} cannot have `{name}`", node.kind()), "Remove it."));
        let due = match attribute.namespace() {
            None => due_value(node, name, value),
            Some(XML_NAMESPACE) if name == "lang" && !is_language(value) => Some("a language such as sv".into()),
            Some(_) => None,
        };
        checks
            .extend(due.map(|due| Err(node.error(format!("`{name}` cannot be \"{value}\""), format!("Write {due}.")))));
    }
    checks.push(in_combination(node));
    checks.into_iter().filter_map(Result::err).collect()
}

/// What `value` should have been, if it is wrong.
fn due_value(node: Node<'_>, name: &str, value: &str) -> Option<String> {
    let unless = |is_sound: bool, due: &str| (!is_sound).then(|| due.to_owned());
    let among = |words: &str| {
        unless(
            value == "#all" || items(value).all(|item| words.split(' ').any(|word| word == item)),
            &format!("#all, or some of: {words}"),
        )
    };
    match (name, node.kind()) {
        ("id" | "name", _) => unless(is_ncname(value), "an XML name without a colon"),
        ("ref" | "type" | "base" | "itemType" | "refer" | "substitutionGroup", _) => {
            unless(split_qname(value).is_some(), "a name, with or without a prefix")
        }
        ("block", "element") | ("blockDefault", _) => among("extension restriction substitution"),
        ("final", "simpleType") => among("list union restriction"),
        ("block" | "final", _) => among("extension restriction"),
        ("finalDefault", _) => among("extension restriction list union"),
        ("fixed", kind) if !matches!(kind, "element" | "attribute") => {
            unless(matches!(value, "true" | "false" | "1" | "0"), "true or false")
        }
        ("namespace", "any" | "anyAttribute") => {
            let is_listed = |item: &str| matches!(item, "##targetNamespace" | "##local") || is_uri(item);
            unless(
                matches!(value, "##any" | "##other") || items(value).all(is_listed),
                "##any, ##other, or a list of namespaces, ##targetNamespace and ##local",
            )
        }
        ("namespace" | "targetNamespace", _) => {
            unless(!value.is_empty() && is_uri(value), "a URI, or leave the attribute out")
        }
        ("schemaLocation" | "source" | "system", _) => unless(is_uri(value), "a URI"),
        _ => None,
    }
}

fn in_combination(node: Node<'_>) -> SpecResult<()> {
    let has = |name: &str| node.get(name).is_some();
    let (min, max) = node.occurs()?;
    demand(!(has("default") && has("fixed")), node, "it has both a default and a fixed value", "Keep one of them.")?;
    match node.kind() {
        "attribute" => {
            demand(
                !has("default") || node.get("use").is_none_or(|usage| usage == "optional"),
                node,
                "an attribute with a default must be optional",
                "Remove `use` or `default`.",
            )?;
            let is_reserved =
                node.declared_name().is_ok_and(|name| name.local == "xmlns" || name.namespace == XSI_NAMESPACE);
            demand(!is_reserved, node, "this attribute belongs to XML or XSD itself", "Remove or rename it.")
        }
        "all" => demand(
            min <= 1 && max == Some(1),
            node,
            "xs:all must come once or be optional",
            "Remove maxOccurs, and let minOccurs be 0 or 1.",
        ),
        "element" if node.parent().is_some_and(|parent| parent.kind() == "all") => demand(
            max.is_some_and(|max| max <= 1),
            node,
            "an element in xs:all cannot repeat",
            "Use xs:choice or xs:sequence.",
        ),
        "notation" => {
            demand(has("public") || has("system"), node, "the notation has no identifier", "Add `public` or `system`.")
        }
        _ => Ok(()),
    }
}

//! The order and number of the children of each element of XSD.

use kfm_diagnostics::wording::alternatives;
use kfm_wire::lexical::is_space;
use kfm_wire::xml::XS_NAMESPACE;

use super::demand;
use crate::load::xsd::node::{Node, SpecResult};
use crate::load::xsd::vocabulary::FACETS;

/// Some kinds of child, and the least and most of them in a row.
type Slot = (&'static str, usize, usize);

const MANY: usize = usize::MAX;
const ANNOTATION: Slot = ("annotation", 0, 1);
const SIMPLE_TYPE: Slot = ("simpleType", 0, 1);
const CONTENT: Slot = ("group all choice sequence", 0, 1);
const ATTRIBUTES: Slot = ("attribute attributeGroup", 0, MANY);
const ANY_ATTRIBUTE: Slot = ("anyAttribute", 0, 1);

fn slots(node: Node<'_>) -> &'static [Slot] {
    match (node.kind(), node.parent().map_or("", Node::kind)) {
        _ if node.get("ref").is_some() => &[ANNOTATION],
        ("schema", _) => &[
            ("include import redefine annotation", 0, MANY),
            ("simpleType complexType group attributeGroup element attribute notation annotation", 0, MANY),
        ],
        ("redefine", _) => &[("simpleType complexType group attributeGroup annotation", 0, MANY)],
        ("annotation", _) => &[("appinfo documentation", 0, MANY)],
        ("element", _) => &[ANNOTATION, ("simpleType complexType", 0, 1), ("unique key keyref", 0, MANY)],
        ("attribute" | "list", _) => &[ANNOTATION, SIMPLE_TYPE],
        ("simpleType", _) => &[ANNOTATION, ("restriction list union", 1, 1)],
        ("complexType", _) if node.child(&["simpleContent", "complexContent"]).is_some() => {
            &[ANNOTATION, ("simpleContent complexContent", 1, 1)]
        }
        ("simpleContent" | "complexContent", _) => &[ANNOTATION, ("restriction extension", 1, 1)],
        ("restriction", "simpleType") => &[ANNOTATION, SIMPLE_TYPE, (FACETS, 0, MANY)],
        ("restriction", "simpleContent") => &[ANNOTATION, SIMPLE_TYPE, (FACETS, 0, MANY), ATTRIBUTES, ANY_ATTRIBUTE],
        ("extension", "simpleContent") | ("attributeGroup", _) => &[ANNOTATION, ATTRIBUTES, ANY_ATTRIBUTE],
        ("complexType" | "restriction" | "extension", _) => &[ANNOTATION, CONTENT, ATTRIBUTES, ANY_ATTRIBUTE],
        ("union", _) => &[ANNOTATION, ("simpleType", 0, MANY)],
        ("group", _) => &[ANNOTATION, ("all choice sequence", 1, 1)],
        ("all", _) => &[ANNOTATION, ("element", 0, MANY)],
        ("choice" | "sequence", _) => &[ANNOTATION, ("element group choice sequence any", 0, MANY)],
        ("unique" | "key" | "keyref", _) => &[ANNOTATION, ("selector", 1, 1), ("field", 1, MANY)],
        _ => &[ANNOTATION],
    }
}

pub fn check(node: Node<'_>) -> SpecResult<()> {
    if matches!(node.kind(), "appinfo" | "documentation") {
        return Ok(());
    }
    let has_text = node
        .xml
        .children()
        .any(|child| child.is_text() && child.text().is_some_and(|text| !text.chars().all(is_space)));
    demand(
        !has_text,
        node,
        format!("xs:{} has text in it", node.kind()),
        "Remove it, or put it in xs:annotation/xs:documentation.",
    )?;
    let mut children =
        node.xml.children().filter(roxmltree::Node::is_element).map(|xml| Node { xml, ..node }).peekable();
    let named = |(kinds, ..): &Slot| alternatives(kinds.split(' '));
    let mut lacking = None;
    for slot @ (kinds, least, most) in slots(node) {
        let fits = |child: &Node<'_>| {
            child.xml.tag_name().namespace() == Some(XS_NAMESPACE) && kinds.split(' ').any(|kind| kind == child.kind())
        };
        let count = std::iter::from_fn(|| children.next_if(fits)).take(*most).count();
        lacking = lacking.or((count < *least).then_some(slot));
    }
    match (children.next(), lacking) {
        (Some(child), _) => {
            let order: Vec<String> = slots(node)
                .iter()
                .map(|slot| format!("{}{}", if slot.2 == 1 { "one " } else { "" }, named(slot)))
                .collect();
            Err(child.error(
                format!("{} cannot stand here in xs:{}", child.kind(), node.kind()),
                format!("Move or remove it. The order is: {}.", order.join("; ")),
            ))
        }
        (None, Some(slot)) => Err(node.error(format!("xs:{} lacks {}", node.kind(), named(slot)), "Add it.")),
        (None, None) => Ok(()),
    }
}

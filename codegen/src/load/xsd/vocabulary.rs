//! The elements and attributes of XSD 1.0. Anything else fails by name, so that nothing is dropped unseen.

use kfm_interpreter::model::Mistake;
use kfm_wire::wording::nearest;
use kfm_wire::xml::XS_NAMESPACE;

use super::node::Node;

const FACETS: &str = "length minLength maxLength pattern enumeration whiteSpace minInclusive maxInclusive minExclusive maxExclusive totalDigits fractionDigits";
const CONTENT: &str = "group all choice sequence attribute attributeGroup anyAttribute";
const OF_1_1: &str = "assert assertion alternative openContent defaultOpenContent override explicitTimezone defaultAttributes \
    defaultAttributesApply xpathDefaultNamespace notNamespace notQName inheritable";
const FLAGS: [&str; 3] = ["abstract", "mixed", "nillable"];

/// The attributes and the children that `kind` may have inside `parent`.
fn allowed(kind: &str, parent: &str) -> (&'static str, Vec<&'static str>) {
    match (kind, parent) {
        ("schema", _) => (
            "targetNamespace version elementFormDefault attributeFormDefault blockDefault finalDefault",
            vec!["import include element attribute simpleType complexType group attributeGroup"],
        ),
        ("import", _) => ("namespace schemaLocation", vec![]),
        ("include", _) => ("schemaLocation", vec![]),
        ("element", "schema") => (
            "name type default fixed nillable abstract block final substitutionGroup",
            vec!["simpleType complexType unique key keyref"],
        ),
        ("element", _) => (
            "name ref type default fixed nillable block form minOccurs maxOccurs",
            vec!["simpleType complexType unique key keyref"],
        ),
        ("attribute", _) => ("name ref type default fixed form use", vec!["simpleType"]),
        ("simpleType", _) => ("name final", vec!["restriction list union"]),
        ("complexType", _) => ("name mixed abstract block final", vec!["simpleContent complexContent", CONTENT]),
        ("simpleContent" | "complexContent", _) => ("mixed", vec!["restriction extension"]),
        ("restriction", "simpleType") => ("base", vec!["simpleType", FACETS]),
        ("restriction", "simpleContent") => ("base", vec!["simpleType attribute attributeGroup anyAttribute", FACETS]),
        ("extension", "simpleContent") => ("base", vec!["attribute attributeGroup anyAttribute"]),
        ("restriction" | "extension", _) => ("base", vec![CONTENT]),
        ("list", _) => ("itemType", vec!["simpleType"]),
        ("union", _) => ("memberTypes", vec!["simpleType"]),
        ("group", _) => ("name ref minOccurs maxOccurs", vec!["all choice sequence"]),
        ("attributeGroup", _) => ("name ref", vec!["attribute attributeGroup anyAttribute"]),
        ("all", _) => ("minOccurs maxOccurs", vec!["element"]),
        ("choice" | "sequence", _) => ("minOccurs maxOccurs", vec!["element group choice sequence any"]),
        ("any", _) => ("namespace processContents minOccurs maxOccurs", vec![]),
        ("anyAttribute", _) => ("namespace processContents", vec![]),
        ("unique" | "key" | "keyref", _) => ("name refer", vec!["selector field"]),
        ("selector" | "field", _) => ("xpath", vec![]),
        _ => ("value fixed", vec![]),
    }
}

fn refusal<'a>(node: Node<'_>, shown: &str, name: &str, parent: &str, known: impl Iterator<Item = &'a str>) -> Mistake {
    if OF_1_1.split_whitespace().any(|word| word == name) {
        return node.mistake(
            format!("{shown} is XSD 1.1, which is not supported"),
            "Remove it, and state the check in a rule file.",
        );
    }
    match name {
        "redefine" => {
            node.mistake("xs:redefine is not supported", "Include a copy of the file with the changes made in it.")
        }
        "notation" => node.mistake("xs:notation is not supported", "Remove it, and use xs:token where it was used."),
        _ => {
            let mend = nearest(name, known).map_or("Remove it.".into(), |near| format!("Did you mean {near}?"));
            node.mistake(format!("XSD 1.0 has no {shown} in xs:{parent}"), mend)
        }
    }
}

pub fn check(node: Node<'_>, parent: &str, mistakes: &mut Vec<Mistake>) {
    let (attributes, children) = allowed(node.kind(), parent);
    let (attributes, children) =
        (|| attributes.split(' ').chain(["id"]), || children.iter().flat_map(|words| words.split(' ')));
    for attribute in node.xml.attributes().filter(|attribute| attribute.namespace().is_none()) {
        let (name, value) = (attribute.name(), attribute.value().trim());
        let values: &[&str] = match name {
            _ if FLAGS.contains(&name) => &["true", "false", "1", "0"],
            "use" => &["optional", "required", "prohibited"],
            "form" | "elementFormDefault" | "attributeFormDefault" => &["qualified", "unqualified"],
            "processContents" => &["strict", "lax", "skip"],
            _ => &[value],
        };
        if attributes().all(|known| known != name) {
            mistakes.push(refusal(node, &format!("attribute `{name}`"), name, node.kind(), attributes()));
        } else if !values.contains(&value) {
            mistakes.push(
                node.mistake(format!("`{name}` cannot be \"{value}\""), format!("Use one of {}.", values.join(", "))),
            );
        }
    }
    let mut bodies = 0;
    for child in node.children() {
        let is_body = [
            "simpleType",
            "complexType",
            "simpleContent",
            "complexContent",
            "restriction",
            "extension",
            "list",
            "union",
            "group",
            "all",
            "choice",
            "sequence",
        ];
        bodies += usize::from(
            is_body.contains(&child.kind()) && !matches!(node.kind(), "schema" | "union" | "choice" | "sequence"),
        );
        if child.xml.tag_name().namespace() != Some(XS_NAMESPACE) || children().all(|known| known != child.kind()) {
            mistakes.push(refusal(child, &format!("xs:{}", child.kind()), child.kind(), node.kind(), children()));
        } else if bodies > 1 && is_body.contains(&child.kind()) {
            mistakes.push(child.mistake(
                format!("xs:{} has a second type or content model", node.kind()),
                "Keep one, or put both in an xs:sequence.",
            ));
        } else {
            check(child, node.kind(), mistakes);
        }
    }
}

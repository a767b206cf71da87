//! The elements and attributes of XSD 1.0. Anything else fails by name, so that nothing is dropped unseen.

use kfm_diagnostics::wording::nearest;
use kfm_model::definition::SpecError;
use kfm_wire::xml::XS_NAMESPACE;

use super::node::Node;

pub const FACETS: &str = "length minLength maxLength pattern enumeration whiteSpace minInclusive maxInclusive \
                          minExclusive maxExclusive totalDigits fractionDigits";
const CONTENT: &str = "sequence attribute choice group all attributeGroup anyAttribute";
const OF_1_1: &str = "assert assertion alternative openContent defaultOpenContent override explicitTimezone \
                      defaultAttributes defaultAttributesApply xpathDefaultNamespace notNamespace notQName inheritable";
const FLAGS: [&str; 3] = ["abstract", "mixed", "nillable"];

/// The attributes and the children that `kind` may have inside `parent`, the most usual first.
fn allowed(kind: &str, parent: &str) -> (&'static str, &'static [&'static str]) {
    match (kind, parent) {
        ("schema", _) => (
            "targetNamespace version elementFormDefault attributeFormDefault blockDefault finalDefault",
            &["complexType element simpleType group attributeGroup attribute import include redefine notation"],
        ),
        ("import", _) => ("namespace schemaLocation", &[]),
        ("redefine", _) => ("schemaLocation", &["simpleType complexType group attributeGroup"]),
        ("notation", _) => ("name public system", &[]),
        ("include", _) => ("schemaLocation", &[]),
        ("element", "schema") => (
            "name type default fixed nillable abstract block final substitutionGroup",
            &["simpleType complexType unique key keyref"],
        ),
        ("element", _) => (
            "name type minOccurs ref maxOccurs default fixed nillable block form",
            &["simpleType complexType unique key keyref"],
        ),
        ("attribute", _) => ("name ref type default fixed form use", &["simpleType"]),
        ("simpleType", _) => ("name final", &["restriction list union"]),
        ("complexType", _) => ("name mixed abstract block final", &["complexContent simpleContent", CONTENT]),
        ("simpleContent" | "complexContent", _) => ("mixed", &["extension restriction"]),
        ("restriction", "simpleType") => ("base", &["simpleType", FACETS]),
        ("restriction", "simpleContent") => ("base", &["simpleType attribute attributeGroup anyAttribute", FACETS]),
        ("extension", "simpleContent") => ("base", &["attribute attributeGroup anyAttribute"]),
        ("restriction" | "extension", _) => ("base", &[CONTENT]),
        ("list", _) => ("itemType", &["simpleType"]),
        ("union", _) => ("memberTypes", &["simpleType"]),
        ("group", _) => ("name ref minOccurs maxOccurs", &["all choice sequence"]),
        ("attributeGroup", _) => ("name ref", &["attribute attributeGroup anyAttribute"]),
        ("all", _) => ("minOccurs maxOccurs", &["element"]),
        ("choice" | "sequence", _) => ("minOccurs maxOccurs", &["element group choice sequence any"]),
        ("any", _) => ("namespace processContents minOccurs maxOccurs", &[]),
        ("anyAttribute", _) => ("namespace processContents", &[]),
        ("unique" | "key" | "keyref", _) => ("name refer", &["selector field"]),
        ("selector" | "field", _) => ("xpath", &[]),
        _ => ("value fixed", &[]),
    }
}

fn refusal<'a>(
    node: Node<'_>,
    shown: &str,
    name: &str,
    parent: &str,
    known: impl Iterator<Item = &'a str>,
) -> SpecError {
    if OF_1_1.split_whitespace().any(|word| word == name) {
        return node.error(
            format!("{shown} is XSD 1.1, which is not supported"),
            "Remove it, and state the check in a rule file.",
        );
    }
    let mend = nearest(name, known).map_or("Remove it.".into(), |near| format!("Did you mean {near}?"));
    node.error(format!("XSD 1.0 has no {shown} in xs:{parent}"), mend)
}

fn has_word(words: &str, word: &str) -> bool {
    words.as_bytes().split(|byte| *byte == b' ').any(|known| known == word.as_bytes())
}

pub fn check(node: Node<'_>, parent: &str, errors: &mut Vec<SpecError>) {
    let (own_attributes, own_children) = allowed(node.kind(), parent);
    let attributes = || own_attributes.split(' ').chain(["id"]);
    let children = || own_children.iter().flat_map(|words| words.split(' '));
    for attribute in node.xml.attributes().filter(|attribute| attribute.namespace().is_none()) {
        let name = attribute.name();
        let value = attribute.value().trim();
        let values: &[&str] = match name {
            _ if FLAGS.contains(&name) => &["true", "false", "1", "0"],
            "use" => &["optional", "required", "prohibited"],
            "form" | "elementFormDefault" | "attributeFormDefault" => &["qualified", "unqualified"],
            "processContents" => &["strict", "lax", "skip"],
            _ => &[value],
        };
        if name != "id" && !has_word(own_attributes, name) {
            errors.push(refusal(node, &format!("attribute `{name}`"), name, node.kind(), attributes()));
        } else if !values.contains(&value) {
            errors.push(
                node.error(format!("`{name}` cannot be \"{value}\""), format!("Use one of {}.", values.join(", "))),
            );
        }
    }
    let mut bodies = 0;
    for child in node.children() {
        let is_body = matches!(
            child.kind(),
            "simpleType"
                | "complexType"
                | "simpleContent"
                | "complexContent"
                | "restriction"
                | "extension"
                | "list"
                | "union"
                | "group"
                | "all"
                | "choice"
                | "sequence"
        );
        bodies +=
            usize::from(is_body && !matches!(node.kind(), "schema" | "redefine" | "union" | "choice" | "sequence"));
        if child.xml.tag_name().namespace() != Some(XS_NAMESPACE)
            || !own_children.iter().any(|words| has_word(words, child.kind()))
        {
            errors.push(refusal(child, &format!("xs:{}", child.kind()), child.kind(), node.kind(), children()));
        } else if bodies > 1 && is_body {
            errors.push(child.error(
                format!("xs:{} has a second type or content model", node.kind()),
                "Keep one, or put both in an xs:sequence.",
            ));
        } else {
            check(child, node.kind(), errors);
        }
    }
}

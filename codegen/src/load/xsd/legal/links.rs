//! The imports of one schema file, and whether it refers only to namespaces that it imports.

use kfm_model::definition::SpecError;
use kfm_wire::lexical::items;
use kfm_wire::xml::XS_NAMESPACE;

use crate::load::xsd::node::Node;

const REFERENCES: [&str; 7] = ["ref", "type", "base", "itemType", "memberTypes", "refer", "substitutionGroup"];

/// `file` is all the nodes of one file, its root first.
pub fn faults(file: &[Node<'_>]) -> Vec<SpecError> {
    let Some(root) = file.first() else { return Vec::new() };
    let mut faults = Vec::new();
    let mut known = vec![XS_NAMESPACE, root.target_namespace()];
    for import in root.children().filter(|child| child.kind() == "import") {
        let namespace = import.get("namespace").unwrap_or_default();
        if namespace == root.get("targetNamespace").unwrap_or_default() {
            faults.push(import.error("a file cannot import its own namespace", "Use xs:include."));
        }
        known.push(namespace);
    }
    for node in file {
        let qnames = REFERENCES.iter().filter_map(|attribute| node.get(attribute)).flat_map(items);
        for name in
            qnames.filter_map(|qname| node.resolve(qname).ok()).filter(|name| !known.contains(&name.namespace.as_str()))
        {
            let attribute =
                if name.namespace.is_empty() { String::new() } else { format!(" namespace=\"{}\"", name.namespace) };
            faults.push(node.error(
                format!("this file does not import the namespace of {}", name.local),
                format!("Add <xs:import{attribute}/>."),
            ));
        }
    }
    faults
}

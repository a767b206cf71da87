//! The names, references and XPaths of identity constraints.

use std::collections::HashMap;

use kfm_model::definition::{Name, SpecError};
use kfm_wire::lexical::names::{is_ncname, split_qname};

use super::demand;
use crate::load::xsd::node::{Node, SpecResult};

pub fn faults(nodes: &[Node<'_>]) -> Vec<SpecError> {
    let (mut faults, mut named) = (Vec::new(), HashMap::<Name, Node<'_>>::new());
    for node in nodes.iter().filter(|node| matches!(node.kind(), "unique" | "key" | "keyref")) {
        let twin = node.declared_name().ok().and_then(|name| named.insert(name, *node));
        // Agencies ship copies of one file in several folders.
        let is_copy =
            |twin: &Node<'_>| !std::ptr::eq(twin.parsed, node.parsed) && twin.parsed.text() == node.parsed.text();
        faults.extend(twin.filter(|twin| !is_copy(twin)).map(|twin| {
            node.error(
                format!("a constraint of this name is already declared at {}", twin.origin()),
                "Give each its own name.",
            )
        }));
    }
    let checks = nodes.iter().map(|node| match node.kind() {
        "keyref" => reference(*node, &named),
        "selector" | "field" => xpath(*node),
        _ => Ok(()),
    });
    faults.extend(checks.filter_map(Result::err));
    faults
}

fn reference(node: Node<'_>, named: &HashMap<Name, Node<'_>>) -> SpecResult<()> {
    let qname = node.need("refer")?;
    let fields = |node: Node<'_>| node.children().filter(|child| child.kind() == "field").count();
    let is_met =
        named.get(&node.resolve(qname)?).is_some_and(|key| key.kind() != "keyref" && fields(*key) == fields(node));
    demand(
        is_met,
        node,
        format!("there is no key or unique {qname} with as many fields as this keyref"),
        "Correct `refer` or the fields.",
    )
}

fn xpath(node: Node<'_>) -> SpecResult<()> {
    let text = node.need("xpath")?;
    let is_field = node.kind() == "field";
    let is_path = |branch: &str| {
        let descendants = branch.trim().strip_prefix('.').and_then(|rest| rest.trim_start().strip_prefix("//"));
        let steps: Vec<&str> = descendants.unwrap_or(branch).split('/').map(str::trim).collect();
        steps.iter().enumerate().all(|(index, step)| is_step(step, is_field && index + 1 == steps.len()))
    };
    let mend = if is_field {
        "Use names, *, / and a leading .//, and @name only last."
    } else {
        "Use names, *, / and a leading .//. A selector has no attributes."
    };
    demand(text.split('|').all(is_path), node, format!("\"{text}\" is not in XSD's subset of XPath"), mend)
}

fn is_step(step: &str, may_be_attribute: bool) -> bool {
    let after_axis = |axis: &str| step.strip_prefix(axis)?.trim_start().strip_prefix("::");
    let is_test =
        |test: &str| test == "*" || split_qname(test).is_some() || test.strip_suffix(":*").is_some_and(is_ncname);
    match step.strip_prefix('@').or(after_axis("attribute")) {
        Some(test) => may_be_attribute && is_test(test.trim_start()),
        None => step == "." || is_test(after_axis("child").unwrap_or(step).trim_start()),
    }
}

//! `unique`, `key` and `keyref`, with the small XPath that they use.

use kfm_model::definition::{Constraint, ConstraintKind, NameTest, XPath};
use kfm_wire::lexical::names::is_ncname;

use super::node::{Node, SpecResult};

pub fn constraint(node: Node<'_>) -> SpecResult<Constraint> {
    let selector =
        node.child(&["selector"]).ok_or_else(|| node.error("the constraint has no xs:selector", "Add one."))?;
    let kind = match node.kind() {
        "unique" => ConstraintKind::Unique,
        "key" => ConstraintKind::Key,
        _ => ConstraintKind::KeyRef(node.resolve(node.need("refer")?)?),
    };
    let fields = node.children().filter(|child| child.kind() == "field").map(paths).collect::<SpecResult<_>>()?;
    Ok(Constraint { name: node.declared_name()?, kind, selector: paths(selector)?, fields, notes: node.notes() })
}

fn paths(node: Node<'_>) -> SpecResult<Vec<XPath>> {
    let text: String = node.need("xpath")?.split_whitespace().collect();
    let path = |branch: &str| {
        let rest = branch.strip_prefix(".//");
        let steps = rest.unwrap_or(branch).split('/').filter(|step| *step != ".").map(|step| name_test(node, step));
        Ok(XPath { any_depth: rest.is_some(), steps: steps.collect::<SpecResult<_>>()? })
    };
    text.split('|').map(path).collect()
}

fn name_test(node: Node<'_>, step: &str) -> SpecResult<NameTest> {
    let attribute = step.strip_prefix('@').or(step.strip_prefix("attribute::"));
    let name = attribute.or(step.strip_prefix("child::")).unwrap_or(step);
    let (namespace, local) = match name.split_once(':') {
        Some((prefix, local)) => (Some(node.namespace_of(prefix)?), local),
        // The default namespace does not apply here.
        None => ((name != "*").then_some(""), name),
    };
    if local != "*" && !is_ncname(local) {
        return Err(node.error(
            format!("the step \"{step}\" is not in XSD's subset of XPath"),
            "Use names, *, @name, / and a leading .//.",
        ));
    }
    Ok(NameTest {
        attribute: attribute.is_some(),
        namespace: namespace.map(Into::into),
        local: (local != "*").then(|| local.into()),
    })
}

//! Putting the attributes of a start tag in the tree.

use std::io::Read;

use kfm_wire::fault::{Fault, Objection};
use kfm_wire::lexical::{is_space, items, malformed};
use kfm_wire::wording::{nearest, quoted, shortened};
use kfm_wire::xml::XSI_NAMESPACE;
use kfm_wire::xml::cursor::{Attribute, Cursor};

use crate::check::Checker;
use crate::model::{Builtin, Name};
use crate::tree::NodeId;

pub fn read<R: Read>(cursor: &Cursor<R>, checker: &mut Checker<'_>, node: NodeId, pinned_at: Option<crate::Position>) {
    let is_xsi = |attribute: &&Attribute| {
        attribute.name.namespace == XSI_NAMESPACE
            && ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"].contains(&attribute.name.local.as_str())
    };
    for attribute in cursor.attributes.iter().filter(is_xsi) {
        let value = attribute.value.trim_matches(is_space);
        match (attribute.name.local.as_str(), value) {
            ("type", _) => {
                let ty = cursor.resolve(value).and_then(|name| checker.grammar.type_named(&name));
                checker.substitute_type(node, ty, value);
            }
            ("nil", "true" | "1" | "false" | "0") => checker.set_nil(node, matches!(value, "true" | "1")),
            ("nil", _) => {
                let message = format!("xsi:nil is {}, which is not a boolean", quoted(value));
                checker.object(node, Objection::new(Fault::Value, message, "Write true or false."));
            }
            _ => {}
        }
    }
    if checker.tree[node].placeholder {
        return;
    }
    let grammar = checker.grammar;
    let complex = grammar.complex(checker.tree[node].ty);
    let declared = || complex.map_or(0..0, |complex| complex.attributes.clone());
    for Attribute { name, value, at } in cursor.attributes.iter().filter(|attribute| !is_xsi(attribute)) {
        let at = pinned_at.unwrap_or(*at);
        let admits = |decl: &u32| grammar.admits(*decl, &name.namespace, &name.local);
        if let Some(decl) = declared().find(admits) {
            let child = checker.tree.insert(node, decl, grammar.decl(decl).ty, at);
            checker.tree.set_text(child, value);
            resolve_names(cursor, checker, child);
            checker.check_value(child);
            checker.complete(child);
        } else if let Some(decl) = complex.and_then(|complex| complex.any_attribute).filter(admits) {
            checker.add_foreign_attribute(node, decl, name, value, at);
        } else {
            let mend = match nearest(&name.local, declared().map(|decl| grammar.decl(decl).name.local.as_str())) {
                Some(meant) if meant == name.local => "Check its namespace.".into(),
                Some(meant) => format!("Did you mean {meant}?"),
                None => "Remove it.".into(),
            };
            let message = format!("{} has no attribute {}", checker.name(node), shortened(&name.local));
            checker.object_at(at, node, Objection::new(Fault::Unknown, message, mend));
        }
    }
}

/// Rewrites the QNames in the value of `node` as `{namespace}name`, which needs no prefix.
#[inline]
pub fn resolve_names<R: Read>(cursor: &Cursor<R>, checker: &mut Checker<'_>, node: NodeId) {
    if !checker.grammar.holds_qnames(checker.tree[node].ty) || checker.tree[node].nil {
        return;
    }
    let text = checker.tree.text_of(node);
    match items(text).map(|item| cursor.resolve(item).as_ref().map(Name::to_string)).collect::<Option<Vec<_>>>() {
        Some(names) => checker.tree.set_text(node, &names.join(" ")),
        None => {
            checker.reject_value(node, malformed(text, Builtin::QName));
            checker.give_up_on(node);
        }
    }
}

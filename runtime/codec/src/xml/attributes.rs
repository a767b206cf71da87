//! Taking the attributes of a start tag.

use std::io::Read;

use kfm_diagnostics::wording::nearest;
use kfm_diagnostics::{Diagnostic, Fault, Position, messages};
use kfm_wire::lexical::names::Name;
use kfm_wire::lexical::{Builtin, is_space, items, malformed, with_items};
use kfm_wire::xml::XSI_NAMESPACE;
use kfm_wire::xml::cursor::{Attribute, Cursor};

use crate::draft::Draft;
use crate::table::{EMPTY, FieldId};
use crate::tree::NodeId;

fn is_xsi(Attribute { name, .. }: &&Attribute) -> bool {
    name.namespace == XSI_NAMESPACE
        && ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"].contains(&name.local.as_str())
}

pub fn take(cursor: &Cursor<dyn Read + '_>, draft: &mut Draft<'_>, node: NodeId, pinned_at: Option<Position>) {
    let tables = draft.tables;
    for attribute in cursor.attributes.iter().filter(is_xsi) {
        let value = attribute.value.trim_matches(is_space);
        match (attribute.name.local.as_str(), value) {
            ("type", _) => {
                draft.substitute_type(node, cursor.resolve(value).and_then(|name| tables.type_named(&name)), value)
            }
            // Without a declaration, nothing says whether it may be nil or what that means.
            ("nil", _)
                if draft.is_undeclared(node)
                    && !cursor.attributes.iter().filter(is_xsi).any(|other| other.name.local == "type") => {}
            ("nil", "true" | "1" | "false" | "0") => draft.set_nil(node, matches!(value, "true" | "1")),
            ("nil", _) => {
                draft.report(node, Fault::Value, messages::structure::nil_not_boolean(value));
            }
            _ => {}
        }
    }
    if draft.tree[node].placeholder {
        return;
    }
    let complex = tables.complex(draft.tree[node].ty).unwrap_or(&EMPTY);
    for Attribute { name, value, at } in cursor.attributes.iter().filter(|attribute| !is_xsi(attribute)) {
        let at = pinned_at.unwrap_or(*at);
        let admits = |field: &FieldId| tables.admits(*field, &name.namespace, &name.local);
        if let Some(field) = complex.attributes.clone().find(admits) {
            let child = draft.insert(node, field, at);
            draft.tree.set_text(child, value);
            resolve_names(cursor, draft, child);
            draft.check_value(child);
            draft.complete(child);
        } else if let Some(field) = complex.any_attribute.filter(admits) {
            draft.add_foreign_attribute(node, field, name, value, at);
        } else {
            let help = match nearest(&name.local, complex.attributes.clone().map(|field| tables.field(field).local)) {
                Some(meant) if meant == name.local => messages::structure::help_check_namespace(),
                Some(meant) => messages::structure::help_did_you_mean(meant),
                None => messages::structure::help_remove(),
            };
            let message = messages::structure::unknown_attribute(draft.label(node), &name.local).with_help(help);
            draft.report_at(at, node, Diagnostic::new(Fault::Unknown, message));
        }
    }
}

/// Rewrites the QNames in the value of `node` as `{namespace}name`, which needs no prefix.
pub fn resolve_names(cursor: &Cursor<dyn Read + '_>, draft: &mut Draft<'_>, node: NodeId) {
    if !draft.tables.holds_qnames(draft.tree[node].ty) || draft.tree[node].nil {
        return;
    }
    let ty = draft.tree[node].ty;
    let text = draft.tree.text_of(node);
    if let Some(ty) = draft.tables.ty(ty).text.filter(|ty| draft.tables.is_of_union(*ty)) {
        // An item is a name only if no earlier member takes it as it stands.
        let is_name = |text: &str| draft.value_types().taker(ty, text) == Some(Builtin::QName);
        let is_open = |item: &str| is_name(item) || draft.value_types().taker(ty, item).is_none();
        let resolved = |item: &str| {
            cursor.resolve(item).map(|name| name.to_string()).filter(|name| is_open(item) && is_name(name))
        };
        if let Some(text) = with_items(text, resolved) {
            draft.tree.set_text(node, &text);
        }
        return;
    }
    match items(text).map(|item| cursor.resolve(item).as_ref().map(Name::to_string)).collect::<Option<Vec<_>>>() {
        Some(names) => draft.tree.set_text(node, &names.join(" ")),
        None => {
            draft.reject_value(node, malformed(text, Builtin::QName));
            draft.give_up_on(node);
        }
    }
}
